"""One goal at one size after another, in the background: the sweep of the workbench."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace

from workbench.runner.compare.answers import SweepAnswers
from workbench.runner.compare.chart import Chart, against_parameter
from workbench.runner.compare.comparison import Comparison, Plan
from workbench.runner.compare.measurement import Measurement
from workbench.runner.compare.methods import distinct
from workbench.runner.results import Refused
from workbench.runner.session import Session
from workbench.runner.settings import Method, Settings


class Sweep:
    """A sweep that starts at once, on `settings.jobs` workers of its own, which end with it.

    A method that times out or crashes isn't tried at larger values, so `values` may be generous.
    No call waits, and any thread may make it. `on_change` is called on the sweep's thread, after
    each point and at the end, unless the sweep was cancelled.
    """

    def __init__(
        self,
        text: str,
        settings: Settings,
        goal: str,
        parameter: str,
        values: Sequence[int],
        methods: Sequence[Method],
        on_change: Callable[[], object] = lambda: None,
    ) -> None:
        self.goal, self.parameter = goal, parameter
        self.done = False
        self.error = ""  # why nothing could be measured
        self._cancelled = False
        self._on_change = on_change
        self._session = Session(settings.jobs, settings.limits)
        settings = replace(settings, only=(goal,), verify=False)
        plan = Plan(text, settings, distinct(methods), parameter, sorted(set(values)), give_up=True)
        self._comparison = Comparison(self._session, plan)
        threading.Thread(target=self._run, name="sweep", daemon=True).start()

    def cancel(self) -> None:
        """Stop measuring. The points so far stay."""
        self._cancelled = True
        self._comparison.stop()

    def points(self) -> list[Measurement]:
        return list(self._comparison.measurements.values())

    def running(self) -> list[str]:
        """What is being measured now, each as in `z3-S at N=5`."""
        cells = self._comparison.running()
        return [f"{cell.method} at {self.parameter}={cell.value}" for cell in cells]

    def answers(self) -> SweepAnswers:
        return SweepAnswers(self._comparison, self.goal)

    def chart(self) -> Chart:
        labels = self._comparison.plan.labels
        return against_parameter(self.goal, self.parameter, labels, self.points())

    def _run(self) -> None:
        try:
            with self._session:
                for _ in self._comparison:
                    self._tell()
            if not self._comparison.goals:
                self.error = next(iter(self._comparison.rejected.values()), "")
        except Refused as refusal:
            self.error = str(refusal)
        finally:
            self.done = True
            self._tell()

    def _tell(self) -> None:
        if not self._cancelled:
            self._on_change()
