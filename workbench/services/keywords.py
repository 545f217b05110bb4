"""Which keywords the grammar allows after the start of a declaration."""

from collections.abc import Iterator, Sequence

from workbench.language.lexer import ASCII_SPELLING, KEYWORDS, Token
from workbench.language.readings import possible_roles
from workbench.language.tables import END, tables
from workbench.services.answers import Candidate
from workbench.services.classification import lexical_class
from workbench.services.document import Document
from workbench.services.repair import readings_after

_WORDS = {
    **{keyword: keyword for keyword in sorted(KEYWORDS, key=str.lower)},
    **{word: symbol for symbol, word in ASCII_SPELLING.items() if word.isalpha()},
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

    def allows_word(self, word: str) -> bool:
        tokens = [*self._before, Token(_WORDS[word], word, 0, 0)]
        roles = possible_roles(tokens, len(self._before))
        return self.allows(*roles, *(["UPDATE"] if word == "with" else []))


def keywords(document: Document, here: Expectation, is_at_margin: bool) -> Iterator[Candidate]:
    """At the left margin a new declaration may start, even if the last one isn't finished."""
    expectations = [here, Expectation(())] if is_at_margin or here.allows(END) else [here]
    for word, kind in _WORDS.items():
        if any(expectation.allows_word(word) for expectation in expectations):
            text = document.spelt(kind)
            token_class = lexical_class(Token(kind, text, 0, 0))
            yield Candidate(text, token_class, word="" if text == word else word)
