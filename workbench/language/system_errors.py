"""Says why an axiom, a system or a temporal formula doesn't parse."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from workbench.language.diagnostics import Hint, Rejection, did_you_mean, misspelling
from workbench.language.lexer import TEMPORAL_SPELLING, Token
from workbench.language.source import Span, shorten
from workbench.language.tables import END

_PARTS = ("var", "invariant", "ltl", "init", "action")
_TOP_LEVEL = ("val", "type", "enumtype", "rectype", "fun", "pred", "proc", "theorem", "axiom")
_FORM_OF_ACTION = "`action NAME(…) with F; fairness KIND; {…}`"
_PLACE_OF_FAIRNESS = f"`fairness` stands between an action's guard and its body: {_FORM_OF_ACTION}"
_OTHER_SPELLINGS = {
    "G": "□", "Globally": "□", "always": "□", "F": "◇", "Finally": "◇", "Eventually": "◇",
    "eventually": "◇", "X": "○", "next": "○", "until": "U", "Until": "U",
}  # fmt: skip


def current_part(tokens: Sequence[Token], index: int) -> str:
    """The keyword of the last part that begins before `index`, if that is inside a system."""
    part, depth = "", 0
    if tokens[0].text == "shared":
        for before, token in pairwise(tokens[:index]):
            depth += token.brace_step
            if depth == 1 and token.text in _PARTS and before.kind in ("{", "}", "∅", ";"):
                part = token.text
    return part if depth > 0 else ""


def system_error(
    tokens: Sequence[Token], index: int, accepts: Callable[[str], bool]
) -> Rejection | None:
    """The error for the token at `index`, at which the parser is stuck, if it has to do with these
    forms and there is more to say than what is expected."""
    found, part = tokens[index], current_part(tokens, index)
    if operator := _misplaced_operator(tokens, index, part, accepts):
        text, span = operator
        if part == "ltl":
            reason = "inside `⟦…⟧`, which is about one state; write as in `□(⟦F⟧ ⇒ ◇⟦G⟧)`"
            return Rejection(span, f"`{text}` can't stand {reason}")
        return Rejection(span, f"`{text}` may stand only in an `ltl` clause of a system")
    if part == "action" and tokens[index - 1].text == "fairness" and accepts("≔"):
        return Rejection(tokens[index - 1].span, _PLACE_OF_FAIRNESS)
    if accepts("ACTION"):
        hint = _between_parts(found)
    elif part == "ltl":
        hint = _in_property(tokens, index, accepts)
    elif part in ("action", "init"):
        hint = _in_action(found, part, accepts)
    else:
        hint = None if part else _at_top_level(tokens, index, accepts)
    return hint and Rejection(found.span, *hint)


def _misplaced_operator(
    tokens: Sequence[Token], index: int, part: str, accepts: Callable[[str], bool]
) -> tuple[str, Span] | None:
    """The symbol of LTL that stands in an ordinary expression here, with its place."""
    found, before = tokens[index], tokens[index - 1]
    if accepts("NUMBER") and found.kind in ("⟦", "□", "◇", "○"):
        return found.text, found.span
    if part not in ("ltl", "invariant"):  # elsewhere the ASCII is likelier to mean something else
        return None
    pair = tokens[index : index + 2]
    text = "".join(token.text for token in pair)
    if accepts("NUMBER") and text in ("[[", "[]", "<>"):
        return text, Span(found.start, pair[-1].end)
    if accepts("∈") and found.text in ("U", "W"):
        return found.text, found.span
    if accepts("∈") and before.text == TEMPORAL_SPELLING["○"]:
        return before.text, before.span
    return None


def _between_parts(found: Token) -> Hint | None:
    if found.kind in ("ERROR", "OPEN_COMMENT"):
        return None
    if found.kind == "var":
        return Hint("the variables of a system must come before all its other parts")
    if found.text in _TOP_LEVEL:
        return Hint(f"`{found.text}` can't stand inside a system; declare this above it")
    if found.text == "fairness":
        return Hint(_PLACE_OF_FAIRNESS)
    hint = misspelling(found.text, found.span, _PARTS)
    wanted = ", ".join(f"`{word}`" for word in _PARTS)
    problem = f"expected a part of the system ({wanted}), but found `{shorten(found.text, 30)}`"
    return Hint(problem + hint.text, hint.fixes)


def _in_property(
    tokens: Sequence[Token], index: int, accepts: Callable[[str], bool]
) -> Hint | None:
    found = tokens[index]
    if accepts("FAIRNESS") or (found.text == "fairness" and tokens[index - 1].text == "ltl"):
        forms = "`ltl[fairness]` for the fair runs, and `⟦F⟧` or `[[F]]` for a formula on a state"
        return Hint(f"`{shorten(found.text, 30)}` can't stand here; write {forms}")
    meant = _OTHER_SPELLINGS.get(found.text)
    if meant and accepts("UNTIL" if meant == "U" else meant):
        hint = did_you_mean(meant, found.span)
        return Hint(f"`{found.text}` is no temporal operator{hint.text}", hint.fixes)
    return None


def _in_action(found: Token, part: str, accepts: Callable[[str], bool]) -> Hint | None:
    """`part` says whether it is an `action` or an `init`."""
    if found.kind == "return" and accepts("var"):
        return Hint(f"`return` can't stand in an `{part}`, which only assigns the variables")
    if not accepts("BEGIN") or accepts("var") or accepts("∧") or found.kind == "ERROR":
        return None  # it is not in the heading, between the clauses
    if part == "init" and found.text == "fairness":
        return Hint("an `init` has no fairness, since it runs only once")
    if found.kind == "with":
        return Hint("there may be only one guard, and it comes before `fairness`")
    form = _FORM_OF_ACTION if part == "action" else "`init(…) with F; {…}`"
    hint = misspelling(found.text, found.span, ["with", "fairness"])
    problem = f"expected `{{`, but found `{shorten(found.text, 30)}`"
    return Hint(problem + (hint.text or f"; the form is {form}"), hint.fixes)


def _at_top_level(
    tokens: Sequence[Token], index: int, accepts: Callable[[str], bool]
) -> Hint | None:
    found, is_first = tokens[index], index == 0 or (accepts(END) and not accepts("="))
    if is_first and found.text == "system":
        hint = did_you_mean("shared system", found.span)
        return Hint(f"expected a declaration, but found `system`{hint.text}", hint.fixes)
    if is_first and found.text in ("shared", "distributed"):
        return Hint(f"expected `system` and a name after `{found.text}`")
    if is_first and found.text in ("ltl", "init", "action"):
        return Hint(f"`{found.text}` may stand only inside a `shared system`")
    is_in_heading = tokens[0].text == "axiom" and index <= 2 and found.kind not in ("=", "ERROR")
    if is_in_heading or (is_first and found.text == "axiom"):
        return Hint("an axiom has a name and no parameters: `axiom NAME ⇔ F;`")
    return None
