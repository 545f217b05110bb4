"""The lines of the Table pane."""

from collections.abc import Callable, Sequence

from rich.cells import cell_len
from rich.text import Text

from workbench.language.choices import FIRST_CHOICES
from workbench.runner.listing import ListedInput, counts_in_words, results_in_words
from workbench.tui.state.table import ValueTable
from workbench.tui.views.highlighting import riscal
from workbench.tui.views.text import fitted, styled

_MARKS = {"invalid": ("✗", "invalid"), "unknown": ("?", "undecided")}
_TRUTH_STYLES = {"true": "valid", "false": "invalid"}
_INPUTS_SHARE = 0.7  # of the width, at most
_LEAST_COLUMN = 6


def title(table: ValueTable, is_stale: bool) -> str:
    is_allowed = table.head and table.head.source == "specification"
    parts = (
        "Table",
        table.goal.name,
        "stale" if is_stale else "",
        "all that its specification allows" if is_allowed else "",
        FIRST_CHOICES if table.outline.version.choices == "first" else "",
    )
    return " · ".join(filter(None, parts))


def subtitle(table: ValueTable) -> str:
    if table.filter_error:
        return ""
    words = counts_in_words(table.counts) + (", counting…" if table.is_counting else "")
    return f"row {table.position:,} · {words}" if table.rows and table.position else words


def filter_lines(table: ValueTable) -> list[Text]:
    """Gives the filter, with the place of its error marked."""
    where, error, lead = table.query.where, table.filter_error, "where "
    if not where:
        return []
    lines = [styled(lead, "muted") + riscal(where)]
    if error:
        start, end = error.span
        marks = "^" * max(cell_len(where[start:end]), 1)
        lines.append(styled(" " * cell_len(lead + where[:start]) + marks, "invalid"))
    return lines


def remark(table: ValueTable) -> Text | None:
    """Gives what there is to say beside the rows, or in place of them."""
    if table.filter_error:
        return styled(f"E {table.filter_error.message}", "invalid")
    if table.is_gone:
        return styled(f"The saved text no longer has `{table.goal.name}`.", "muted")
    if table.problem:
        return styled(f"? The table breaks off: {table.problem}.", "undecided")
    if table.rows:
        return None
    if table.is_filling:
        return styled("looking for a row…", "muted")
    return styled("No input matches." if table.query.where else "No input is admitted.", "muted")


class Columns:
    """Lays out the rows that are in view. `spell` gives a value as the terminal is to show it."""

    def __init__(
        self,
        names: Sequence[str],
        rows: Sequence[ListedInput],
        width: int,
        spell: Callable[[str], str],
    ) -> None:
        self._names, self._width, self._spell = names, width, spell
        columns = zip(names, *map(self._cells, rows), strict=False)
        self._widths = _narrowed([max(map(cell_len, column)) for column in columns], width)

    def _cells(self, row: ListedInput) -> list[str]:
        return [self._spell(value.brief) for value in row.result.counterexample or ()]

    def _aligned(self, texts: Sequence[str]) -> str:
        cells = zip(texts, self._widths, strict=False)
        return "".join(f"{fitted(text, width, kept_end=width)}  " for text, width in cells)

    def header(self) -> Text:
        return styled(f"  {self._aligned(self._names)}result", "heading")

    def line(self, row: ListedInput, is_stale: bool) -> Text:
        mark, style = _MARKS.get(row.result.verdict, (" ", "number"))
        inputs, words = self._aligned(self._cells(row)), self._spell(results_in_words(row))
        room = self._width - 2 - cell_len(inputs)
        tail = f" ({row.result_count:,} results)" if row.result_count > 1 else ""
        if cell_len(words) > room:
            words = fitted(words, room - len(tail)) + tail
        if is_stale:
            return styled(f"{mark} {inputs}{words}", "muted")
        results = styled(words, _TRUTH_STYLES.get(words, style))
        return styled(f"{mark} ", style) + styled(inputs) + results


def _narrowed(widths: list[int], whole_width: int) -> list[int]:
    """Cuts the widest of the inputs' columns, to leave some room for the results."""
    room = int(_INPUTS_SHARE * whole_width) - 2 * len(widths)
    while widths and sum(widths) > room and max(widths) > _LEAST_COLUMN:
        widths[widths.index(max(widths))] -= 1
    return widths
