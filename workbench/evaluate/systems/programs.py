"""The kernel program that goes through the reachable states of a system, breadth first.

A *node* is a state, and with an automaton also a state of that. The table of nodes is the queue as
well: the program expands its entries in order, from the number that it is given on. Entering a node
again changes nothing, so a run that was stopped can be resumed at the node that it was busy with.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from workbench.evaluate import kernel
from workbench.evaluate.kernel import NUMBER, Function, Log, Table
from workbench.evaluate.lower import searches
from workbench.evaluate.lower.context import Lowering
from workbench.evaluate.lower.programs import RULES, Search, prepared_steps
from workbench.evaluate.lower.target import Target
from workbench.evaluate.prepare.simplify import Preparer
from workbench.evaluate.systems.automaton import Automaton
from workbench.goals.goal import Define, Step
from workbench.goals.systems import steps
from workbench.goals.systems.goal import SystemGoal
from workbench.language import build
from workbench.language.build import apply, number, ref, retype
from workbench.language.source import NOWHERE
from workbench.language.systems import Action, Fairness, State, tuple_of
from workbench.language.tree import Always, Expr, Op, Variable
from workbench.language.types import BOOL, UNIT, TupleType, Value, interval
from workbench.language.values import as_int, as_tuple


class GraphLogs(NamedTuple):
    """Where the program writes the fields of a `ProductGraph`."""

    automaton_states: Log
    degrees: Log
    targets: Log
    labels: Log


class StateSpace:
    """What the programs for one goal have in common, whatever tier they are for.

    The origin of a node is 1 more than the number of the node that it was first reached from, and
    0 for a start node. A label is an action's index, plus the number of actions and 1 for each
    earlier tuple in the action's table of `arguments`, if it has one. The index after the last is
    for a state that has no step, and so goes back to itself.
    """

    def __init__(self, goal: SystemGoal, automaton: Automaton | None) -> None:
        system = goal.system
        self.goal, self.automaton = goal, automaton
        self.automaton_type = interval(0, len(automaton.put_off) - 1 if automaton else 0)
        self.nodes = Table(TupleType((system.state_type, self.automaton_type)))
        self.graph = GraphLogs(Log(), Log(), Log(), Log())
        self._is_fair = bool(goal.property and goal.property.assumes_fairness)
        self.arguments = {
            action: Table(TupleType(tuple(parameter.type for parameter in action.parameters)))
            for action in system.actions
            if self._is_fair and action.fairness and action.fairness.is_for_each
        }
        self.preparer = preparer = Preparer()
        self.starts = [self._prepared(steps.initial_values(system), one) for one in system.inits]
        self.actions = [self._prepared([], action) for action in system.actions]
        self.checks = [preparer.prepare(Always(BOOL, NOWHERE, c.formula)) for c in goal.checks]
        self.atoms = [preparer.prepare(atom) for atom in automaton.atoms] if automaton else []

    def _prepared(self, before: list[Step], action: Action) -> tuple[list[Step], Variable]:
        """The steps of an `init` or an action, and the variable for the state after it."""
        after = Variable("after", self.goal.system.state_type)
        way = [*before, *steps.admitted_arguments(action), Define(after, action.effect)]
        return prepared_steps(way, self.preparer), after

    def search(self, target: Target) -> Search:
        """It aborts in the first node that fails a check or has an error, and watches the origin
        that this node would give to others."""
        return _Writer(self, target).search()

    def state_in(self, node: Value) -> State:
        return as_tuple(as_tuple(node)[0])

    def action_of(self, label: int) -> tuple[Action | None, int]:
        """The action, if any, and the number of its arguments in its table, if it has one."""
        actions = self.goal.system.actions
        arguments, index = divmod(label, len(actions) + 1)
        return actions[index] if index < len(actions) else None, arguments

    def labels(self, sizes: Mapping[Action, int]) -> list[int]:
        """All that there are, given the sizes of the tables of `arguments`."""
        actions = self.goal.system.actions
        counts = [*(sizes.get(action, 1) for action in actions), 1]
        return [
            index + earlier * len(counts)
            for index, count in enumerate(counts)
            for earlier in range(count)
        ]

    def fairness_of(self, label: int) -> Fairness | None:
        action, _ = self.action_of(label)
        return action.fairness if action and self._is_fair else None


class _Writer:
    """Lowers the search for one tier."""

    def __init__(self, space: StateSpace, target: Target) -> None:
        self._space, self._system = space, space.goal.system
        self._lowering = Lowering(RULES, space.preparer, target, space.preparer.facts())
        self._code = self._lowering.code
        self._origin = Variable("origin", NUMBER)
        self._degree = Variable("degree", NUMBER)

    def search(self) -> Search:
        space, code = self._space, self._code
        first, node = Variable("first", NUMBER), Variable("node", space.nodes.element)
        nothing = Variable("nothing", UNIT)
        main = Function((first,), nothing)
        with code.block(main.body):
            code.emit(kernel.Reached(ref(first)), kernel.Assign(self._origin, number(0)))
            for way, state in space.starts:
                self._each_way(way, partial(self._enter_start, ref(state)))
            code.assign(self._origin, ref(first))
            with code.for_each(node, kernel.Entries(space.nodes, ref(first))):
                code.assign(self._origin, _following(self._origin))
                self._expand(code.named(build.field(ref(node), 0)), build.field(ref(node), 1))
                code.emit(kernel.Reached(ref(self._origin)))
            code.assign(nothing, build.NOTHING)
        program = self._lowering.finish(main, watched=(self._origin,))
        program.tables = (space.nodes, *space.arguments.values())
        program.logs = tuple(space.graph) if space.automaton else ()
        return Search(program, positions=0)

    def _each_way(self, way: Sequence[Step], found: Callable[[], None]) -> None:
        searches.search(self._lowering, searches.planned(self._lowering, way), found, ordered=True)

    def _enter(self, state: Expr, automaton_state: Expr) -> Expr:
        nodes, entered = self._space.nodes, self._code.temporary(NUMBER)
        node = retype(apply(Op.TUPLE, state, automaton_state), nodes.element)
        self._code.emit(kernel.Enter(entered, nodes, node, ref(self._origin)))
        return ref(entered)

    def _enter_start(self, state: Expr) -> None:
        automaton = self._space.automaton
        for start in automaton.starts if automaton else [0]:
            self._enter(state, number(start))

    def _expand(self, state: Expr, automaton_state: Expr) -> None:
        space, code = self._space, self._code
        for index, variable in enumerate(self._system.variables):
            code.assign(variable, build.field(state, index))
        for check in space.checks:
            code.unless(self._lowering.value(check), partial(code.emit, kernel.Abort(None)))
        if space.automaton:
            self._expand_product(space.automaton, state, code.named(automaton_state))
            return
        for way, after in space.actions:
            is_change, enter = apply(Op.NE, ref(after), state), partial(self._reach, ref(after))
            self._each_way(way, partial(code.only_if, is_change, enter))

    def _reach(self, state: Expr) -> None:
        self._enter(state, number(0))

    def _expand_product(self, automaton: Automaton, state: Expr, automaton_state: Expr) -> None:
        """The node's automaton state and degree are logged last, once all its edges are."""
        space, code = self._space, self._code
        targets, goes_on = self._automaton_step(automaton, automaton_state)
        code.assign(self._degree, number(0))
        with code.when(goes_on):
            for action, (way, after) in zip(self._system.actions, space.actions, strict=True):
                self._each_way(way, partial(self._take, action, ref(after), targets))
            with code.when(apply(Op.EQ, ref(self._degree), number(0))):
                self._add_edges(state, targets, number(len(space.actions)))
        code.emit(kernel.Append(space.graph.automaton_states, automaton_state))
        code.emit(kernel.Append(space.graph.degrees, ref(self._degree)))

    def _automaton_step(self, automaton: Automaton, present: Expr) -> tuple[kernel.Bag, Expr]:
        """Emit what reads the state. Gives the automaton's next states, and whether it has any."""
        code = self._code
        atoms = [ref(code.temporary(BOOL, self._lowering.value(a))) for a in self._space.atoms]
        targets = code.new_bag(self._space.automaton_type)
        goes_on = code.temporary(BOOL, build.FALSE)
        for states, edges in automaton.edges.items():
            low, high = number(states[0]), number(states[-1])
            is_among = [apply(Op.GE, present, low), apply(Op.LE, present, high)]
            with code.when(build.conjunction(is_among)):
                for true, false, target in edges:
                    tests = [*(atoms[a] for a in true), *(build.negation(atoms[a]) for a in false)]
                    with code.when(build.conjunction(tests)):
                        code.emit(kernel.AddToBag(targets, number(target)))
                        code.assign(goes_on, build.TRUE)
        return targets, ref(goes_on)

    def _take(self, action: Action, state: Expr, targets: kernel.Bag) -> None:
        actions, code = self._system.actions, self._code
        label: Expr = number(actions.index(action))
        if table := self._space.arguments.get(action):
            arguments = tuple_of([ref(parameter) for parameter in action.parameters], NOWHERE)
            entered = code.temporary(NUMBER)
            code.emit(kernel.Enter(entered, table, arguments, number(0)))
            earlier = apply(Op.MUL, ref(entered), number(len(actions) + 1))
            label = apply(Op.ADD, label, earlier)
            with code.when(apply(Op.GT, label, number(NUMBER.high))):  # it can't be logged
                code.emit(kernel.Abort(None))
        self._add_edges(state, targets, code.named(label))

    def _add_edges(self, state: Expr, targets: kernel.Bag, label: Expr) -> None:
        graph, code = self._space.graph, self._code

        def add(automaton_state: Expr) -> None:
            code.emit(kernel.Append(graph.targets, self._enter(state, automaton_state)))
            code.emit(kernel.Append(graph.labels, label))
            code.assign(self._degree, _following(self._degree))

        code.each_in(targets, add)


def _following(counter: Variable) -> Expr:
    """No table or log is long enough for it to leave its type."""
    return retype(apply(Op.ADD, ref(counter), number(1)), NUMBER)


def failing_node(watched: Sequence[Value]) -> int | None:
    """The number of the node in which the program has aborted, or None if that was at the start."""
    origin = as_int(watched[0])
    return origin - 1 if origin else None
