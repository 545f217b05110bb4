"""Writes out every check as an `Assert`, and every operation as plain functions without clauses.

The measures of enclosing calls travel as extra arguments, so that all functions stay pure.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import Any

from workbench.evaluate.prepare import faults
from workbench.evaluate.prepare.cells import by_cells
from workbench.evaluate.prepare.counting import FiniteLoop
from workbench.evaluate.prepare.loops import plain_loop
from workbench.evaluate.prepare.matchings import by_counting
from workbench.evaluate.prepare.measures import EnclosingCalls, checked_measure
from workbench.evaluate.prepare.orders import in_one_order
from workbench.evaluate.prepare.outlining import Outlined, as_call
from workbench.evaluate.prepare.residues import as_congruence, by_residues
from workbench.language import build, tree
from workbench.language.build import FALSE, TRUE, ref
from workbench.language.call_graph import evaluated_operations
from workbench.language.definedness import membership, requirements
from workbench.language.effects import Effects
from workbench.language.intervals import element
from workbench.language.source import NOWHERE
from workbench.language.traversal import Node, map_children
from workbench.language.tree import Always, Assert, Expr, FaultKind, Fold, Operation, Variable
from workbench.language.types import BOOL, IntType


@dataclass(frozen=True)
class _Enclosing:
    """Whether a call of one operation is under way, and the parts of its measures."""

    started: Expr
    parts: tuple[Expr, ...]


_Context = dict[Operation, _Enclosing]


class Contracts:
    """Makes each plain function once, however many expressions call it."""

    def __init__(self, for_one_run: bool = False) -> None:
        self._for_one_run = for_one_run
        self._effects = Effects()
        self._declared_empty: set[Variable] = set()
        self._plain: dict[tuple[Operation, Hashable], Operation] = {}
        self._unfinished: list[tuple[Operation, Callable[[], Expr]]] = []

    def explicit(self, expression: Expr, enclosing: EnclosingCalls) -> Expr:
        """The expression with its checks written out, calling plain functions only."""
        context = {
            operation: _Enclosing(TRUE, tuple(map(build.number, chain(*measures))))
            for operation, measures in enclosing.items()
        }
        result: Expr = self._rewrite(context, expression)
        while self._unfinished:
            function, make_body = self._unfinished.pop()
            function.body = make_body()
        return result

    def _rewrite(self, context: _Context, node: Any) -> Any:
        def rewrite(child: Any) -> Any:  # Python 3.12 allows little recursion through `partial`
            return self._rewrite(context, child)

        if isinstance(node, tree.Ref | tree.Literal):
            return node
        if cheaper := self._cheaper(node):
            return rewrite(cheaper)
        if isinstance(node, tree.Loop) and not isinstance(node, FiniteLoop):
            block = plain_loop(node, self._declared_empty)
            assert isinstance(block, tree.Block)
            *before, loop = block.commands
            return replace(block, commands=(*map(rewrite, before), map_children(loop, rewrite)))
        node = map_children(node, rewrite)
        match node:
            case tree.Apply() if requirements(node, node.operands):
                return build.sharing(node.operands, partial(self._guarded, node))
            case tree.Declare(value=None) if node.variable.span != NOWHERE:
                self._declared_empty.add(node.variable)
            case Outlined():
                return as_call(node)
            case tree.Cast():
                return build.sharing([node.value], partial(self._guarded, node))
            case tree.Call():
                return build.sharing(node.arguments, partial(self._call, context, node))
            case tree.Check():
                arguments = (*node.constants, *([node.arguments] if node.arguments else []))
                return tree.Check(BOOL, node.span, self._validity(node), None, arguments)
            case tree.Assert() if node.fault.kind is FaultKind.ASSERTION and not node.fault.shown:
                fault = faults.about(FaultKind.ASSERTION, node.condition, node.fault.message)
                return replace(node, fault=replace(fault, span=node.fault.span))
        return node

    def _cheaper(self, node: Node) -> Node | None:
        """What means the same with less work, for the forms that explicit checks would hide."""
        match node:
            case tree.Apply(op=tree.Op.MOD):
                return by_residues(node)
            case tree.Apply(op=tree.Op.EQ | tree.Op.NE):
                return as_congruence(node)
            case tree.Quantified(fold=Fold.EXISTS):
                return by_counting(node, self._effects)
            case tree.Choose():
                return by_cells(node, self._effects)
            case tree.While() | tree.BinderLoop() if not (self._for_one_run and node.invariants):
                return in_one_order(node, self._effects)
        return None

    def _guarded(self, node: tree.Apply | tree.Cast, operands: list[Expr]) -> Expr:
        """A cast or a partial operator, behind assertions of what it requires."""
        if isinstance(node, tree.Cast):
            result = build.retype(operands[0], node.type)
        else:
            result = replace(node, operands=tuple(operands))
        for condition, fault in reversed(requirements(node, operands)):
            result = Assert(result.type, node.span, self._rewrite({}, condition), fault, result)
        return result

    def _function(
        self,
        operation: Operation,
        part: Hashable,
        parameters: Sequence[Variable],
        result: Variable,
        make_body: Callable[[], Expr],
    ) -> Operation:
        """The plain function for one part of an operation. Its body is made later, since it may
        call the function itself."""
        if (operation, part) not in self._plain:
            name, span = operation.name, operation.span
            function = Operation(name, "fun", span, tuple(parameters), result, TRUE)
            self._plain[operation, part] = function
            self._unfinished.append((function, make_body))
        return self._plain[operation, part]

    def _measured_partners(self, operation: Operation) -> list[Operation]:
        """The operations with a measure that it reaches and that reach it in turn. No other one
        can be under way, and then called again, while this one is evaluated."""
        partners = [other for other in self._effects.cycle(operation) if other.measures]
        return sorted(partners, key=lambda partner: partner.span)

    def _clause(
        self, context: _Context, operation: Operation, clause: Expr, arguments: list[Expr]
    ) -> Expr:
        """A call of the function for a `requires` or a part of a measure. These are evaluated
        before the call is under way, so the calls inside them are enclosed by the caller's."""
        is_recursive = not set(self._effects.cycle(operation)).isdisjoint(
            evaluated_operations(clause)
        )
        partners = self._measured_partners(operation) if is_recursive else []
        extra, inner = _context_parameters(partners, started=None)
        body = Always(BOOL, clause.span, clause) if clause in operation.requires else clause
        function = self._function(
            operation,
            ("clause", clause),
            [*operation.parameters, *extra],
            Variable("result", clause.type),
            partial(self._rewrite, inner, body),
        )
        return build.call(function, [*arguments, *_context_arguments(partners, context, None)])

    def _call(self, context: _Context, call: tree.Call, arguments: list[Expr]) -> Expr:
        """The checks of `requires` and the measures, and then the call of the operation's core."""
        operation = call.operation
        parts = [part for measure in operation.measures for part in measure.parts]
        values = [self._clause(context, operation, part, arguments) for part in parts]
        result = build.sharing(values, partial(self._measured_call, context, call, arguments))
        named = [(p.name, a) for p, a in zip(operation.parameters, arguments, strict=True)]
        message = f"the precondition of `{operation.name}` is false"
        fault = faults.with_values(FaultKind.PRECONDITION, call.span, message, named)
        for clause in () if call.direct else reversed(operation.requires):
            holds = self._clause(context, operation, clause, arguments)
            result = Assert(result.type, call.span, holds, fault, result)
        return result

    def _measured_call(
        self, context: _Context, call: tree.Call, arguments: list[Expr], now: list[Expr]
    ) -> Expr:
        operation = call.operation
        inside = context | {operation: _Enclosing(TRUE, tuple(now))}
        extra = _context_arguments(self._measured_partners(operation), inside, operation)
        core = self._core(operation, call.direct)
        result: Expr = build.call(core, [*arguments, *extra], call.span)
        enclosing = context.get(operation) or _Enclosing(FALSE, ())
        end = len(now)
        for measure in reversed(operation.measures):
            own = slice(end - len(measure.parts), end)
            before = enclosing.parts[own]
            result = checked_measure(measure, now[own], before, enclosing.started, result)
            end = own.start
        return result

    def _core(self, operation: Operation, direct: bool) -> Operation:
        """The function that evaluates an operation's body and checks its postconditions."""
        body = operation.body if direct else operation.seen_body
        extra, context = _context_parameters(self._measured_partners(operation), operation)

        def make_body() -> Expr:
            checked: Expr = self._rewrite(context, _with_postconditions(operation, body))
            return checked

        parameters = [*operation.parameters, *extra]
        return self._function(operation, ("core", body), parameters, operation.result, make_body)

    def _validity(self, check: tree.Check) -> Operation:
        """A function that is true without error exactly if the checked operation is valid. No
        call encloses those that it makes."""
        operation = check.operation
        constants = operation.parameters[: len(check.constants)]
        own = operation.parameters[len(constants) :]
        run = tree.Call(
            operation.result.type, NOWHERE, operation, tuple(map(ref, operation.parameters)), True
        )
        admitted = build.conjunction(Always(BOOL, f.span, f) for f in operation.requires)
        claim = build.implication(admitted, build.sharing([run], lambda _: TRUE))
        given = [Variable("given", check.arguments.type)] if check.arguments else []
        if check.arguments:
            item = Variable("arguments", element(check.arguments))
            values = build.unbundle(ref(item), len(own))
            for parameter, value in reversed(list(zip(own, values, strict=True))):
                claim = build.let(parameter, build.retype(value, parameter.type), claim)
                claim = build.conjunction([membership(value, parameter.type), claim])
            claim = build.quantified(Fold.FORALL, build.over(item, ref(given[0])), claim)
        elif own:
            claim = build.quantified(Fold.FORALL, tree.Binder(tuple(map(tree.Range, own))), claim)
        make_body = partial(self._rewrite, {}, Always(BOOL, NOWHERE, claim))
        parameters = [*constants, *given]
        part = "check", *(parameter.type for parameter in given)
        return self._function(operation, part, parameters, Variable("valid", BOOL), make_body)


