"""Finds the block whose `}` or `{` is missing.

The parser notices that only much later, at a `return`, an `else` or the end. The indentation says
where the block was meant to end, and the guess counts only if a `}` there lets the parser go on.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from workbench.language.diagnostics import Rejection
from workbench.language.edits import Fix, TextEdit
from workbench.language.lexer import Token
from workbench.language.readings import READ_ON, Stuck, assign_roles
from workbench.language.source import shorten

_MOST_GUESSES = 4  # of each sort, since each costs a parse


class _Gap(NamedTuple):
    opening: int  # the token that is never closed
    before: int  # the token before which it should be


def unclosed_block(tokens: Sequence[Token], stuck_at: int, text: str) -> Rejection | None:
    """The error for a missing `}`, if that is why the parser is stuck."""
    missing = _depth(tokens)
    if missing <= 0:
        return None
    guesses = _guesses(tokens, stuck_at, text, missing)
    gaps = next((gaps for gaps in guesses if _helps(gaps, tokens, stuck_at)), None)
    if not gaps:
        return None
    opening, before = gaps[0]
    following = tokens[before].text if before < len(tokens) else ""
    place = f"before `{shorten(following, 30)}`" if following else "at the end"
    fix = Fix("Insert `}`", tuple(_closing(gap, tokens, text) for gap in gaps))
    message = f"this `{{` is never closed: expected `}}` {place}"
    return Rejection(tokens[opening].span, message, [fix])


def unopened_block(tokens: Sequence[Token], stuck_at: int, text: str) -> Rejection | None:
    """The error for a `}` that is indented further than the block which it closes, if there is one
    too many and the parser is stuck just after one."""
    if _depth(tokens) >= 0 or not stuck_at or tokens[stuck_at - 1].kind != "}":
        return None
    still_open: list[Token] = []
    for index, token in enumerate(tokens[:stuck_at]):
        if token.kind == "{":
            still_open.append(token)
        elif token.kind == "}":
            is_further = len(_indent(token, text)) > len(_indent(still_open.pop(), text))
            if is_further and _starts_line(tokens, index, text):
                message = "this `}` has no `{`: one is missing above, or this is one too many"
                return Rejection(token.span, message)
    return None


def _depth(tokens: Sequence[Token]) -> int:
    return sum(token.brace_step for token in tokens)


def _guesses(
    tokens: Sequence[Token], stuck_at: int, text: str, missing: int
) -> Iterator[list[_Gap]]:
    """Where the braces may be missing, the likeliest first."""
    outdents = [gap for gap in _outdents(tokens, text) if gap.before <= stuck_at]
    if 1 < len(outdents) <= missing:
        yield outdents
    yield from ([gap] for gap in outdents[:_MOST_GUESSES])
    still_open: list[int] = []
    for index, token in enumerate(tokens[:stuck_at]):
        if token.kind == "{":
            still_open.append(index)
        elif token.kind == "}":
            del still_open[-1:]
    here = [_Gap(opening, stuck_at) for opening in reversed(still_open)]
    yield from (here[:count] for count in range(1, min(missing, len(here), _MOST_GUESSES) + 1))


def _outdents(tokens: Sequence[Token], text: str) -> Iterator[_Gap]:
    """Each line that by its indentation has left a block that is still open."""
    still_open: list[int] = []
    for index, token in enumerate(tokens):
        if index and _starts_line(tokens, index, text):
            while still_open and _has_left(still_open[-1], index, tokens, text):
                yield _Gap(still_open.pop(), index)
        if token.kind == "{":
            still_open.append(index)
        elif token.kind == "}":
            del still_open[-1:]


def _has_left(opening: int, index: int, tokens: Sequence[Token], text: str) -> bool:
    outer, first, here = (len(_indent(tokens[i], text)) for i in (opening, opening + 1, index))
    if not _starts_line(tokens, opening + 1, text):
        return here < outer if tokens[index].kind == "}" else here <= outer
    if tokens[index].kind == "}":
        return here < outer < first
    return here < first and here <= outer


def _helps(gaps: Sequence[_Gap], tokens: Sequence[Token], stuck_at: int) -> bool:
    mended = list(tokens)
    for gap in reversed(gaps):
        end = tokens[gap.before - 1].end
        mended.insert(gap.before, Token("}", "}", end, end))
    try:
        assign_roles(mended)
    except Stuck as stuck:
        # A constant that follows an open procedure was taken for one of its commands.
        if stuck.index < len(mended) and mended[stuck.index].kind == "val":
            head = mended[: stuck.index]
            if _depth(head) == 0 and head[-1].kind == "}":
                return True
        return stuck.index - len(gaps) >= stuck_at + READ_ON
    return True


def _closing(gap: _Gap, tokens: Sequence[Token], text: str) -> TextEdit:
    """A `}` on a line of its own, unless the block is on one line."""
    opening, last = tokens[gap.opening], tokens[gap.before - 1]
    is_last = gap.before == len(tokens)
    ends_line = is_last or _starts_line(tokens, gap.before, text)
    if not (ends_line and "\n" in text[opening.end : last.start]):
        return TextEdit.insertion(last.end, " }")
    rest = "" if is_last else text[last.end : text.index("\n", last.end)]
    end = last.end + len(rest) if rest.lstrip().startswith("//") else last.end
    return TextEdit.insertion(end, f"\n{_indent(opening, text)}}}")


def _starts_line(tokens: Sequence[Token], index: int, text: str) -> bool:
    return "\n" in text[tokens[index - 1].end : tokens[index].start]


def _indent(token: Token, text: str) -> str:
    """The white space at the start of the token's line."""
    head = text[text.rfind("\n", 0, token.start) + 1 : token.start]
    return head[: len(head) - len(head.lstrip(" \t"))]
