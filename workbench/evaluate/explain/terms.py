"""Why an expression has a result: its parts, with choices made so that they lead to it."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import TypeVar

from workbench.evaluate.explain.frames import Frame, Result, Stop, shown, text_of
from workbench.evaluate.explain.nodes import Node, Role
from workbench.language import build, tree
from workbench.language.traversal import children, map_children
from workbench.language.tree import Expr, FaultKind, Fold, Op, Variable
from workbench.language.types import BoolType, Value

_Case = TypeVar("_Case", tree.Case, tree.CommandCase)


class Terms:
    """Binders and calls have modules of their own, which in turn need terms."""

    def __init__(self) -> None:
        self.unfolders: dict[type, Callable[..., list[Node]]] = {
            tree.Junction: self.junction,
            tree.If: self._conditional,
            tree.Let: self._let,
            tree.Match: self._match,
            tree.Assert: self._assertion,
            tree.Cast: self._cast,
            tree.Fail: lambda *_: [],
        }

    def node(
        self, frame: Frame, expression: Expr, result: Result, deciding: bool = False, lead: str = ""
    ) -> Node:
        expression = _visible(expression, result)
        failed = isinstance(result, Stop)

        def unfold() -> list[Node]:
            return self.parts(frame, expression, result)

        return Node(
            text_of(expression),
            shown(result, expression.type),
            expression.span,
            deciding or failed,
            unfold if failed or _has_parts(expression) else None,
            _role(expression),
            lead,
        )

    def parts(self, frame: Frame, expression: Expr, result: Result) -> list[Node]:
        expression = _visible(expression, result)
        unfolder = self.unfolders.get(expression.__class__, self._operator)
        return with_reason(unfolder(frame, expression, result), result)

    def clause(self, frame: Frame, formula: Expr, lead: str) -> Node:
        """A formula that must be true under all choices; it is deciding if it isn't."""
        result = frame.closest(formula, False)
        return self.node(frame, formula, result, result is not True, lead)

    def operands(
        self, frame: Frame, expression: Expr, operands: Sequence[Expr], result: Result
    ) -> list[Result]:
        """What the operands of a strict form come to, up to the first error."""
        options = []
        for operand in operands:
            options.append(frame.results(operand))
            if isinstance(options[-1][0], Stop):
                return [results[0] for results in options]
        if all(len(results) == 1 for results in options):
            return [results[0] for results in options]
        holes = [Variable("operand", operand.type) for operand in operands]
        fillers = iter(holes)
        shape = map_children(expression, lambda _: build.ref(next(fillers)))
        for values in product(*options):
            if frame.given(dict(zip(holes, values, strict=True))).allows(shape, result):
                return list(values)
        return [results[0] for results in options]

    def junction(self, frame: Frame, junction: tree.Junction, result: Result) -> list[Node]:
        """The operands as far as they are evaluated."""
        nodes, final = [], junction.connective != "∧"  # the value that ends it early
        for index, operand in enumerate(junction.operands):
            ending = final and not (junction.connective == "⇒" and index == 0)
            wanted = (ending, not ending) if result is final else (not ending, ending)
            value = frame.closest(operand, *wanted)
            ends = isinstance(value, Stop) or value is ending
            all_count = result is (not final) and not (junction.connective == "⇒" and index == 0)
            nodes.append(self.node(frame, operand, value, ends or all_count))
            if ends:
                break
        return nodes

    def _operator(self, frame: Frame, expression: Expr, result: Result) -> list[Node]:
        operands = [part for part in children(expression) if isinstance(part, Expr)]
        values = self.operands(frame, expression, operands, result)
        passes_on = _role(expression) is Role.CONNECTIVE and not isinstance(result, Stop)
        return [
            self.node(frame, operand, value, passes_on)
            for operand, value in zip(operands, values, strict=False)
            if not is_plain(operand)
        ]

    def _cast(self, frame: Frame, cast: tree.Cast, result: Stop) -> list[Node]:
        (value,) = self.operands(frame, cast, [cast.value], result)
        if isinstance(value, Stop):
            return self.parts(frame, cast.value, value)
        return [self.node(frame, cast.value, value)]

    def _conditional(self, frame: Frame, node: tree.If, result: Result) -> list[Node]:
        tests = frame.results(node.condition)
        if isinstance(tests[0], Stop):
            return [self.node(frame, node.condition, tests[0], lead="if ")]
        arms = {True: ("then ", node.then), False: ("else ", node.otherwise)}
        test = next((t for t in tests[1:] if frame.allows(arms[t][1], result)), tests[0])
        lead, arm = arms[test]
        return [
            self.node(frame, node.condition, test, is_plain(arm), "if "),
            self.node(frame, arm, result, True, lead),
        ]

    def _let(self, frame: Frame, node: tree.Let, result: Result) -> list[Node]:
        lead, values = f"let {node.variable.name} = ", frame.results(node.value)
        if isinstance(values[0], Stop):
            return [self.node(frame, node.value, values[0], lead=lead)]
        options = (frame.given({node.variable: value}) for value in values[1:])
        first = frame.given({node.variable: values[0]})
        inner = next((option for option in options if option.allows(node.body, result)), first)
        definition = self.node(frame, node.value, inner.values[node.variable], lead=lead)
        if isinstance(node.body, tree.Let):
            return [definition, *self._let(inner, node.body, result)]
        return [definition, self.node(inner, node.body, result, True)]

    def _match(self, frame: Frame, node: tree.Match, result: Result) -> list[Node]:
        values = frame.results(node.subject)
        for value in () if isinstance(values[0], Stop) else values:
            found = fitting_case(frame, node.cases, value)
            if found is None and isinstance(result, Stop):
                return [self.node(frame, node.subject, value, lead="match ")]
            if found and found[0].allows(found[1].body, result):
                inner, case = found
                return [
                    self.node(frame, node.subject, value, lead="match "),
                    self.node(inner, case.body, result, True, f"{pattern_text(case.pattern)} -> "),
                ]
        return [self.node(frame, node.subject, values[0], lead="match ")]

    def _assertion(self, frame: Frame, node: tree.Assert, result: Result) -> list[Node]:
        if node.fault.kind is FaultKind.UNASSIGNED:
            return []
        condition = self.clause(frame, node.condition, "assert ")
        if condition.deciding or node.body is build.NOTHING:
            return [condition]
        return [condition, self.node(frame, node.body, result, True)]


