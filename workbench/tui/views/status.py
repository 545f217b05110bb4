"""How far a goal has got, as a mark and a word. Colour only ever repeats them."""

import time
from typing import NamedTuple

from workbench.runner.outline import GoalInfo
from workbench.runner.results import Progress, Result, duration
from workbench.runner.settings import Method
from workbench.tui.state.bench import Bench

SPINNER = "⠋⠙⠸⠴⠦⠇"
TICK = 0.2  # seconds between frames while anything runs
_MARKS = {"valid": ("✓", "valid"), "invalid": ("✗", "invalid"), "crashed": ("!", "invalid")}


class Status(NamedTuple):
    mark: str
    word: str
    style: str
    engine: str = ""
    time: str = ""
    result: Result | None = None  # only if it is true of the text in the editor


def status(bench: Bench, goal: GoalInfo, method: Method | None = None) -> Status:
    """Gives the goal's status under one method, or by default as the theorem list shows it."""
    result = bench.results.get(goal, method) if method else bench.result(goal)
    if not bench.texts.is_current(goal):
        return Status(
            "~", "stale", "muted", time=f"was {verdict(goal, result).mark}" if result else ""
        )
    if result:
        return verdict(goal, result)
    progress = bench.results.progress(goal, method or bench.method)
    if progress is None and (bench.texts.is_halted or bench.results.is_stopped(goal)):
        return Status("■", "stopped", "muted")
    return _under_way(progress or Progress(0, None, ()))


def verdict(goal: GoalInfo, result: Result) -> Status:
    mark, style = _MARKS.get(result.verdict, ("?", "undecided"))
    word: str = result.verdict
    if result.is_bug:
        word = "conflict"
    elif goal.kind == "advice" and word == "invalid":
        mark, word, style = "△", "consider", "undecided"
    return Status(mark, word, style, result.engine, duration(result.total_ms), result)


def spinner() -> str:
    return SPINNER[int(time.monotonic() / TICK) % len(SPINNER)]


def _under_way(progress: Progress) -> Status:
    elapsed = f"{progress.seconds:.1f} s" if progress.seconds >= TICK else ""
    if not progress.running:
        return Status("·", "waiting", "muted", time=elapsed)
    word = "running" if progress.share is None else f"{int(100 * progress.share)}%"
    engines = dict.fromkeys(label.partition("-")[0] for label in progress.running)
    return Status(spinner(), word, "undecided", " ".join(engines), elapsed)
