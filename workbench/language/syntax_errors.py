"""Says in plain words why a declaration doesn't parse."""

import unicodedata
from collections.abc import Callable, Sequence

from workbench.language.diagnostics import Rejection, suggestion
from workbench.language.lexer import ASCII_SPELLING, Token
from workbench.language.readings import Stuck
from workbench.language.source import Span, shorten
from workbench.language.tables import END, tables

_HABITS = {
    "==": "equality is `=`",
    "&&": "“and” is `∧` or `/\\`",
    "||": "“or” is `∨` or `\\/`",
    "<->": "equivalence is `⇔` or `<=>`",
    "↔": "equivalence is `⇔` or `<=>`",
    "->": "implication is `⇒` or `=>`",
    "→": "implication is `⇒` or `=>`",
    "!=": "“not equal” is `≠` or `~=`",
    "<>": "“not equal” is `≠` or `~=`",
    "**": "a power is `a^b`",
    "++": "write `x ≔ x+1`",
    "+=": "write `x ≔ x+e`",
    "-=": "write `x ≔ x-e`",
    "&": "“and” is `∧` or `/\\`",
    "…": "a range is `a..b`",
}
_WORD_HABITS = {
    "and": "“and” is `∧` or `/\\`",
    "or": "“or” is `∨` or `\\/`",
    "implies": "implication is `⇒` or `=>`",
    "mod": "the remainder is `%`",
    "div": "the quotient is `/`",
}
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
}
_GARBLED = "âÃÂÎ\ufffd?"


def explain(stuck: Stuck, tokens: Sequence[Token], text: str) -> Rejection:
    def accepts(terminal: str) -> bool:
        return any(tables().advance(stack, terminal) for stack in stuck.stacks)

    before = tokens[stuck.index - 1] if stuck.index else None
    found = tokens[stuck.index] if stuck.index < len(tokens) else None
    if found:
        message = (
            _habit(found, before, text, accepts)
            or _bad_token(found)
            or _misplaced(tokens, stuck.index, accepts)
        )
        if message:
            return Rejection(Span(found.start, found.end), message)
    assert before is not None  # `_misplaced` speaks of every first token
    wanted = _wanted(tokens, stuck.index, accepts)
    if found is None or "\n" in text[before.end : found.start]:
        return Rejection(Span(before.end, before.end), f"expected {wanted}")
    message = f"expected {wanted}, but found `{shorten(found.text, 30)}`"
    return Rejection(Span(found.start, found.end), message)


def _habit(found: Token, before: Token | None, text: str, accepts: Callable[[str], bool]) -> str:
    """Advice for a spelling that other languages have; empty if this is none."""
    starts = [before.start, found.start] if before and before.end == found.start else [found.start]
    for start in starts:
        for habit, advice in _HABITS.items():
            if text.startswith(habit, start) and start + len(habit) > found.start:
                return f"`{habit}` is not RISCAL here: {advice}"
    if found.kind == "!" and accepts("NUMBER"):
        return "`!` before a formula is not RISCAL: negation is `¬` or `~`"
    if before and before.text == "not" and found.kind == "NAME":
        return "`not` is not RISCAL: negation is `¬` or `~`"
    if found.text in _WORD_HABITS and accepts("∧"):
        return f"`{found.text}` is not RISCAL here: {_WORD_HABITS[found.text]}"
    return ""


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


def _misplaced(tokens: Sequence[Token], index: int, accepts: Callable[[str], bool]) -> str:
    """The message for a word that may stand elsewhere, but not here; empty for any other."""
    found = tokens[index]
    following = tokens[index + 1].text if index + 1 < len(tokens) else ""
    if index == 0 or (accepts(END) and tokens[index - 1].kind in (";", "}") and not accepts("=")):
        joined = [word for word in _DECLARATIONS if found.text.startswith(word)]
        hint = suggestion(found.text, _DECLARATIONS)
        if joined and following in ("=", ":", "("):
            hint = f"; did you mean `{joined[0]} {found.text[len(joined[0]) :]}`?"
        if not accepts("requires"):
            return f"expected a declaration, but found `{shorten(found.text, 30)}`{hint}"
    if found.kind == "return" and accepts("var"):
        kinds = [token.kind for token in tokens]
        if kinds.count("{") > kinds.count("}") and _is_in_inner_block(kinds[:index]):
            return "expected `}` before `return`: a block above is never closed"
        return "`return` may stand only at the end of a procedure"
    is_word = found.kind != "NAME" and found.text.isascii() and found.text.isalpha()
    if is_word and accepts("NAME") and not accepts("NUMBER") and not accepts("Bool"):
        return f"`{found.text}` is a reserved word and can't be a name"
    return ""


def _is_in_inner_block(kinds_before: Sequence[str]) -> bool:
    return kinds_before.count("{") - kinds_before.count("}") > 1


def _wanted(tokens: Sequence[Token], index: int, accepts: Callable[[str], bool]) -> str:
    """What the parser would have taken at `index`, in words."""
    before = tokens[index - 1]
    if accepts("var") and not accepts("DO_IF"):
        return "the loop's variable"
    if accepts("var"):
        return "a command or `}`" if accepts("}") else "a command"
    if accepts("NUMBER") and accepts("¬"):
        return f"an expression after `{before.text}`"
    if accepts("Bool"):
        return "a type"
    if accepts("NAME"):
        return "a name"
    if before.kind == "∅" and accepts("["):
        return f"the element type of the empty set, as in `{before.text}[T]`"
    if accepts("requires"):
        kind = next(token.kind for token in tokens if token.kind in _DECLARATIONS)
        body = {"fun": "`=` and the body", "proc": "`{` and the body"}
        return body.get(kind, f"`⇔` (`{ASCII_SPELLING['⇔']}`) and a formula")
    if accepts(";") and not accepts("then"):
        return f"`;` after the {_unfinished(tokens, index)}"
    if accepts("->") and accepts("∧") and not accepts("]"):
        return "`→` and the value for this key"
    return next((words for kind, words in _WANTED.items() if accepts(kind)), "something else")


def _unfinished(tokens: Sequence[Token], index: int) -> str:
    """What a missing `;` at `index` would have ended."""
    kinds = [token.kind for token in tokens[:index]]
    last_end = max((i for i, kind in enumerate(kinds) if kind == ";"), default=0)
    for kind in reversed(kinds[last_end:]):
        if kind in ("requires", "ensures", "decreases", "invariant", "modular"):
            return f"`{kind}` clause"
    if "proc" in kinds:
        return "command"
    if kinds.count("{") > kinds.count("}"):
        return "case"
    return next(_DECLARATIONS[kind] for kind in kinds if kind in _DECLARATIONS)