def with_reason(nodes: list[Node], result: Result) -> list[Node]:
    """An error that none of the parts accounts for is the whole's own."""
    if isinstance(result, Stop) and not any(node.deciding for node in nodes):
        return [*nodes, reason(result)]
    return nodes


def reason(error: Stop) -> Node:
    return Node(error.message, span=error.span, deciding=True)


def fitting_case(frame: Frame, cases: Sequence[_Case], term: Value) -> tuple[Frame, _Case] | None:
    for case in cases:
        constructor = case.pattern.constructor
        if constructor is None or constructor.tag == term[0]:
            return frame.given(dict(zip(case.pattern.variables, term[1:], strict=False))), case
    return None


def pattern_text(pattern: tree.Pattern) -> str:
    names = ",".join(variable.name for variable in pattern.variables)
    return (pattern.constructor.name if pattern.constructor else "_") + (names and f"({names})")


def is_plain(expression: Expr) -> bool:
    """Whether its text is its value."""
    match _visible(expression, None):
        case tree.Literal(name=None) | tree.Apply(op=Op.NEG, operands=(tree.Literal(name=None),)):
            return not isinstance(expression, tree.Cast)
        case tree.Construct(arguments=()):
            return True
    return False


def _visible(expression: Expr, result: Result) -> Expr:
    """Without the wrappers that have no part in its result."""
    match expression:
        case tree.Always(formula=inner) | tree.Apply(op=Op.RETYPE, operands=(inner,)):
            return _visible(inner, result)
        case _ if isinstance(result, Stop):
            return expression
        case tree.Cast(value=inner) | tree.Print(body=inner):
            return _visible(inner, result)
        case tree.Assert() if expression.fault.kind is FaultKind.UNASSIGNED:
            return _visible(expression.body, result)
    return expression


def _has_parts(expression: Expr) -> bool:
    if isinstance(expression, tree.Apply | tree.Construct | tree.Field | tree.WithField):
        return not all(is_plain(part) for part in children(expression) if isinstance(part, Expr))
    return not isinstance(expression, tree.Ref | tree.Literal | tree.Check)


def _role(expression: Expr) -> Role:
    match expression:
        case tree.Ref() | tree.Literal():
            return Role.VARIABLE
        case tree.Call():
            return Role.CALL
        case tree.Junction() | tree.Assert():
            return Role.CONNECTIVE
        case tree.If() | tree.Let() | tree.Match() | tree.Choose():
            return Role.CONNECTIVE if isinstance(expression.type, BoolType) else Role.TERM
        case tree.Apply(op=Op.NOT | Op.IFF) | tree.Quantified(fold=Fold.FORALL | Fold.EXISTS):
            return Role.CONNECTIVE
    return Role.TERM
