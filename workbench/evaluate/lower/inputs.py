"""Lowers the steps of a goal to the loops over its inputs.

The outermost loops number their rounds. That number, the *position*, is the same in both tiers,
so a search can be resumed in the other, or divided among workers. For that to be sound the rounds
must come in ascending order of position, each once, and the numbering must not depend on the tier.
"""

from collections.abc import Callable, Sequence
from functools import partial
from math import prod
from typing import NamedTuple

from workbench.evaluate import kernel
from workbench.evaluate.lower import searches, vectors
from workbench.evaluate.lower.context import Lowering
from workbench.evaluate.prepare.confinement import FEW_SETS
from workbench.evaluate.prepare.parts import Assemble
from workbench.goals.goal import Assume, Step, step_expression
from workbench.language import build
from workbench.language.build import apply, number, ref, retype
from workbench.language.intervals import element
from workbench.language.limits import LimitExceeded
from workbench.language.model import EvaluationError
from workbench.language.traversal import subtype_conditions
from workbench.language.tree import Apply, Expr, Fold, Literal, Op, Range, Variable
from workbench.language.types import IntType, Type, count, interval

_ENOUGH_POSITIONS = 512
_ENOUGH_SPARSE_POSITIONS = 2**14  # where tests on the parts of inputs leave most of them unused
_MOST_POSITIONS = 2**60
_SHORT_LOOP = 64  # rounds; in an innermost loop this short, numbering them would cost too much
_LONGEST_VECTOR_LOOP = 2**16  # it reports no progress


class _Share(NamedTuple):
    """The positions that the present round of the loops so far stands for."""

    first: Expr
    width: int


