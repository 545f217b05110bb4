"""A table of values as text, CSV or JSON, written as its rows come."""

from __future__ import annotations

import csv
import json
import re
import sys
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from workbench.language.choices import FIRST_CHOICES
from workbench.language.source import legible, printable
from workbench.runner.compare.records import csv_cell
from workbench.runner.listing import counts_in_words, left_out, results_in_words
from workbench.runner.results import sized

if TYPE_CHECKING:
    from workbench.goals.tables import Selected
    from workbench.runner.listing import InputCount, ListedInput, TableHead
    from workbench.runner.outline import Outline

    Counts = Mapping[Selected, InputCount]


class TableWriter(ABC):
    """One form of a table. It begins when it is made, takes rows page by page, and is finished."""

    def __init__(self, path: str, outline: Outline, name: str, head: TableHead, where: str) -> None:
        self.path, self.outline, self.name, self.head, self.where = path, outline, name, head, where
        self.begin()

    @abstractmethod
    def begin(self) -> None: ...

    @abstractmethod
    def add(self, rows: Sequence[ListedInput]) -> None: ...

    @abstractmethod
    def finish(self, shown: int, counts: Counts, problem: str) -> None: ...

    def title(self) -> str:
        allowed = "all that its specification allows" if self.head.source != "body" else ""
        proviso = FIRST_CHOICES if self.outline.version.choices == "first" else ""
        parts = self.name, sized(self.outline.parameters), allowed, proviso
        return printable(" · ".join(filter(None, parts)))

    def error(self, row: ListedInput) -> str | None:
        if row.result.verdict == "valid":
            return None
        if place := self.outline.locate(row.result.place):
            line, column = self.outline.source.position(place.start)
            return f"{row.result.message} (line {line}, column {column})"
        return row.result.message


def _is_whole(shown: int, counts: Counts) -> bool:
    rows = counts.get("matching", counts["admitted"])
    return rows.is_exact and rows.found == shown


def _summary(shown: int, counts: Counts) -> str:
    return counts_in_words(counts) + ("" if _is_whole(shown, counts) else f"; {shown:,} shown")


class TextTable(TableWriter):
    """A column is as wide as the widest value that has come so far."""

    def begin(self) -> None:
        print(self.title())
        self._widths = [len(name) for name in self.head.names]
        self._has_header = False

    def add(self, rows: Sequence[ListedInput]) -> None:
        cells = [[value.brief for value in row.result.counterexample or ()] for row in rows]
        for texts in cells:
            self._widths = list(map(max, self._widths, map(len, texts)))
        if not self._has_header:
            self._line(" ", self.head.names, "result")
            self._has_header = True
        for row, texts in zip(rows, cells, strict=True):
            mark = {"valid": " ", "invalid": "✗"}.get(row.result.verdict, "?")
            self._line(mark, texts, results_in_words(row))
        sys.stdout.flush()

    def _line(self, mark: str, texts: Sequence[str], results: str) -> None:
        padded = map(str.ljust, texts, self._widths)
        print(printable(f"{mark} {'  '.join([*padded, results])}"))

    def finish(self, shown: int, counts: Counts, problem: str) -> None:
        print(_summary(shown, counts))


class CsvTable(TableWriter):
    """A line for each result. What is no row goes to standard error."""

    def begin(self) -> None:
        self._writer = csv.writer(sys.stdout, lineterminator="\n")
        names = [f"{name}'" if name in ("result", "error") else name for name in self.head.names]
        self._writer.writerow([*names, "result", "error"])

    def add(self, rows: Sequence[ListedInput]) -> None:
        for row in rows:
            inputs = [_cell(value.text) for value in row.result.counterexample or ()]
            self._writer.writerows([*inputs, _cell(result.text), ""] for result in row.results)
            if error := self.error(row):
                self._writer.writerow([*inputs, "", _cell(error)])
        sys.stdout.flush()

    def finish(self, shown: int, counts: Counts, problem: str) -> None:
        print(f"{self.title()}: {_summary(shown, counts)}", file=sys.stderr)


def _cell(text: str) -> str:
    """A negative number stays a number, though it starts as a spreadsheet's formula does."""
    return text if re.fullmatch("-?[0-9]+", text) else csv_cell(text)


class JsonTable(TableWriter):
    """One document, of which each part is written as soon as it is known."""

    def begin(self) -> None:
        start = {
            "schema": 1,
            "path": legible(self.path),
            "parameters": dict(self.outline.parameters),
            "name": self.name,
            "choices": self.outline.version.choices,
            "results_of": self.head.source,
            "where": self.where or None,
            "inputs": self.head.names,
        }
        sys.stdout.write(json.dumps(start).removesuffix("}") + ', "rows": [')
        self._separator = ""

    def add(self, rows: Sequence[ListedInput]) -> None:
        for row in rows:
            fields = {
                "input": {value.name: value.text for value in row.result.counterexample or ()},
                "results": [result.text for result in row.results],
                "error": self.error(row),
            }
            sys.stdout.write(self._separator + json.dumps(fields))
            self._separator = ", "

    def finish(self, shown: int, counts: Counts, problem: str) -> None:
        admitted, matching = counts["admitted"], counts.get("matching", counts["admitted"])
        end = {
            "admitted": admitted.found if admitted.is_exact else None,
            "left_out": left_out(counts),
            "matching": matching.found if matching.is_exact else None,
            "complete": _is_whole(shown, counts),
            "problem": problem or None,
        }
        print("], " + json.dumps(end).removeprefix("{"))
