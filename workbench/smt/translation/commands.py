"""Commands change the frame's values; where paths meet, each variable is one value or the other."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import assert_never

from workbench.language import tree
from workbench.smt import terms
from workbench.smt.encoding import layout, sets
from workbench.smt.terms import FALSE, TRUE, Term
from workbench.smt.translation.choices import pick
from workbench.smt.translation.frame import CallFrame
from workbench.smt.translation.logic import fitting_cases
from workbench.smt.translation.loops import unroll
from workbench.smt.translation.partial import Fatal, Partial, failure


def procedure(frame: CallFrame, node: tree.Run, fatal: Fatal) -> Partial:
    ok = _sequence(frame, node.commands)
    return failure(node.type) if ok is FALSE else frame.evaluate(node.result, fatal).after(ok)


def _sequence(frame: CallFrame, commands: Sequence[tree.Command]) -> Term:
    return terms.all_(_execute(frame, command) for command in commands)


def _execute(frame: CallFrame, command: tree.Command) -> Term:
    """Change the frame's values as the command does, and give whether it has no error."""
    match command:
        case tree.Block():
            return _sequence(frame, command.commands)
        case tree.Declare() | tree.Assign():
            if command.value is None:
                frame.values[command.variable] = sets.anything(layout.plain(command.variable.type))
                return TRUE
            value, ok = frame.evaluate(command.value)
            frame.name(command.variable, value)
            return ok
        case tree.Evaluate():
            return frame.evaluate(command.expression).ok
        case tree.Branch():
            return _two_ways(frame, frame.evaluate(command.condition), command)
        case tree.Pick():
            return _two_ways(frame, pick(frame, command.binder, command.span), command)
        case tree.Switch():
            subject, ok = frame.evaluate(command.subject)
            cases = list(fitting_cases(frame, subject, command.cases))
            return terms.and_(ok, _switch(frame, iter(cases)))
        case tree.While() | tree.BinderLoop():
            return unroll(frame, command, _execute)
    assert_never(command)


def _two_ways(frame: CallFrame, condition: Partial, command: tree.Branch | tree.Pick) -> Term:
    ok = _fork(frame, condition.truth, command.then, lambda f: _execute(f, command.otherwise))
    return terms.and_(condition.ok, ok)


def _switch(frame: CallFrame, cases: Iterator[tuple[Term, tree.CommandCase]]) -> Term:
    for test, case in cases:
        return _fork(frame, test, case.body, lambda rest: _switch(rest, cases))
    return FALSE


def _fork(
    frame: CallFrame, condition: Term, then: tree.Command, otherwise: Callable[[CallFrame], Term]
) -> Term:
    """Run both ways on copies of the values, and merge the variables that can be assigned."""
    if terms.is_constant(condition):
        return _execute(frame, then) if condition is TRUE else otherwise(frame)
    first, second = (replace(frame, values=dict(frame.values)) for _ in range(2))
    first_ok, second_ok = _execute(first, then), otherwise(second)
    taken = condition
    if first_ok is FALSE or second_ok is FALSE:  # nothing reads the values of a way that fails
        taken = terms.truth(first_ok is not FALSE)
    for variable in [variable for variable in frame.values if variable.mutable]:
        frame.name(variable, sets.either(taken, first.values[variable], second.values[variable]))
    return terms.ite(condition, first_ok, second_ok)
