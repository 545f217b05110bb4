"""The model under check: its goals, and what is to be decided in which order."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace

from workbench.language.diagnostics import suggestion
from workbench.runner.batch import require_declared
from workbench.runner.outline import GoalInfo, Outline, SubjectInfo
from workbench.runner.results import Refused, Result
from workbench.runner.session import Session, Wanted
from workbench.runner.settings import Method, Settings
from workbench.smt.options import Options
from workbench.smt.solvers.catalog import SOLVERS
from workbench.tui.state.analysis import NO_OUTLINE
from workbench.tui.state.columns import methods_of
from workbench.tui.state.gists import Gists
from workbench.tui.state.parts import Parts, wording
from workbench.tui.state.requests import Coalesced, Post
from workbench.tui.state.results import Results
from workbench.tui.state.texts import Texts

_EDITED, _DEPENDENT, _UNTOUCHED = range(3)  # the order in which goals are checked


class Bench:
    def __init__(
        self,
        session: Session,
        settings: Settings,
        columns: Sequence[str],
        post: Post,
        changed: Callable[[], None],
    ) -> None:
        self.session, self.post = session, post
        self.changed = Coalesced(post, changed)
        self.settings, self.columns = settings, tuple(columns)
        self.pinned: Options | None = None
        self.outline = NO_OUTLINE  # of the last saved text that had no error
        self.subjects: dict[str, SubjectInfo] = {}  # those that are listed
        self.selected_name = ""
        self.unfolded: set[str] = set()
        self.lists_everything = False
        self.filter = ""
        self.expressions: list[str] = []  # that the user has had evaluated
        self.results = Results(session, self.changed)
        self.parts = Parts(session, post, self._listed)
        self.gists = Gists(session, post, self.changed)
        self.texts = Texts(session, post, settings.parameters, self._saved_analysed, self.changed)
        self._urgency: dict[str, int] = {}

    def start_over(self, saved_text: str) -> None:
        """With another model, to which the last one's parameters and selection don't apply."""
        if self.outline is not NO_OUTLINE:
            self.configure(replace(self.settings, parameters={}, only=()))
        self.outline, self.filter, self.unfolded = NO_OUTLINE, "", set()
        self.relist()
        self.texts.load(saved_text)

    @property
    def parameters(self) -> dict[str, int]:
        """Also those of a text with an error, since a parameter's value may be its cause."""
        latest = self.texts.last_draft
        return {**(self.outline.parameters if latest.rejected else {}), **latest.parameters}

    def _saved_analysed(self, outline: Outline) -> None:
        if not outline.rejected:
            self._urgency = {s.goal.name: self._edit_rank(s, outline) for s in outline.subjects}
            self.outline = outline
            self.parts.move_to(outline)
            self._select_edited()
        self.relist()

    def _select_edited(self) -> None:
        """So that its verdict is in view, also when it was edited elsewhere."""
        listed = [s.goal.name for s in self.outline.subjects if self._is_listed(s)]
        edited = [name for name in listed if self._urgency[name] == _EDITED]
        if edited and self.selected_name.partition(".")[0] not in edited:
            self.selected_name = edited[0]

    def _edit_rank(self, subject: SubjectInfo, outline: Outline) -> int:
        if subject.goal.digest in self.outline.declarations:
            return _UNTOUCHED
        return _DEPENDENT if wording(subject, outline) in self.outline.version.text else _EDITED

    def relist(self) -> None:
        self.subjects = {s.goal.name: s for s in self.outline.subjects if self._is_listed(s)}
        if self.selected_name.partition(".")[0] not in self.subjects:
            self.selected_name = next(iter(self.subjects), "")
        self.plan()

    def _is_listed(self, subject: SubjectInfo) -> bool:
        if self.lists_everything:
            return True
        if not self.settings.only:
            return subject.checked_by_default
        return any(name.partition(".")[0] in subject.goal.names for name in self.settings.only)

    def misfits(self) -> list[str]:
        """What the settings name, and the model lacks."""
        found = []
        try:
            require_declared(list(self.settings.parameters), list(self.outline.parameters))
        except Refused as refusal:
            found.append(str(refusal))
        names = [subject.goal.name for subject in self.outline.subjects]
        known = {name for subject in self.outline.subjects for name in subject.goal.names}
        unknown = [name for name in self.settings.only if name.partition(".")[0] not in known]
        return found + [f"the model has no `{name}`{suggestion(name, names)}" for name in unknown]

    @property
    def selected(self) -> GoalInfo | None:
        """While a selected condition isn't listed, its operation stands in for it."""
        subject = self.subjects.get(self.selected_name.partition(".")[0])
        if subject is None:
            return None
        parts = self.shown_parts(subject)
        return next((goal for goal in parts if goal.name == self.selected_name), subject.goal)

    def checked_parts(self, subject: SubjectInfo) -> list[GoalInfo]:
        return (self.parts.of(subject.goal.name) or []) if self.verifies(subject) else []

    def shown_parts(self, subject: SubjectInfo) -> list[GoalInfo]:
        return self.checked_parts(subject) if subject.goal.name in self.unfolded else []

    def verifies(self, subject: SubjectInfo) -> bool:
        goal = subject.goal
        return goal.kind == "operation" or self.settings.verify or goal.name in self.unfolded

    def result(self, goal: GoalInfo) -> Result | None:
        return self.results.get(goal, self.method)

    def configure(self, settings: Settings) -> None:
        needs_analysis = settings.parameters != self.settings.parameters
        needs_analysis |= settings.limits != self.settings.limits and self.texts.is_halted
        self.settings, self.session.limits = settings, settings.limits
        if needs_analysis:
            self.texts.reload(settings.parameters)
        self.plan()

    def set_options(self, options: Options) -> None:
        self.configure(replace(self.settings, **asdict(options)))

    @property
    def method(self) -> Method:
        return self.settings.method

    def solver_with(self, options: Options) -> Method:
        """What the times in the SMT-LIB pane are those of."""
        named = (name for name in (self.settings.engine, *self.columns) if name in SOLVERS)
        return Method(next(named, "z3"), options)

    def timed_methods(self) -> list[Method]:
        methods = methods_of(self.columns, self.settings)
        if self.settings.engine != "auto":
            methods.append(self.method)
        if self.pinned:
            methods += map(self.solver_with, (self.pinned, self.settings.options))
        return list(dict.fromkeys(methods))

    def family(self, goal: GoalInfo) -> list[GoalInfo]:
        """A goal with those that are checked on its account."""
        subject = self.subjects.get(goal.name)
        return [goal, *subject.vacuity, *self.checked_parts(subject)] if subject else [goal]

    def plan(self) -> None:
        """Tell the runner what is wanted now."""
        selected = self.selected
        subjects = sorted(self.subjects.values(), key=lambda s: self._urgency[s.goal.name])
        first = [selected] if selected else []
        shown = [*first, *(subject.goal for subject in subjects)]
        shown += [goal for subject in subjects for goal in self.shown_parts(subject)]
        aside = [goal for subject in subjects for goal in self.family(subject.goal)[1:]]
        method, timed = self.method, self.timed_methods()
        wanted = [Wanted(goal, method) for goal in shown]
        wanted += [Wanted(g, self.solver_with(self.settings.options), True) for g in first]
        wanted += [Wanted(goal, method, True) for goal in aside]
        wanted += [Wanted(goal, column, True) for goal in shown for column in timed]
        self.results.want(self.outline, wanted, finished_only=self.texts.is_halted)
        self._list_parts()
        self.changed()

    def _list_parts(self) -> None:
        if not self.texts.is_halted:
            subjects = sorted(
                self.subjects.values(), key=lambda s: s.goal.name not in self.unfolded
            )
            unstopped = (s for s in subjects if not self.results.is_stopped(s.goal))
            self.parts.fetch_next(self.outline, filter(self.verifies, unstopped))

    def _listed(self, name: str) -> None:
        """Planning after each of many listings would take quadratic time."""
        self._list_parts()
        if name in self.unfolded or not self.parts.is_busy or len(self.parts).bit_count() == 1:
            self.plan()
