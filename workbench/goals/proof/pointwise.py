"""A condition that speaks of the elements of its costly sets, so that a solver needn't build them.

`{ f(x) | x∈S } ⊆ T` becomes `∀e. (∃x∈S. e = f(x)) ⇒ e ∈ T`, and likewise for `∈`, `=` and a binder
that goes through such a set. A set is followed through `∪`, `∩`, `\\`, `if`, names and calls.

The pointwise form is equivalent to the condition. Only a pure term is replaced, by a pure one with
the same value, so it doesn't matter which parts are evaluated, in what order or how often. A set's
type holds all its elements. No variable is captured, since each binder has its own, and each
definition is used as a copy. There are no commands, so a variable keeps its value.
"""

from dataclasses import replace
from typing import Any

from workbench.goals.goal import Assume, Define, Goal, Step, step_expression
from workbench.goals.proof.pruning import Cost, is_hopeless
from workbench.language import build, tree
from workbench.language.build import apply, ref
from workbench.language.copying import can_be_copied, inlined, with_fresh_variables
from workbench.language.effects import Effects
from workbench.language.intervals import element
from workbench.language.traversal import free_variables, map_children, walk
from workbench.language.tree import Apply, Binder, Expr, Fold, Op, Quantified, Range, Variable
from workbench.language.types import HUGE, SetType, Type, contains, count

_COSTLY = 10**5  # steps of a comprehension
_MOST_STEPS = 5_000  # of the rewriting, which copies a definition for each use
_COMBINING = (Op.UNION, Op.INTERSECTION, Op.DIFFERENCE)


class _TooLarge(Exception):
    pass


def pointwise_form(condition: Goal, effects: Effects, cost: Cost) -> Goal | None:
    """The pointwise form, or None if the condition is small enough to evaluate as it is, has no
    costly set, or would still have one."""
    if not is_hopeless(condition, cost) or not all(map(can_be_copied, condition.expressions())):
        return None
    bound = [step.variable for step in condition.steps if not isinstance(step, Assume)]
    if len(set(bound)) < len(bound):
        return None
    rewriter = _Rewriter(effects, cost)
    try:
        steps = [new for step in condition.steps for new in rewriter.steps(step)]
        claim = rewriter.rewritten(with_fresh_variables(condition.claim))
        needed = _without_unread(rewriter.costly_sets, steps, claim)
        name = f"{condition.name}, pointwise form"
        form = replace(condition, name=name, steps=needed, claim=claim)
        is_easier = rewriter.finds_costly_set(condition) and not rewriter.finds_costly_set(form)
    except _TooLarge:
        return None
    return form if is_easier else None


def _without_unread(pure: dict[Variable, Expr], steps: list[Step], claim: Expr) -> tuple[Step, ...]:
    """The steps, less those that define one of the `pure` variables which nothing reads."""
    read, kept = set(free_variables(claim)), []
    for step in reversed(steps):
        if isinstance(step, Define) and step.variable in pure and step.variable not in read:
            continue
        kept.append(step)
        if expression := step_expression(step):
            read.update(free_variables(expression))
    return tuple(reversed(kept))


def _can_go_through(type: Type) -> bool:
    """An integer type that is too large to count has values beyond its bounds."""
    return count(type) < HUGE


