"""`riscal-tui compare MODEL`"""

import argparse
import contextlib
import io
import signal
import sys
from collections.abc import Iterator
from dataclasses import fields, replace
from pathlib import Path

from rich.console import Console

from workbench.cli import options
from workbench.cli.compare_summary import ComparisonSummary
from workbench.cli.compare_table import LiveTable
from workbench.cli.loading import read_text, show_diagnostics
from workbench.cli.outputs import require_writable, writing
from workbench.cli.streams import complain
from workbench.runner.batch import analysed, require_declared, require_installed, selected
from workbench.runner.compare import image_plot
from workbench.runner.compare.comparison import Comparison, Plan, Workers
from workbench.runner.compare.methods import distinct, grid, labelled, preset
from workbench.runner.compare.records import CsvWriter, JsonWriter, record_of
from workbench.runner.outline import Outline
from workbench.runner.results import Refused
from workbench.runner.session import Session
from workbench.runner.settings import Method, Settings
from workbench.smt.options import Options
from workbench.smt.solvers.catalog import SOLVERS, installed_version

_UNLIMITED_WIDTH = 10_000
_SPARE_SLOTS = 8  # so that a cluster's workers never wait for us, and new ones find work


def run(arguments: argparse.Namespace) -> int:
    _check_files(arguments)
    plan = _plan(arguments)
    with contextlib.ExitStack() as stack:
        session = stack.enter_context(Session(plan.settings.jobs, plan.settings.limits))
        _require_goals(session, plan, arguments.model)
        comparison = Comparison(session, plan, _elsewhere(arguments, stack))
        with _stopped_by_signals(comparison) as received:
            status = _compare(comparison, arguments, stack)
        return 128 + received[0] if received else status


def _check_files(arguments: argparse.Namespace) -> None:
    """Refuse a file that can't be written now, and not after hours of measuring."""
    if arguments.model is None and arguments.csv not in (None, "-"):
        arguments.model, arguments.csv = arguments.csv, "-"
    if arguments.model is None:
        raise Refused("name a model to compare, as in `riscal-tui compare MODEL`")
    if arguments.csv == "-" and arguments.json:
        raise Refused("`--csv` and `--json` can't both be printed; give `--csv` a file")
    if arguments.plot is not None and not arguments.plot.lower().endswith(image_plot.SUFFIXES):
        raise Refused(f"{arguments.plot}: the name of a plot must end in .svg or .png")
    for name in (arguments.csv, arguments.plot):
        if name not in (None, "-"):
            require_writable(Path(name), [arguments.model])


def _plan(arguments: argparse.Namespace) -> Plan:
    settings = options.settings(arguments)
    parameter, values = arguments.sweep or (None, ())
    if parameter in settings.parameters:
        raise Refused(f"`{parameter}` is swept, so `-p` can't set it as well")
    methods = _methods(arguments, settings)
    text = read_text(arguments.model)
    return Plan(text, settings, methods, parameter, values, arguments.repeat, arguments.give_up)


def _methods(arguments: argparse.Namespace, settings: Settings) -> list[Method]:
    named = [labelled(label) for label in arguments.labels]
    if arguments.cluster is None:
        for engine in [*arguments.engines, *(method.engine for method in named)]:
            require_installed(engine)
    named = [method for name in arguments.presets for method in preset(name)] + named
    if not settings.native:
        named = [m if m.engine in SOLVERS else replace(m, native=False) for m in named]
    if not settings.split_variables:
        named = [m if m.engine in SOLVERS else replace(m, split_variables=False) for m in named]
    named = [replace(m, seed=settings.seed) for m in named]
    given = options.given_settings(arguments).keys()
    toggles = given & {option.name for option in fields(Options)}
    if named and not arguments.engines and (arguments.modes or arguments.varied or toggles):
        raise Refused("a preset or a label fixes its own options; the others need an `--engine`")
    usual = ["eval", *(s for s in SOLVERS if arguments.cluster or installed_version(s))]
    engines = arguments.engines or ([] if named else usual)
    modes = arguments.modes or [settings.quantifiers]
    return distinct([*named, *grid(settings, engines, modes, arguments.varied)])


