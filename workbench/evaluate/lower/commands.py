"""Lowers commands. Where they make choices, the states that they may lead to go through bags."""

import operator
from collections.abc import Callable, Sequence
from functools import partial

from workbench.evaluate import kernel
from workbench.evaluate.kernel import Put
from workbench.evaluate.lower.base import Use
from workbench.evaluate.lower.choices import Choices
from workbench.language import build, tree
from workbench.language.build import ref
from workbench.language.source import NOWHERE
from workbench.language.traversal import assigned_variables
from workbench.language.tree import Command, Expr, Op, Variable
from workbench.language.types import BOOL, TupleType

_Next = Callable[[], None]
"""Emits what follows in one state. It reads the variables, and assigns to none of them."""


class Commands(Choices):
    def run(self, node: tree.Run, use: _Next) -> None:
        self._sequence(node.commands, self.facts.free(node.result), use)

    def _execute(self, command: Command) -> None:
        """For a command that makes no choice."""
        match command:
            case tree.Block():
                for inner in command.commands:
                    self._execute(inner)
            case tree.Declare(value=None):
                self.emit(Put(command.variable, kernel.Unset(command.variable.type, NOWHERE)))
            case tree.Declare(value=tree.ExprNode() as value) | tree.Assign(value=value):
                self.emit(Put(command.variable, self.value(value)))
            case tree.Evaluate():
                self.value(command.expression)
            case tree.While():
                with self.block() as body:
                    self._unless(self.value(command.condition), lambda: self.emit(kernel.Stop()))
                    self._execute(command.body)
                self.emit(kernel.Repeat(body))
            case tree.Branch(condition=subject) | tree.Switch(subject=subject):
                self._dispatch(command, self._execute, self.value(subject))

    def _dispatch(
        self, command: tree.Branch | tree.Switch, lower: Callable[[Command], None], subject: Expr
    ) -> None:
        if isinstance(command, tree.Switch):
            bodies = [partial(lower, case.body) for case in command.cases]
            self.switch(subject, command.cases, bodies, command.span)
            return
        with self.when(subject) as statement:
            lower(command.then)
        with self.block(statement.otherwise):
            lower(command.otherwise)

    def _explore(self, command: Command, then: _Next) -> None:
        """Emit `then`, maybe several times, so that it runs in each state after the command."""
        if not self.facts.chooses(command):
            self._execute(command)
            then()
            return
        match command:
            case tree.Block():
                self._sequence(command.commands, frozenset(), then)
            case tree.Declare(value=tree.ExprNode() as value) | tree.Assign(value=value):
                put = partial(self._put, command.variable, then=then)
                self.each_in(self.collected(value), put)
            case tree.Evaluate():
                self.into(command.expression, lambda _: None)
                then()
            case tree.Branch(condition=subject) | tree.Switch(subject=subject):
                go_on = partial(self._dispatch, command, partial(self._explore, then=then))
                if self.facts.chooses(subject):
                    self._fork(self.collected(subject), command, go_on)
                else:
                    go_on(self.value(subject))
            case tree.Pick():
                self._pick(command, then)
            case tree.While():
                self._loop(command, then)

    def _fork(self, bag: Variable, command: Command, use: Use) -> Callable[[], None]:
        """Emit `use` for each value, each time from the present state. Gives a way back to it."""
        saved = {v: self.temporary(v.type, ref(v)) for v in assigned_variables(command)}

        def restore() -> None:
            self.emit(*(Put(variable, ref(copy)) for variable, copy in saved.items()))

        def from_saved(value: Expr) -> None:
            restore()
            use(value)

        self.each_in(bag, from_saved)
        return restore

    def _pick(self, command: tree.Pick, then: _Next) -> None:
        variables = command.binder.variables
        picks = self._new_states(variables)
        none = self.temporary(BOOL, build.FALSE)
        self.choose(
            command.binder,
            partial(self._save, picks, variables),
            lambda: self.emit(Put(none, build.TRUE)),
        )

        def picked(values: Expr) -> None:
            self._load(variables, values)
            self._explore(command.then, then)

        restore = self._fork(picks, command, picked)
        with self.when(ref(none)):
            restore()
            self._explore(command.otherwise, then)

    def _loop(self, loop: tree.While, then: _Next) -> None:
        """Round by round for all states at once, so that orders that agree so far go on as one."""
        variables = assigned_variables(loop)
        states = self._new_states(variables)
        self._save(states, variables)
        with self.block() as round_:
            following = self._new_states(variables)

            def advance(state: Expr) -> None:
                self._load(variables, state)
                with self.when(self.value(loop.condition)) as statement:
                    self._explore(loop.body, partial(self._save, following, variables))
                with self.block(statement.otherwise):
                    then()

            self.each_in(states, advance)
            self.emit(kernel.When(kernel.IsEmpty(BOOL, NOWHERE, ref(following)), [kernel.Stop()]))
            self.emit(kernel.Swap(states, following))
        self.emit(kernel.Repeat(round_))

    def _sequence(
        self, commands: Sequence[Command], needed: frozenset[Variable], then: _Next
    ) -> None:
        """Emits `then` once. `needed` are the variables declared here that it reads."""
        outer = assigned_variables(tree.Block(NOWHERE, tuple(commands)))
        resume: Callable[[_Next], None] = operator.call
        start = 0
        for end, command in enumerate(commands, start=1):
            if not self.facts.chooses(command):
                continue
            later = needed.union(*map(self.facts.free, commands[end:]))
            declared = [c.variable for c in commands[:end] if isinstance(c, tree.Declare)]
            variables = outer + [variable for variable in declared if variable in later]
            states = self._new_states(variables)
            save = partial(self._save, states, variables)
            resume(partial(self._stretch, commands[start:end], save))
            resume, start = partial(self._from_each, states, variables), end
        resume(partial(self._stretch, commands[start:], then))

    def _stretch(self, commands: Sequence[Command], then: _Next) -> None:
        """Commands of which only the last may choose."""
        for command in commands[:-1]:
            self._execute(command)
        if commands:
            self._explore(commands[-1], then)
        else:
            then()

    def _new_states(self, variables: Sequence[Variable]) -> Variable:
        return self.new_bag(TupleType(tuple(variable.type for variable in variables)))

    def _save(self, states: Variable, variables: Sequence[Variable]) -> None:
        assert isinstance(states.type, kernel.BagType)
        state = tree.Apply(states.type.element, NOWHERE, Op.TUPLE, tuple(map(ref, variables)))
        self.emit(kernel.Add(states, state))

    def _load(self, variables: Sequence[Variable], state: Expr) -> None:
        self.emit(*(Put(v, build.field(state, index)) for index, v in enumerate(variables)))

    def _from_each(self, states: Variable, variables: Sequence[Variable], action: _Next) -> None:
        def resume(state: Expr) -> None:
            self._load(variables, state)
            action()

        self.each_in(states, resume)
