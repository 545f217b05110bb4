"""What a handout says: the goal, the parameters, the counterexample and the evaluation tree."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from workbench.goals.explanation import MOST_UNFOLDED, Grid, Line, Path, ShownValue, WholeTree
from workbench.language.choices import FIRST_CHOICES
from workbench.language.source import printable
from workbench.runner.listing import is_row_goal
from workbench.runner.outline import GoalInfo, Outline
from workbench.runner.results import Result, brief_message, sized
from workbench.runner.traces import BY_HAND, Trace

Tone = Literal["plain", "strong", "muted", "true", "false", "value", "mark"]
Piece = tuple[str, Tone]
_VALUE_TONES: dict[str, Tone] = {"true": "true", "false": "false", "error": "false"}
_GRID_WIDTH = 96
_TALL, _ROWS_PER_HEADING = 16, 10  # a taller grid repeats its headings, which scroll out of view
_DEEPEST = 30  # levels; lines that are further down are indented no more


class PageRow(NamedTuple):
    pieces: Sequence[Piece] = ()
    lead: str = ""  # the branches of the tree, before the pieces
    hang: str = ""  # what stands in their place on further lines, if a picture wraps the row


def as_text(rows: Sequence[PageRow]) -> str:
    lines = (row.lead + "".join(text for text, _ in row.pieces) for row in rows)
    return "".join(line.rstrip() + "\n" for line in lines)


def handout_rows(
    model_name: str,
    outline: Outline,
    goal: GoalInfo,
    result: Result,
    tree: WholeTree,
    step: int | None = None,
) -> list[PageRow]:
    """The rows for one goal. They hold no character that a terminal would obey.

    The tree may explain another `step` of the result's trace than the usual one.
    """
    rows = [
        *_heading(model_name, outline, goal, result),
        *_declaration(outline, goal),
        *(_trace(result.trace, step, tree) if result.trace else _counterexample(result, tree)),
        *(_evaluation(result, tree) if tree.children else ()),
    ]
    return [row._replace(pieces=[(_safe(text), tone) for text, tone in row.pieces]) for row in rows]


def _safe(text: str) -> str:
    return printable(text).expandtabs(4).replace("\n", " ")


def _heading(
    model_name: str, outline: Outline, goal: GoalInfo, result: Result
) -> Iterator[PageRow]:
    is_valid = result.verdict == "valid"
    words = goal.label if is_valid else brief_message(result, goal.subject)
    if place := outline.locate(result.place):
        words += f" (line {outline.source.position(place.start)[0]})"
    verdict: Piece = result.verdict, "true" if is_valid else "false"
    if result.engine == BY_HAND:
        yield PageRow([(f"{goal.subject}, walked by hand", "strong"), (f": {words}", "plain")])
    elif is_row_goal(goal):
        yield PageRow([(f"{goal.subject}, for one input", "strong"), (f": {words}", "plain")])
    else:
        yield PageRow([(f"{goal.name} is ", "strong"), verdict, (f": {words}", "plain")])
    facts = [f"{model_name}, line {outline.source.position(goal.span.start)[0]}"]
    if outline.parameters:
        facts.append(sized(outline.parameters))
    if outline.version.choices == "first":
        facts.append(FIRST_CHOICES)
    yield PageRow([(" · ".join(facts), "muted")])


def _section(title: str, remark: str = "") -> list[PageRow]:
    return [PageRow(), PageRow([(title, "strong"), (remark, "muted")])]


def _indented(*pieces: Piece) -> PageRow:
    return PageRow(pieces, "  ", "    ")


def _declaration(outline: Outline, goal: GoalInfo) -> Iterator[PageRow]:
    extent = next(s.extent for s in outline.subjects if s.goal.name == goal.subject)
    yield from _section("Goal", f"  {goal.label}" if goal.parent else "")
    for line in outline.version.text[extent.start : extent.end].strip().split("\n"):
        yield _indented((line, "plain"))


def _counterexample(result: Result, tree: WholeTree) -> Iterator[PageRow]:
    if tree.counterexample:
        yield from _section("Input" if result.verdict == "valid" else "Counterexample")
    for binding, value in zip(result.counterexample or (), tree.counterexample, strict=False):
        yield from _value(binding.name, value)


def _trace(trace: Trace, step: int | None, tree: WholeTree) -> Iterator[PageRow]:
    yield from _section("Trace", "  each step with what it changes")
    yield from (_indented((line, "plain")) for line in trace.lines())
    yield from _section(f"After step {trace.explained_step if step is None else step}")
    for value in tree.counterexample:
        yield from _value(value.name, value)


def _value(name: str, value: ShownValue) -> Iterator[PageRow]:
    yield _indented((f"{name} = ", "plain"), (value.whole, "value"))
    for pieces in grid_lines(value.grid, _GRID_WIDTH) if value.grid else ():
        yield PageRow(pieces, "    ", "    ")


def grid_lines(grid: Grid, width: int) -> Iterator[list[Piece]]:
    """The grid in lines of at most about this width. Columns that don't fit follow below."""
    margin = max(map(len, grid.rows))
    step = 1 + max(len(text) for row in (grid.columns, *grid.cells) for text in row)
    if grid.marked:
        step += 1  # room for the brackets around the marked cell
    fitting = max((width - margin - 1) // step, 1)
    for start in range(0, len(grid.columns), fitting):
        band = range(start, min(start + fitting, len(grid.columns)))
        if start:
            yield []
        headings = "".join(_padded(grid, grid.columns[column], step) for column in band)
        for row, heading in enumerate(grid.rows):
            if row == 0 or (len(grid.rows) > _TALL and row % _ROWS_PER_HEADING == 0):
                yield [(" " * (margin + 1) + headings, "muted")]
            cells = (_grid_cell(grid, row, column, step) for column in band)
            yield [(heading.rjust(margin) + " ", "muted"), *cells]
    if grid.remark:
        yield [(grid.remark, "muted")]


def _padded(grid: Grid, text: str, step: int) -> str:
    return (f"{text} " if grid.marked else text).rjust(step)


def _grid_cell(grid: Grid, row: int, column: int, step: int) -> Piece:
    text = grid.cells[row][column]
    if (row, column) == grid.marked:
        return f"[{text}]".rjust(step), "mark"
    return _padded(grid, text, step), "value"


def _evaluation(result: Result, tree: WholeTree) -> Iterator[PageRow]:
    yield from _section("Evaluation", "  ● marks what decides")
    names = {binding.name for binding in result.counterexample or ()}
    names |= {value.name for value in tree.counterexample}
    roots = [(path, line) for path, line in _siblings(tree, ()) if not line.repeats(names)]
    pending = [(path, line, "  ", "  ") for path, line in reversed(roots)]
    while pending:
        path, line, lead, below = pending.pop()
        children = _siblings(tree, path)
        yield PageRow(
            _pieces(line, path in tree.children), lead, below + ("│ " if children else "  ")
        )
        for position, (inner, child) in enumerate(reversed(children)):
            branch, trunk = ("├─ ", "│  ") if position else ("└─ ", "   ")
            is_deep = len(below) > len(trunk) * _DEEPEST
            pending.append((inner, child, below + branch, below if is_deep else below + trunk))
    if not tree.is_complete:
        limits = f"Unfolding stops at {MOST_UNFOLDED:,} lines, or when time is up"
        yield from (
            PageRow(),
            PageRow([(f"{limits}: a line with [+] has more under it.", "muted")]),
        )


def _siblings(tree: WholeTree, path: Path) -> list[tuple[Path, Line]]:
    """The lines under one, with the pages of a long list joined."""
    found: list[tuple[Path, Line]] = []
    while True:
        found += [((*path, index), line) for index, line in enumerate(tree.children.get(path, ()))]
        if not (found and found[-1][1].is_rest and found[-1][0] in tree.children):
            return found
        path, _ = found.pop()


def _pieces(line: Line, is_unfolded: bool) -> list[Piece]:
    pieces: list[Piece] = [(line.text, "plain")]
    if line.deciding:
        pieces = [("● ", "mark"), (line.text, "strong")]
    if line.value:
        tone = _VALUE_TONES.get(line.value, "value")
        pieces += [("  →  ", "muted"), (line.value, tone), (line.aside, "muted")]
    if line.expandable and not is_unfolded:
        pieces.append((" [+]", "muted"))
    return pieces
