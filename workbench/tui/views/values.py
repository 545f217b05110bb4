"""Whole values, and grids."""

from collections.abc import Iterator

from rich.text import Text

from workbench.goals.explanation import Grid, Inspection
from workbench.runner.handout.pages import grid_lines
from workbench.tui.views.highlighting import riscal
from workbench.tui.views.text import Row, note, styled

_STYLES = {"muted": "muted", "value": "number", "mark": "highlight"}
MARKED = "marked"  # the key of the row that has a grid's marked cell


def grid_rows(grid: Grid, width: int) -> Iterator[Row]:
    for pieces in grid_lines(grid, width - 2):
        text = Text("  ") + Text().join(styled(words, _STYLES[tone]) for words, tone in pieces)
        yield Row(text, MARKED if any(tone == "mark" for _, tone in pieces) else None)


def inspection_rows(inspection: Inspection, width: int) -> Iterator[Row]:
    """Gives the line's own value, and then the variables. A grid stands above its value's text."""
    own = [inspection.own] if inspection.own else []
    values = own + [v for v in inspection.variables if not own or v.name != own[0].name]
    if not values:
        yield note("No variable has a value here.")
    for value in values:
        if value.grid:
            yield Row(riscal(value.name))
            yield from grid_rows(value.grid, width)
        lead = Text("  ") if value.grid else riscal(value.name) + styled(" = ")
        yield Row(lead + styled(value.whole, "number"), hang=2)
