"""What the protocol calls each kind of name and token."""

from typing import Literal, NamedTuple, assert_never

from lsprotocol.types import CompletionItemKind as Item
from lsprotocol.types import SemanticTokenTypes as Token
from lsprotocol.types import SymbolKind as Symbol

from workbench.services.answers import TokenClass


class Kinds(NamedTuple):
    token: Token | None  # None leaves it uncoloured
    completion: Item
    symbol: Symbol = Symbol.Key
    is_readonly: bool = False


def kinds_of(kind: TokenClass | Literal["clause"]) -> Kinds:
    match kind:
        case "model_parameter" | "constant":
            return Kinds(Token.Variable, Item.Constant, Symbol.Constant, is_readonly=True)
        case "local" | "bound" | "implicit":
            return Kinds(Token.Variable, Item.Variable, Symbol.Variable, is_readonly=True)
        case "variable" | "state_variable":
            return Kinds(Token.Variable, Item.Variable, Symbol.Variable)
        case "parameter":
            return Kinds(Token.Parameter, Item.Variable, Symbol.Variable)
        case "type" | "builtin_type":
            return Kinds(Token.Type, Item.Class, Symbol.Class)
        case "constructor":
            return Kinds(Token.EnumMember, Item.EnumMember, Symbol.EnumMember)
        case "field":
            return Kinds(Token.Property, Item.Field, Symbol.Field)
        case "function" | "predicate":
            return Kinds(Token.Function, Item.Function, Symbol.Function)
        case "procedure" | "action":
            return Kinds(Token.Method, Item.Method, Symbol.Method)
        case "theorem" | "axiom":
            return Kinds(Token.Function, Item.Function, Symbol.Boolean)
        case "system":
            return Kinds(Token.Namespace, Item.Module, Symbol.Module)
        case "keyword" | "clause":
            return Kinds(Token.Keyword, Item.Keyword)
        case "operator":
            return Kinds(Token.Operator, Item.Operator)
        case "number" | "truth":
            return Kinds(Token.Number, Item.Value)
        case "string":
            return Kinds(Token.String, Item.Text)
        case "comment":
            return Kinds(Token.Comment, Item.Text)
        case "punctuation" | "unknown":
            return Kinds(None, Item.Text)
        case _:
            assert_never(kind)
