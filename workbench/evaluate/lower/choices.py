"""Lowers expressions that make choices to loops over all that they may give.

Where paths meet, their values go through a bag. Equal values then go on only once, which keeps a
quantifier over a choice from taking time exponential in its range.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from workbench.evaluate import kernel
from workbench.evaluate.kernel import Put
from workbench.evaluate.lower.base import Use
from workbench.evaluate.lower.searches import binder_steps
from workbench.evaluate.lower.values import Values
from workbench.evaluate.prepare import faults
from workbench.evaluate.prepare.formulas import nested_quantifiers
from workbench.goals.goal import step_expression
from workbench.language import build, tree
from workbench.language.build import FALSE, TRUE, apply, ref, retype
from workbench.language.traversal import children, map_children
from workbench.language.tree import Binder, Expr, Fold, Op, Range, Variable
from workbench.language.types import BOOL, SetType

_Strict = tree.Apply | tree.Field | tree.WithField | tree.Construct | tree.Call | tree.Check


class Choices(Values):
    def each(self, node: Expr, use: Use) -> None:
        if not self.facts.chooses(node):
            use(self.value(node))
        elif self._has_one_exit(node):
            self._through(node, use, self.each)
        else:
            self.each_in(self.collected(node), use)

    def into(self, node: Expr, use: Use) -> None:
        if not self.facts.chooses(node):
            use(self.value(node))
            return
        match node:
            case tree.If():
                self.each(node.condition, partial(self._branch, node.then, node.otherwise, use))
            case tree.Junction():
                self._junction_into(node, use)
            case tree.Match():
                bodies = [partial(self.into, case.body, use) for case in node.cases]
                self.each(node.subject, lambda v: self.switch(v, node.cases, bodies, node.span))
            case tree.Quantified(fold=Fold.FORALL | Fold.EXISTS):
                (range,) = node.binder.ranges
                self.domain(range, True, partial(self._quantifier_into, node, use))
            case tree.Quantified(fold=Fold.MIN | Fold.MAX):
                terms, term = Variable("terms", SetType(node.type)), Variable("term", node.type)
                extreme = replace(node, binder=build.over(term, ref(terms)), body=ref(term))
                collection = build.quantified(Fold.SET, node.binder, node.body)
                self.into(build.let(terms, collection, extreme), use)
            case tree.Quantified():
                self._fold_into(node, node.binder.ranges, use)
            case _:
                self._through(node, use, self.into)

    def collected(self, node: Expr) -> Variable:
        bag = self.new_bag(node.type)
        self.into(node, self.adding_to(bag))
        return bag

    def _has_one_exit(self, node: Expr) -> bool:
        """Whether it can hand over its values as it finds them, with few of them equal."""
        if isinstance(node, _Strict):
            return sum(map(self.facts.chooses, children(node))) <= 1
        if isinstance(node, tree.Choose):
            return node.otherwise is None
        return isinstance(node, tree.Let | tree.Assert | tree.Print)

    def _through(self, node: Expr, use: Use, go_on: Callable[[Expr, Use], None]) -> None:
        match node:
            case tree.Let():

                def bind(value: Expr) -> None:
                    self.emit(Put(node.variable, value))
                    go_on(node.body, use)

                self.each(node.value, bind)
            case tree.Assert():
                self.before_body(node)
                go_on(node.body, use)
            case tree.Print():

                def output(values: list[Expr]) -> None:
                    self.emit(kernel.Output(node.template, tuple(values)))
                    go_on(node.body, use)

                self.each_of(node.values, output)
            case tree.Choose():
                nothing = node.otherwise or tree.Fail(
                    node.type, node.span, faults.no_choice(node.span)
                )
                no_use = use if node.otherwise else lambda _: None
                self.choose(
                    node.binder, partial(go_on, node.body, use), partial(self.into, nothing, no_use)
                )
            case tree.Run():
                self.run(node, partial(go_on, node.result, use))
            case _:
                operands = [child for child in children(node) if isinstance(child, tree.ExprNode)]
                self.each_of(operands, partial(self._with_operands, node, use))

    def _with_operands(self, node: Expr, use: Use, values: list[Expr]) -> None:
        if isinstance(node, tree.Call):
            result = self.invoke(node.operation, values)
            if isinstance(result.type, kernel.BagType):
                self.each_in(result, use)
            else:
                use(ref(result))
        else:
            operands = iter([self.named(value) for value in values])
            use(self.value(map_children(node, lambda _: next(operands))))

    def choose(self, binder: Binder, fits: Callable[[], None], none: Callable[[], None]) -> None:
        """Emit `fits` for each way to bind the variables, and `none` if there may be no way."""
        steps = self.planned(binder_steps(binder))
        expressions = [e for step in steps if (e := step_expression(step))]
        if any(map(self.facts.chooses, expressions)):
            self.search(steps, fits, ordered=True)
            some = nested_quantifiers(build.quantified(Fold.EXISTS, binder, TRUE), self.facts)
            self.each_in(self.collected(some), lambda found: self._unless(found, none))
            return
        found = self.temporary(BOOL, FALSE)

        def note_and_go_on() -> None:
            self.emit(Put(found, TRUE))
            fits()

        self.search(steps, note_and_go_on, ordered=True)
        self._unless(ref(found), none)

    def _unless(self, condition: Expr, action: Callable[[], None]) -> None:
        self.only_if(build.negation(condition), action)

    def _branch(self, then: Expr, otherwise: Expr, use: Use, condition: Expr) -> None:
        with self.when(condition) as statement:
            self.into(then, use)
        with self.block(statement.otherwise):
            self.into(otherwise, use)

    def _junction_into(self, node: tree.Junction, use: Use) -> None:
        going = self.temporary(BOOL, TRUE)
        for operand in node.operands:
            with self.when(ref(going)):
                self._decide_or_go_on(operand, node.connective == "∧", going, use)
        with self.when(ref(going)):
            use(TRUE if node.connective == "∧" else FALSE)

    def _decide_or_go_on(self, formula: Expr, neutral: bool, going: Variable, use: Use) -> None:
        """Hand over the deciding truth value if the formula may have it; go on if it may not."""

        def outcome(value: Expr) -> None:
            with self.when(value if neutral else build.negation(value)) as statement:
                self.emit(Put(going, TRUE))
            with self.block(statement.otherwise):
                use(FALSE if neutral else TRUE)

        self.emit(Put(going, FALSE))
        self.into(formula, outcome)

    def _quantifier_into(self, node: tree.Quantified, use: Use, domain: kernel.Domain) -> None:
        universal = node.fold is Fold.FORALL
        going = self.temporary(BOOL, TRUE)

        def instance() -> None:
            self._decide_or_go_on(node.body, universal, going, use)
            self._unless(ref(going), lambda: self.emit(kernel.Stop()))

        self.go_through(node.binder.ranges[0], domain, instance)
        with self.when(ref(going)):
            use(TRUE if universal else FALSE)

    def _fold_into(self, node: tree.Quantified, ranges: tuple[Range, ...], use: Use) -> None:
        """The sum, product or set over the last of the binder's variables."""
        op, neutral, term = _monoid(node)
        if not ranges:
            filter = node.binder.filter
            self.into(tree.If(node.type, node.span, filter, term, neutral) if filter else term, use)
            return

        def fold(domain: kernel.Domain) -> None:
            totals = self.new_bag(node.type)
            self.emit(kernel.Add(totals, neutral))

            def instance() -> None:
                parts, grown = self.new_bag(node.type), self.new_bag(node.type)
                self._fold_into(node, ranges[1:], self.adding_to(parts))

                def combine(total: Expr, part: Expr) -> None:
                    self.emit(kernel.Add(grown, retype(apply(op, total, part), node.type)))

                self.each_in(totals, lambda total: self.each_in(parts, partial(combine, total)))
                self.emit(kernel.Swap(totals, grown))

            self.go_through(ranges[0], domain, instance)
            self.each_in(totals, use)

        self.domain(ranges[0], True, fold)


def _monoid(node: tree.Quantified) -> tuple[Op, Expr, Expr]:
    """How a fold combines, what it starts with, and what one instance adds."""
    if node.fold is Fold.SET:
        return Op.UNION, tree.Literal(node.type, node.span, frozenset()), apply(Op.SET, node.body)
    op, neutral = (Op.ADD, 0) if node.fold is Fold.SUM else (Op.MUL, 1)
    return op, build.number(neutral), node.body
