"""Splits bound variables: writes a binder as steps, has those split, and writes them back."""

from collections.abc import Sequence
from dataclasses import replace

from workbench.evaluate.facts import Facts
from workbench.evaluate.prepare.formulas import is_neutral, junction, negated, nested_quantifiers
from workbench.evaluate.prepare.splitting import Splitter
from workbench.goals.goal import Assume, Define, Step
from workbench.language import build, tree
from workbench.language.build import TRUE, junction_operands
from workbench.language.tree import Binder, Expr, Fold, Range
from workbench.language.types import BOOL

_FEW_ROUNDS = 200
_FEW_QUANTIFIED = 2_000  # a quantifier may stop at any value, so it takes more


class SplitBinders:
    """Each method gives a node that means the same; the node itself if splitting doesn't pay."""

    def __init__(self, splitter: Splitter, facts: Facts) -> None:
        self._splitter = splitter
        self._facts = facts

    def quantifier(self, node: tree.Quantified) -> Expr:
        """For a `∀` or `∃` with one variable and no filter."""
        is_universal = node.fold is Fold.FORALL
        if not self._splitter.may_split(node.binder.ranges[0]):
            return node
        sought = negated(node.body) if is_universal else node.body
        steps = self._splitter.steps([*node.binder.ranges, Assume(sought)], _FEW_QUANTIFIED)
        if steps is None:
            return node
        found: Expr = TRUE
        for step in reversed(steps):
            if isinstance(step, Assume):
                found = junction("∧", [*self._tests(step, steps), found])
            elif isinstance(step, Range):
                search = tree.Quantified(BOOL, node.span, Fold.EXISTS, Binder((step,)), found)
                found = nested_quantifiers(search, self._facts)
        return negated(found) if is_universal else found

    def filtered(self, node: tree.Choose | tree.Quantified) -> Expr:
        """For a choice, sum, product, extreme or set."""
        if not (steps := self._steps(node.binder)):
            return node
        return replace(node, binder=self._binder(steps), body=self._with_wholes(node.body, steps))

    def pick(self, node: tree.Pick) -> tree.Pick:
        if not (steps := self._steps(node.binder)):
            return node
        wholes = [tree.Declare(node.span, s.variable, _value(s)) for s in _definitions(steps)]
        then = tree.Block(node.span, (*wholes, node.then))
        return replace(node, binder=self._binder(steps), then=then)

    def _steps(self, binder: Binder) -> list[Step] | None:
        """The split steps, if they fit a binder, which makes all its tests after all its loops."""
        steps = self._splitter.steps([*binder.ranges, Assume(binder.filter or TRUE)], _FEW_ROUNDS)
        if steps is None:
            return None
        wholes = {step.variable for step in _definitions(steps)}
        is_after_test = False
        for step in steps:
            is_after_test |= isinstance(step, Assume)
            if not isinstance(step, Range):
                continue
            if step.over and (is_after_test or wholes & self._facts.free(step.over)):
                return None
            if is_after_test and not is_neutral(step, self._facts):
                return None
        return steps

    def _binder(self, steps: Sequence[Step]) -> Binder:
        tests = [t for step in steps if isinstance(step, Assume) for t in self._tests(step, steps)]
        return Binder(tuple(s for s in steps if isinstance(s, Range)), junction("∧", tests))

    def _tests(self, step: Assume, steps: Sequence[Step]) -> list[Expr]:
        return [self._with_wholes(test, steps) for test in junction_operands(step.formula, "∧")]

    def _with_wholes(self, node: Expr, steps: Sequence[Step]) -> Expr:
        """The expression behind a `let` for each whole that it reads."""
        for step in reversed(_definitions(steps)):
            if step.variable in self._facts.free(node):
                node = build.let(step.variable, _value(step), node)
        return node


def _definitions(steps: Sequence[Step]) -> list[Define]:
    return [step for step in steps if isinstance(step, Define)]


def _value(step: Define) -> Expr:
    """Taking a value for one of a subtype is not pure, so it stays behind the conditions."""
    return build.retype(step.value, step.variable.type)
