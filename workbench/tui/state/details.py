"""Fetches what is shown beside the verdicts: scripts, gists and the explanation."""

from collections import OrderedDict
from collections.abc import Hashable, Iterable
from functools import partial

from workbench.runner.outline import GoalInfo
from workbench.runner.results import is_plainly_false
from workbench.runner.session import Session
from workbench.tui.state.bench import Bench, Failure
from workbench.tui.state.explanation import Explanation, can_be_explained
from workbench.tui.state.parts import wording
from workbench.tui.state.requests import Post, RequestSlot
from workbench.tui.state.results import Meaning, meaning
from workbench.tui.state.visits import Visit, row_visit


class DetailFetcher:
    """The part of `Controller` that keeps the details in step with the selection and results."""

    def __init__(self, session: Session, bench: Bench, post: Post) -> None:
        self._session, self._bench, self._post = session, bench, post
        self._gist_request = RequestSlot(post)
        self._goals_with_rows: dict[Meaning, GoalInfo] = {}
        self._gist_queue: OrderedDict[Meaning, GoalInfo] = OrderedDict()

    @property
    def is_busy(self) -> bool:
        bench = self._bench
        scripts = bench.script, bench.pinned_script, bench.rendering
        return (
            self._gist_request.is_pending
            or any(fetched.is_missing for fetched in scripts)
            or (bench.explanation is not None and bench.explanation.is_busy)
            or (bench.table is not None and bench.table.is_busy)
            or (bench.walk is not None and bench.walk.is_busy)
        )

    def drop_outdated_scripts(self) -> bool:
        """Drops scripts of another goal or other options, and says whether there were any."""
        bench, goal = self._bench, self._bench.selected
        about: Hashable = None
        if goal:
            # The wording counts too, since a script knows where in it each line came from.
            text = wording(bench.subjects[goal.subject], bench.outline)
            about = meaning(goal), text, bench.settings.limits
        is_shown, is_pair = "script" in bench.visible, "pinned" in bench.visible
        has_rendering = goal and goal.parent and not (goal.is_about_runs or is_pair)
        pinned_key = (about, bench.pinned) if goal and bench.pinned else None
        are_new = [
            bench.script.set_key((about, bench.settings.options) if goal else None, is_shown),
            bench.pinned_script.set_key(pinned_key, is_pair),
            bench.rendering.set_key(about if has_rendering else None, is_shown),
        ]
        return any(are_new)

    def fetch_scripts(self) -> None:
        bench, goal = self._bench, self._bench.selected
        if goal is None:
            return
        text = bench.outline.version.text
        translate = partial(self._session.translate, bench.outline, goal)
        bench.rendering.fetch(partial(self._session.render, bench.outline, goal), text)
        if bench.pinned:
            bench.pinned_script.fetch(partial(translate, bench.pinned), text)
        bench.script.fetch(partial(translate, bench.settings.options), text)

    def follow_explanation(self) -> None:
        """While the Why pane is visible, has it explain the visit or the selected goal's result."""
        bench = self._bench
        visit = bench.visit = self._next_visit()
        if "why" not in bench.visible:
            return
        outline, goal, result = bench.selected_result()
        if visit:
            outline, goal, result = visit.outline, visit.goal, visit.result
        elif bench.is_walking:
            result = None
        shown = bench.explanation
        if shown and shown.result is result and shown.outline is outline:
            return
        if shown and shown.goal.name == bench.selected_name and bench.awaits_selected_part:
            return
        self.drop_explanation()
        if goal and result and (visit or can_be_explained(goal, result)):
            bench.explanation = Explanation(
                self._session, self._post, bench.changed, outline, goal, result
            )

    def _next_visit(self) -> Visit | None:
        """Gives what Why is to explain now. A row stays while its table is being filled anew."""
        bench, visit = self._bench, self._bench.visit
        if bench.table and bench.visits_row:
            return row_visit(bench.table) or visit
        if visit and visit.lasts(bench.outline, bench.selected_name):
            return visit
        return bench.run.visit if bench.run else None

    def follow_table(self) -> None:
        """Has the table follow the saved text, and work only for a pane that is visible."""
        bench = self._bench
        if table := bench.table:
            is_shown = "table" in bench.visible
            is_explained = bench.visits_row and "why" in bench.visible
            table.follow(bench.outline)
            table.want(rows=is_shown or is_explained, counts=is_shown)

    def drop_table(self) -> None:
        bench = self._bench
        if bench.table:
            bench.table.want(rows=False, counts=False)
        if bench.visits_row:
            bench.visit = None
        bench.table = None

    def drop_explanation(self) -> None:
        if self._bench.explanation:
            self._bench.explanation.close()
        self._bench.explanation = None

    def follow_rows(self) -> None:
        """Starts afresh, after the rows of the theorem list may have changed."""
        bench = self._bench
        self._goals_with_rows = {
            meaning(goal): goal
            for subject in bench.subjects.values()
            for goal in (subject.goal, *bench.shown_parts(subject))
        }
        self._gist_queue = OrderedDict(self._goals_with_rows)
        for goal in self._goals_with_rows.values():
            self._note_failure(goal)

    def follow_results(self, finished: Iterable[Meaning]) -> None:
        """Takes the goals that have a new result, so that no result costs a search of all."""
        for key in finished:
            if goal := self._goals_with_rows.get(key):
                self._gist_queue[key] = goal
                self._note_failure(goal)

    def _note_failure(self, goal: GoalInfo) -> None:
        """Keeps the goal's result if it is a failure. Any other result ends the last failure."""
        bench = self._bench
        result = bench.results.get(goal, bench.method)
        if result and result.verdict == "invalid" and not bench.is_in_conflict(goal):
            bench.last_failures[goal.name] = Failure(bench.outline, goal, result)
        elif result:
            bench.last_failures.pop(goal.name, None)

    def fetch_gist(self) -> None:
        """Fetches the queued gists one at a time, and the selected goal's before the others."""
        bench, queue = self._bench, self._gist_queue
        if "theorems" not in bench.visible or bench.texts.is_halted:
            return
        if (selected := bench.selected) and meaning(selected) in queue:
            queue.move_to_end(meaning(selected), last=False)
        while queue and not self._gist_request.is_pending:
            _, goal = queue.popitem(last=False)
            self._ask_for_gist(goal)

    def _ask_for_gist(self, goal: GoalInfo) -> None:
        bench, outline = self._bench, self._bench.outline
        result = bench.results.get(goal, bench.method)
        if (
            result is None
            or result.trace
            or not is_plainly_false(result)
            or bench.gist(goal) is not None
        ):
            return

        def keep(gist: str) -> None:
            bench.gists.keep(outline, goal, result, gist)
            self.fetch_gist()
            bench.changed()

        self._gist_request.ask(self._session.gist(outline, goal, result), keep, lambda _: keep(""))
