"""How far a goal has got, as a mark and a word. Colour only ever repeats them."""

import time
from typing import NamedTuple

from workbench.runner.outline import GoalInfo
from workbench.runner.results import Progress, Result, duration
from workbench.runner.settings import Method
from workbench.runner.standing import Standing, standing
from workbench.tui.state.bench import Bench

SPINNER = "⠋⠙⠸⠴⠦⠇"
TICK = 0.2  # seconds between frames while anything runs
_STYLES = {"✓": "valid", "✗": "invalid", "!": "invalid", "◇": "unproved"}
_WORDS = {Standing.ADVICE: "consider", Standing.UNPROVED: "not proved"}


class Status(NamedTuple):
    """What a goal's row says of it: its verdict, or why it has none."""

    mark: str
    word: str
    style: str
    engine: str = ""
    time: str = ""
    result: Result | None = None  # only if it is true of the text in the editor
    standing: Standing | None = None  # of that result
    searched: str = ""  # how far a search through a system's states has got

    @property
    def full_word(self) -> str:
        return "invalid, as expected" if self.standing is Standing.AS_EXPECTED else self.word


def status(bench: Bench, goal: GoalInfo, method: Method | None = None) -> Status:
    """Gives the goal's status as the theorem list shows it, or what one method has said of it."""
    result = bench.results.get(goal, method) if method else bench.result(goal)
    state = None
    if result:
        meant = standing(goal.kind, result.verdict) if method else bench.standing(goal, result)
        state = _finished(goal, result, meant)
    if not bench.texts.is_current(goal):
        return Status("~", "stale", "muted", time=f"was {state.mark}" if state else "")
    if state:
        return state
    progress = bench.results.progress(goal, method or bench.method)
    if progress is None and bench.is_at_rest(goal):
        return Status("■", "stopped", "muted")
    return _under_way(progress or Progress(0, None, ()))


def _finished(goal: GoalInfo, result: Result, meant: Standing) -> Status:
    mark, style = meant.mark, _STYLES.get(meant.mark, "undecided")
    if goal.kind == "condition" and meant is Standing.AS_EXPECTED:
        mark, style = "✗", "muted"  # a tick would say that the condition holds
    word = "conflict" if result.is_bug else _WORDS.get(meant, result.verdict)
    return Status(mark, word, style, result.engine, duration(result.total_ms), result, meant)


def spinner() -> str:
    return SPINNER[int(time.monotonic() / TICK) % len(SPINNER)]


def _under_way(progress: Progress) -> Status:
    elapsed = f"{progress.seconds:.1f} s" if progress.seconds >= TICK else ""
    searched = progress.searched.in_words() if progress.searched and elapsed else ""
    if not progress.running:
        return Status("·", "waiting", "muted", time=elapsed, searched=searched)
    word = (
        "running"
        if progress.share is None or progress.searched
        else f"{int(100 * progress.share)}%"
    )
    engines = dict.fromkeys(label.partition("-")[0] for label in progress.running)
    return Status(spinner(), word, "undecided", " ".join(engines), elapsed, searched=searched)
