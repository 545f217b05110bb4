"""Says in plain words why a declaration doesn't parse."""

import unicodedata
from collections.abc import Callable, Sequence
from itertools import pairwise

from workbench.language.braces import unclosed_block, unopened_block
from workbench.language.diagnostics import Hint, Rejection, did_you_mean, misspelling
from workbench.language.edits import Fix
from workbench.language.habits import habit
from workbench.language.lexer import ASCII_SPELLING, Token
from workbench.language.readings import KIND_OF_ROLE, Stuck, left_unread
from workbench.language.source import Span, shorten
from workbench.language.system_errors import current_part, system_error
from workbench.language.tables import END, tables

_DECLARATIONS = {
    "val": "constant", "type": "type", "enumtype": "type", "rectype": "type",
    "fun": "function", "pred": "predicate", "proc": "procedure", "theorem": "theorem",
}  # fmt: skip
_WANTED = {
    "then": "`then` after the condition",
    "do": "`do` before the body of the loop",
    ".": "`.` between the variables and the body",
    "CASES": "`with` and the cases",
    ")": "`)`",
    "⟧": "`⟧`",
    "]": "`]`",
    "⟩": "`⟩`",
    "}": "`}`",
    "|": "`|` to close the size",
    "else": "`else`",
    ":": "`:` and a type",
    "in": "`in`",
    "->": "`->` after the pattern",
    ",": "`,`",
    "while": "`while`",
    "⇔": "`⇔` and a formula",
    "≔": "`≔`",
    "=": "`=`",
    "BEGIN": "`{`",
    "{": "`{`",
    "[": "`[`",
    "(": "`(`",
    "SYSTEM": "`system`",
    "SKIPPED": "`{`",
}
_OF_SYSTEMS = {"var": "variable", "ltl": "`ltl` clause"}
_CLAUSES = ("requires", "ensures", "decreases", "invariant", "modular")
_UNSPACED = (";", ")", "]", "⟩", "⟧", "}", "|", ".", ",", ":")
_MIXED_UP = ("=", "≔", "⇔", "⇒", ":", ",", ";", ".", "do", "then", ")", "]")
_GARBLED = "âÃÂÎ\ufffd?"


def explain(stuck: Stuck, tokens: Sequence[Token], text: str) -> Rejection:
    def accepts(terminal: str) -> bool:
        return any(tables().advance(stack, terminal) for stack in stuck.stacks)

    index = stuck.index
    found = tokens[index] if index < len(tokens) else None
    if not tokens[-1].text and accepts(END):  # a `;` has ended a lone expression
        return Rejection(tokens[index - 1].span, "expected an operator or the end, but found `;`")
    is_in_set = _is_in_short_set(tokens, index, text, accepts)
    if not is_in_set and (unclosed := unclosed_block(tokens, index, text)):
        return unclosed
    if found and (rejection := system_error(tokens, index, accepts)):
        return rejection
    if found and (hint := habit(tokens, index, text, accepts)):
        return Rejection(found.span, *hint)
    if found and (problem := _bad_token(found)):
        return Rejection(found.span, problem)
    if rejection := unopened_block(tokens, index, text):
        return rejection
    if rejection := _misspelt_clause(tokens, index, accepts):
        return rejection
    if found is None and accepts("requires") and (rejection := _claim_in_clause(tokens, text)):
        return rejection
    if found and (hint := _misplaced(tokens, index, accepts)):
        return Rejection(found.span, *hint)
    end = tokens[index - 1].end  # `_misplaced` speaks of every first token
    wanted, *mending = _wanted(tokens, index, accepts)
    fixes = _mends(stuck, tokens, mending)
    if found is None or not found.text or "\n" in text[end : found.start]:
        return Rejection(Span(end, end), f"expected {wanted}", fixes)
    message = f"expected {wanted}, but found `{shorten(found.text, 30)}`"
    return Rejection(found.span, message, fixes)


def _is_in_short_set(
    tokens: Sequence[Token], index: int, text: str, accepts: Callable[[str], bool]
) -> bool:
    """Whether a `}` would close a set that starts on this line."""
    line = text[text.rfind("\n", 0, tokens[index - 1].start) + 1 : tokens[index - 1].end]
    return accepts("}") and accepts("∧") and "{" in line


def _misspelt_clause(
    tokens: Sequence[Token], index: int, accepts: Callable[[str], bool]
) -> Rejection | None:
    """The error for a word like `require` or `invarient`. In a loop the parser takes such a word
    for the start of a command, and stops one token later."""
    if index < len(tokens) and (known := list(filter(accepts, _CLAUSES))):
        word = tokens[index]
    elif 2 <= index < len(tokens) and tokens[index - 2].kind in ("do", ";") and accepts("≔"):
        word, known = tokens[index - 1], ["invariant", "decreases"]
    else:
        return None
    hint = misspelling(word.text, word.span, known)
    if word.kind != "NAME" or not hint.text:
        return None
    return Rejection(word.span, f"`{word.text}` is not a keyword{hint.text}", hint.fixes)


def _claim_in_clause(tokens: Sequence[Token], text: str) -> Rejection | None:
    """The error for a last clause without its `;`, which has swallowed the `⇔` and the claim."""
    clause = max((i for i, token in enumerate(tokens) if token.kind in _CLAUSES), default=None)
    if clause is None:
        return None
    ends = [a.end for a, b in pairwise(tokens[clause:]) if b.kind == "⇔"]
    ends = [end for end in ends if text[end:].lstrip(" \t").startswith(("\n", "//"))] or ends
    if not ends:
        return None
    message = f"expected `;` after the `{tokens[clause].kind}` clause"
    return Rejection(Span(ends[0], ends[0]), message, [Fix.inserting(ends[0], ";")])


