"""Whole values, and grids."""

from collections.abc import Iterator

from rich.text import Text

from workbench.goals.explanation import Grid, Inspection
from workbench.runner.handout.pages import grid_lines
from workbench.tui.views.highlighting import riscal
from workbench.tui.views.text import Row, note, styled

_STYLES = {"muted": "muted", "value": "number", "mark": "highlight"}
_LEAST_ROOM = 20
MARKED = "marked"  # the key of the row that has a grid's marked cell


def value_rows(text: str, width: int) -> Iterator[Row]:
    """Gives a value's text, indented, in lines that end after a comma where they can."""
    room = max(width - 2, _LEAST_ROOM)
    while len(text) > room:
        end = text.rfind(",", 0, room) + 1 or room
        yield note(text[:end], 2, "number")
        text = text[end:]
    yield note(text, 2, "number")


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
            yield from value_rows(value.whole, width)
        elif len(f"{value.name} = {value.whole}") <= width:
            yield Row(riscal(value.name) + styled(" = ") + styled(value.whole, "number"))
        else:
            yield Row(riscal(value.name) + styled(" ="), hang=2)
            yield from value_rows(value.whole, width)