class _Rewriter:
    def __init__(self, effects: Effects, cost: Cost) -> None:
        self._effects, self._cost = effects, cost
        self._steps_left = _MOST_STEPS
        self.costly_sets: dict[Variable, Expr] = {}  # the pure definitions of those with a name

    def finds_costly_set(self, goal: Goal) -> bool:
        nodes = walk(*goal.expressions())
        return any(self._is_costly(n) for n in nodes if isinstance(n, Quantified | tree.Call))

    def steps(self, step: Step) -> list[Step]:
        step = map_children(step, with_fresh_variables)
        if isinstance(step, Range) and step.over and self._can_be_a_test(step):
            test = self._member(ref(step.variable), step.over)
            return [Range(step.variable), Assume(test)]
        if isinstance(step, Define):
            self._note(step.variable, step.value)
        return [map_children(step, self.rewritten)]

    def rewritten(self, node: Any) -> Any:
        match node:
            case tree.Let():
                self._note(node.variable, node.value)
                return self._let(node, self.rewritten(node.body))
            case Apply() | Quantified() if self._effects.is_pure(node):
                pointwise = self._pointwise(node)
                # Going through a subtype tests its condition, which may fail.
                if pointwise and self._effects.is_pure(pointwise):
                    return pointwise
        return map_children(node, self.rewritten)

    def _pointwise(self, node: Apply | Quantified) -> Expr | None:
        match node:
            case Quantified() if any(map(self._can_be_a_test, node.binder.ranges)):
                binder = self._with_tests(node.binder)
                return replace(node, binder=binder, body=self.rewritten(node.body))
            case Apply(op=Op.MEMBER, operands=(item, whole)) if self._is_costly(whole):
                return build.sharing([self.rewritten(item)], lambda x: self._member(x[0], whole))
            case Apply(op=Op.SUBSET, operands=(part, whole)) if self._are_compared(part, whole):
                return self._subset(part, whole)
            case Apply(op=Op.EQ | Op.NE, operands=(one, other)) if self._are_compared(one, other):
                equal = build.conjunction([self._subset(one, other), self._subset(other, one)])
                return equal if node.op is Op.EQ else build.negation(equal)
        return None

    def _are_compared(self, one: Expr, other: Expr) -> bool:
        if not (self._is_costly(one) or self._is_costly(other)):
            return False
        return _can_go_through(element(one)) and _can_go_through(element(other))

    def _subset(self, part: Expr, whole: Expr) -> Expr:
        item = Variable("element", element(part))
        within, also = (self._member(ref(item), with_fresh_variables(s)) for s in (part, whole))
        return build.quantified(Fold.FORALL, build.over(item), build.implication(within, also))

    def _member(self, item: Expr, whole: Expr) -> Expr:
        """Whether a variable's or a literal's value is in a pure set."""
        self._count_a_step()
        if not self._is_costly(whole):
            return apply(Op.MEMBER, item, self.rewritten(whole))
        match whole:
            case Quantified():
                is_it = apply(Op.EQ, item, self.rewritten(whole.body))
                return build.quantified(Fold.EXISTS, self._with_tests(whole.binder), is_it)
            case Apply(op=op, operands=(left, right)):
                in_left, in_right = self._member(item, left), self._member(item, right)
                if op is Op.UNION:
                    return build.disjunction([in_left, in_right])
                is_difference = op is Op.DIFFERENCE
                return build.conjunction(
                    [in_left, build.negation(in_right) if is_difference else in_right]
                )
            case tree.If():
                then, otherwise = (self._member(item, s) for s in (whole.then, whole.otherwise))
                return build.conditional(self.rewritten(whole.condition), then, otherwise)
            case tree.Let():
                return self._let(whole, self._member(item, whole.body))
            case tree.Ref():
                return self._member(item, with_fresh_variables(self.costly_sets[whole.variable]))
        assert isinstance(whole, tree.Call)
        return self._member(item, inlined(whole))

    def _is_costly(self, node: Expr) -> bool:
        """Whether it is a set that `_member` can follow to a costly comprehension."""
        if not isinstance(node.type, SetType):
            return False
        self._count_a_step()
        match node:
            case Quantified(fold=Fold.SET):
                sets = (range.over for range in node.binder.ranges if range.over)
                return self._cost(node) > _COSTLY or any(map(self._is_costly, sets))
            case Apply() if node.op in _COMBINING:
                return any(map(self._is_costly, node.operands))
            case tree.If():
                return self._is_costly(node.then) or self._is_costly(node.otherwise)
            case tree.Let():
                self._note(node.variable, node.value)
                return self._is_costly(node.body)
            case tree.Ref():
                return node.variable in self.costly_sets
            # A pure call has no clauses and no recursion, so its body is all there is to it.
            case tree.Call() if self._effects.is_pure(node) and can_be_copied(node.operation.body):
                return self._is_costly(inlined(node))
        return False

    def _note(self, variable: Variable, value: Expr) -> None:
        if self._effects.is_pure(value) and self._is_costly(value):
            self.costly_sets[variable] = value

    def _let(self, node: tree.Let, body: Expr) -> Expr:
        if node.variable in self.costly_sets and node.variable not in free_variables(body):
            return body
        return build.let(node.variable, self.rewritten(node.value), body, node.span)

    def _can_be_a_test(self, range: Range) -> bool:
        """Whether the variable can go through its type, with a test for being in the costly set."""
        type, over = range.variable.type, range.over
        if not (over and self._effects.is_pure(over) and self._is_costly(over)):
            return False
        through_type = build.quantified(Fold.FORALL, build.over(range.variable), build.TRUE)
        is_whole = _can_go_through(type) and contains(type, element(over))
        return is_whole and self._effects.is_pure(through_type)

    def _with_tests(self, binder: Binder) -> Binder:
        ranges, tests = [], []
        for range in binder.ranges:
            if range.over and self._can_be_a_test(range):
                ranges.append(Range(range.variable))
                tests.append(self._member(ref(range.variable), range.over))
            else:
                ranges.append(map_children(range, self.rewritten))
        if binder.filter:
            tests.append(self.rewritten(binder.filter))
        return Binder(tuple(ranges), build.conjunction(tests) if tests else None)

    def _count_a_step(self) -> None:
        self._steps_left -= 1
        if self._steps_left < 0:
            raise _TooLarge