def _context_parameters(
    partners: Sequence[Operation], started: Operation | None
) -> tuple[list[Variable], _Context]:
    """The extra parameters that carry the partners' measures, and the context that they make. One
    partner may be known to be `started`, and then needs no flag."""
    parameters: list[Variable] = []
    context: _Context = {}
    for partner in partners:
        flags = [] if partner is started else [Variable("started", BOOL)]
        parts = [Variable("measure", p.type) for m in partner.measures for p in m.parts]
        parameters += flags + parts
        context[partner] = _Enclosing(ref(flags[0]) if flags else TRUE, tuple(map(ref, parts)))
    return parameters, context


def _context_arguments(
    partners: Sequence[Operation], context: _Context, started: Operation | None
) -> list[Expr]:
    """The arguments for `_context_parameters`."""
    arguments: list[Expr] = []
    for partner in partners:
        enclosing = context.get(partner) or _not_started(partner)
        arguments += (
            enclosing.parts if partner is started else [enclosing.started, *enclosing.parts]
        )
    return arguments


def _not_started(operation: Operation) -> _Enclosing:
    types = (part.type for measure in operation.measures for part in measure.parts)
    return _Enclosing(FALSE, tuple(build.number(t.high) for t in types if isinstance(t, IntType)))


def _with_postconditions(operation: Operation, body: Expr) -> Expr:
    result = operation.result
    named = [(parameter.name, ref(parameter)) for parameter in operation.parameters]
    checks = []
    for clause in () if body is operation.contract else operation.ensures:
        message = f"the postcondition of `{operation.name}` is false"
        shown = [("result", ref(result)), *named]
        checks.append(
            (clause, faults.with_values(FaultKind.POSTCONDITION, clause.span, message, shown))
        )
    if operation.kind == "theorem":
        message = f"the theorem `{operation.name}` is false"
        fault = faults.with_values(FaultKind.FALSE_THEOREM, operation.span, message, named)
        checks.append((ref(result), fault))
    checked: Expr = ref(result)
    for condition, fault in reversed(checks):
        checked = Assert(result.type, body.span, condition, fault, checked)
    return build.let(result, body, checked, body.span) if checks else body