def _elsewhere(arguments: argparse.Namespace, stack: contextlib.ExitStack) -> Workers | None:
    if arguments.cluster is None:
        return None
    from workbench.runner.cluster import Cluster

    cluster = stack.enter_context(Cluster(arguments.cluster))
    return Workers(cluster.decide, 2 * cluster.threads + _SPARE_SLOTS)


@contextlib.contextmanager
def _stopped_by_signals(comparison: Comparison) -> Iterator[list[int]]:
    """The first signal ends the measuring, so that all output is completed. A second ends us."""
    received: list[int] = []

    def stop(number: int, _: object) -> None:
        received.append(number)
        signal.signal(number, before[number])
        comparison.stop()

    numbers = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    heeded = [n for n in numbers if signal.getsignal(n) != signal.SIG_IGN]  # as under `nohup`
    before = {int(number): signal.signal(number, stop) for number in heeded}
    try:
        yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _require_goals(session: Session, plan: Plan, path: str) -> None:
    """Refuse, before any file is touched, unless some size gives the goals asked for."""
    first: tuple[Outline, Refused] | None = None
    for value in plan.sizes:
        settings = replace(plan.settings, parameters=plan.parameters_at(value))
        outline = analysed(session, plan.text, settings)
        try:
            if outline.rejected:
                raise Refused(f"{path} was rejected")
            require_declared(list(settings.parameters), list(outline.parameters))
            if not selected(session, outline, settings):
                raise Refused(f"{path} has nothing to compare; name a function with --only")
        except Refused as refusal:
            first = first or (outline, refusal)
        else:
            show_diagnostics(outline, path)
            return
    assert first
    show_diagnostics(first[0], path)
    raise first[1]


def _compare(
    comparison: Comparison, arguments: argparse.Namespace, stack: contextlib.ExitStack
) -> int:
    path = arguments.model
    json_writer = JsonWriter(sys.stdout) if arguments.json else None
    csv_writer = _csv_writer(arguments.csv, stack)
    console = _console(is_output_taken=arguments.json or arguments.csv == "-")
    summary = ComparisonSummary(comparison, path)
    try:
        with LiveTable(comparison, summary.title, console, arguments.ascii) as table:
            for measurement in comparison:
                record = record_of(path, comparison, measurement)
                if json_writer:
                    json_writer.add(record)
                if csv_writer:
                    with writing(arguments.csv):
                        csv_writer.add(record)
                table.update()
    finally:
        if json_writer:
            json_writer.close(summary.as_json())
    try:
        summary.show(console, arguments.ascii)
        for problem in summary.disagreements():
            complain(f"error: engines disagree on {problem}")
    finally:  # also if the terminal has gone
        if arguments.plot and comparison.measurements:
            with writing(arguments.plot):
                image_plot.save_plot(summary.charts(), summary.title(), Path(arguments.plot))
    return summary.status()


def _csv_writer(name: str | None, stack: contextlib.ExitStack) -> CsvWriter | None:
    if name is None:
        return None
    if name == "-":
        return CsvWriter(sys.stdout)
    with writing(name):
        # Unbuffered, so that closing has nothing left to fail at once the disk is full.
        raw = stack.enter_context(open(name, "wb", buffering=0))  # noqa: SIM115
        return CsvWriter(io.TextIOWrapper(raw, "utf-8", newline="", write_through=True))


def _console(is_output_taken: bool) -> Console:
    """The table goes to standard output, or else to standard error if that is a terminal."""
    stream = sys.stderr if is_output_taken else sys.stdout
    is_terminal = stream.isatty()
    return Console(
        file=stream,
        quiet=is_output_taken and (not is_terminal or sys.stdout.isatty()),
        width=None if is_terminal else _UNLIMITED_WIDTH,
        markup=False,
        highlight=False,
        emoji=False,
    )
