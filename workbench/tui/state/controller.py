"""The one way from a text to its verdicts.

    typed ─ pause ─┐                ┌─ the editor's text: diagnostics, and which verdicts are stale
                   ├─ _analyse ─────┤
    saved ─────────┘                └─ the saved text: _adopt ─ _plan ─ _results_arrived

Each public method is something that the user has done, or that has happened to the file. It
changes the `Bench`, asks the `Session` for what is now needed, and ends in `_update`.
"""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, replace

from workbench.runner.batch import rejection
from workbench.runner.outline import GoalInfo, Outline, Version
from workbench.runner.session import Session
from workbench.runner.settings import Settings
from workbench.smt.options import Options
from workbench.tui.state import plan
from workbench.tui.state.bench import Bench, PaneName, subject_of
from workbench.tui.state.details import DetailFetcher
from workbench.tui.state.plan import Impact
from workbench.tui.state.requests import Coalesced, Debounced, EventLoop, RequestSlot
from workbench.tui.state.results import Results
from workbench.tui.state.run_keeper import RunKeeper
from workbench.tui.state.table import ValueTable
from workbench.tui.state.texts import NO_OUTLINE
from workbench.tui.state.visits import Visit

TYPING_PAUSE = 0.15  # seconds without a key before the editor's text is analysed
BROWSING_PAUSE = 0.08  # seconds that a goal stays selected before it goes first and is translated


