"""Why a goal is false: a tree of its terms and their values, unfolded on demand.

Nothing is kept between calls, and the same call gives the same lines, so any worker can unfold any
line. Every value comes from the evaluator; `inputs` may come from any engine, or be None for a
valid goal. `watch` is called every so often, and raises to stop.
"""

from collections.abc import Callable

from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.explain import summaries
from workbench.evaluate.explain.goals import has_witness, top_level
from workbench.evaluate.explain.nodes import Node
from workbench.goals.explanation import Line, Path
from workbench.goals.goal import Goal
from workbench.language.model import Model
from workbench.language.types import Value

Inputs = tuple[Value, ...] | None
Watch = Callable[[], None] | None


def explain(model: Model, goal: Goal, inputs: Inputs, path: Path, watch: Watch) -> list[Line]:
    """The lines under the one at `path`; `()` gives the top level."""
    nodes = _roots(model, goal, inputs, watch)
    for index in path:
        nodes = nodes[index].children() if 0 <= index < len(nodes) else []
    return [node.line() for node in nodes]


def outline(model: Model, goal: Goal, inputs: Inputs, watch: Watch) -> list[tuple[int, Line]]:
    """The tree without the inputs, unfolded along its deciding lines, each with its depth.

    A valid goal has an outline only if it claims that something exists.
    """
    if inputs is None and not has_witness(goal.claim):
        return []
    return summaries.outline(_roots(model, goal, inputs, watch), witnesses=inputs is None)


def gist(model: Model, goal: Goal, inputs: Inputs, watch: Watch) -> str:
    """One short line, such as `gcd(m,n) is 2`; empty if the inputs and the message say it all."""
    return summaries.gist(_roots(model, goal, inputs, watch))


def _roots(model: Model, goal: Goal, inputs: Inputs, watch: Watch) -> list[Node]:
    return top_level(goal, inputs, model.source, Evaluator(watch), watch or (lambda: None))