def _bad_token(found: Token) -> str:
    if found.kind == "OPEN_COMMENT":
        return "this comment is never closed with `*/`"
    if found.kind != "ERROR":
        return ""
    if found.text in _GARBLED:
        return (
            f"`{found.text}` looks like a symbol garbled by a wrong encoding; "
            "restore the symbol or its ASCII spelling, and save the file as UTF-8"
        )
    if found.text in '"“':
        return "this string is not closed on its line"
    name = unicodedata.name(found.text, "control character").lower()
    shown = f"`{found.text}` " if found.text.isprintable() else ""
    rule = "; a name has only ASCII letters, digits and `_`" if found.text.isalpha() else ""
    return f"the character {shown}(U+{ord(found.text):04X}, {name}) is not part of RISCAL{rule}"


def _misplaced(tokens: Sequence[Token], index: int, accepts: Callable[[str], bool]) -> Hint | None:
    """The message for a word that may stand elsewhere, but not here."""
    found = tokens[index]
    follows_one = accepts(END) and tokens[index - 1].kind in (";", "}") and not accepts("=")
    if (index == 0 or follows_one) and not accepts("requires"):
        hint = _meant_declaration(found, tokens[index + 1].text if index + 1 < len(tokens) else "")
        problem = f"expected a declaration, but found `{shorten(found.text, 30)}`"
        return Hint(problem + hint.text, hint.fixes)
    if found.kind == "return" and accepts("var"):
        return Hint("`return` may stand only at the end of a procedure")
    is_word = found.kind != "NAME" and found.text.isascii() and found.text.isalpha()
    if is_word and accepts("NAME") and not accepts("NUMBER") and not accepts("Bool"):
        return Hint(f"`{found.text}` is a reserved word and can't be a name")
    return None


def _meant_declaration(found: Token, following: str) -> Hint:
    joined = [word for word in _DECLARATIONS if found.text.startswith(word)]
    if joined and following in ("=", ":", "("):
        return did_you_mean(f"{joined[0]} {found.text[len(joined[0]) :]}", found.span)
    return misspelling(found.text, found.span, [*_DECLARATIONS, "axiom", "shared"])


def _mends(stuck: Stuck, tokens: Sequence[Token], kinds: Sequence[str]) -> list[Fix]:
    """A fix for each of the `kinds` of token that lets the parser go on, if it is put before the
    token at which the parser is stuck, or in its place."""
    head, rest = tokens[: stuck.index], tokens[stuck.index :]
    end, fixes = head[-1].end, []
    for kind in kinds:
        start = [*head, Token(kind, kind, end, end)]
        is_mixed_up = bool(rest) and rest[0].kind in _MIXED_UP
        if not left_unread(stuck.stacks, [*start, *rest], stuck.index):
            fixes.append(Fix.inserting(end, kind if kind in _UNSPACED else f" {kind}"))
        elif is_mixed_up and not left_unread(stuck.stacks, [*start, *rest[1:]], stuck.index):
            fixes.append(Fix.replacing(rest[0].span, kind))
    return fixes


def _wanted(tokens: Sequence[Token], index: int, accepts: Callable[[str], bool]) -> tuple[str, ...]:
    """What the parser wants at `index`: in words, and then as tokens that may mend it."""
    before = tokens[index - 1]
    if accepts("ACTION"):
        return ("a part of the system or `}`",)
    if accepts("⟦") or (accepts("[") and accepts("]") and not accepts("∧")):
        return ("a temporal formula, with each formula on a state in `⟦…⟧` or `[[…]]`",)
    if accepts("var") and not accepts("DO_IF"):
        return ("the loop's variable",)
    if accepts("var"):
        return ("a command or `}`" if accepts("}") else "a command",)
    if accepts("NUMBER") and accepts("¬"):
        return (f"an expression after `{before.text}`" if before.text else "an expression",)
    if accepts("Bool"):
        return ("a type",)
    if accepts("NAME"):
        return ("a name",)
    if before.kind == "∅" and accepts("["):
        return (f"the element type of the empty set, as in `{before.text}[T]`",)
    if accepts("requires"):
        kind = next(token.kind for token in tokens if token.kind in _DECLARATIONS)
        body = {"fun": ("`=` and the body", "="), "proc": ("`{` and the body", "{")}
        return body.get(kind, (f"`⇔` (`{ASCII_SPELLING['⇔']}`) and a formula", "⇔"))
    if accepts(";") and not accepts("then"):
        return f"`;` after the {_unfinished(tokens, index)}", ";"
    if accepts("->") and accepts("∧") and not accepts("]"):
        return ("`→` and the value for this key",)
    if not (wanted := list(filter(accepts, _WANTED))):
        return ("something else",)
    no_mends = ("SYSTEM", "SKIPPED", *(("⇔", "=") if accepts("∧") else ()))
    return _WANTED[wanted[0]], *[KIND_OF_ROLE.get(k, k) for k in wanted if k not in no_mends]


def _unfinished(tokens: Sequence[Token], index: int) -> str:
    """What a missing `;` at `index` would have ended."""
    kinds = [token.kind for token in tokens[:index]]
    last_end = max((i for i, kind in enumerate(kinds) if kind == ";"), default=0)
    for kind in reversed(kinds[last_end:]):
        if kind in _CLAUSES:
            return f"`{kind}` clause"
    if "proc" in kinds:
        return "command"
    if tokens[0].text == "axiom":
        return "axiom"
    if part := current_part(tokens, index):
        is_in_body = kinds.count("{") - kinds.count("}") > 1
        return "command" if is_in_body else _OF_SYSTEMS.get(part, "kind of fairness")
    if kinds.count("{") > kinds.count("}"):
        return "case"
    return next((_DECLARATIONS[kind] for kind in kinds if kind in _DECLARATIONS), "declaration")
