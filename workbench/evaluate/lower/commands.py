"""Lowers commands. Where they make choices, the states that they may lead to go through bags.

A state is a tuple of the variables that the commands may have changed and that may still be read.
Going on only once from equal states is sound because nothing else tells their futures apart.

Throughout, `then` emits what follows in one state. It reads the variables, and assigns to none.
Only that of `run` does more than put the state into a bag, so no other needs a bag before it.
"""

import operator
from collections.abc import Callable, Sequence
from functools import partial
from typing import assert_never

from workbench.evaluate import kernel
from workbench.evaluate.kernel import Bag
from workbench.evaluate.lower import choices, cycles, searches, taking, values
from workbench.evaluate.lower.context import Lowering
from workbench.evaluate.lower.emitter import Action, Emitter, Use
from workbench.language import build, tree
from workbench.language.build import ref
from workbench.language.source import NOWHERE
from workbench.language.traversal import assigned_variables
from workbench.language.tree import Command, Expr, Op, Variable
from workbench.language.types import BOOL, TupleType


class _States:
    """A new, empty bag of the values that some variables may have together."""

    def __init__(self, code: Emitter, variables: Sequence[Variable]) -> None:
        self._code = code
        self._variables = variables
        self.bag = code.new_bag(TupleType(tuple(variable.type for variable in variables)))

    def save(self) -> None:
        state = tree.Apply(self.bag.element, NOWHERE, Op.TUPLE, tuple(map(ref, self._variables)))
        self._code.emit(kernel.AddToBag(self.bag, state))

    def load_then(self, action: Action, state: Expr) -> None:
        for index, variable in enumerate(self._variables):
            self._code.assign(variable, build.field(state, index))
        action()

    def from_each(self, action: Action) -> None:
        self._code.each_in(self.bag, partial(self.load_then, action))


def run(lowering: Lowering, node: tree.Run, then: Action) -> None:
    """The rule for `Lowering.run`. The empty block keeps a choice from being the last command."""
    commands = *node.commands, tree.Block(NOWHERE, ())
    _sequence(lowering, commands, lowering.facts.free(node.result), then)


def _execute(lowering: Lowering, command: Command) -> None:
    """Emit a command that makes no choice."""
    code = lowering.code
    match command:
        case tree.Block():
            for inner in command.commands:
                _execute(lowering, inner)
        case tree.Declare() | tree.Assign():
            if command.value is None:
                code.emit(kernel.Havoc(command.variable))
            else:
                code.assign(command.variable, lowering.value(command.value))
        case tree.Evaluate():
            values.perform(lowering, command.expression)
        case tree.While():
            with cycles.one_run(code, command):
                code.break_unless(lowering.value(command.condition))
                _execute(lowering, command.body)
        case tree.Branch(condition=subject) | tree.Switch(subject=subject):
            _dispatch(lowering, command, lambda c: _execute(lowering, c), lowering.value(subject))
        case tree.Pick():
            fits, none = (partial(_execute, lowering, c) for c in (command.then, command.otherwise))
            taking.take_one(lowering, command.binder, command.taking, fits, none)
        case tree.BinderLoop():
            raise AssertionError("preparing makes a `while` of every loop")
        case _:
            assert_never(command)


def _dispatch(
    lowering: Lowering,
    command: tree.Branch | tree.Switch,
    lower: Callable[[Command], None],
    subject: Expr,
) -> None:
    """Emit the branches or cases, each with `lower`, given the value that selects one."""
    if isinstance(command, tree.Switch):
        bodies = [partial(lower, case.body) for case in command.cases]
        values.switch(lowering, command.cases, bodies, command.span, subject)
        return
    with lowering.code.when(subject) as statement:
        lower(command.then)
    with lowering.code.block(statement.otherwise):
        lower(command.otherwise)


