"""Indenting and commenting out: what to change for each key, worked out from the lines alone."""

from collections.abc import Iterator, Sequence

from workbench.language.lexer import Token
from workbench.tui.state.alignment import Extent, Location
from workbench.tui.state.changes import Change
from workbench.tui.state.lexing import Context, line_code

INDENT = "  "
_COMMENT = "//"
_CLAUSES = ("requires", "ensures", "decreases", "invariant", "modular", "fairness")
_DECLARATIONS = (
    *("type", "enumtype", "rectype", "fun", "pred", "proc", "theorem"),
    *("multiple", "axiom", "shared"),
)  # without `val`, which may also be local


def margin(line: str) -> str:
    return line[: len(line) - len(line.lstrip(" \t"))]


def selected_rows(selection: Extent) -> range:
    """Gives the rows that a selection touches, without one at whose very start it ends."""
    (top, _), (bottom, right) = sorted(selection)
    return range(top, bottom if bottom > top and right == 0 else bottom + 1)


def _within(row: int, start: int, end: int, text: str) -> Change:
    return Change(((row, start), (row, end)), text)


def _filled(lines: Sequence[str], rows: range) -> Sequence[int]:
    """Leaves out the blank rows, unless there is only one row."""
    return rows if len(rows) == 1 else [row for row in rows if lines[row].strip()]


def indent(lines: Sequence[str], rows: range) -> list[Change]:
    return [_within(row, 0, 0, INDENT) for row in _filled(lines, rows)]


def dedent(lines: Sequence[str], rows: range) -> list[Change]:
    def step(line: str) -> int:
        return line.startswith("\t") or len(margin(line[: len(INDENT)]))

    return [_within(row, 0, step(lines[row]), "") for row in rows if margin(lines[row])]


def toggle_comment(lines: Sequence[str], rows: range) -> list[Change]:
    """Comments the rows out, in one column. If all are comments, it makes code of them again."""
    starts = {row: len(margin(lines[row])) for row in _filled(lines, rows)}
    if all(lines[row].startswith(_COMMENT, start) for row, start in starts.items()):
        ends = {row: start + len(_COMMENT) for row, start in starts.items()}
        return [
            _within(row, starts[row], end + lines[row].startswith(" ", end), "")
            for row, end in ends.items()
        ]
    column = min(starts.values())
    return [_within(row, column, column, f"{_COMMENT} ") for row in starts]


def new_line(
    lines: Sequence[str], contexts: Sequence[Context], selection: Extent
) -> tuple[Change, Location]:
    """Breaks the line, with one more indent after `{`. Also gives the cursor's new place."""
    (row, column), (last, right) = sorted(selection)
    before, after = lines[row][:column], lines[last][right:]
    outer = inner = margin(before)
    closing = ""
    if [token.kind for token in line_code(before, contexts[row])[-1:]] == ["{"]:
        inner += "\t" if "\t" in outer else INDENT
        right += len(margin(after))
        closing = f"\n{outer}" if after.lstrip().startswith("}") else ""
    start = column if before.strip(" \t") else 0  # a blank line keeps no indent
    return Change(((row, start), (last, right)), f"\n{inner}{closing}"), (row + 1, len(inner))


def brace_margin(
    lines: Sequence[str], contexts: Sequence[Context], cursor: Location, brace: str
) -> str | None:
    """Gives the indent for a brace that is typed first on its line, or None to leave it alone.

    A `}` goes under the line with its `{`, and a `{` after clauses under the line that has them.
    """
    row, column = cursor
    if lines[row][:column].strip(" \t") or contexts[row].in_comment:
        return None
    above = _code_above(lines, contexts, row)
    return _opening_margin(above) if brace == "}" else _head_margin(above)


def declaration_margin(
    lines: Sequence[str], contexts: Sequence[Context], cursor: Location
) -> str | None:
    """Gives the indent for a declaration's keyword that was just typed first on its line, or None.

    It goes under the last declaration, and not under that one's clauses.
    """
    row, column = cursor
    if lines[row][:column].strip(" \t") not in ("val", *_DECLARATIONS) or contexts[row].in_comment:
        return None
    if _opening_margin(_code_above(lines, contexts, row)) is not None:
        return None
    above = _code_above(lines, contexts, row)
    return next((margin(line) for line, code in above if code[0].text in _DECLARATIONS), None)


def _code_above(
    lines: Sequence[str], contexts: Sequence[Context], row: int
) -> Iterator[tuple[str, list[Token]]]:
    """Gives the lines with code above the row, each with its tokens, from the nearest up."""
    for index in reversed(range(row)):
        if code := line_code(lines[index], contexts[index]):
            yield lines[index], code


def _opening_margin(above: Iterator[tuple[str, list[Token]]]) -> str | None:
    closed = 0
    for line, code in above:
        for token in reversed(code):
            closed += (token.kind == "}") - (token.kind == "{")
            if closed < 0:
                return margin(line)
    return None


def _head_margin(above: Iterator[tuple[str, list[Token]]]) -> str | None:
    """Finds the last clause, which may take several lines, and then the line that it is under."""
    clause_depth = None
    for count, (line, code) in enumerate(above):
        if clause_depth is None:
            if (code[-1].kind == ";") != (count == 0):
                return None
            clause_depth = len(margin(line)) if code[0].text in _CLAUSES else None
        elif len(margin(line)) < clause_depth:
            return None if code[-1].kind == "{" else margin(line)
    return None
