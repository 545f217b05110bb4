"""Everything that the workbench knows about the open model."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from workbench.language.diagnostics import suggestion
from workbench.runner.batch import require_declared
from workbench.runner.outline import GoalInfo, Outline, SubjectInfo
from workbench.runner.results import Refused, Result, Smaller
from workbench.runner.settings import Method, Settings
from workbench.runner.standing import Standing, standing
from workbench.smt.options import Options
from workbench.smt.script import Script
from workbench.smt.solvers.catalog import SOLVERS
from workbench.tui.state.columns import methods_of
from workbench.tui.state.explanation import Explanation
from workbench.tui.state.fetched import Fetched
from workbench.tui.state.gists import Gists
from workbench.tui.state.parts import SubjectParts
from workbench.tui.state.requests import Coalesced, Post
from workbench.tui.state.results import Results
from workbench.tui.state.runs import ShownRun, ShownTrace
from workbench.tui.state.table import ValueTable
from workbench.tui.state.texts import NO_OUTLINE, Texts
from workbench.tui.state.visits import Visit
from workbench.tui.state.walk import WalkByHand

PaneName = Literal["source", "theorems", "pinned", "script", "timing", "why", "table", "trace"]


class Failure(NamedTuple):
    """An invalid result, with the version of the model that it is about."""

    outline: Outline
    goal: GoalInfo
    result: Result


class Bench:
    """The state that the screen shows. Reading it starts no work: that is up to `Controller`.

    A *subject* is a theorem, an operation or a system. Its *parts* are its conditions and its
    advice, and a system's properties, which are always shown.
    """

    def __init__(
        self,
        settings: Settings,
        columns: Sequence[str],
        results: Results,
        post: Post,
        changed: Callable[[], None],
    ) -> None:
        self.changed = Coalesced(post, changed)  # has the front show the state anew

        # What the user has asked for.
        self.settings, self.columns = settings, tuple(columns)
        self.pinned: Options | None = None  # the options of the second script
        self.wraps_scripts = False
        self.selected_name = ""
        self.unfolded: set[str] = set()  # the subjects whose parts are shown
        self.lists_everything = False
        self.filter = ""
        self.is_walking = False  # whether the Trace pane has the walk in place of the trace
        self.visible: frozenset[PaneName] = frozenset()
        self.expressions: list[str] = []  # the calculator's history

        # The model.
        self.texts = Texts()
        self.outline = NO_OUTLINE  # that of the last saved text that had no error
        self.subjects: dict[str, SubjectInfo] = {}  # those of the outline that are listed
        self.parts = SubjectParts()

        # What the workers have found out.
        self.results = results
        self.gists = Gists()
        self.last_failures: dict[str, Failure] = {}  # by the goal's name; they outlast edits
        self.script: Fetched[Script] = Fetched(post, self.changed)
        self.pinned_script: Fetched[Script] = Fetched(post, self.changed)
        self.rendering: Fetched[str] = Fetched(post, self.changed)  # a condition as RISCAL text
        self.explanation: Explanation | None = None
        self.visit: Visit | None = None
        self.table: ValueTable | None = None
        self.trace: ShownTrace | None = None  # of the selected goal
        self.walk: WalkByHand | None = None  # the last one, which is kept while it isn't shown

    @property
    def run(self) -> ShownRun | None:
        """What the Trace pane shows, and Why explains a step of."""
        return self.walk if self.is_walking else self.trace

    @property
    def visits_row(self) -> bool:
        """Whether Why follows the table's cursor, whichever goal is selected."""
        return self.visit is not None and self.visit.kind == "row"

    @property
    def is_visit_stale(self) -> bool:
        if self.visit is None:
            return False
        is_step = self.visit.kind == "step"
        return self.is_run_stale if is_step else not self.texts.is_current(self.visit.goal)

    @property
    def is_run_stale(self) -> bool:
        """Whether it is of another text than the editor's, or its goal is being decided anew."""
        if self.run is None:
            return False
        is_awaited = not self.is_walking and self.result(self.run.goal) is None
        return is_awaited or not self.texts.is_current(self.run.goal)

    @property
    def parameters(self) -> dict[str, int]:
        """The model's parameters. A text with an error adds its own, as one may be the cause."""
        latest = self.texts.last_draft
        if latest.rejected:
            return {**self.outline.parameters, **latest.parameters}
        return dict(latest.parameters)

    def is_listed(self, subject: SubjectInfo) -> bool:
        if self.lists_everything:
            return True
        if not self.settings.only:
            return subject.checked_by_default
        return any(subject_of(name) in subject.goal.names for name in self.settings.only)

    def misfits(self) -> list[str]:
        """Gives a message for each parameter or goal that the settings name and the model lacks."""
        found = []
        try:
            require_declared(list(self.settings.parameters), list(self.outline.parameters))
        except Refused as refusal:
            found.append(str(refusal))
        names = [subject.goal.name for subject in self.outline.subjects]
        known = {name for subject in self.outline.subjects for name in subject.goal.names}
        unknown = [name for name in self.settings.only if subject_of(name) not in known]
        return found + [f"the model has no `{name}`{suggestion(name, names)}" for name in unknown]

    @property
    def selected(self) -> GoalInfo | None:
        """The selected goal. While a selected condition isn't listed, its operation stands in."""
        subject = self.subjects.get(subject_of(self.selected_name))
        if subject is None:
            return None
        parts = self.shown_parts(subject)
        return next((goal for goal in parts if goal.name == self.selected_name), subject.goal)

    @property
    def selects_system(self) -> bool:
        """Whether the selected goal is a system, or a part of one."""
        subject = self.subjects.get(subject_of(self.selected_name))
        return subject is not None and subject.goal.kind == "system"

    @property
    def awaits_selected_part(self) -> bool:
        """Whether a condition is selected, and its edited operation has not been listed anew."""
        subject = subject_of(self.selected_name)
        is_missing = self.selected is None or self.selected.name != self.selected_name
        return is_missing and subject in self.unfolded and self.parts.of(subject) is None

    def verifies(self, subject: SubjectInfo) -> bool:
        """Whether the subject's conditions and advice are checked too."""
        goal = subject.goal
        return goal.kind == "operation" or self.settings.verify or goal.name in self.unfolded

    def can_unfold(self, subject: SubjectInfo) -> bool:
        """Whether its row says so. A theorem unfolds too, but seldom has parts."""
        return self.verifies(subject) or subject.goal.kind == "system"

    def checked_parts(self, subject: SubjectInfo) -> list[GoalInfo]:
        listed = self.parts.of(subject.goal.name) if self.verifies(subject) else None
        return [*subject.properties, *(listed or ())]

    def shown_parts(self, subject: SubjectInfo) -> list[GoalInfo]:
        is_unfolded = subject.goal.name in self.unfolded
        return self.checked_parts(subject) if is_unfolded else list(subject.properties)

    def family(self, goal: GoalInfo) -> list[GoalInfo]:
        """Gives the goal, followed by the goals that are checked on its account."""
        subject = self.subjects.get(goal.name)
        return [goal, *subject.vacuity, *self.checked_parts(subject)] if subject else [goal]

    @property
    def method(self) -> Method:
        """The method that gives the verdicts in the theorem list."""
        return self.settings.method

    def result(self, goal: GoalInfo) -> Result | None:
        """Gives the goal's result, checked against those of the timing table's columns."""
        return self.results.reconciled(goal, self.method)

    def stale_failure(self, goal: GoalInfo) -> Failure | None:
        """Gives the goal's last failure, for as long as the editor's text gives it no result."""
        failure = self.last_failures.get(goal.name)
        is_superseded = failure and self.texts.is_current(goal) and self.result(goal)
        return None if is_superseded else failure

    def selected_result(self) -> tuple[Outline, GoalInfo | None, Result | None]:
        """Gives the selected goal's current result, or until there is one its last failure."""
        goal = self.selected
        if goal and (failure := self.stale_failure(goal)):
            return failure
        if goal and self.texts.is_current(goal) and not self.is_in_conflict(goal):
            # Unlike `result`, this stays the same object when another method confirms it.
            return self.outline, goal, self.results.get(goal, self.method)
        return self.outline, goal, None

    def standing(self, goal: GoalInfo, result: Result) -> Standing:
        """Says what a result means. Runs count as passing while their verdict is awaited, so that
        a failed condition doesn't show as wrong for a moment."""
        subject = self.subjects[goal.subject]
        runs_pass = False
        if goal.parent and result.verdict == "invalid":
            runs = self.result(subject.goal)
            runs_pass = runs.verdict == "valid" if runs else not self.is_at_rest(subject.goal)
        return standing(goal.kind, result.verdict, subject.expects_to_fail(goal), runs_pass)

    def is_at_rest(self, goal: GoalInfo) -> bool:
        """Whether no further result will come unless the user does something."""
        return self.texts.is_halted or self.results.is_stopped(goal)

    def is_in_conflict(self, goal: GoalInfo) -> bool:
        """Whether methods disagree on the goal, or another check has shown a bug of ours."""
        result = self.result(goal)
        return result is not None and result.is_bug

    def smaller_failure(self) -> Smaller | None:
        """Gives the failure of the selected goal at smaller parameters, if one is known."""
        goal = self.selected
        result = self.result(goal) if goal and self.texts.is_current(goal) else None
        return result.smaller if result else None

    def gist(self, goal: GoalInfo) -> str | None:
        """Says in a few words why the goal last failed, or gives None while that is unknown."""
        failure = self.last_failures.get(goal.name)
        return self.gists.get(goal, failure.result if failure else None)

    def solver_with(self, options: Options) -> Method:
        """Gives the method whose times the SMT-LIB pane shows: the first solver that is in use."""
        named = (name for name in (self.settings.engine, *self.columns) if name in SOLVERS)
        return Method(next(named, "z3"), options)

    def timed_methods(self) -> list[Method]:
        """Gives the method of each column of the timing table."""
        methods = methods_of(self.columns, self.settings)
        if self.settings.engine != "auto":
            methods += methods_of([self.settings.engine], self.settings)
        if self.pinned:
            methods += map(self.solver_with, (self.pinned, self.settings.options))
        return list(dict.fromkeys(methods))


def subject_of(goal_name: str) -> str:
    """Gives `gcd` for a part such as `gcd.result-correct.1`, and also for `gcd` itself."""
    return goal_name.partition(".")[0]
