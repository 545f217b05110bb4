"""The conditions of commands, and the state that they leave."""

from collections.abc import Callable, Sequence
from typing import assert_never

from workbench.goals.conditions import cases
from workbench.goals.conditions.expressions import ExpressionConditions
from workbench.goals.conditions.loops import LoopConditions
from workbench.goals.conditions.merging import Arm, merge, placeholder
from workbench.goals.conditions.path import Bindings, SymbolicPath
from workbench.language import build, tree
from workbench.language.tree import Command, CommandCase, Expr, Variable

_Action = Callable[[Bindings], None]


class CommandConditions:
    """Executes commands symbolically. Its methods update the `state` that they are given."""

    def __init__(self, path: SymbolicPath, expressions: ExpressionConditions) -> None:
        self._path = path
        self._expressions = expressions
        self._loops = LoopConditions(path, expressions, self._run)

    def result(self, body: Expr, arguments: Bindings) -> Expr:
        """States the conditions of an operation's body, and gives its value."""
        if isinstance(body, tree.Run):
            return self._expressions.evaluate(body.result, self.state_after(body, arguments))
        return self._expressions.evaluate(body, dict(arguments))

    def state_after(self, body: tree.Run, before: Bindings) -> Bindings:
        """States the conditions of a body's commands, and gives the state that they leave."""
        state = dict(before)
        for command in body.commands:
            self._run(command, state)
        return state

    def _run(self, command: Command, state: Bindings) -> None:
        expressions = self._expressions
        match command:
            case tree.Block():
                for inner in command.commands:
                    self._run(inner, state)
            case tree.Declare() | tree.Assign():
                state[command.variable] = self._new_value(command.variable, command.value, state)
            case tree.Evaluate():
                expressions.clause(command.expression, state)
            case tree.Branch():
                test = expressions.test(command.condition, state)
                self._either(test, self._doing(command.then), self._doing(command.otherwise), state)
            case tree.Switch():
                self._switch(expressions.subject(command, state), command.cases, state)
            case tree.Pick():
                self._pick(command, state)
            case tree.While() | tree.BinderLoop():
                self._loops.run(command, state)
            case _:
                assert_never(command)

    def _new_value(self, variable: Variable, value: Expr | None, state: Bindings) -> Expr:
        name, type = variable.name, variable.type
        if value is None:
            return placeholder(type)
        new = self._expressions.evaluate(value, state)
        return self._path.define(name, type, new, numbered=variable.mutable)

    def _doing(self, command: Command) -> _Action:
        return lambda state: self._run(command, state)

    def _either(self, test: Expr, then: _Action, otherwise: _Action, state: Bindings) -> None:
        """Executes both arms of a branch, and merges the states that they leave."""
        arms = []
        for guard, action in ((test, then), (build.negation(test), otherwise)):
            inner = dict(state)
            with self._path.collect():
                self._path.assume(guard)
                with self._path.collect() as steps:
                    action(inner)
            arms.append(Arm(steps, inner))
        state.update(merge(self._path, test, arms[0], arms[1], state))

    def _switch(self, subject: Expr, remaining: Sequence[CommandCase], state: Bindings) -> None:
        """Treats the cases as a chain of branches. One is known to fit, so the last has no test."""
        if not remaining:
            return
        case, rest = remaining[0], remaining[1:]

        def take(inner: Bindings) -> None:
            inner.update(cases.parts(self._path, subject, case.pattern))
            self._run(case.body, inner)

        if rest:
            test = cases.fits(subject, case.pattern)
            self._either(test, take, lambda inner: self._switch(subject, rest, inner), state)
        else:
            take(state)

    def _pick(self, command: tree.Pick, state: Bindings) -> None:
        def take(inner: Bindings) -> None:
            with self._path.stated_elsewhere():
                inner.update(self._expressions.enter(command.binder, inner))
            self._run(command.then, inner)

        some_fit = self._expressions.inhabited(command.binder, state, command.span)
        found = self._path.resolve_choices(some_fit, "test")
        self._either(found, take, self._doing(command.otherwise), state)