class InputLoops:
    """Emits a search that aborts at the first counterexample from the position `start` on.

    At an abort, the first `bound` inputs have their values.
    """

    def __init__(
        self,
        lowering: Lowering,
        steps: Sequence[Step],
        inputs: Sequence[Variable],
        exact_count: Callable[[Type], int],
    ) -> None:
        self._lowering = lowering
        self._code = lowering.code
        self._inputs = inputs
        self._steps = searches.planned(lowering, steps)
        is_split = any(isinstance(step, Assemble) for step in steps)
        self._enough = _ENOUGH_SPARSE_POSITIONS if is_split else _ENOUGH_POSITIONS
        self._sizes = self._numbered_loops(exact_count)
        self.positions = prod(self._sizes.values())
        self.start = Variable("start", interval(-1, self.positions))
        self.bound = Variable("bound", interval(0, len(inputs)))

    def emit(self) -> None:
        self._code.emit(kernel.Reached(ref(self.start)), *map(kernel.Havoc, self._inputs))
        self._from(0, _Share(number(0), self.positions))

    def _numbered_loops(self, exact_count: Callable[[Type], int]) -> dict[Variable, int]:
        """The variables of the loops to number, each with the most rounds that its loop takes."""
        sizes: dict[Variable, int] = {}
        ranges = [step for step in self._steps if isinstance(step, Range)]
        for step in self._steps:
            expression = step_expression(step)
            if expression and self._lowering.facts.chooses(expression):
                break  # the loops after it run several times
            if not isinstance(step, Range):
                continue
            base = step.variable.type.unconditional()
            is_interval = isinstance(step.over, Apply) and step.over.op is Op.INTERVAL
            is_last_and_short = step is ranges[-1] and bool(sizes) and count(base) <= _SHORT_LOOP
            if (
                step.over and not is_interval and not _is_over_many_subsets(step)
            ) or is_last_and_short:
                break
            try:
                is_counted = subtype_conditions(base) and not step.over
                size = exact_count(base) if is_counted else count(base)
            except (EvaluationError, LimitExceeded):
                break  # a subtype's condition fails, which the search may never reach
            so_far = prod(sizes.values())
            if so_far >= self._enough or so_far * size > _MOST_POSITIONS:
                break
            sizes[step.variable] = size
        return sizes

    def _from(self, index: int, share: _Share) -> None:
        """Emit the steps from `index` on."""
        lowering, steps = self._lowering, self._steps[index:]
        self._note_bound_inputs(index)
        if not steps:
            self._code.emit(kernel.Abort(None))
            return
        step = steps[0]
        if not isinstance(step, Range):
            taken = max(len(searches.leading_tests(steps)), 1)
            rest = partial(self._from, index + taken, share)
            searches.search(lowering, steps[:taken], rest, ordered=True)
            return
        loop = partial(
            searches.each_domain, lowering, step, True, partial(self._loop, index, step, share)
        )
        split = vectors.split_off(lowering, steps, Fold.EXISTS, build.TRUE)
        if split and not split.outer and count(step.variable.type) <= _LONGEST_VECTOR_LOOP:
            # The vector loop tells whether there is a counterexample, and the plain one finds it.
            self._code.only_if(vectors.vector_loop(lowering, split.inner), loop)
        else:
            loop()
        self._note_bound_inputs(index)  # for a run that is stopped before the next loop begins

    def _note_bound_inputs(self, index: int) -> None:
        defined = [step.variable for step in self._steps[:index] if not isinstance(step, Assume)]
        self._code.assign(self.bound, number(len([v for v in defined if v in self._inputs])))

    def _loop(self, index: int, step: Range, share: _Share, domain: kernel.Domain) -> None:
        code, variable = self._code, step.variable
        if variable not in self._sizes:
            with code.for_each(variable, domain):
                self._round(index, variable, share, domain)
            return
        size, start = self._sizes[variable], ref(self.start)
        width = share.width // size
        next_rank = self._ranking(step, domain, size)
        with code.for_each(variable, domain):
            first = code.named(retype(_plus(share.first, _times(next_rank(), width)), start.type))
            with code.when(apply(Op.GT, _plus(first, number(width)), start)):
                with code.when(apply(Op.GT, first, start)):
                    code.emit(kernel.Reached(first))
                self._round(index, variable, _Share(first, width), domain)

    def _ranking(self, step: Range, domain: kernel.Domain, size: int) -> Callable[[], Expr]:
        """Emit what comes before a loop, and give what emits the rank of a round within it."""
        code, variable = self._code, step.variable
        if isinstance(variable.type, IntType):  # a tightened loop skips some values
            return partial(_plus, ref(variable), number(-variable.type.low))
        stride = code.named(_stride(step, domain))
        rank = code.temporary(interval(-size, size), apply(Op.NEG, stride))

        def count_on() -> Expr:
            code.assign(rank, retype(apply(Op.ADD, ref(rank), stride), rank.type))
            return ref(rank)

        return count_on

    def _round(self, index: int, variable: Variable, share: _Share, domain: kernel.Domain) -> None:
        if variable.type.conditions:  # if one of them fails, this value is to blame
            self._note_bound_inputs(index + 1)
        rest = partial(self._from, index + 1, share)
        searches.within_subtype(self._lowering, variable, domain, rest)


def _plus(left: Expr, right: Expr) -> Expr:
    terms = [term for term in (left, right) if not (isinstance(term, Literal) and term.value == 0)]
    return terms[0] if len(terms) == 1 else apply(Op.ADD, left, right)


def _times(term: Expr, factor: int) -> Expr:
    return term if factor == 1 else apply(Op.MUL, term, number(factor))


def _is_over_many_subsets(step: Range) -> bool:
    """Whether it goes through all subsets of a set, and they may be many."""
    match step.over:
        case Apply(op=Op.SUBSETS, operands=(_,)):
            return count(step.variable.type) > FEW_SETS
    return False


def _stride(step: Range, domain: kernel.Domain) -> Expr:
    """By how much a loop's rank grows in each round. The subsets of a set are spread evenly over
    the ranks of all sets of the type."""
    if not isinstance(domain, kernel.Subsets):
        return number(1)
    possible = count(element(ref(step.variable)))
    left_out = apply(Op.SUB, number(possible), apply(Op.SIZE, domain.whole))
    return apply(Op.POW, number(2), retype(left_out, interval(0, possible)))
