"""The conditions under which an expression has a value."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import assert_never

from workbench.goals.conditions import cases
from workbench.goals.conditions.abstraction import Abstraction, result_name
from workbench.goals.conditions.path import MANY_OPERANDS, Bindings, Lemma, SymbolicPath
from workbench.goals.conditions.topics import OF_FAULT, Topic
from workbench.goals.formulas import exists
from workbench.language import build, tree
from workbench.language.definedness import is_exhaustive, requirements
from workbench.language.source import Span
from workbench.language.traversal import map_children, walk
from workbench.language.tree import (
    Apply,
    Binder,
    Call,
    Cast,
    Expr,
    FaultKind,
    Fold,
    Measure,
    Op,
    Variable,
)

_LazyForm = tree.Junction | tree.If | tree.Always | tree.Match | tree.Choose | tree.Quantified


class ExpressionConditions:
    """Evaluates expressions symbolically, and states a condition for each check on the way.

    `on_recursion` is told of each call that may lead back to the operation that is being verified.
    """

    def __init__(
        self, path: SymbolicPath, abstraction: Abstraction, on_recursion: Callable[[Call], None]
    ):
        self._path = path
        self._abstraction = abstraction
        self._on_recursion = on_recursion

    def evaluate(self, node: Expr, bindings: Bindings) -> Expr:
        """States the conditions of `node`, and gives its value in the variables of the path.

        A choice that is always reached becomes an input, so that counterexamples show it.
        """
        path = self._path
        if path.effects.is_pure(node):
            return self._abstraction.abstract(node, bindings)
        match node:
            case Apply() | Cast():
                return self._operator(node, bindings)
            case Call():
                return self._call(node, bindings)
            case tree.Let(variable=variable):
                value = self.evaluate(node.value, bindings)
                named = path.define(variable.name, variable.type, value)
                return self.evaluate(node.body, bindings | {variable: named})
            case tree.Choose(otherwise=None):
                self.possible(Topic.CHOICE_POSSIBLE, node.span, node.binder, bindings, chosen=True)
                with path.stated_elsewhere():
                    bindings = self.enter(node.binder, bindings)
                return self.evaluate(node.body, bindings)
            case tree.Assert(fault=fault):
                path.check(OF_FAULT[fault.kind], fault.span, self.clause(node.condition, bindings))
                return self.evaluate(node.body, bindings)
            case tree.Print():
                for printed in node.values:
                    self.clause(printed, bindings)
                return self.evaluate(node.body, bindings)
            case tree.Fail():
                path.check(OF_FAULT[node.fault.kind], node.span, build.FALSE)
                return node
            case tree.Field() | tree.WithField() | tree.Construct() | tree.Check():
                return map_children(node, lambda child: self.evaluate(child, bindings))
            case (
                tree.Junction() | tree.If() | tree.Always() | tree.Match() | tree.Choose()
                | tree.Quantified()
            ):  # fmt: skip
                return self._guarded(node, bindings, lambda: self._lazy_form(node, bindings))
            case tree.Literal() | tree.Ref():
                return self._abstraction.abstract(node, bindings)
            case tree.Run():
                raise AssertionError("commands occur only as the whole body of a procedure")
        assert_never(node)

    def clause(self, node: Expr, bindings: Bindings) -> Expr:
        """Like `evaluate`, but the choices stay inside the expression that it gives, so that a
        claim or an assumption can speak of all of them."""
        if self._path.effects.may_fail(node):
            return self._guarded(node, bindings, lambda: self.evaluate(node, bindings))
        return self._abstraction.abstract(node, bindings)

    def _guarded(self, node: Expr, bindings: Bindings, check: Callable[[], object]) -> Expr:
        """The abstraction of `node`, after one lemma for all the conditions that `check` states."""
        start = len(self._path.steps)
        with self._path.lemma_scope():
            check()
        return self._path.guard(self._abstraction.abstract(node, bindings), start)

    def assume(self, clause: Expr, bindings: Bindings) -> None:
        """States the conditions of a clause, and goes on in the states where it holds."""
        self._path.assume(self.hypothesis(clause, bindings))

    def hypothesis(self, clause: Expr, bindings: Bindings) -> Expr:
        """Like `clause`, but for a formula to assume: it holds wherever the real clause does."""
        return self._abstraction.hypothesis(self.clause(clause, bindings))

    def test(self, formula: Expr, bindings: Bindings) -> Expr:
        """The value of a formula that decides which way evaluation goes. It makes no choice."""
        return self._path.resolve_choices(self.evaluate(formula, bindings), "test")

    def measure(self, measure: Measure, bindings: Bindings) -> list[Expr]:
        """The values of a measure's parts. They make no choice."""
        return [
            self._path.resolve_choices(self.clause(part, bindings), "measure")
            for part in measure.parts
        ]

    def non_negative_measures(
        self, measures: Sequence[Measure], bindings: Bindings
    ) -> list[list[Expr]]:
        """The values of the measures, with a condition for each that no part is negative."""
        values = []
        for measure in measures:
            values.append(self.measure(measure, bindings))
            signs = (build.apply(Op.GE, part, build.number(0)) for part in values[-1])
            self._path.claim(Topic.MEASURE_NON_NEGATIVE, measure.span, build.conjunction(signs))
        return values

    def enter(self, binder: Binder, bindings: Bindings) -> Bindings:
        """Gives the binder's variables any values that fit, and returns the bindings with them."""
        path, inner = self._path, dict(bindings)
        for range in binder.ranges:
            over = path.resolve_choices(self.clause(range.over, inner)) if range.over else None
            inner[range.variable] = path.havoc(range.variable, over)
        if binder.filter:
            path.assume(path.resolve_choices(self.clause(binder.filter, inner), "test"))
        return inner

    def inhabited(self, binder: Binder, bindings: Bindings, span: Span) -> Expr:
        """States the binder's conditions, and gives the formula that some values fit."""
        some_fit = exists(binder.ranges, binder.filter, span)
        return self._guarded(some_fit, bindings, lambda: self.enter(binder, bindings))

    def possible(
        self, topic: Topic, span: Span, binder: Binder, bindings: Bindings, chosen: bool = False
    ) -> None:
        """States that some values fit the binder. `chosen` says that the path goes on with such
        values. A binder over whole types needs no condition, because no declared type is empty."""
        if binder.filter or any(range.over for range in binder.ranges):
            claim = self.inhabited(binder, bindings, span)
            self._path.claim(topic, span, claim)
            self._path.steps.append(Lemma(claim, implied=chosen))

    def subject(self, match: tree.Match | tree.Switch, bindings: Bindings) -> Expr:
        """The term that is matched, with the condition that some case fits it."""
        term = self.evaluate(match.subject, bindings)
        subject = self._path.define("subject", match.subject.type, term)
        if not is_exhaustive(match):
            some_case = build.disjunction(cases.fits(subject, case.pattern) for case in match.cases)
            self._path.check(Topic.CASE_EXISTS, match.subject.span, some_case)
        return subject

    def _lazy_form(self, node: _LazyForm, bindings: Bindings) -> None:
        """States the conditions of a form that evaluates its parts only sometimes."""
        path = self._path
        match node:
            case tree.Junction():
                self._junction(node, bindings)
            case tree.If():
                self._either(self.test(node.condition, bindings), node, bindings)
            case tree.Always():
                self.evaluate(node.formula, bindings)
            case tree.Match():
                self._match(node, bindings)
            case tree.Choose():
                assert node.otherwise is not None
                some_fit = self.inhabited(node.binder, bindings, node.span)
                found = path.resolve_choices(some_fit, "test")
                self._each(node.binder, node.body, bindings)
                path.assume(build.negation(found))
                self.evaluate(node.otherwise, bindings)
            case tree.Quantified(fold=Fold.MIN | Fold.MAX):
                self.possible(Topic.RANGE_NONEMPTY, node.span, node.binder, bindings)
                self._each(node.binder, node.body, bindings)
            case tree.Quantified():
                self.evaluate(node.body, self.enter(node.binder, bindings))
            case _:
                assert_never(node)

    def _each(self, binder: Binder, body: Expr, bindings: Bindings) -> None:
        """States the conditions of `body` for all values that fit a binder. The binder's own
        conditions must have been stated."""
        with self._path.lemma_scope():
            with self._path.stated_elsewhere():
                bindings = self.enter(binder, bindings)
            self.evaluate(body, bindings)

    def _junction(self, node: tree.Junction, bindings: Bindings) -> None:
        """Each operand is evaluated only where those before it have not decided the junction."""
        operands = node.operands
        if len(operands) > MANY_OPERANDS:
            groups = [
                operands[i : i + MANY_OPERANDS] for i in range(0, len(operands), MANY_OPERANDS)
            ]
            operands = tuple(
                group[0] if len(group) == 1 else replace(node, operands=group) for group in groups
            )
        for operand in operands[:-1]:
            test = self.test(operand, bindings)
            self._path.assume(build.negation(test) if node.connective == "∨" else test)
        self.evaluate(operands[-1], bindings)

    def _either(self, test: Expr, node: tree.If, bindings: Bindings) -> None:
        for guard, arm in ((test, node.then), (build.negation(test), node.otherwise)):
            with self._path.lemma_scope():
                self._path.assume(guard)
                self.evaluate(arm, bindings)

    def _match(self, node: tree.Match, bindings: Bindings) -> None:
        path, subject = self._path, self.subject(node, bindings)
        for index, case in enumerate(node.cases):
            with path.lemma_scope():
                if case.pattern.constructor is None:
                    for earlier in node.cases[:index]:
                        path.assume(build.negation(cases.fits(subject, earlier.pattern)))
                path.assume(cases.fits(subject, case.pattern))
                self.evaluate(case.body, bindings | cases.parts(path, subject, case.pattern))

    def _operator(self, node: Apply | Cast, bindings: Bindings) -> Expr:
        path = self._path
        given = node.operands if isinstance(node, Apply) else (node.value,)
        operands = [self.evaluate(operand, bindings) for operand in given]
        if requirements(node, given) and not _reads_its_cell(node):
            operands = list(map(path.resolve_choices, operands))
            for condition, fault in requirements(node, operands):
                span = fault.shown[0].span if fault.kind is FaultKind.NEGATIVE else node.span
                role = node.role if isinstance(node, Cast) else ""
                path.check(OF_FAULT[fault.kind], span, replace(condition, span=span), role)
        if isinstance(node, Cast):
            return replace(node, value=operands[0])
        return replace(node, operands=tuple(operands))

    def _call(self, node: Call, bindings: Bindings) -> Expr:
        """States the conditions of the call itself. Those inside the callee are the callee's."""
        path, abstraction, callee = self._path, self._abstraction, node.operation
        arguments = [
            path.resolve_choices(self.evaluate(argument, bindings)) for argument in node.arguments
        ]
        call = replace(node, arguments=tuple(arguments))
        if isinstance(callee.body, tree.Fail):
            path.check(Topic.OPERATION_DEFINED, node.span, build.FALSE)
        start = len(path.steps)
        if callee.requires:
            admitted = abstraction.precondition(callee, arguments)
            path.check(Topic.PRECONDITION_MET, node.span, admitted)
        if callee in abstraction.cycle:
            self._on_recursion(call)
        if callee.kind == "theorem":
            path.claim(Topic.THEOREM_HOLDS, node.span, call)
        elif abstraction.by_contract(callee):
            named = zip(callee.parameters, arguments, strict=True)
            arguments = [path.define(p.name, p.type, value, numbered=True) for p, value in named]
            result = path.havoc(Variable(result_name(callee), node.type, node.span), origin=callee)
            path.assume(path.guard(abstraction.postcondition(callee, arguments, result), start))
            return replace(result, span=node.span)
        return abstraction.call(call)


def _reads_its_cell(node: Apply | Cast) -> bool:
    """Whether this is the store of an assignment like `a[i].f ≔ e`. That reads `a[i]` first, and
    the read has the condition on the index already."""
    if not isinstance(node, Apply) or node.op is not Op.STORE:
        return False
    inner = walk(node.operands[2])
    return any(isinstance(n, Apply) and n.op is Op.INDEX and n.span == node.span for n in inner)
