"""The timing table: for each goal and method, the time to translate and the time to solve."""

import math
from collections.abc import Sequence

from rich.text import Text

from workbench.runner.outline import GoalInfo
from workbench.runner.results import Result
from workbench.runner.settings import Method
from workbench.tui.state.bench import Bench
from workbench.tui.views.names import told_apart
from workbench.tui.views.status import Status, status
from workbench.tui.views.text import fitted, styled

_RISING = "▁▂▃▄▅▆▇█"
_FIGURES = 13  # columns for a mark and two numbers
_SHORTEST_NAME, _SHORT_NAME, _LONGEST_NAME = 9, 18, 36
_LONGEST_BAR = 18
_DECADES = 6  # a full bar is 100 s, and an empty one 0.1 ms


def solving_ms(result: Result) -> float:
    """Gives the time to decide. For a solver, it leaves out the replay of its counterexample."""
    return result.decide_ms if result.solve_ms is None else result.solve_ms


def _spent_ms(result: Result) -> float:
    return result.translate_ms + solving_ms(result)


class TimingTable:
    """Lays out as many columns as fit, beginning with the one numbered `first`."""

    def __init__(self, bench: Bench, goals: Sequence[GoalInfo], width: int, first: int) -> None:
        self._bench = bench
        self._methods = bench.timed_methods()
        fitting = max(1, (width - _SHORTEST_NAME) // (_FIGURES + 1))
        self.first = max(0, min(first, len(self._methods) - fitting))
        self._shown = self._methods[self.first : self.first + fitting]
        self.hidden = len(self._methods) - len(self._shown)
        columns = len(self._shown)
        longest = max((len(_name(goal)) for goal in goals), default=0)
        room = width - columns * (_FIGURES + 1)
        self._name_width = min(
            max(longest + 1, 4), _LONGEST_NAME, room, max(width // 3, _SHORT_NAME)
        )
        self._names = told_apart(map(_name, goals), self._name_width - 1)
        spare = (width - self._name_width) // max(columns, 1) - _FIGURES
        self._bar_width = min(spare, _LONGEST_BAR + 2) if spare > 5 else 1

    def heading(self) -> list[Text]:
        names, parts = Text(" " * self._name_width), styled(fitted("ms", self._name_width), "muted")
        for method in self._shown:
            names += styled(f"{method.label:>{_FIGURES}}{'':{self._bar_width}}", "heading")
            phases = "build   run" if method.engine == "eval" else "trans solve"
            parts += styled(f"{phases:>{_FIGURES}}{'':{self._bar_width}}", "muted")
        return [names, parts]

    def line(self, goal: GoalInfo, _width: int) -> Text:
        states = {method: status(self._bench, goal, method) for method in self._methods}
        times = {m: _spent_ms(s.result) for m, s in states.items() if s.result and s.result.decided}
        fastest = min(times, key=times.__getitem__) if len(times) > 1 else None
        is_conflict = self._bench.texts.is_current(goal) and self._bench.is_in_conflict(goal)
        name = self._names[_name(goal)]
        if is_conflict:
            name = fitted(f"!{name.strip()}", self._name_width - 1, kept_end=2)
        line = styled(f"{name} ", "invalid" if is_conflict else "none")
        for method in self._shown:
            line += self._cell(states[method], method, fastest, is_conflict)
        return line

    def _cell(self, state: Status, method: Method, fastest: Method | None, conflict: bool) -> Text:
        result = state.result
        if result is None or not result.decided or conflict:
            is_running = result is None and state.word != "stale" and state.time
            share = state.word if state.word.endswith("%") else ""
            words = f"{share} {state.time}".strip() if is_running else state.word
            words = words if len(words) > 10 else f"{state.mark} {words}"
            return styled(f"{words:>{_FIGURES}}{'':{self._bar_width}}", state.style)
        figures = f"{_figure(result.translate_ms):>5} {_figure(solving_ms(result)):>5}"
        cell = styled(f" ★{figures}", "valid") if method == fastest else styled(f"  {figures}")
        return cell + styled(bar(_spent_ms(result), self._bar_width), "bar")


def _name(goal: GoalInfo) -> str:
    return " " + goal.name.partition(".")[2] if goal.parent else goal.name


def _figure(ms: float) -> str:
    if ms < 999.5:
        return f"{ms:.1f}" if ms < 9.95 else f"{ms:.0f}"
    return f"{ms / 1000:.1f}s" if ms < 99_950 else f"{ms / 1000:.0f}s"


def bar(ms: float, width: int) -> str:
    """Draws a time on a log scale. A bar with one cell to itself grows upwards."""
    share = min(max(math.log10(max(ms, 0.1)) + 1, 0) / _DECADES, 1.0)
    if width == 1:
        return _RISING[min(int(share * len(_RISING)), len(_RISING) - 1)]
    whole, half = divmod(max(1, round(share * (width - 2) * 2)), 2)
    return f" {'━' * whole}{'╸' * half}".ljust(width)
