"""Reads the directives in comments: `// riscal: N=8 M=3`, and `// riscal: expect invalid`."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence

from workbench.language.diagnostics import Diagnostic
from workbench.language.lexer import Token, scan
from workbench.language.source import Span

DEFAULT_VALUE = 4
_HEADING = re.compile(r"//\s*riscal\s*:")
_ITEM = re.compile(
    r"(?:(?P<name>[a-zA-Z]\w*)\s*=\s*(?P<value>[0-9]{1,2000})|(?P<expectation>expect\s+invalid))"
    r"(?![^\s,;])|[^\s,;]+",
    re.ASCII,
)
_KNOWN_ITEMS = "a setting such as `N=8`, or `expect invalid`"
_MISPLACED = (
    "`expect invalid` is ignored: it must stand on a line of its own, "
    "just before the definition of a theorem or an operation, a system or an `ltl` clause"
)


def from_comments(
    text: str, declarations: Sequence[Span] = ()
) -> tuple[dict[str, tuple[int, Span]], list[Diagnostic]]:
    """Each setting with its place, and a warning for each word that means nothing."""
    settings: dict[str, tuple[int, Span]] = {}
    warnings: list[Diagnostic] = []
    for item, span in _items(text, declarations):
        if item["name"]:
            settings[item["name"]] = int(item["value"]), span
        elif not item["expectation"]:
            message = f"`{item[0]}` is ignored: expected {_KNOWN_ITEMS}"
            warnings.append(Diagnostic("warning", span, message))
    return settings, warnings


def names_in_comments(text: str, declarations: Sequence[Span]) -> Iterator[tuple[str, Span]]:
    """The name in each setting, with its place."""
    for item, span in _items(text, declarations):
        if name := item["name"]:
            yield name, Span(span.start, span.start + len(name))


def is_directive(comment: Token) -> bool:
    return bool(_HEADING.match(comment.text))


def expectations(
    text: str, declarations: Sequence[Span], starts: Collection[int]
) -> tuple[set[int], list[Diagnostic]]:
    """Those of the declarations at `starts` that are expected to be invalid, and a warning for
    each `expect invalid` that stands before none of them.

    One that follows code on its line is refused, since it may be meant for that code.
    """
    expected: set[int] = set()
    warnings: list[Diagnostic] = []
    for place in (span for item, span in _items(text, declarations) if item["expectation"]):
        index = bisect_left(declarations, place)
        is_alone = index == 0 or "\n" in text[declarations[index - 1].end : place.start]
        if is_alone and index < len(declarations) and declarations[index].start in starts:
            expected.add(declarations[index].start)
        else:
            warnings.append(Diagnostic("warning", place, _MISPLACED))
    return expected, warnings


def _items(text: str, declarations: Sequence[Span]) -> Iterator[tuple[re.Match[str], Span]]:
    """The items of each `// riscal:` comment, as far as its first that means nothing."""
    for token in _tokens_near_headings(text, declarations):
        heading = _HEADING.match(token.text) if token.kind == "COMMENT" else None
        for item in _ITEM.finditer(token.text, heading.end()) if heading else ():
            yield item, Span(token.start + item.start(), token.start + item.end())
            if not (item["name"] or item["expectation"]):
                break


def _tokens_near_headings(text: str, declarations: Sequence[Span]) -> Iterator[Token]:
    """The tokens that lead up to each `// riscal:`. Only the lexer can tell whether that starts a
    comment. It may begin at any declaration, so it needn't read the whole text."""
    starts = [0, *(span.start for span in declarations)]
    last_headings = {bisect_right(starts, h.start()): h.start() for h in _HEADING.finditer(text)}
    for index, last_heading in last_headings.items():
        for token in scan(text, starts[index - 1]):
            if token.start > last_heading:
                break
            yield token
