"""Measurements in their public form, written as they come: CSV, and JSON."""

import csv
import json
from dataclasses import asdict, dataclass, fields
from typing import Any, TextIO

from workbench.language.source import printable
from workbench.runner.compare.comparison import Comparison
from workbench.runner.compare.measurement import Measurement
from workbench.smt.solvers.catalog import SOLVERS

_FORMULA_STARTS = ("=", "+", "-", "@", "\t")  # a spreadsheet would run such a cell


@dataclass(frozen=True, kw_only=True)
class Record:
    """One row of the CSV or JSON. docs/compare.md explains each field."""

    model: str
    goal: str
    kind: str
    line: int
    parameters: dict[str, int]
    value: int | None
    method: str
    engine: str
    quantifiers: str | None = None
    skolem_heuristic: bool | None = None
    eliminate_choices: bool | None = None
    inline_definitions: bool | None = None
    verdict: str
    translate_ms: float | None
    solve_ms: float | None
    decide_ms: float | None
    total_ms: float | None
    script_bytes: int | None
    solver_version: str
    answered_by: str
    runs: int
    min_ms: float | None
    max_ms: float | None
    timeout_s: float
    message: str
    counterexample: dict[str, str] | None
    unroll: int | None = None
    choices: str
    quantify_choices: bool | None = None


def record_of(path: str, comparison: Comparison, measurement: Measurement) -> Record:
    cell, result = measurement.cell, measurement.result
    method = next(method for method in comparison.plan.methods if method.label == cell.method)
    outline = comparison.outlines[cell.value]
    goal = next(goal for goal in comparison.goals[cell.value] if goal.name == cell.goal)
    has_parts = result.verdict not in ("timeout", "crashed")  # else only the whole is known
    values = result.counterexample
    return Record(
        model=path,
        goal=cell.goal,
        kind=goal.kind,
        line=outline.source.position(goal.span.start)[0],
        parameters=dict(outline.parameters),
        value=cell.value,
        method=cell.method,
        engine=method.engine,
        **(asdict(method.options) if method.engine in SOLVERS else {}),
        verdict=result.verdict,
        translate_ms=_rounded(result.translate_ms if has_parts else None),
        solve_ms=_rounded(result.solve_ms if result.script_bytes else None),
        decide_ms=_rounded(result.decide_ms if has_parts else None),
        total_ms=_rounded(result.total_ms),
        script_bytes=result.script_bytes or None,
        solver_version=measurement.version,
        answered_by=result.method if result.decided else "",
        runs=len(measurement.runs_ms),
        min_ms=_rounded(min(measurement.runs_ms)),
        max_ms=_rounded(max(measurement.runs_ms)),
        timeout_s=comparison.plan.settings.timeout,
        message=result.message,
        counterexample=None if values is None else {value.name: value.text for value in values},
        choices=outline.version.choices,
    )


def _rounded(milliseconds: float | None) -> float | None:
    return None if milliseconds is None else round(milliseconds, 3)


class CsvWriter:
    """Writes a header, and then each record at once."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._write([field.name for field in fields(Record)])

    def add(self, record: Record) -> None:
        self._write([csv_cell(value) for value in asdict(record).values()])

    def _write(self, cells: list[str]) -> None:
        csv.writer(self._stream, lineterminator="\n").writerow(cells)
        self._stream.flush()


def csv_cell(value: object) -> str:
    if isinstance(value, dict):
        value = " ".join(f"{name}={item}" for name, item in value.items())
    elif isinstance(value, bool):
        value = "true" if value else "false"
    text = "" if value is None else printable(str(value)).replace("\n", " ")
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


class JsonWriter:
    """Writes one JSON document piece by piece, with a line for each record."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._separator = "\n"
        stream.write('{"schema": 1, "measurements": [')

    def add(self, record: Record) -> None:
        self._stream.write(self._separator + json.dumps(asdict(record)))
        self._stream.flush()
        self._separator = ",\n"

    def close(self, summary: dict[str, Any]) -> None:
        self._stream.write(f"\n], {json.dumps(summary).removeprefix('{')}\n")
