"""An evaluation as parts, which can be stopped, resumed and run on several workers at once."""

import math
from dataclasses import dataclass, replace

from workbench.evaluate.coverage import Coverage, Searched, covers_all
from workbench.evaluate.tiers import AS_IT_PAYS, NATIVE_AT_ONCE, PYTHON_ONLY
from workbench.runner.agreement import bug
from workbench.runner.outline import GoalInfo
from workbench.runner.protocol import EvaluatePart, Progressed, Shorten
from workbench.runner.results import Result, Whereabouts
from workbench.runner.work import SPARE, Attempt

_WORTH_DIVIDING = 0.1  # seconds of evaluation still to come
# A new part is slow while it compiles, so its estimate grows at most this much faster than time.
_FASTEST_DOUBT = 4
_KEPT_SHARE = 9 / 16  # the second worker has to compile first


@dataclass(eq=False)
class Part(Attempt):
    """The evaluation of the positions from `start` to before `end`, or to the last."""

    start: int = 0
    reached: int = 0
    end: int | None = None
    first_report: Progressed | None = None  # of this turn, in the present tier
    advanced_at: float = 0.0
    seconds_left: float | None = None
    inherited_seconds: float | None = None  # its share of the estimate, when it was cut off
    has_printed: bool = False
    result: Result | None = None

    def note(self, report: Progressed) -> None:
        end = report.covered.total if self.end is None else self.end
        if report.covered.end > self.reached:
            self.reached, self.advanced_at = min(report.covered.end, end), report.at
        first = self.first_report
        if first is None or first.is_native != report.is_native:  # Python's pace says nothing
            self.first_report = report
        elif self.reached > first.covered.end:
            ahead = (end - self.reached) / (self.reached - first.covered.end)
            stalled = report.at - self.advanced_at  # one input may take for ever
            self.seconds_left = max((report.at - first.at) * ahead, stalled)
            if self.inherited_seconds is not None:
                most = self.inherited_seconds + _FASTEST_DOUBT * self.elapsed(report.at)
                self.seconds_left = min(self.seconds_left, most)


