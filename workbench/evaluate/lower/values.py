"""Lowers expressions that make no choice."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from workbench.evaluate import kernel
from workbench.evaluate.kernel import Put, Statement
from workbench.evaluate.lower.searches import Searches, binder_steps
from workbench.evaluate.prepare import faults
from workbench.evaluate.prepare.formulas import negated
from workbench.goals.goal import Assume, Define, Step
from workbench.language import build, tree
from workbench.language.build import FALSE, TRUE, apply, ref, retype
from workbench.language.source import Span
from workbench.language.traversal import map_children
from workbench.language.tree import Expr, Fault, Fold, Op, Range, Variable
from workbench.language.types import BOOL, TermType

_DEEPEST_EXPRESSION = 30  # Python's parser has a limit


class Values(Searches):
    _depth = 0

    def value(self, node: Expr) -> Expr:
        if isinstance(node, tree.Ref | tree.Literal):
            return node
        self._depth += 1
        try:
            result = self._value(node)
        finally:
            self._depth -= 1
        return self.named(result) if (self._depth + 1) % _DEEPEST_EXPRESSION == 0 else result

    def _value(self, node: Expr) -> Expr:
        match node:
            case tree.Apply() if expansion := self.target.expansion(node):
                return retype(self.value(expansion), node.type)
            case tree.Apply() | tree.Field() | tree.WithField() | tree.Construct():
                return map_children(node, self.value)
            case tree.Junction():
                return self._junction(node)
            case tree.If():
                return self._conditional(node)
            case tree.Let() | tree.Assert() | tree.Print():
                self.before_body(node)
                return self.value(node.body)
            case tree.Fail():
                self.abort(node.fault)
                return kernel.Unset(node.type, node.span)
            case tree.Call():
                return ref(self.invoke(node.operation, [self.value(a) for a in node.arguments]))
            case tree.Check():
                arguments = [self.value(argument) for argument in node.constants]
                return ref(self.invoke(node.operation, arguments, catching=True))
            case tree.Always():
                return self._always(node.formula)
            case tree.Match():
                result = self.temporary(node.type)
                bodies = [self._putting(result, case.body) for case in node.cases]
                self.switch(self.value(node.subject), node.cases, bodies, node.span)
                return ref(result)
            case tree.Run():
                self.run(node, lambda: None)
                return self.value(node.result)
            case tree.Quantified(fold=Fold.FORALL | Fold.EXISTS):
                return self._quantifier(node)
        assert isinstance(node, tree.Quantified)
        return self._fold(node)

    def _putting(self, variable: Variable, node: Expr) -> Callable[[], None]:
        return lambda: self.emit(Put(variable, self.value(node)))

    def before_body(self, node: tree.Let | tree.Assert | tree.Print) -> None:
        if isinstance(node, tree.Let):
            self.emit(Put(node.variable, self.value(node.value)))
        elif isinstance(node, tree.Print):
            self.emit(kernel.Output(node.template, tuple(map(self.value, node.values))))
        else:
            self.each(node.condition, lambda holds: self.abort_unless(holds, node.fault))

    def abort(self, fault: Fault) -> None:
        self.emit(kernel.Abort(map_children(fault, self.value)))

    def abort_unless(self, condition: Expr, fault: Fault) -> None:
        with self.when(build.negation(condition)):
            self.abort(fault)

    def _always(self, formula: Expr) -> Expr:
        result = self.temporary(BOOL, TRUE)
        self.into(formula, lambda v: self.emit(Put(result, build.conjunction([ref(result), v]))))
        return ref(result)

    def _junction(self, node: tree.Junction) -> Expr:
        """Operands that need statements are put one after another, not one inside another."""
        join = build.conjunction if node.connective == "∧" else build.disjunction
        runs: list[tuple[list[Statement], list[Expr]]] = []
        for operand in node.operands:
            with self.block() as needed:
                value = self.value(operand)
            if needed or not runs:
                runs.append((needed, []))
            runs[-1][1].append(value)
        self.emit(*runs[0][0])
        if len(runs) == 1:
            return join(runs[0][1])
        result = self.temporary(BOOL, join(runs[0][1]))
        undecided = ref(result) if node.connective == "∧" else build.negation(ref(result))
        for needed, values in runs[1:]:
            self.emit(kernel.When(undecided, [*needed, Put(result, join(values))]))
        return ref(result)

    def _conditional(self, node: tree.If) -> Expr:
        condition = self.value(node.condition)
        with self.block() as if_true:
            then = self.value(node.then)
        with self.block() as if_false:
            otherwise = self.value(node.otherwise)
        if not if_true and not if_false:
            return tree.If(node.type, node.span, condition, then, otherwise)
        result = self.temporary(node.type)
        branches = [*if_true, Put(result, then)], [*if_false, Put(result, otherwise)]
        self.emit(kernel.When(condition, *branches))
        return ref(result)

    def switch(
        self,
        subject: Expr,
        cases: Sequence[tree.Case | tree.CommandCase],
        bodies: Sequence[Callable[[], None]],
        span: Span,
    ) -> None:
        subject = self.named(subject)
        type = subject.type
        assert isinstance(type, TermType)
        left = set(type.constructors())
        rest: list[Statement] = []
        first = rest
        for case, body in zip(cases, bodies, strict=True):
            constructor = case.pattern.constructor
            if constructor and constructor not in left:
                continue  # simplifying may have lowered the subject's height
            left = left - {constructor} if constructor else set()
            with self.block() as statements:
                for index, variable in enumerate(case.pattern.variables):
                    assert constructor is not None
                    of = constructor.argument_types(type.height)[index]
                    self.emit(Put(variable, kernel.Argument(of, span, subject, constructor, index)))
                body()
            if not left or not constructor:
                rest += statements
                break
            test = kernel.When(kernel.IsMadeBy(BOOL, span, subject, constructor), statements)
            rest.append(test)
            rest = test.otherwise
        else:
            rest.append(kernel.Abort(faults.no_case(span, subject)))
        self.emit(*first)

    def _quantifier(self, node: tree.Quantified) -> Expr:
        """A search for a witness, or for a counterexample."""
        universal = node.fold is Fold.FORALL
        deciding = Assume(negated(node.body) if universal else node.body)
        steps = self.planned([*binder_steps(node.binder), deciding], may_sweep=True)
        found = self.temporary(BOOL, FALSE)
        if split := self.innermost_as_vectors(steps, Fold.EXISTS, TRUE):
            outer, inner = split
            self.search(outer, lambda: self.emit(Put(found, self.over_vectors(inner))), False)
        else:
            stop = [kernel.Stop()] if any(isinstance(step, Range) for step in steps) else []
            self.search(
                steps, lambda: self.emit(Put(found, TRUE), *stop), self.is_order_visible(steps)
            )
        return build.negation(ref(found)) if universal else ref(found)

    def over_vectors(self, node: tree.Quantified) -> Expr:
        """The quantifier as a kernel expression: its domain is evaluated first."""
        (range,) = node.binder.ranges
        over = range.over
        if isinstance(over, tree.Apply) and over.op is Op.INTERVAL:
            over = map_children(over, self.value)
        elif over:
            over = self.value(over)
        return replace(node, binder=build.over(range.variable, over))

    def _fold(self, node: tree.Quantified) -> Expr:
        term = Variable("term", node.body.type)
        steps: list[Step] = [*binder_steps(node.binder), Define(term, node.body)]
        steps = self.planned(steps, may_sweep=node.fold is Fold.SUM)
        result = self.temporary(node.type)
        ordered = self.is_order_visible(steps)
        if node.fold is Fold.SET:
            self.emit(kernel.Open(result))
            self.search(steps, lambda: self.emit(kernel.Add(result, ref(term))), ordered)
            self.emit(kernel.Close(result))
        elif node.fold in (Fold.MIN, Fold.MAX):
            self._extreme(node, steps, term, result)
        else:
            op, neutral = (Op.ADD, 0) if node.fold is Fold.SUM else (Op.MUL, 1)
            self.emit(Put(result, build.number(neutral)))
            split = self.innermost_as_vectors(steps, Fold.SUM, ref(term)) if op is Op.ADD else None

            def accumulate() -> None:
                part = self.over_vectors(split[1]) if split else ref(term)
                self.emit(Put(result, retype(apply(op, ref(result), part), node.type)))

            self.search(split[0] if split else steps, accumulate, ordered)
        return ref(result)

    def _extreme(
        self, node: tree.Quantified, steps: list[Step], term: Variable, best: Variable
    ) -> None:
        self.emit(Put(best, kernel.Unset(best.type, node.span)))
        found = self.temporary(BOOL, FALSE)
        better = apply(Op.LT if node.fold is Fold.MIN else Op.GT, ref(term), ref(best))

        def compare() -> None:
            with self.when(build.disjunction([build.negation(ref(found)), better])):
                self.emit(Put(best, ref(term)), Put(found, TRUE))

        self.search(steps, compare, self.is_order_visible(steps))
        self.abort_unless(ref(found), faults.no_extreme(node.span, node.fold.value))
