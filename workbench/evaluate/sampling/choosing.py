"""Lowers a random choice."""

from dataclasses import replace

from workbench.evaluate import kernel
from workbench.evaluate.lower import searches
from workbench.evaluate.lower.context import Lowering
from workbench.evaluate.sampling.dice import Dice, plus
from workbench.evaluate.sampling.sampler import Sampler
from workbench.goals.goal import binder_steps
from workbench.language import build
from workbench.language.build import TRUE, apply, number, ref, retype
from workbench.language.intervals import instances
from workbench.language.tree import Apply, Binder, Op, Range, Variable
from workbench.language.types import interval

_FEW = 64  # values, which are quicker gone through than guessed at
_GUESSES = 32
_COUNTS = interval(0, 2**60)


class RandomLowering(Lowering):
    """A value counts as chosen only once the binder's own filter has passed it, and none does only
    after all have been tried. So each outcome is one that the real choice may have."""

    def bind_at_random(self, binder: Binder, found: Variable) -> None:
        if instances(binder) > _FEW and all(map(_can_be_guessed, binder.ranges)):
            self._guess(binder, found)
        with self.code.when(build.negation(ref(found))):
            self._go_through(binder, found)

    def _guess(self, binder: Binder, found: Variable) -> None:
        code = self.code
        with Dice(code).times(_GUESSES):
            sampler = Sampler(self)
            for range in binder.ranges:
                with code.when(ref(sampler.ok)):
                    self._draw(sampler, range)
            with code.when(ref(sampler.ok)):
                code.assign(found, self.value(binder.filter or TRUE))
            code.break_unless(build.negation(ref(found)))

    def _draw(self, sampler: Sampler, range: Range) -> None:
        within = []
        if isinstance(range.over, Apply):
            operands = tuple(self.code.named(self.value(one)) for one in range.over.operands)
            within = [apply(Op.MEMBER, ref(range.variable), replace(range.over, operands=operands))]
        sampler.draw(range.variable, within)

    def _go_through(self, binder: Binder, found: Variable) -> None:
        """The n-th value that fits takes the place of the one so far with a chance of 1 in n."""
        code = self.code
        seen = code.temporary(_COUNTS, number(0))
        kept = {variable: code.temporary(variable.type) for variable in binder.variables}
        code.emit(*map(kernel.Havoc, kept.values()))

        def consider() -> None:
            code.assign(seen, retype(plus(ref(seen), 1), _COUNTS))
            code.assign(found, TRUE)
            with code.when(Dice(code).one_in(ref(seen))):
                for variable, copy in kept.items():
                    code.assign(copy, ref(variable))

        steps = searches.planned(self, binder_steps(binder))
        searches.search(self, steps, consider, ordered=True)
        for variable, copy in kept.items():
            code.assign(variable, ref(copy))


def _can_be_guessed(range: Range) -> bool:
    over = range.over
    return over is None or (isinstance(over, Apply) and over.op in (Op.INTERVAL, Op.SUBSETS))