class Division:
    """The parts of one evaluation, in the order of their positions.

    The scheduling only decides who does what. Whether all is done is decided from what the workers
    say they have covered, so a mistake in the scheduling can't make a goal valid.
    """

    def __init__(
        self,
        goal: GoalInfo,
        first: Part,
        native: bool,
        from_scratch: bool,
        split_variables: bool = True,
    ) -> None:
        """`from_scratch` is for a measurement, which is never divided or resumed."""
        self.parts = [first]
        self.whereabouts: Whereabouts | None = None  # of the first unfinished part
        self.searched: Searched | None = None  # the furthest, if it is a search of a system
        self._goal = goal
        self._tiers = AS_IT_PAYS if native else PYTHON_ONLY
        self._from_scratch = from_scratch
        self._split_variables = split_variables
        self._spare = Part(SPARE, SPARE)
        self._covered: dict[tuple[int, int], int] = {}  # the furthest end for a start and a total
        self._total = 0  # of the positions, once a worker has told

    @property
    def share(self) -> float | None:
        """The share of the inputs that is done, if any is."""
        done = sum(part.reached - part.start for part in self.parts)
        return min(done / self._total, 1.0) if done and self._total else None

    @property
    def seconds_left(self) -> float:
        """An estimate of the time until the last part ends."""
        return max((p.seconds_left or math.inf for p in self.unfinished()), default=math.inf)

    def is_hopeless(self, seconds: float) -> bool:
        """Whether, at its pace so far, some part needs far longer than this."""
        return any((part.seconds_left or 0) > 4 * seconds for part in self.unfinished())

    def unfinished(self) -> list[Part]:
        """The parts that are still of use. None is once an earlier one has failed."""
        found = []
        for part in self.parts:
            if part.result is None:
                found.append(part)
            elif part.result.verdict != "valid":
                break
        return found

    def spare_part(self) -> Part | None:
        """What an idle worker could take over, if any running part is long enough to share."""
        return self._spare if self._longest_part() else None

    def _longest_part(self) -> Part | None:
        """A goal that prints is not divided, since its lines must stay in their order."""
        if self._from_scratch or any(part.has_printed for part in self.parts):
            return None
        long = [
            part
            for part in self.unfinished()
            if part.worker
            and (part.seconds_left or 0) > _WORTH_DIVIDING
            and self._end_of(part) - part.reached > 1
        ]
        return max(long, key=lambda part: part.seconds_left or 0, default=None)

    def _end_of(self, part: Part) -> int:
        return self._total if part.end is None else part.end

    def begin(self, part: Part) -> EvaluatePart:
        if part is self._spare:
            self._divide()
        return EvaluatePart(
            self._goal,
            self._tiers,
            part.reached,
            part.end,
            not self._from_scratch,
            self._split_variables,
        )

    def _divide(self) -> None:
        old, new = self._longest_part(), self._spare
        assert old is not None and old.worker is not None
        left = self._end_of(old) - old.reached
        cut = old.reached + min(max(int(left * _KEPT_SHARE), 1), left - 1)
        new.start, new.reached, new.end, old.end = cut, cut, old.end, cut
        new.base_level, new.top_level = old.base_level + 1, old.top_level + 1
        new.longest = old.longest
        new.seconds_left = old.seconds_left = (old.seconds_left or 0) / 2
        new.inherited_seconds = new.seconds_left
        old.worker.send(Shorten(cut))
        self.parts.insert(self.parts.index(old) + 1, new)
        self._spare = Part(SPARE, SPARE)

    def progressed(self, part: Part, report: Progressed) -> None:
        self._record(report.covered)
        part.note(report)
        if report.searched and not (
            self.searched and self.searched.states > report.searched.states
        ):
            self.searched = report.searched
        part.has_printed |= report.has_printed
        if report.is_native and not self._from_scratch:
            self._tiers = NATIVE_AT_ONCE

    def _record(self, covered: Coverage) -> None:
        if covered.total:  # none is known while the goal is being compiled
            key, self._total = (covered.start, covered.total), covered.total
            self._covered[key] = max(self._covered.get(key, 0), covered.end)

    def stopped(self, part: Part, whereabouts: Whereabouts | None) -> None:
        part.first_report = None
        if whereabouts and self.unfinished()[:1] == [part]:
            self.whereabouts = whereabouts
        if self._from_scratch or part.has_printed:  # its lines are gone with its turn
            part.reached = part.start

    def ended(self, part: Part, result: Result) -> None:
        part.result = result
        if result.covered:
            self._record(result.covered)
        if result.verdict == "valid":
            part.reached = self._end_of(part)
        for successor in self.unfinished()[:1]:  # it is no longer just a help to an earlier part
            successor.base_level = min(successor.base_level, part.base_level)

    def result(self) -> Result | None:
        """The first part that isn't valid decides, as it would on one worker."""
        results = []
        for part in self.parts:
            if part.result is None:
                return None
            results.append(part.result)
            if part.result.verdict != "valid":
                return self._with_output(part.result, results)
        if not covers_all(Coverage(s, end, total) for (s, total), end in self._covered.items()):
            return bug(results[0], "the parts of a divided evaluation don't cover all its inputs")
        return self._with_output(results[0], results)

    def _with_output(self, result: Result, results: list[Result]) -> Result:
        """Once a part has printed there are no new parts, but those under way may print too."""
        outputs = dict.fromkeys(each.output for each in results)
        return replace(result, output=tuple(line for output in outputs for line in output))

    def refutation(self) -> Result | None:
        """A counterexample that some part has found, which need not be the first."""
        results = (part.result for part in self.parts)
        return next((result for result in results if result and result.verdict == "invalid"), None)