def _explore(lowering: Lowering, command: Command, then: Action) -> None:
    """Emit `then`, maybe several times, so that it runs in each state after the command."""
    if not lowering.facts.chooses(command):
        _execute(lowering, command)
        then()
        return
    match command:
        case tree.Block():
            _sequence(lowering, command.commands, frozenset(), then)
        case tree.Declare() | tree.Assign():
            assert command.value is not None
            _assign_each(lowering, command.variable, command.value, then)
        case tree.Evaluate():
            lowering.into(command.expression, lambda _: None)
            then()
        case tree.Branch(condition=subject) | tree.Switch(subject=subject):
            go_on = partial(_dispatch, lowering, command, lambda c: _explore(lowering, c, then))
            if lowering.facts.chooses(subject):
                _fork(lowering.code, lowering.collected(subject), command, go_on)
            else:
                go_on(lowering.value(subject))
        case tree.Pick():
            _pick(lowering, command, then)
        case tree.While():
            _loop(lowering, command, then)
        case tree.BinderLoop():
            raise AssertionError("preparing makes a `while` of every loop")
        case _:
            assert_never(command)


def _assign_each(lowering: Lowering, variable: Variable, value: Expr, then: Action) -> None:
    """The values that depend on the variable must all be found before it gets the first."""
    assign = partial(searches.assign_then, lowering, variable, then)
    if variable not in lowering.facts.free(value) or choices.ends_in_its_call(lowering, value):
        lowering.into(value, assign)
    else:
        lowering.code.each_in(lowering.collected(value), assign)


def _fork(code: Emitter, bag: Bag, command: Command, use: Use) -> Action:
    """Emit `use` for each value, each time from the present state. Gives a way back to it."""
    saved = {v: code.temporary(v.type, ref(v)) for v in assigned_variables(command)}

    def restore() -> None:
        for variable, copy in saved.items():
            code.assign(variable, ref(copy))

    def from_saved(value: Expr) -> None:
        restore()
        use(value)

    code.each_in(bag, from_saved)
    return restore


def _pick(lowering: Lowering, command: tree.Pick, then: Action) -> None:
    code = lowering.code
    picks = _States(code, command.binder.variables)
    none = code.temporary(BOOL, build.FALSE)
    choices.choose(lowering, command, picks.save, lambda: code.assign(none, build.TRUE))
    picked = partial(_explore, lowering, command.then, then)
    restore = _fork(code, picks.bag, command, partial(picks.load_then, picked))
    with code.when(ref(none)):
        restore()
        _explore(lowering, command.otherwise, then)


def _loop(lowering: Lowering, loop: tree.While, then: Action) -> None:
    """Go round by round for all states at once, so that orders that agree so far go on as one."""
    code, variables = lowering.code, assigned_variables(loop)
    states = _States(code, variables)
    states.save()
    with cycles.all_runs(code, loop, states.bag, variables):
        following = _States(code, variables)

        def advance() -> None:
            with code.when(lowering.value(loop.condition)) as statement:
                _explore(lowering, loop.body, following.save)
            with code.block(statement.otherwise):
                then()

        states.from_each(advance)
        code.emit(kernel.BreakIfEmpty(following.bag), kernel.SwapBags(states.bag, following.bag))


def _sequence(
    lowering: Lowering, commands: Sequence[Command], needed: frozenset[Variable], then: Action
) -> None:
    """Emit the commands, and `then`: once, unless the last command chooses. `needed` are the
    variables declared here that it reads.

    After each other command that chooses, the states are collected, and the next stretch of
    commands runs in a loop over them.
    """
    ends = [end for end, c in enumerate(commands[:-1], start=1) if lowering.facts.chooses(c)]
    outer = assigned_variables(tree.Block(NOWHERE, tuple(commands))) if ends else []
    in_each_state: Callable[[Action], None] = operator.call  # at first there is only one
    start = 0
    for end in ends:
        read_later = needed.union(*map(lowering.facts.free, commands[end:]))
        declared = [c.variable for c in commands[:end] if isinstance(c, tree.Declare)]
        states = _States(lowering.code, outer + [v for v in declared if v in read_later])
        in_each_state(partial(_stretch, lowering, commands[start:end], states.save))
        in_each_state, start = states.from_each, end
    in_each_state(partial(_stretch, lowering, commands[start:], then))


def _stretch(lowering: Lowering, commands: Sequence[Command], then: Action) -> None:
    """Emit commands of which only the last may choose."""
    for command in commands[:-1]:
        _execute(lowering, command)
    _explore(lowering, commands[-1], then)
