"""The ways to complete the word before the cursor, and which of them is chosen."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from workbench.language.lexer import KEYWORDS
from workbench.services.answers import Candidate
from workbench.tui.state.alignment import Location
from workbench.tui.state.changes import Change
from workbench.tui.state.symbols import completion

_SHORTEST_WORD = 2  # letters, before anything but a field or a constructor is suggested
_LONGEST_WORD = 200
_WORD_END = re.compile(r"\w*", re.ASCII)


@dataclass(frozen=True)
class TypedWord:
    """The part of a name that is before the cursor. It may be empty."""

    line: str
    start: Location
    text: str

    @classmethod
    def before(cls, lines: Sequence[str], cursor: Location) -> "TypedWord":
        row, column = cursor
        backwards = _WORD_END.match(lines[row][:column][:-_LONGEST_WORD:-1])
        start = column - (backwards.end() if backwards else 0)
        return cls(lines[row], (row, start), lines[row][start:column])

    @property
    def end(self) -> int:
        return self.start[1] + len(self.text)

    @property
    def rest(self) -> str:
        """The part of the name that is after the cursor."""
        found = _WORD_END.match(self.line, self.end)
        return found[0] if found else ""

    @property
    def invites_suggestions(self) -> bool:
        """Whether it may be an unfinished name. A keyword or a symbol's spelling is finished."""
        symbol, sign = completion(self.text), self.line[: self.start[1]].rstrip()[-1:]
        is_finished = self.text in KEYWORDS or (symbol and not symbol.is_guess)
        if self.rest or (is_finished and (sign, self.text) != (":", "in")):  # as for `i:index`
            return False
        is_selector = self.line.endswith((".", "!"), 0, self.start[1])
        return not self.text[:1].isdigit() and (is_selector or len(self.text) >= _SHORTEST_WORD)

    def begins(self, candidate: Candidate) -> bool:
        spellings = candidate.text, candidate.word
        return any(text.lower().startswith(self.text.lower()) for text in spellings)


@dataclass
class Menu:
    """The open menu of completions."""

    word: TypedWord
    candidates: list[Candidate]
    is_asked_for: bool = False  # by a command; otherwise it has come up by itself
    is_entered: bool = False  # whether the user has moved in it
    index: int = 0

    @property
    def takes_enter(self) -> bool:
        """One that has merely come up leaves Enter and Up to the text."""
        return self.is_asked_for or self.is_entered

    def step(self, step: int) -> None:
        self.index, self.is_entered = (self.index + step) % len(self.candidates), True

    def narrowed(self, word: TypedWord) -> "Menu | None":
        """Gives what is left of it after one more key, until the services have answered anew."""
        fitting = [candidate for candidate in self.candidates if word.begins(candidate)]
        return menu_of(word, fitting, self.is_asked_for)

    def renewed(self, fresh: "Menu") -> "Menu":
        """Gives a newer menu for the same word, with the choice that was made in this one."""
        chosen = self.candidates[self.index]
        if self.is_entered and chosen in fresh.candidates:
            return replace(fresh, is_entered=True, index=fresh.candidates.index(chosen))
        return fresh

    def change(self) -> Change:
        """Puts the chosen candidate in. Text after the cursor stays, unless it is its very end."""
        word, text = self.word, self.candidates[self.index].text
        end = word.end + len(word.rest) * text.endswith(word.rest)
        return Change((word.start, (word.start[0], end)), text)


def menu_of(word: TypedWord, candidates: Sequence[Candidate], is_asked_for: bool) -> Menu | None:
    """Unless it is asked for, there is no menu for a word that is a whole name already."""
    if not is_asked_for:
        if not word.invites_suggestions or any(word.text == c.text for c in candidates):
            return None
        candidates = [candidate for candidate in candidates if word.begins(candidate)]
        if len(word.text) < _SHORTEST_WORD:
            candidates = [c for c in candidates if c.kind in ("field", "constructor")]
    candidates = _with_symbol(word, candidates)
    return Menu(word, candidates, is_asked_for) if candidates else None


def _with_symbol(word: TypedWord, candidates: Sequence[Candidate]) -> list[Candidate]:
    """Adds the symbol whose spelling the word begins: Tab gives it anywhere, and in any file."""
    found = completion(word.text)
    if found is None:
        return list(candidates)
    spellings = found.symbol, found.spelling
    symbol = Candidate(found.symbol, "operator", word=found.spelling)
    listed = [symbol if candidate.text in spellings else candidate for candidate in candidates]
    return list(dict.fromkeys([*listed, symbol]))
