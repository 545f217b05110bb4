"""Which keywords the grammar allows after the start of a declaration."""

from collections.abc import Iterator, Sequence

from workbench.language.lexer import ASCII_SPELLING, KEYWORDS, Token
from workbench.language.readings import CONTEXTUAL_WORDS, possible_roles
from workbench.language.tables import END, tables
from workbench.services.answers import Candidate
from workbench.services.classification import lexical_class
from workbench.services.document import Document
from workbench.services.repair import readings_after

_SYMBOLS = {
    **{word: symbol for symbol, word in ASCII_SPELLING.items() if word.isalpha()},
    "always": "□", "eventually": "◇", "Next": "○",
}  # fmt: skip
_PHRASES = {"shared system": "SHARED"} | {
    word: role
    for word, role in CONTEXTUAL_WORDS.items()
    if word not in ("shared", "distributed", "Next")
}


class Expectation:
    """What may follow some tokens. On a new line, that includes what may follow a forgotten `;`."""

    def __init__(self, before: Sequence[Token], is_on_new_line: bool = False) -> None:
        self._before = before
        self._stacks = readings_after(before)
        if is_on_new_line and before and before[-1].kind not in (";", "{", "}"):
            self._stacks += [after for s in self._stacks if (after := tables().advance(s, ";"))]

    def allows(self, *terminals: str) -> bool:
        advance = tables().advance
        return any(advance(stack, terminal) for stack in self._stacks for terminal in terminals)

    def roles_of(self, kind: str) -> tuple[str, ...]:
        """The roles that a keyword or a symbol may have here."""
        roles = possible_roles([*self._before, Token(kind, kind, 0, 0)], len(self._before))
        return (*roles, "UPDATE") if kind == "with" else roles


def keywords(document: Document, here: Expectation, is_at_margin: bool) -> Iterator[Candidate]:
    """At the left margin a new declaration may start, even if the last one isn't finished."""
    expectations = [here, Expectation(())] if is_at_margin or here.allows(END) else [here]

    def fits(*roles: str) -> bool:
        return any(expectation.allows(*roles) for expectation in expectations)

    for word in sorted(KEYWORDS, key=str.lower):
        if fits(*here.roles_of(word)):
            yield Candidate(word, lexical_class(word))
    yield from (Candidate(phrase, "keyword") for phrase, role in _PHRASES.items() if fits(role))
    for word, symbol in _SYMBOLS.items():
        if fits(symbol):
            text = document.spelt(symbol)
            yield Candidate(text, lexical_class(symbol), word="" if text == word else word)
