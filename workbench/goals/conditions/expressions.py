"""The conditions under which an expression has a value."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from workbench.goals.conditions import cases
from workbench.goals.conditions.knowledge import Knowledge, result_name
from workbench.goals.conditions.path import MANY_OPERANDS, Bindings, Checked, Path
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


class Expressions:
    def __init__(self, path: Path, knowledge: Knowledge, on_recursion: Callable[[Call], None]):
        self._path = path
        self._knowledge = knowledge
        self._on_recursion = on_recursion

    def value(self, node: Expr, bindings: Bindings) -> Expr:
        """States the conditions of `node`, and gives its value in the variables of the path.

        A choice that is always reached becomes an input, so that counterexamples show it.
        """
        path = self._path
        if path.effects.is_pure(node):
            return self._knowledge.seen(node, bindings)
        match node:
            case Apply() | Cast():
                return self._operator(node, bindings)
            case Call():
                return self._call(node, bindings)
            case tree.Let(variable=variable):
                named = path.define(variable.name, variable.type, self.value(node.value, bindings))
                return self.value(node.body, bindings | {variable: named})
            case tree.Choose(otherwise=None):
                self.possible(Topic.CHOICE_POSSIBLE, node.span, node.binder, bindings, chosen=True)
                with path.only():
                    bindings = self.enter(node.binder, bindings)
                return self.value(node.body, bindings)
            case tree.Assert(fault=fault):
                path.require(OF_FAULT[fault.kind], fault.span, self.whole(node.condition, bindings))
                return self.value(node.body, bindings)
            case tree.Print():
                for printed in node.values:
                    self.whole(printed, bindings)
                return self.value(node.body, bindings)
            case tree.Fail():
                path.require(OF_FAULT[node.fault.kind], node.span, build.FALSE)
                return node
            case tree.Field() | tree.WithField() | tree.Construct() | tree.Check():
                return map_children(node, lambda child: self.value(child, bindings))
        with path.detour():
            self._lazy_form(node, bindings)
        return self._knowledge.seen(node, bindings)

    def whole(self, node: Expr, bindings: Bindings) -> Expr:
        """Like `value`, but all choices stay inside, as a clause needs them to."""
        if self._path.effects.may_fail(node):
            with self._path.detour():
                self.value(node, bindings)
        return self._knowledge.seen(node, bindings)

    def test(self, formula: Expr, bindings: Bindings) -> Expr:
        """A formula that decides which way evaluation goes."""
        return self._path.settle(self.value(formula, bindings), "test")

    def measure(self, measure: Measure, bindings: Bindings) -> list[Expr]:
        return [self._path.settle(self.whole(part, bindings), "measure") for part in measure.parts]

    def sound_measures(self, measures: Sequence[Measure], bindings: Bindings) -> list[list[Expr]]:
        """Their values, which must not be negative."""
        values = []
        for measure in measures:
            values.append(self.measure(measure, bindings))
            signs = (build.apply(Op.GE, part, build.number(0)) for part in values[-1])
            self._path.claim(Topic.MEASURE_NON_NEGATIVE, measure.span, build.conjunction(signs))
        return values

    def enter(self, binder: Binder, bindings: Bindings) -> Bindings:
        """Goes on with any values that fit."""
        path, inner = self._path, dict(bindings)
        for range in binder.ranges:
            over = range.over and path.settle(self.whole(range.over, inner))
            inner[range.variable] = path.any(range.variable, over)
        if binder.filter:
            path.assume(path.settle(self.whole(binder.filter, inner), "test"))
        return inner

    def inhabited(self, binder: Binder, bindings: Bindings, span: Span) -> Expr:
        """States the binder's conditions, and gives the formula that some values fit."""
        with self._path.detour():
            self.enter(binder, bindings)
        return self._knowledge.seen(exists(binder.ranges, binder.filter, span), bindings)

    def possible(
        self, topic: Topic, span: Span, binder: Binder, bindings: Bindings, chosen: bool = False
    ) -> None:
        if binder.filter or any(range.over for range in binder.ranges):
            claim = self.inhabited(binder, bindings, span)
            self._path.claim(topic, span, claim)
            self._path.steps.append(Checked(claim, implied=chosen))

    def subject(self, match: tree.Match | tree.Switch, bindings: Bindings) -> Expr:
        subject = self._path.define(
            "subject", match.subject.type, self.value(match.subject, bindings)
        )
        if not is_exhaustive(match):
            some_case = build.disjunction(cases.fits(subject, case.pattern) for case in match.cases)
            self._path.require(Topic.CASE_EXISTS, match.subject.span, some_case)
        return subject

    def _lazy_form(self, node: Expr, bindings: Bindings) -> None:
        """States the conditions of a form that evaluates its parts only sometimes."""
        path = self._path
        match node:
            case tree.Junction():
                self._junction(node, bindings)
            case tree.If():
                self._either(self.test(node.condition, bindings), node, bindings)
            case tree.Always():
                self.value(node.formula, bindings)
            case tree.Match():
                self._match(node, bindings)
            case tree.Choose(otherwise=tree.ExprNode() as otherwise):
                found = path.settle(self.inhabited(node.binder, bindings, node.span), "test")
                self._each(node.binder, node.body, bindings)
                path.assume(build.negation(found))
                self.value(otherwise, bindings)
            case tree.Quantified(fold=Fold.MIN | Fold.MAX):
                self.possible(Topic.RANGE_NONEMPTY, node.span, node.binder, bindings)
                self._each(node.binder, node.body, bindings)
            case tree.Quantified():
                self.value(node.body, self.enter(node.binder, bindings))

    def _each(self, binder: Binder, body: Expr, bindings: Bindings) -> None:
        """For a binder whose own conditions have been stated."""
        with self._path.detour():
            with self._path.only():
                bindings = self.enter(binder, bindings)
            self.value(body, bindings)

    def _junction(self, node: tree.Junction, bindings: Bindings) -> None:
        operands = node.operands
        if len(operands) > MANY_OPERANDS:
            groups = [
                operands[i : i + MANY_OPERANDS] for i in range(0, len(operands), MANY_OPERANDS)
            ]
            operands = tuple(replace(node, operands=g) if g[1:] else g[0] for g in groups)
        for operand in operands[:-1]:
            test = self.test(operand, bindings)
            self._path.assume(build.negation(test) if node.connective == "∨" else test)
        self.value(operands[-1], bindings)

    def _either(self, test: Expr, node: tree.If, bindings: Bindings) -> None:
        for guard, arm in ((test, node.then), (build.negation(test), node.otherwise)):
            with self._path.detour():
                self._path.assume(guard)
                self.value(arm, bindings)

    def _match(self, node: tree.Match, bindings: Bindings) -> None:
        path, subject = self._path, self.subject(node, bindings)
        for index, case in enumerate(node.cases):
            with path.detour():
                if case.pattern.constructor is None:
                    for earlier in node.cases[:index]:
                        path.assume(build.negation(cases.fits(subject, earlier.pattern)))
                path.assume(cases.fits(subject, case.pattern))
                self.value(case.body, bindings | cases.parts(path, subject, case.pattern))

    def _operator(self, node: Apply | Cast, bindings: Bindings) -> Expr:
        path = self._path
        given = node.operands if isinstance(node, Apply) else (node.value,)
        operands = [self.value(operand, bindings) for operand in given]
        if requirements(node, given) and not _reads_its_cell(node):
            operands = list(map(path.settle, operands))
            for condition, fault in requirements(node, operands):
                span = fault.shown[0].span if fault.kind is FaultKind.NEGATIVE else node.span
                role = node.role if isinstance(node, Cast) else ""
                path.require(OF_FAULT[fault.kind], span, replace(condition, span=span), role)
        if isinstance(node, Cast):
            return replace(node, value=operands[0])
        return replace(node, operands=tuple(operands))

    def _call(self, node: Call, bindings: Bindings) -> Expr:
        path, knowledge, callee = self._path, self._knowledge, node.operation
        arguments = [path.settle(self.value(argument, bindings)) for argument in node.arguments]
        call = replace(node, arguments=tuple(arguments))
        if isinstance(callee.body, tree.Fail):
            path.require(Topic.OPERATION_DEFINED, node.span, build.FALSE)
        if callee.requires:
            path.require(
                Topic.PRECONDITION_MET, node.span, knowledge.precondition(callee, arguments)
            )
        if callee in knowledge.cycle:
            self._on_recursion(call)
        if callee.kind == "theorem":
            path.claim(Topic.THEOREM_HOLDS, node.span, call)
        elif knowledge.by_contract(callee):
            named = zip(callee.parameters, arguments, strict=True)
            arguments = [path.define(p.name, p.type, value, numbered=True) for p, value in named]
            result = path.any(Variable(result_name(callee), node.type, node.span))
            path.assume(knowledge.postcondition(callee, arguments, result))
            return replace(result, span=node.span)
        return knowledge.call(call)


def _reads_its_cell(node: Apply | Cast) -> bool:
    """`a[i].f ≔ e` reads `a[i]` and then stores it, but has only one index to check."""
    if not isinstance(node, Apply) or node.op is not Op.STORE:
        return False
    inner = walk(node.operands[2])
    return any(isinstance(n, Apply) and n.op is Op.INDEX and n.span == node.span for n in inner)
