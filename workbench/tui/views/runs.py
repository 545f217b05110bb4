"""The lines of the Trace pane, for a trace and for a walk by hand."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rich.text import Text

from workbench.runner.outline import GoalInfo
from workbench.runner.traces import StateFailure, TraceStep
from workbench.smt.script import counted
from workbench.tui.state.bench import Bench
from workbench.tui.state.runs import ShownRun, ShownTrace
from workbench.tui.state.walk import WalkByHand
from workbench.tui.views import findings
from workbench.tui.views.status import status
from workbench.tui.views.text import Row, arrow, dimmed, note, styled

_CALL_HEADING = "action"


def title(bench: Bench) -> str:
    goal = bench.run.goal if bench.run else bench.selected
    parts = (
        "Walk" if bench.is_walking else "Trace",
        goal and goal.name,
        "stale" if bench.is_run_stale else "",
    )
    return " · ".join(filter(None, parts))


def subtitle(run: ShownRun | None) -> str:
    if run is None or not run.steps:
        return ""
    last = len(run.steps) - 1
    return f"step {min(run.cursor, last):,} of {last:,}"


def heading(bench: Bench) -> list[Text]:
    """Gives what stands above the steps: what they show, or what can be done next."""
    run, goal = bench.run, bench.selected
    if isinstance(run, WalkByHand):
        return [*([styled(run.remark, "undecided")] if run.remark else []), *_ways_in_words(run)]
    if isinstance(run, ShownTrace):
        return [_finding(bench, run)]
    return [_without_trace(bench, goal) if goal else styled("No goal is selected.", "muted")]


def _finding(bench: Bench, run: ShownTrace) -> Text:
    result, state = run.result, status(bench, run.goal)
    words = findings.message(bench, run.goal, result)
    if result.verdict == "valid":
        words = f"{run.goal.label}, such as this last one"
    elif run.trace.loop is not None:
        words += f"; {run.trace.loop_in_words}" + ("" if run.trace.is_stuck else " (↻)")
    if bench.is_run_stale:
        return styled(f"~ stale, was invalid: {words}", "muted")
    return styled(f"{state.mark} {state.full_word}: ", state.style) + styled(words)


def _without_trace(bench: Bench, goal: GoalInfo) -> Text:
    if not goal.is_about_runs:
        return styled("Only a system, its properties and its advice have traces.", "muted")
    state = status(bench, goal)
    said = styled(f"{state.mark} {state.word}", state.style)
    if result := state.result:
        words = goal.label if result.verdict == "valid" else findings.message(bench, goal, result)
        return said + styled(f": {words}. ") + styled("There is no trace.", "muted")
    return said + styled(f": {state.searched}" if state.searched else "", "muted")


def _ways_in_words(walk: WalkByHand) -> Iterator[Text]:
    if (ways := walk.ways) is None:
        yield from [] if walk.remark else [styled("…", "muted")]
        return
    if ways.steps:
        count = counted(len(ways.steps), "possible step" if walk.steps else "start state")
        words = f"{'' if ways.is_complete else 'The first '}{count} (→): enter takes one"
    elif ways.errors:
        words = "There is no way on" if walk.steps else "The start must be mended first"
    else:
        words = "No action is enabled in this state" if walk.steps else "There is no start state"
    said = styled(words)
    if ways.errors:
        said += styled(" · ") + styled(counted(len(ways.errors), "error"), "invalid")
    if (earlier := walk.same_state_as) is not None:
        said += styled(f" · the same state as after step {earlier:,}", "muted")
    yield said


class _Columns(NamedTuple):
    number: int  # the widths of the first two
    call: int
    width: int  # of all

    @property
    def call_start(self) -> int:
        return self.number + 6

    @property
    def changes_start(self) -> int:
        return self.call_start + self.call + 2


class RunTable:
    """Lays out single rows of a run, so that a long one costs no more than a short one."""

    def __init__(self, run: ShownRun, width: int, is_stale: bool) -> None:
        self._run, self._is_stale = run, is_stale
        call = max(min(run.call_width, width // 3), len(_CALL_HEADING))
        self._columns = _Columns(len(str(max(len(run.steps) - 1, 0))), call, width)

    def header(self) -> Text:
        number, call, _ = self._columns
        return styled(f"    {'#':>{number}}  {_CALL_HEADING:{call}}  what changed", "heading")

    def row(self, index: int) -> list[Row]:
        """Gives the row's lines. Only one with a single long value is left to be wrapped."""
        shown = self._run.row(index)
        if shown is None:
            rows = [note("looking for the ways on…", self._columns.call_start)]
        elif isinstance(shown, StateFailure):
            indent = self._columns.call_start
            rows = [Row(styled("✗".ljust(indent) + shown.message, "invalid"), hang=indent)]
        else:
            rows = list(self._step(index, shown))
        return list(map(dimmed, rows)) if self._is_stale else rows

    def _step(self, index: int, step: TraceStep) -> Iterator[Row]:
        run, columns = self._run, self._columns
        is_ahead, shows_state = index >= len(run.steps), run.shows_state(index)
        number = styled("→", "key") if is_ahead else styled(str(index), "muted")
        number.pad_left(columns.number - len(number))
        lead = self._mark(index) + arrow(True, shows_state) + number + Text("  ")
        lead += styled(step.call.ljust(columns.call), "key" if is_ahead else "type") + Text("  ")
        changes = [_assignment(place, value) for place, value in step.changes]
        yield from self._flowed(
            lead, changes or [styled("no change", "muted")], columns.changes_start
        )
        if shows_state:
            state = (_assignment(one.name, one.brief) for one in step.state)
            lead = styled("state".rjust(columns.changes_start - 2) + "  ", "muted")
            yield from self._flowed(lead, state, columns.changes_start)

    def _mark(self, index: int) -> Text:
        run = self._run
        if run.fails_in(index):
            is_advice = run.goal.kind == "advice"
            return styled("△ ", "undecided") if is_advice else styled("✗ ", "invalid")
        is_in_loop = isinstance(run, ShownTrace) and run.trace.is_in_loop(index)
        return styled("↻ ", "key") if is_in_loop else Text("  ")

    def _flowed(self, lead: Text, parts: Iterable[Text], indent: int) -> Iterator[Row]:
        """Lists the parts after the lead. A line ends between two of them where it can."""
        line, is_first = lead, True
        for part in parts:
            line += Text("" if is_first else ", ")
            is_full = line.cell_len + part.cell_len + 1 > self._columns.width
            if is_full and line.cell_len > indent:
                line.rstrip()
                yield Row(line, hang=self._columns.call_start if is_first else indent)
                line = Text(" " * indent)
            line, is_first = line + part, False
        yield Row(line, hang=indent)


def _assignment(place: str, value: str) -> Text:
    return styled(place) + styled(" = ", "muted") + styled(value, "number")
