"""The declarations of a text, each with its fields, constructors, variables or actions."""

from collections.abc import Iterator

from workbench.language.source import Span
from workbench.services.answers import OutlineItem
from workbench.services.document import Document, Placed
from workbench.services.resolver.scope import span_of

_NESTED = ("field", "constructor", "state_variable", "action", "clause")
_CLAUSES = ("init", "invariant", "property", "fair_property")


def outline(document: Document) -> list[OutlineItem]:
    return [item for index in range(len(document.chunks)) for item in _items(document, index)]


def _items(document: Document, index: int) -> list[OutlineItem]:
    declared = document.resolution(index).declared
    declarations = [p for p in document.occurrences(index) if p.occurrence.extent]
    tops = [_item(document, p) for p in declarations if p.occurrence.symbol in declared]
    if len(tops) == 1:
        tops = [tops[0]._replace(extent=document.spans[index])]
    inner = [*(_item(document, p) for p in declarations), *_clauses(document, index)]
    inner.sort(key=lambda item: item.span)
    return [
        top._replace(children=tuple(item for item in inner if _belongs(item, top))) for top in tops
    ]


def _clauses(document: Document, index: int) -> Iterator[OutlineItem]:
    """The parts of a system that have no names."""
    tree = document.chunks[index].parsed.tree
    for part in tree.parts if tree else ():
        if part.kind in _CLAUSES:
            extent = span_of(part).moved(document.spans[index].start)
            keyword = Span(extent.start, extent.start + len(part.word))
            shown = span_of(part.parts[0]).moved(document.spans[index].start)
            yield OutlineItem(part.word, "clause", document.source.excerpt(shown), keyword, extent)


def _belongs(item: OutlineItem, top: OutlineItem) -> bool:
    is_inside = top.extent.start <= item.span.start < top.extent.end
    return is_inside and item.kind in _NESTED and (item.kind != "field" or top.kind == "type")


def _item(document: Document, declaration: Placed) -> OutlineItem:
    symbol, extent = declaration.occurrence.symbol, declaration.occurrence.extent
    assert symbol
    assert extent
    detail = document.spelt(symbol.detail)
    return OutlineItem(
        symbol.name, symbol.kind, detail, declaration.span, extent.moved(declaration.start)
    )
