"""Evaluates expressions in the model, with the variables of a counterexample."""

from collections.abc import Iterator
from functools import partial

from workbench.goals.explanation import Inspection
from workbench.language.lexer import code_tokens
from workbench.language.source import shorten
from workbench.runner.outline import Outline
from workbench.runner.results import Computed
from workbench.runner.session import Place, Session
from workbench.tui.dialogs.dialog import Dialog
from workbench.tui.state.bench import Bench
from workbench.tui.state.requests import RequestSlot
from workbench.tui.state.surroundings import Surroundings
from workbench.tui.views.footer import Hint
from workbench.tui.views.highlighting import riscal
from workbench.tui.views.text import Row, note, styled
from workbench.tui.views.values import grid_rows, value_rows
from workbench.tui.widgets.prompt import TextField
from workbench.tui.widgets.rows import Rows

_MOST_VALUES, _LONGEST_VALUE = 200, 10_000


class CalculatorDialog(Dialog[None]):
    HINTS = (Hint("enter", "Evaluate"), Hint("tab", "Symbol"), Hint("↑↓", "Earlier"))

    def __init__(
        self, session: Session, bench: Bench, expression: str, surroundings: Surroundings | None
    ) -> None:
        self._field, self._rows = TextField("an expression, such as 2^N or a call"), Rows(self)
        self._rows.can_focus = False
        super().__init__("Evaluate", self._rows, self._field, is_large=True)
        self._session, self._bench = session, bench
        self._request, self._inspecting = RequestSlot(self.call_later), RequestSlot(self.call_later)
        self._surroundings = surroundings
        self._names: set[str] | None = None  # of the variables, once they are known
        self._field.value = expression
        self._log: list[Row] = []
        self._recalled = len(bench.expressions)

    def on_mount(self) -> None:
        self._field.entered, self._field.stepped = self._evaluate, self._step
        if self._outline is not self._bench.texts.draft:
            self._write(note("The text has an error, so names mean what they did before it."))
        if around := self._surroundings:
            future = self._session.inspect(around.outline, around.place)
            self._inspecting.ask(future, partial(self._introduce, around), self._lacks_variables)

    def on_unmount(self) -> None:
        self._request.cancel()
        self._inspecting.cancel()

    def _introduce(self, around: Surroundings, inspection: Inspection) -> None:
        """Lists the variables, above whatever has been evaluated meanwhile."""
        self._names = {variable.name for variable in inspection.variables}
        if self._names:
            self._log[:0] = _introduction(around, inspection)
            self._write()

    def _lacks_variables(self, problem: str) -> None:
        self._surroundings = None
        self._write(note(f"The counterexample's variables are out of reach: {problem}"))

    def _scope(self, expression: str) -> tuple[Outline, Place | None]:
        """Gives the text and the place in which to evaluate. A stale counterexample has values only
        in the text that it is about, so that serves only for what mentions one of its variables."""
        around, names = self._surroundings, self._names
        words = {token.text for token in code_tokens(expression)}
        if around is None or (around.is_stale and names is not None and not names & words):
            return self._outline, None
        return around.outline, around.place

    @property
    def _outline(self) -> Outline:
        """The model in which names are looked up: the editor's, unless that has an error."""
        draft = self._bench.texts.draft
        return draft if draft and not draft.rejected else self._bench.outline

    def _step(self, step: int) -> None:
        """Recalls an earlier expression with the arrow keys, and scrolls with the page keys."""
        if abs(step) > 1:
            self._rows.action_step(step)
            return
        earlier = [*self._bench.expressions, ""]
        self._recalled = min(max(self._recalled + step, 0), len(earlier) - 1)
        self._field.value = earlier[self._recalled]
        self._field.action_end()

    def _evaluate(self, expression: str) -> None:
        if not expression.strip():
            return
        bench, (outline, place) = self._bench, self._scope(expression)
        bench.expressions.append(expression)
        self._recalled, self._field.value = len(bench.expressions), ""
        stopped = [note("stopped", 2)] if self._request.is_pending else []
        self._request.ask(
            self._session.compute(outline, expression, True, place),
            lambda computed: self._write(*_outcome(computed, outline, self._rows.width)),
            lambda problem: self._write(note(f"✗ {problem}", 2, "invalid")),
        )
        self._write(*stopped, Row(styled("› ", "key") + riscal(expression), hang=2))

    def _write(self, *rows: Row) -> None:
        self._log += rows
        waiting = [note("evaluating…", 2)] if self._request.is_pending else []
        self._rows.show_rows([*self._log, *waiting], None)
        self._rows.reveal(self._rows.count, self._rows.count)


def _introduction(around: Surroundings, inspection: Inspection) -> Iterator[Row]:
    goal, _, path = around.place
    where = f"In the counterexample of {goal.name}"
    if path:
        where = "At the selected line of Why"
    elif around.is_row:
        where = f"In a row of the table of {goal.subject}"
    elif around.step is not None:
        where = f"In {goal.subject} after step {around.step:,}"
    values = ", ".join(f"{value.name} = {value.abridged}" for value in inspection.variables)
    yield Row(styled(f"{where}: ", "muted") + styled(values), hang=2)
    if around.is_stale:
        yield note("They are stale: with one of them, names mean what they did before your edit.")


def _outcome(computed: Computed, outline: Outline, width: int) -> Iterator[Row]:
    yield from (note(f"» {line}", 2, "string") for line in computed.output)
    if error := computed.error:
        if computed.in_expression:
            start, end = error.span
            yield note(" " * start + "^" * max(end - start, 1), 2, "invalid")
            line = ""
        else:
            line = f" (line {outline.source.position(error.span.start)[0]})"
        yield note(f"✗ {error.message}{line}", 2, "invalid")
    for value in computed.values[:_MOST_VALUES]:
        yield from value_rows(shorten(value, _LONGEST_VALUE), width)
    if computed.grid:
        yield from (row._replace(key=None) for row in grid_rows(computed.grid, width))
    if len(computed.values) > 1:
        is_cut = len(computed.values) > _MOST_VALUES
        shown = f", of which these are the first {_MOST_VALUES}" if is_cut else ""
        yield note(f"{len(computed.values):,} possible values{shown}", 2)
