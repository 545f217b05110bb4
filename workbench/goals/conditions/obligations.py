"""How each symbolic execution begins, and how what it has stated becomes named goals."""

from collections import Counter
from dataclasses import replace

from workbench.goals.conditions.abstraction import Abstraction
from workbench.goals.conditions.gaps import gap
from workbench.goals.conditions.path import Obligation, SymbolicPath
from workbench.goals.conditions.slicing import steps_for
from workbench.goals.conditions.topics import Topic
from workbench.goals.goal import Goal
from workbench.language import build
from workbench.language.chosen import Lifting
from workbench.language.model import Model
from workbench.language.source import printable
from workbench.language.traversal import clauses, subtype_conditions, walk
from workbench.language.tree import BinderLoop, Choose, Operation, Pick, Quantified, Range

_QUOTED_WIDTH = 40


def path_through(operation: Operation, model: Model) -> SymbolicPath:
    """An empty path that keeps clear of the names of the operation's inputs."""
    needed = Lifting(model.chosen).needed_by([operation.body, *clauses(operation)])
    constants = [constant.variable for constant in needed]
    return SymbolicPath(variable.name for variable in (*operation.parameters, *constants))


def state_subtypes_defined(operation: Operation, path: SymbolicPath) -> None:
    """States that the subtypes of its parameters and binders can be gone through."""
    for test in _subtypes_gone_through(operation):
        if path.effects.may_fail(test.body):
            with path.scope():
                tested = build.call(test, [path.havoc(test.parameters[0])])
                claim = build.sharing([tested], lambda _: build.TRUE, "fits")
                path.claim(Topic.SUBTYPE_DEFINED, test.body.span, claim)


def goals_on(path: SymbolicPath, abstraction: Abstraction, name: str, model: Model) -> list[Goal]:
    """The conditions that were stated, in the order of the text and numbered within each topic."""
    numbers: Counter[str] = Counter()
    goals = []
    in_order = sorted(path.obligations, key=lambda o: (not o.topic.is_of_system, o.span.start))
    for obligation in in_order:
        topic, span, known, claim, _, contracts = obligation
        numbers[topic.slug] += 1
        own_name, label = f"{name}.{topic.slug}.{numbers[topic.slug]}", _label(obligation, model)
        steps = steps_for(claim, known, path)
        goal = Goal(own_name, "condition", span, steps, claim, label, topic.if_false, name)
        inputs = set(goal.inputs)
        ranging = (step.variable for step in known if isinstance(step, Range))
        bystanders = tuple(v for v in ranging if v not in inputs)
        results = abstraction.results_in(goal.expressions())
        unknowns = [(v, origin) for v, origin in path.origins.items() if v in inputs]
        cause = gap(obligation, [*unknowns, *results.items()], model.source)
        goal = replace(goal, contracts=contracts, unknown_results=frozenset(results))
        goals.append(replace(goal, bystanders=bystanders, gap=cause))
    return goals


def _label(obligation: Obligation, model: Model) -> str:
    quoted = f"`{printable(model.source.excerpt(obligation.span, _QUOTED_WIDTH))}`"
    return obligation.topic.label.format(
        f"{obligation.role}, {quoted}," if obligation.role else quoted
    )


def _subtypes_gone_through(operation: Operation) -> list[Operation]:
    """The conditions of the subtypes that the operation's parameters and binders range over. Each
    is evaluated for every value of its base type."""
    nodes = walk(operation.body, operation.seen_body, *clauses(operation))
    binders = (n.binder for n in nodes if isinstance(n, Quantified | Choose | Pick | BinderLoop))
    bound = [range.variable for binder in binders for range in binder.ranges if range.over is None]
    types = (variable.type for variable in (*operation.parameters, *bound))
    return list(dict.fromkeys(test for type in types for test in subtype_conditions(type)))
