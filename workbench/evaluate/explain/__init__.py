"""Why a goal is false: a tree of its terms and their values, unfolded on demand.

Nothing is kept between calls, so any worker can unfold any line. Every value comes from the
evaluator. `inputs` may come from any engine, and are None for a valid goal. They are empty if an
error came before they had values.

`watch` is called every so often, and raises to stop. A call returns within about `seconds`: a part
that would take longer, or that is past a limit, is shown as out of reach, and the rest still is.
"""

from collections.abc import Callable
from math import inf

from workbench.evaluate.explain import summaries
from workbench.evaluate.explain.entries import TreeEntry, within_reach
from workbench.evaluate.explain.evaluation import TimedEvaluator
from workbench.evaluate.explain.frames import ValueFrame
from workbench.evaluate.explain.goals import has_witness, top_level
from workbench.goals.explanation import Line, Path
from workbench.goals.goal import Goal
from workbench.language.model import Model
from workbench.language.types import Value

Inputs = tuple[Value, ...] | None
Watch = Callable[[], None] | None


def explain(
    model: Model, goal: Goal, inputs: Inputs, path: Path, watch: Watch, seconds: float = inf
) -> list[Line]:
    """The lines under the one at `path`; `()` gives the top level."""
    entries = _roots(model, goal, inputs, watch, seconds)
    for index in path:
        entries = entries[index].children() if 0 <= index < len(entries) else []
    return [entry.line() for entry in entries]


def outline(
    model: Model, goal: Goal, inputs: Inputs, watch: Watch, seconds: float = inf
) -> list[tuple[int, Line]]:
    """The tree without the inputs, unfolded along its deciding lines, each with its depth.

    A valid goal has an outline only if it claims that something exists.
    """
    if inputs is None and not has_witness(goal.claim):
        return []
    return summaries.outline(_roots(model, goal, inputs, watch, seconds), witnesses=inputs is None)


def gist(model: Model, goal: Goal, inputs: Inputs, watch: Watch, seconds: float = inf) -> str:
    """One short line, such as `gcd(m,n) is 2`; empty if the inputs and the message say it all."""
    return summaries.gist(_roots(model, goal, inputs, watch, seconds))


def _roots(
    model: Model, goal: Goal, inputs: Inputs, watch: Watch, seconds: float
) -> list[TreeEntry]:
    frame = ValueFrame(model.source, TimedEvaluator(watch or (lambda: None), seconds))
    return within_reach(lambda: top_level(goal, inputs, frame))
