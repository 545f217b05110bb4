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
from workbench.evaluate.explain.entries import IN_PANE, TreeEntry, within_reach
from workbench.evaluate.explain.evaluation import TimedEvaluator
from workbench.evaluate.explain.excerpts import Excerpt
from workbench.evaluate.explain.focusing import deciding_excerpts, with_focus
from workbench.evaluate.explain.frames import ValueFrame
from workbench.evaluate.explain.goals import has_witness, top_level
from workbench.evaluate.explain.grids import shown_value
from workbench.evaluate.explain.unfolding import unfold_all
from workbench.goals.explanation import Inspection, Line, Path, ShownValue, WholeTree
from workbench.goals.goal import Goal
from workbench.language.model import Model
from workbench.language.tree import Variable
from workbench.language.types import Value

Inputs = tuple[Value, ...] | None
Watch = Callable[[], None] | None
_SECONDS_TO_FOCUS = 1.0


def explain(
    model: Model, goal: Goal, inputs: Inputs, path: Path, watch: Watch, seconds: float = inf
) -> list[Line]:
    """The lines under the one at `path`; `()` gives the top level."""
    entries = _under(path, goal, inputs, _frame(model, watch, seconds))
    return [entry.line(IN_PANE) for entry in entries]


def whole_tree(
    model: Model,
    goal: Goal,
    inputs: Inputs,
    watch: Watch,
    seconds: float = inf,
    for_paper: bool = False,
) -> WholeTree:
    """The tree with everything unfolded. On paper, terms and values have more room."""
    frame = _frame(model, watch, seconds)
    roots = _under((), goal, inputs, frame)
    children, is_complete = unfold_all(roots, frame.evaluator, for_paper)
    given = _counterexample(goal, inputs, frame).items() if for_paper else ()
    named = [(variable.name, Excerpt(value, variable.type)) for variable, value in given]
    values = _shown(named, lambda quick: _under((), goal, inputs, quick), frame)
    return WholeTree(children, is_complete, values)


def variables_at(
    model: Model, goal: Goal, inputs: Inputs, path: Path, watch: Watch, seconds: float = inf
) -> dict[Variable, Value]:
    """The counterexample's variables, and then those in scope at the line at `path`. Of several
    with one name, the last hides the others."""
    frame = _frame(model, watch, seconds)
    return _variables(goal, inputs, _way(path, goal, inputs, frame), frame)


def inspect(
    model: Model, goal: Goal, inputs: Inputs, path: Path, watch: Watch, seconds: float = inf
) -> Inspection:
    """The value of the line at `path`, and those of the variables that have a name there."""
    frame = _frame(model, watch, seconds)
    way, own = _way(path, goal, inputs, frame), None
    if way and (excerpt := way[-1].excerpt) and not isinstance(excerpt.value, int):
        own = shown_value(way[-1].line(IN_PANE).text, excerpt)
    variables = _variables(goal, inputs, way, frame).items()
    named = {variable.name: Excerpt(value, variable.type) for variable, value in variables}

    def below(quick: ValueFrame) -> list[TreeEntry]:
        return _way(path, goal, inputs, quick)[-1:] if path else _under((), goal, inputs, quick)

    return Inspection(own, _shown(list(named.items()), below, frame))


def outline(
    model: Model, goal: Goal, inputs: Inputs, watch: Watch, seconds: float = inf
) -> list[tuple[int, Line]]:
    """The tree without the inputs, unfolded along its deciding lines, each with its depth.

    A valid goal has an outline only if it claims that something exists.
    """
    if inputs is None and not has_witness(goal.claim):
        return []
    roots = _under((), goal, inputs, _frame(model, watch, seconds))
    return summaries.outline(roots, witnesses=inputs is None)


def gist(model: Model, goal: Goal, inputs: Inputs, watch: Watch, seconds: float = inf) -> str:
    """One short line, such as `gcd(m,n) is 2`; empty if the inputs and the message say it all."""
    return summaries.gist(_under((), goal, inputs, _frame(model, watch, seconds)))


def _frame(model: Model, watch: Watch, seconds: float) -> ValueFrame:
    return ValueFrame(model.source, TimedEvaluator(watch or (lambda: None), seconds))


def _shown(
    named: list[tuple[str, Excerpt]],
    entries: Callable[[ValueFrame], list[TreeEntry]],
    frame: ValueFrame,
) -> list[ShownValue]:
    """The values, each with the part that decides the `entries`, if that is soon found."""
    found: list[Excerpt] = []
    if any(not isinstance(excerpt.value, int) for _, excerpt in named):
        evaluator = TimedEvaluator(frame.evaluator.check_for_stop, _SECONDS_TO_FOCUS)
        found = deciding_excerpts(entries(ValueFrame(frame.source, evaluator)))
    return [shown_value(name, with_focus(excerpt, found)) for name, excerpt in named]


def _under(path: Path, goal: Goal, inputs: Inputs, frame: ValueFrame) -> list[TreeEntry]:
    if not path:
        return within_reach(lambda: top_level(goal, inputs, frame))
    way = _way(path, goal, inputs, frame)
    return way[-1].children() if way else []


def _way(path: Path, goal: Goal, inputs: Inputs, frame: ValueFrame) -> list[TreeEntry]:
    """The entries from the top down to the one at `path`, or none if the path leads nowhere."""
    way: list[TreeEntry] = []
    for index in path:
        entries = way[-1].children() if way else _under((), goal, inputs, frame)
        if not 0 <= index < len(entries):
            return []
        way.append(entries[index])
    return way


def _counterexample(goal: Goal, inputs: Inputs, frame: ValueFrame) -> dict[Variable, Value]:
    if inputs is None or len(inputs) != len(goal.inputs):
        return {}
    return dict(goal.as_declared(inputs, frame.evaluator.members))


def _variables(
    goal: Goal, inputs: Inputs, way: list[TreeEntry], frame: ValueFrame
) -> dict[Variable, Value]:
    """An entry without a frame of its own has that of its parent."""
    place = next((entry.frame for entry in reversed(way) if entry.frame), frame)
    local = place.named_values()
    outer = _counterexample(goal, inputs, frame).items()
    return {variable: value for variable, value in outer if variable not in local} | local
