"""The editor's questions about an open model. Most only translate a language service's answer."""

from collections.abc import Callable
from typing import Any, NamedTuple

from lsprotocol import types

from workbench.lsp.features import changing, completing, hovering, navigating, tokens
from workbench.lsp.model import OpenModel


class Feature(NamedTuple):
    method: str
    answer: Callable[[OpenModel, Any], Any]  # a function or a coroutine function
    options: object = None


FEATURES = (
    Feature(types.TEXT_DOCUMENT_HOVER, hovering.hover),
    Feature(types.TEXT_DOCUMENT_INLAY_HINT, hovering.inlay_hints),
    Feature(types.TEXT_DOCUMENT_COMPLETION, completing.completion, completing.COMPLETION),
    Feature(types.TEXT_DOCUMENT_SIGNATURE_HELP, completing.signature_help, completing.SIGNATURES),
    Feature(types.TEXT_DOCUMENT_DEFINITION, navigating.definition),
    Feature(types.TEXT_DOCUMENT_REFERENCES, navigating.references),
    Feature(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, navigating.highlights),
    Feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, navigating.symbols),
    Feature(types.TEXT_DOCUMENT_PREPARE_RENAME, changing.prepare_rename),
    Feature(types.TEXT_DOCUMENT_RENAME, changing.rename),
    Feature(types.TEXT_DOCUMENT_CODE_ACTION, changing.code_actions, changing.ACTIONS),
    Feature(types.TEXT_DOCUMENT_FORMATTING, changing.formatting),
    Feature(types.TEXT_DOCUMENT_RANGE_FORMATTING, changing.range_formatting),
    Feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, tokens.all_tokens, tokens.LEGEND),
    Feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, tokens.tokens_in_range, tokens.LEGEND),
)
