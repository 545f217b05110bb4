"""Calls: inlined, or as calls of a `define-fun` for the value and one for its definedness.

A recursive operation is translated again for each smaller set of argument types and measure that
it is called with. That ends where a type or the measure has nothing left. Where neither shrinks,
the call that is too deep is cut off.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice

from workbench.language import tree, types
from workbench.language.tree import Operation
from workbench.language.types import IntType, Type
from workbench.smt import terms
from workbench.smt.budget import RECURSION_DEPTH
from workbench.smt.encoding import layout
from workbench.smt.encoding.conversion import convert
from workbench.smt.encoding.integers import number
from workbench.smt.encoding.symbolic import LazySet, Symbolic
from workbench.smt.problem import Definition
from workbench.smt.script import Unsupported
from workbench.smt.terms import FALSE, TRUE, Term
from workbench.smt.translation.cuts import cut_call
from workbench.smt.translation.frame import CallFrame
from workbench.smt.translation.measures import measured
from workbench.smt.translation.partial import Fatal, Partial, failure

_Instantiate = Callable[[Sequence[Term]], Partial]
"""Applies the definitions of an operation to arguments."""


def call(frame: CallFrame, node: tree.Call, fatal: Fatal) -> Partial:
    arguments, ok = frame.evaluate_all(node.arguments)
    if ok is FALSE:
        return failure(node.type)
    if node.direct:
        return run(frame, node.operation, arguments, fatal, direct=True).after(ok)
    return invoke(frame, node.operation, arguments, fatal).after(ok)


def invoke(
    frame: CallFrame, operation: Operation, arguments: Sequence[Symbolic], fatal: Fatal = None
) -> Partial:
    """An ordinary call on arguments that are of the parameters' types.

    Calls of one *shape*, which is the operation and the types of what it is passed, share their
    definitions. Inlined calls share their terms if they have the same arguments and reach no
    choice. A call that reaches one is always inlined where a scenario or a scope is to collect it.
    """
    shared = frame.shared
    cycle = shared.effects.cycle(operation)  # no other enclosing operation can be called again
    measures = {o: values for o, values in frame.measures.items() if o in cycle}
    frame = replace(frame, measures=measures)
    passed = [*arguments, *(value for values in measures.values() for value in values)]
    wanted = _parameter_types(frame, operation, passed)
    shape = (operation, tuple(measures), wanted)
    if shared.active[shape] >= shared.unrolling.depth.calls:
        return cut_call(frame, operation.name, operation.result.type)
    key = (*shape, shared.active[shape])
    has_choice = shared.has_choice(operation)
    is_collected = has_choice and (frame.scenario or frame.scope)
    with _entering(frame, operation, shape):
        if not shared.options.inline_definitions and not is_collected:
            return _through_definition(frame, operation, passed, wanted, key)
        if has_choice:
            return run(frame, operation, arguments, fatal)
        inlined = (key, fatal, *(v if isinstance(v, LazySet) else (v.type, v.term) for v in passed))
        if inlined not in shared.inlined_calls:
            shared.inlined_calls[inlined] = run(frame, operation, arguments, fatal)
        return shared.inlined_calls[inlined]


def _parameter_types(
    frame: CallFrame, operation: Operation, passed: Sequence[Symbolic]
) -> tuple[Type, ...]:
    """A recursive call keeps the types that its arguments have, so that they can shrink."""
    if frame.shared.effects.is_recursive(operation):
        return tuple(value.type for value in passed)
    return tuple(layout.plain(parameter.type) for parameter in operation.parameters)


@contextmanager
def _entering(frame: CallFrame, operation: Operation, shape: Hashable) -> Iterator[None]:
    active = frame.shared.active
    if active[operation] >= RECURSION_DEPTH:
        raise Unsupported(
            f"the recursion of `{operation.name}` may go over {RECURSION_DEPTH:,} deep"
        )
    active.update((operation, shape))
    yield
    active.subtract((operation, shape))


def run(
    frame: CallFrame,
    operation: Operation,
    arguments: Sequence[Symbolic],
    fatal: Fatal = None,
    direct: bool = False,
) -> Partial:
    """The operation's clauses and body, on these very arguments.

    `requires` and the measures are evaluated under the measure of the enclosing call, and the body
    and `ensures` under the new one.
    """
    inner = replace(frame, values=dict(zip(operation.parameters, arguments, strict=True)))
    ok = TRUE if direct else inner.all_hold(operation.requires)
    if operation.measures:
        measures, decrease = measured(inner, operation.measures, frame.measures.get(operation))
        ok = terms.and_(ok, decrease)
        inner = replace(inner, measures={**frame.measures, operation: measures})
    if ok is FALSE:
        return failure(operation.result.type)
    body = operation.body if direct else operation.seen_body
    is_theorem = operation.kind == "theorem"
    if is_theorem:
        fatal = False  # a false theorem is an error, wherever it is called
    elif operation.ensures:
        fatal = None  # the postcondition must see the true result
    result = inner.evaluate(body, fatal)
    inner.name(operation.result, result.value)
    if is_theorem:
        result = Partial(Symbolic(types.BOOL, TRUE), result.holds())
    # A result that was chosen to meet the postcondition does meet it.
    ensured = TRUE if body is operation.contract else inner.all_hold(operation.ensures)
    return Partial(result.value, terms.and_(ok, result.ok, ensured))


def _through_definition(
    frame: CallFrame,
    operation: Operation,
    passed: Sequence[Symbolic],
    wanted: Sequence[Type],
    key: Hashable,
) -> Partial:
    """A call of `define-fun`s.

    If the operation's value depends on no choice, all calls share them, and with them the choices
    in its clauses. That is sound because such a choice can only cause an error, and one error at
    one call is all that the solver needs to find.
    """
    arguments = [convert(value, type) for value, type in zip(passed, wanted, strict=True)]
    calls = frame.shared.defined_calls
    if not frame.shared.effects.chooses(tree.Call(types.UNIT, operation.span, operation, ())):
        if key not in calls:
            calls[key] = _define(frame, operation, wanted, [], [])
        return calls[key](arguments)
    # Each call chooses afresh: it gets its own definition, which is told all bound variables.
    given = [None if isinstance(value, LazySet) else value.term for value in passed]
    bound_positions = [given.index(variable) for variable in frame.bound if variable in given]
    others = [variable for variable in frame.bound if variable not in given]
    return _define(frame, operation, wanted, bound_positions, others)([*arguments, *others])


def _define(
    frame: CallFrame,
    operation: Operation,
    wanted: Sequence[Type],
    bound_positions: Sequence[int],
    others: Sequence[Term],
) -> _Instantiate:
    """Define the operation's value and its definedness, for parameters of the `wanted` types.

    The choices inside must be able to differ for all values of the bound variables around the call.
    Those that are arguments anyway are at `bound_positions`; the `others` become extra parameters.
    """
    problem = frame.shared.problem
    names = [parameter.name for parameter in operation.parameters]
    names += ["measure"] * (len(wanted) - len(names))
    parameters = [
        problem.new_variable(name, operation.span, type)
        for name, type in zip(names, wanted, strict=True)
    ]
    extra = [problem.twin(variable) for variable in others]
    values = (_settled(Symbolic(type, p)) for type, p in zip(wanted, parameters, strict=True))
    arguments = list(islice(values, len(operation.parameters)))
    measures = {o: tuple(islice(values, len(own))) for o, own in frame.measures.items()}
    bound = (*(parameters[position] for position in bound_positions), *extra)
    result = run(CallFrame(frame.shared, {}, bound, measures), operation, arguments)

    def function(name: str, body: Term, comment: str) -> Callable[[Sequence[Term]], Term]:
        if terms.is_constant(body):
            return lambda _: body
        free = terms.free_symbols(body)
        used = {i: p for i, p in enumerate([*parameters, *extra]) if p in free}
        own = tuple(used.values())
        symbol = terms.symbol(name, terms.sort_of(body), own)
        problem.definitions[symbol] = Definition(own, body, comment, operation.span)
        return lambda given: terms.call(symbol, [given[position] for position in used])

    name = operation.name
    value = function(name, result.value.term, f"{operation.kind} {name}")
    ok = function(f"{name}.defined", result.ok, f"whether {name} ends without an error")
    return lambda given: Partial(Symbolic(result.value.type, value(given)), ok(given))


def _settled(value: Symbolic) -> Symbolic:
    """A parameter whose type has just one number is that number, so that tests on it fold."""
    type = value.type
    return number(type.low) if isinstance(type, IntType) and type.low == type.high else value
