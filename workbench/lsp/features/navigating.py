"""Definitions, uses and the outline."""

from collections.abc import Iterator, Sequence

from lsprotocol import types

from workbench.language.source import printable
from workbench.lsp.buffer import Buffer
from workbench.lsp.features.kinds import kinds_of
from workbench.lsp.model import OpenModel
from workbench.services import navigation
from workbench.services.answers import OutlineItem
from workbench.services.outline import outline

_HIGHLIGHTS = {
    "declaration": types.DocumentHighlightKind.Text,
    "read": types.DocumentHighlightKind.Read,
    "write": types.DocumentHighlightKind.Write,
}


def definition(model: OpenModel, params: types.DefinitionParams) -> types.Location | None:
    span = navigation.definition(model.document, model.buffer.offset(params.position))
    return span and types.Location(model.uri, model.buffer.range(span))


def references(model: OpenModel, params: types.ReferenceParams) -> list[types.Location]:
    return [
        types.Location(model.uri, model.buffer.range(use.span))
        for use in navigation.uses(model.document, model.buffer.offset(params.position))
        if params.context.include_declaration or use.access != "declaration"
    ]


def highlights(
    model: OpenModel, params: types.DocumentHighlightParams
) -> list[types.DocumentHighlight]:
    return [
        types.DocumentHighlight(model.buffer.range(use.span), _HIGHLIGHTS[use.access])
        for use in navigation.uses(model.document, model.buffer.offset(params.position))
    ]


def symbols(
    model: OpenModel, _: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    items = outline(model.document)
    nesting = "text_document.document_symbol.hierarchical_document_symbol_support"
    if model.connection.capability(nesting):
        return [_nested(item, model.buffer) for item in items]
    return list(_flat(items, model, None))


def _nested(item: OutlineItem, buffer: Buffer) -> types.DocumentSymbol:
    return types.DocumentSymbol(
        item.name,
        kinds_of(item.kind).symbol,
        buffer.range(item.extent),
        buffer.range(item.span),
        printable(item.detail),
        children=[_nested(child, buffer) for child in item.children],
    )


def _flat(
    items: Sequence[OutlineItem], model: OpenModel, container: str | None
) -> Iterator[types.SymbolInformation]:
    for item in items:
        yield types.SymbolInformation(
            types.Location(model.uri, model.buffer.range(item.extent)),
            item.name,
            kinds_of(item.kind).symbol,
            container_name=container,
        )
        yield from _flat(item.children, model, item.name)
