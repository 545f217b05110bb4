"""Help while typing: completion, and the signature of the call at the cursor."""

import re

from lsprotocol import types

from workbench.language.edits import TextEdit
from workbench.language.source import Span, printable
from workbench.lsp.features.kinds import kinds_of
from workbench.lsp.features.markup import declaration, markup
from workbench.lsp.model import OpenModel
from workbench.services.answers import Candidate, Signature
from workbench.services.completion import complete
from workbench.services.description import enclosing_call

_TRIGGERS = {".": "field", "!": "constructor"}
COMPLETION = types.CompletionOptions(trigger_characters=list(_TRIGGERS))
SIGNATURES = types.SignatureHelpOptions(trigger_characters=["(", ","])
_ITEM = "text_document.completion.completion_item"
_SIGNATURE = "text_document.signature_help.signature_information"


def completion(model: OpenModel, params: types.CompletionParams) -> types.CompletionList:
    """The list is never final: the candidates, and their order, change with each letter."""
    span, candidates = complete(model.document, model.buffer.offset(params.position))
    if params.context and (kind := _TRIGGERS.get(params.context.trigger_character or "")):
        # A dot may also end a binder, and `!` be a factorial. Neither should open a menu.
        candidates = [candidate for candidate in candidates if candidate.kind == kind]
    items = [_item(model, candidate, span, rank) for rank, candidate in enumerate(candidates)]
    return types.CompletionList(True, items)


def _item(model: OpenModel, candidate: Candidate, span: Span, rank: int) -> types.CompletionItem:
    capability = model.connection.capability
    item = types.CompletionItem(
        candidate.text,
        kind=kinds_of(candidate.kind).completion,
        detail=printable(candidate.detail) or None,
        documentation=markup(
            [declaration(candidate.comment)], capability(f"{_ITEM}.documentation_format")
        ),
        sort_text=f"{rank:06}",
        filter_text=candidate.word or None,
    )
    text, has_arguments = candidate.text, model.buffer.text.startswith("(", span.end)
    takes_snippets = capability(f"{_ITEM}.snippet_support")
    if takes_snippets and candidate.parameters is not None and not has_arguments:
        places = (f"${{{n}:{_escaped(p)}}}" for n, p in enumerate(candidate.parameters, 1))
        text = f"{_escaped(text)}({','.join(places)})"
        item.insert_text_format = types.InsertTextFormat.Snippet
    [item.text_edit] = model.buffer.edits([TextEdit(span, text)])
    return item


def _escaped(text: str) -> str:
    """The text as a snippet that stands for just that."""
    return re.sub(r"[$}\\]", r"\\\g<0>", text)


def signature_help(
    model: OpenModel, params: types.SignatureHelpParams
) -> types.SignatureHelp | None:
    call = enclosing_call(model.document, model.buffer.offset(params.position))
    if call is None:
        return None
    signatures = [_signature(model, signature) for signature in call.signatures]
    return types.SignatureHelp(signatures, call.active, call.argument)


def _signature(model: OpenModel, signature: Signature) -> types.SignatureInformation:
    capability, heading = model.connection.capability, printable(signature.heading)
    units = model.buffer.codec.client_num_units
    takes_offsets = capability(f"{_SIGNATURE}.parameter_information.label_offset_support")
    parameters = [
        types.ParameterInformation(
            (units(heading[:start]), units(heading[:end])) if takes_offsets else heading[start:end]
        )
        for start, end in signature.parameters
    ]
    contract = declaration(signature.comment, *signature.contract)
    documentation = markup([contract], capability(f"{_SIGNATURE}.documentation_format"))
    return types.SignatureInformation(heading, documentation, parameters)
