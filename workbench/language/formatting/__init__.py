"""Lays a model out. Only the white space between its tokens and comments changes.

`pieces` puts the tokens back into the syntax tree. `declarations`, `commands` and `expressions`
make a `document` of that, which says where lines may break, and `lines` decides where they do.
"""

from collections.abc import Sequence

from workbench.language.diagnostics import Diagnostic
from workbench.language.formatting.declarations import declaration
from workbench.language.formatting.document import PARAGRAPH, joined
from workbench.language.formatting.lines import render
from workbench.language.formatting.pieces import pieces_of
from workbench.language.lexer import scan
from workbench.language.limits import with_deep_stack
from workbench.language.parser import Parsed, parse
from workbench.language.source import NOWHERE

_SHALLOW = 25  # levels of a tree that any stack has room for
_CHANGED = "the new layout would be read differently; this is a bug, please report it"


class Unformattable(Exception):
    """A text has to stay as it is. `errors` say why."""

    def __init__(self, errors: Sequence[Diagnostic]) -> None:
        super().__init__(errors[0].message)
        self.errors = tuple(errors)


def format_text(text: str) -> str:
    """The text, whose lines end in line feeds, laid out. Raises `Unformattable` if it doesn't
    parse; it needn't be well typed."""
    declarations = parse(text)
    errors = [d for parsed in declarations for d in parsed.diagnostics if d.severity == "error"]
    if errors:
        raise Unformattable(errors)

    def lay_out() -> str:
        trees, end = pieces_of(text, declarations)
        return render(joined(map(declaration, trees), PARAGRAPH), end)

    is_deep = any(parsed.tree and parsed.tree.depth > _SHALLOW for parsed in declarations)
    formatted = with_deep_stack(lay_out) if is_deep else lay_out()
    if formatted != text and _reading(formatted, parse(formatted)) != _reading(text, declarations):
        raise Unformattable([Diagnostic("error", NOWHERE, _CHANGED)])
    return formatted


def _reading(text: str, declarations: Sequence[Parsed]) -> tuple[list[str], list[bytes]]:
    """What no layout may change: each token and comment as it is spelt, and each token's role."""
    spellings = [text[token.start : token.end] for token in scan(text)]
    return spellings, [parsed.digest for parsed in declarations]
