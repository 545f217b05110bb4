"""The table of `compare`. A row is printed for good once it is full; the rest is redrawn below."""

import time
from collections import deque
from collections.abc import Callable
from datetime import timedelta
from itertools import islice
from typing import Self

from rich.console import Console, Group
from rich.live import Live
from rich.text import Text

from workbench.runner.compare.comparison import Comparison
from workbench.runner.compare.measurement import Measurement, TableCell, joint_verdict
from workbench.runner.results import duration

_Row = tuple[str, int | None]  # a goal, and the swept value
_LEAST_WIDTH = len("*100 ms")
_VERDICT_WIDTH = len("undecided")
_OPEN_ROWS = 6
_BAR_WIDTH = 20
_SPINNER = "|/-\\"
_STYLES = {"valid": "green", "invalid": "red", "disputed": "bold reverse red", "crashed": "red"}


class LiveTable:
    """Call `update` after each measurement. Only a terminal gets the part that is redrawn."""

    def __init__(
        self, comparison: Comparison, title: Callable[[], str], console: Console, ascii_only: bool
    ) -> None:
        self._comparison = comparison
        self._title = title
        self._console = console
        self._bar = "#-" if ascii_only else "━╌"
        self._labels = comparison.plan.labels
        self._started = time.monotonic()
        self._printed: set[_Row] = set()
        self._widths: list[int] = []
        self._name_width = 0
        self._live = Live(
            console=console,
            get_renderable=self._open_part,
            transient=True,
            refresh_per_second=4,
            redirect_stdout=False,
        )

    def __enter__(self) -> Self:
        if self._console.is_terminal:
            self._live.start()
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        self._live.stop()
        if failure is None:
            for row in self._open_rows():
                if self._measured(row):
                    self._print(row)

    def update(self) -> None:
        rows = deque(self._open_rows())
        while rows and all(self._is_settled(TableCell(*rows[0], label)) for label in self._labels):
            self._print(rows.popleft())

    def _open_rows(self) -> list[_Row]:
        loaded = list(self._comparison.goals.items())
        rows = ((goal.name, value) for value, goals in loaded for goal in goals)
        return [row for row in rows if row not in self._printed]

    def _is_skipped(self, cell: TableCell) -> bool:
        return (cell.goal, cell.method) in self._comparison.given_up

    def _is_settled(self, cell: TableCell) -> bool:
        return cell in self._comparison.measurements or self._is_skipped(cell)

    def _measured(self, row: _Row) -> list[Measurement]:
        found = (
            self._comparison.measurements.get(TableCell(*row, label)) for label in self._labels
        )
        return [measurement for measurement in found if measurement]

    def _print(self, row: _Row) -> None:
        lines = [] if self._printed else [Text(self._title()), *self._header()]
        self._printed.add(row)
        lines += self._row(row, []) if self._measured(row) else []
        if lines:
            self._console.print(Group(*lines))

    def _open_part(self) -> Group:
        rows, running = self._open_rows(), self._comparison.running()
        lines = self._header() if rows and not self._printed else []
        for row in islice(rows, _OPEN_ROWS):
            lines += self._row(row, running)
        return Group(*lines[: self._console.height - 2], self._progress())

    def _progress(self) -> Text:
        comparison = self._comparison
        counts = [len(goals) for goals in list(comparison.goals.values())]
        to_load = len(comparison.plan.sizes) - len(counts) - len(comparison.rejected)
        rows = sum(counts) + to_load * (counts[-1] if counts else 1)
        total = rows * len(self._labels)
        cells = (TableCell(*row, label) for row in self._open_rows() for label in self._labels)
        done = len(self._printed) * len(self._labels) + sum(map(self._is_settled, cells))
        filled = _BAR_WIDTH * done // max(total, 1)
        elapsed = timedelta(seconds=int(time.monotonic() - self._started))
        return Text.assemble(
            (self._bar[0] * filled, "cyan"),
            (self._bar[1] * (_BAR_WIDTH - filled), "dim"),
            f" {done} of {total}, {elapsed}; Ctrl-C keeps the results so far",
        )

    def _header(self) -> list[Text]:
        """Labels take two lines, engine above options, where one would be too wide."""
        plan = self._comparison.plan
        goals = (goal.name for goals in list(self._comparison.goals.values()) for goal in goals)
        widest_size = len(self._size(plan.sizes[-1]))
        self._name_width = max(map(len, goals), default=0) + widest_size
        heads = [(label,) for label in self._labels]
        stacked = [label.partition("-")[::2] for label in self._labels]
        needed = self._indent() + sum(max(len(label), _LEAST_WIDTH) + 1 for label in self._labels)
        parts = heads if needed <= self._console.width else stacked
        self._widths = [max(_LEAST_WIDTH, *map(len, head)) for head in parts]
        levels = [
            self._laid_out(Text(), list(map(Text, level))) for level in zip(*parts, strict=True)
        ]
        lines = [line for band in zip(*levels, strict=True) for line in band]
        for line in lines:
            line.stylize("bold")
        return lines

    def _indent(self) -> int:
        return self._name_width + 1 + _VERDICT_WIDTH

    def _size(self, value: int | None) -> str:
        plan = self._comparison.plan
        return "" if value is None else f"{plan.parameter}={value:<{len(str(plan.sizes[-1]))}} "

    def _row(self, row: _Row, running: list[TableCell]) -> list[Text]:
        measured = self._measured(row)
        verdict = joint_verdict(measured)
        decided = [m for m in measured if m.result.decided]
        fastest = min(decided, key=lambda m: m.result.total_ms) if len(decided) > 1 else None
        cells = [self._cell(TableCell(*row, label), running, fastest) for label in self._labels]
        if verdict == "disputed":  # who said what matters more than how soon
            for m in decided:
                cells[self._labels.index(m.cell.method)] = Text(m.result.verdict, "red")
        is_open = verdict == "undecided" and row not in self._printed
        head = Text(f"{self._size(row[1]) + row[0]:{self._name_width}} ")
        head.append("" if is_open else verdict, _STYLES.get(verdict, "yellow"))
        return self._laid_out(head, cells)

    def _cell(self, cell: TableCell, running: list[TableCell], fastest: Measurement | None) -> Text:
        measurement = self._comparison.measurements.get(cell)
        if measurement is None:
            if cell in running:
                return Text(_SPINNER[int(4 * time.monotonic()) % len(_SPINNER)], "cyan")
            return Text("skipped" if self._is_skipped(cell) else ".", "dim")
        result = measurement.result
        if not result.decided:
            word = "n/a" if result.verdict == "unsupported" else result.verdict
            return Text(word, _STYLES.get(result.verdict, "yellow"))
        spent = duration(result.total_ms)
        return Text(f"*{spent}", "bold green") if measurement is fastest else Text(spent)

    def _laid_out(self, head: Text, cells: list[Text]) -> list[Text]:
        """Columns that don't fit go on to a further line."""
        lines = [head + " " * (self._indent() - len(head))]
        used = self._indent()
        for cell, width in zip(cells, self._widths, strict=True):
            if used + width + 1 > self._console.width:
                used = min(self._indent(), self._console.width // 3)
                lines.append(Text(" " * used))
            lines[-1].append(" " * max(width + 1 - len(cell), 1)).append(cell)
            used += width + 1
        for line in lines:
            line.rstrip()
        return lines
