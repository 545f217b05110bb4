"""Cuts a text into declarations. After an edit, only the text around it is read again."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence

from workbench.language.lexer import Token, scan
from workbench.language.source import Span

_STARTS = frozenset(("type", "enumtype", "rectype", "fun", "pred", "proc", "theorem", "multiple"))
_ENDS = frozenset((";", "}", "∅", ")", "]", "NAME", "NUMBER"))
_SECOND_WORDS = {"axiom": None, "shared": "system", "distributed": "system"}  # None: any name


def declaration_spans(text: str, offset: int = 0) -> Iterator[Span]:
    """Cuts the text before each keyword that starts a declaration, even after a syntax error.

    One that is indented within a system's braces is left to the system, as whose error it shows.
    """
    first: Token | None = None
    braces = 0
    previous: Token | None = None
    for token in scan(text, offset):
        if token.kind == "COMMENT":
            continue
        if first is None or previous is None:
            first = token
        elif (
            token.kind in _STARTS
            or (token.kind == "val" and braces <= 0)
            or (token.text in _SECOND_WORDS and _is_keyword(token, previous, text))
        ):
            is_in_system = braces > 0 and _SECOND_WORDS.get(first.text) == "system"
            if _may_cut_between(previous, token, text, is_in_system):
                yield Span(first.start, previous.end)
                first, braces = token, 0
        if token.kind == "{":
            braces += 1
        elif token.kind == "}":
            braces -= 1
        previous = token
    if first is not None and previous is not None:
        yield Span(first.start, previous.end)


def _may_cut_between(previous: Token, keyword: Token, text: str, is_in_system: bool) -> bool:
    """Whether the keyword follows what may end a declaration, or else starts a line."""
    if is_in_system and text[keyword.start - 1] != "\n":
        return False
    starts_line = "\n" in text[previous.end : keyword.start]
    return previous.kind in _ENDS or (starts_line and previous.kind != "multiple")


def _is_keyword(word: Token, previous: Token, text: str) -> bool:
    """Whether a word that may be a name starts a declaration. A name comes before another one only
    as the type of a forward declaration, or at the end of a guard."""
    after = next((token for token in scan(text, word.end) if token.kind != "COMMENT"), None)
    if after is None or after.kind != "NAME" or previous.kind == ":":
        return False
    second = _SECOND_WORDS[word.text]
    return after.text == second if second else after.text != "fairness" or previous.kind in _ENDS


def spans_after_edit(text: str, old_text: str, old_spans: Sequence[Span]) -> list[Span]:
    """What `declaration_spans` gives for `text`, given what it gave for `old_text`.

    Cutting starts afresh at each declaration, and never looks back. A cut depends on nothing past
    the line or the comment in which the declaration's second token ends. So all cuts but the last
    in the lines above the edit stay, and so do those below it from the first that both texts have.
    """
    shortest = min(len(text), len(old_text))
    head = _longest(shortest, lambda length: text.startswith(old_text[:length]))
    tail = _longest(shortest - head, lambda length: text.endswith(old_text[-length:]))
    shift = len(text) - len(old_text)
    old_starts = [span.start for span in old_spans]
    kept = max(bisect_left(old_starts, text.rfind("\n", 0, head)) - 2, 0)
    spans = list(old_spans[:kept])
    for span in declaration_spans(text, old_starts[kept] if kept else 0):
        index = bisect_left(old_starts, span.start - shift)
        if span.start >= len(text) - tail and span.start - shift in old_starts[index : index + 1]:
            return spans + [old.moved(shift) for old in old_spans[index:]]
        spans.append(span)
    return spans


def _longest(most: int, is_common: Callable[[int], bool]) -> int:
    """The greatest length, up to `most`, of which `is_common` is true."""
    return bisect_left(range(1, most + 1), True, key=lambda length: not is_common(length))