class Controller:
    """Owns every change of the `Bench`. It is used from one thread, and never waits."""

    def __init__(
        self,
        session: Session,
        settings: Settings,
        columns: Sequence[str],
        loop: EventLoop,
        changed: Callable[[], None],
    ) -> None:
        """`changed` is called through the loop whenever the bench has something new to show."""
        self.session, self.loop = session, loop
        results = Results(session, Coalesced(loop.post, self._results_arrived))
        self.bench = Bench(settings, columns, results, loop.post, changed)
        self._texts = self.bench.texts
        self._details = DetailFetcher(session, self.bench, loop.post)
        self.runs = RunKeeper(session, self.bench, loop.post, self._update)
        self._analyses: dict[Version, RequestSlot] = {}  # those that are under way
        self._listing = RequestSlot(loop.post)
        self._typing = Debounced(loop.set_timer, self._analyse_draft)
        self._browsing = Debounced(loop.set_timer, self._selection_rested)
        self._impacts: dict[str, Impact] = {}  # of the last save
        self._listings_in_plan = 0

    @property
    def is_idle(self) -> bool:
        """Whether all that the bench shows is final until the next event."""
        waits = self._typing, self._browsing, self._listing
        return not (
            self._analyses
            or any(wait.is_pending for wait in waits)
            or self.bench.results.is_busy
            or self._details.is_busy
        )

    # What happens to the text.

    def opened(self, text: str, parameters: Mapping[str, int], columns: Sequence[str]) -> None:
        """Starts on another model, to which the last one's selection and view don't apply."""
        bench = self.bench
        only = bench.settings.only if bench.outline is NO_OUTLINE else ()
        bench.settings = replace(bench.settings, parameters=parameters, only=only)
        bench.outline, bench.filter, bench.unfolded = NO_OUTLINE, "", set()
        bench.columns, bench.last_failures = tuple(columns), {}
        self._details.drop_explanation()
        self._details.drop_table()
        self.runs.drop_walk()
        self._find_draft()
        self._relist()
        self.saved(text)

    def typed(self, text: str) -> None:
        """Takes the editor's new text. Verdicts are stale at once, until it has been analysed."""
        self._texts.text = text
        self._find_draft()
        self._typing.after(TYPING_PAUSE)
        self._update()

    def saved(self, text: str) -> None:
        """Takes the file's new text, whether our editor or another program has written it."""
        texts = self._texts
        if texts.saved_text is not None:
            texts.saved_at = time.monotonic()
        texts.saved_text, texts.is_loading = text, True
        self._cancel_outdated_analyses()
        if self._describes(texts.last_draft, text) and self._version(text) not in self._analyses:
            self._adopt(texts.last_draft)
        else:
            self._analyse(text)
        self._analyse_draft()

    def reload(self) -> None:
        """Analyses both texts afresh, as is needed with new parameters or after a worker failed."""
        texts = self._texts
        self._find_draft()
        if texts.saved_text is not None:
            while self._analyses:
                self._analyses.popitem()[1].cancel()
            texts.is_loading = True
            self._analyse(texts.saved_text)
            self._analyse(texts.text)
        self._update()

    # What the user asks for.

    def select(self, goal_name: str) -> None:
        self.bench.selected_name = goal_name
        self._update()

    def unfold(self, subject: str) -> None:
        self.bench.unfolded.add(subject)
        self._plan()

    def fold(self, subject: str) -> None:
        """Hides the subject's parts, and selects the subject itself."""
        self.bench.unfolded.discard(subject)
        self.bench.selected_name = subject
        self._plan()

    def set_filter(self, words: str) -> None:
        self.bench.filter = words
        self._update()

    def list_everything(self, is_on: bool) -> None:
        self.bench.lists_everything = is_on
        self._relist()

    def configure(self, settings: Settings, columns: Sequence[str] | None = None) -> None:
        bench, old = self.bench, self.bench.settings
        bench.settings, self.session.limits = settings, settings.limits
        if columns is not None:
            bench.columns = tuple(columns)
        may_load_now = self._texts.is_halted and settings.limits != old.limits
        is_other_model = (settings.parameters, settings.choices) != (old.parameters, old.choices)
        if is_other_model or may_load_now:
            self.reload()
        self._plan()

    def set_options(self, options: Options) -> None:
        self.configure(replace(self.bench.settings, **asdict(options)))

    def pin(self, options: Options | None) -> None:
        """Sets the options of the second script. With None there is no second script."""
        self.bench.pinned = options
        self._plan()

    def run_again(self, goals: Sequence[GoalInfo]) -> bool:
        """Decides the goals anew. Gives False, and only reloads, if any of them is stale."""
        if self._texts.is_halted or not all(map(self._texts.is_current, goals)):
            self.reload()
            return False
        self.bench.results.forget(goals)
        self._plan()
        return True

    def stop(self, goals: Iterable[GoalInfo]) -> None:
        self.bench.results.stop(goals)
        self._plan()

    def wrap_scripts(self, is_on: bool) -> None:
        self.bench.wraps_scripts = is_on
        self.bench.changed()

    def set_visible(self, panes: Iterable[PaneName]) -> None:
        """Takes the panes on the screen. No work is done for the others, and theirs is stopped."""
        before, self.bench.visible = self.bench.visible, frozenset(panes)
        if (before ^ self.bench.visible) & {"script", "timing"}:
            self._plan()
        else:
            self._update()

    def close_explanation(self) -> None:
        """Forgets how the explanation was unfolded. Merely hiding its pane would keep that."""
        self._details.drop_explanation()
        self.bench.visit = None
        self._update()

    def open_table(self, goal: GoalInfo) -> None:
        """Makes it the table's operation. If it is already, the cursor and the filter stay."""
        bench = self.bench
        if bench.table is None or bench.table.goal.name != goal.name:
            self._details.drop_table()
            native = bench.settings.native
            bench.table = ValueTable(
                self.session, self.loop.post, self._update, bench.outline, goal, native
            )
        self._update()

    def visit(self, visit: Visit) -> None:
        """Has Why explain that input."""
        self.bench.visit = visit
        self._update()

    def leave_row(self) -> None:
        """Has Why explain the selected goal again, if it follows the table's cursor."""
        if self.bench.visits_row:
            self.close_explanation()

    # From a text to its outline.

    def _version(self, text: str) -> Version:
        return Version.of(text, self.bench.settings.parameters, self.bench.settings.choices)

    def _describes(self, outline: Outline, text: str | None) -> bool:
        """Whether this is the outline of that text under the present parameters."""
        if outline is NO_OUTLINE or text is None:
            return False
        return outline.version == self._version(text)

    def _analyse_draft(self) -> None:
        if self._texts.draft is None:
            self._cancel_outdated_analyses()
            self._analyse(self._texts.text)

    def _cancel_outdated_analyses(self) -> None:
        for version in list(self._analyses):
            if version.text not in (self._texts.text, self._texts.saved_text):
                self._analyses.pop(version).cancel()

    def _analyse(self, text: str) -> None:
        """Has a worker analyse the text, unless one is at it. Typing and saving thus share one."""
        version = self._version(text)
        if version in self._analyses:
            return

        def analysed(outline: Outline) -> None:
            del self._analyses[version]
            self._analysed(outline)

        def failed(reason: str) -> None:
            outline = rejection(text, f"the model can't be loaded: {reason}")
            analysed(replace(outline, version=version))

        self._analyses[version] = request = RequestSlot(self.loop.post)
        settings = self.bench.settings
        request.ask(
            self.session.analyse(text, settings.parameters, settings.choices), analysed, failed
        )

    def _analysed(self, outline: Outline) -> None:
        texts = self._texts
        is_saved = self._describes(outline, texts.saved_text)
        is_newest_typed = texts.draft is None and not is_saved  # the user has typed on meanwhile
        if self._describes(outline, texts.text) or is_newest_typed:
            texts.last_draft = outline
        self._find_draft()
        if is_saved and texts.is_loading:
            self._adopt(outline)
        else:
            self._update()

    def _find_draft(self) -> None:
        """Looks for the outline of the editor's text among the two that are known."""
        texts = self._texts
        known = texts.last_draft, texts.saved_outline
        texts.draft = next((o for o in known if self._describes(o, texts.text)), None)
        texts.last_draft = texts.draft or texts.last_draft

    # From an outline to results.

    def _adopt(self, outline: Outline) -> None:
        """Takes the saved text's outline. With an error in it, the last good one stays in view."""
        bench = self.bench
        self._texts.saved_outline, self._texts.is_loading = outline, False
        if not outline.rejected:
            self._impacts = plan.impacts(bench.outline, outline)
            bench.outline = outline
            self._listing.cancel()
            bench.parts.move_to(outline)
            self._select_edited()
        self._relist()

    def _select_edited(self) -> None:
        """Selects an edited subject, so that its verdict is in view after an edit elsewhere too."""
        bench = self.bench
        listed = [s.goal.name for s in bench.outline.subjects if bench.is_listed(s)]
        edited = [name for name in listed if self._impacts[name] is Impact.EDITED]
        if edited and subject_of(bench.selected_name) not in edited:
            bench.selected_name = edited[0]

    def _relist(self) -> None:
        bench = self.bench
        bench.subjects = {s.goal.name: s for s in bench.outline.subjects if bench.is_listed(s)}
        if subject_of(bench.selected_name) not in bench.subjects:
            bench.selected_name = next(iter(bench.subjects), "")
        self._plan()

    def _plan(self) -> None:
        """Tells the runner all that is to be decided now, which stops whatever else is running."""
        bench = self.bench
        wanted = plan.wanted(bench, self._impacts)
        bench.results.want(bench.outline, wanted, finished_only=self._texts.is_halted)
        self._listings_in_plan = len(bench.parts)
        self._list_next_parts()
        self._details.follow_rows()
        self._update()

    def _list_next_parts(self) -> None:
        """Fetches the conditions and advice of one more subject."""
        bench, outline = self.bench, self.bench.outline
        if self._texts.is_halted or self._listing.is_pending:
            return
        subject = plan.next_to_list(bench)
        if subject is None:
            return

        def listed(goals: list[GoalInfo], problem: str = "") -> None:
            bench.parts.keep(outline, subject, goals, problem)
            self._list_next_parts()
            # Planning after each of many listings would take quadratic time.
            has_doubled = len(bench.parts) >= 2 * self._listings_in_plan
            if has_doubled or subject.goal.name in bench.unfolded or not self._listing.is_pending:
                self._plan()

        future = self.session.verification(outline, subject.goal.name)
        self._listing.ask(future, listed, lambda problem: listed([], problem))

    def _results_arrived(self) -> None:
        self._details.follow_results(self.bench.results.take_finished())
        self._update()

    def _selection_rested(self) -> None:
        self._plan()
        self._details.fetch_scripts()

    def _update(self) -> None:
        """Brings the details in step with the rest of the bench, and then tells the front."""
        if self._details.drop_outdated_scripts():
            self._browsing.after(BROWSING_PAUSE)
        self.runs.follow()
        self._details.follow_table()
        self._details.follow_explanation()
        self._details.fetch_gist()
        self.bench.changed()
