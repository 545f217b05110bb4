"""The editor, with what is wrong with its text beneath it."""

import re
from collections.abc import Iterator

from rich.text import Text
from textual.app import ComposeResult

from workbench.language.choices import FIRST_CHOICES
from workbench.language.source import Source, Span
from workbench.tui.panes.pane import Links, Pane
from workbench.tui.state.alignment import Extent, line_map, location
from workbench.tui.views.source import SEVERITY_MARKS, PlacedDiagnostic, Spot, decorations, problems
from workbench.tui.views.text import clickable, styled
from workbench.tui.widgets.caption import Caption
from workbench.tui.widgets.drawing import wrapped
from workbench.tui.widgets.editor import Editor

_MOST_MESSAGE_LINES = 4


class SourcePane(Pane):
    HINTS = (
        *(
            "save",
            "back",
            "why",
            "table",
            "layout",
            "zoom",
            "symbols",
            "find",
            "settings",
            "evaluate",
        ),
        "definition",
    )
    body: Editor

    def __init__(self, links: Links, editor: Editor) -> None:
        super().__init__(links, "source")
        self.body = self.editor = editor
        self.heading = ""
        self.alert = ""  # about the file; it stays until it is no longer true
        self.sought: re.Pattern[str] | None = None
        self.highlighted: Spot | None = None
        self._message = Caption(links.run, 0, id="message")

    def compose(self) -> ComposeResult:
        yield self.editor
        yield self._message

    def spot(self) -> None:
        return None

    def highlight(self, spot: Spot | None) -> None:
        self.highlighted = spot
        if extent := spot and spot.within(self.editor.text):
            self.editor.reveal(extent)
        self.bench.changed()

    def extent(self, span: Span) -> Extent:
        """Gives the rows and columns of a span in the editor's own text."""
        source = Source(self.editor.text)
        return location(source, span.start), location(source, span.end)

    @property
    def cursor_offset(self) -> int:
        row, column = min(self.editor.selection)
        return Source(self.editor.text).offset(row + 1, column + 1)

    def on_text_area_selection_changed(self) -> None:
        if self.editor.has_focus:
            self._select_goal_at_cursor()
        self.bench.changed()

    def _select_goal_at_cursor(self) -> None:
        bench, row = self.bench, self.editor.cursor_location[0]
        moved = line_map(bench.outline.version.text, bench.texts.text)
        for name, subject in bench.subjects.items():
            if moved.row_at(subject.extent.start) <= row <= moved.row_at(subject.extent.end):
                if bench.selected is None or bench.selected.subject != name:
                    self.controller.select(name)
                return

    def redraw(self) -> None:
        found, rows = problems(self.bench), self.editor.rows_in_view
        drawn = decorations(self.bench, found, rows)
        if extent := self.highlighted and self.highlighted.within(self.editor.text):
            drawn.ranges.append((extent, "highlight"))
        drawn.ranges += [(extent, "highlight") for extent in self._matches(rows)]
        self.editor.decorate(drawn)
        width = self.size.width
        lines = [line for text in self._messages(found) for line in wrapped(self, text, width, 2)]
        self._message.show(lines[: max(_MOST_MESSAGE_LINES, self.size.height // 3)])
        parameters = " ".join(f"{n}={v}" for n, v in self.bench.parameters.items())
        choices = FIRST_CHOICES if self.bench.settings.choices == "first" else ""
        row, column = self.editor.cursor_location
        self.set_titles(
            " · ".join(filter(None, [self.heading, parameters, choices])), f"{row + 1}:{column + 1}"
        )

    def _matches(self, rows: range) -> Iterator[Extent]:
        for row in rows:
            for match in self.sought.finditer(self.editor.document[row]) if self.sought else ():
                yield (row, match.start()), (row, match.end())

    def _messages(self, found: list[PlacedDiagnostic]) -> list[Text]:
        """Gives the file's alert and one diagnostic: that at the cursor, or else the gravest."""
        texts = [styled("! ", "invalid") + styled(self.alert)] if self.alert else []
        cursor = self.editor.cursor_location

        def is_on_cursor_line(problem: PlacedDiagnostic) -> bool:
            start, end = problem.extent
            return start[0] <= cursor[0] <= end[0]

        def rank(problem: PlacedDiagnostic) -> tuple[bool, bool, int]:
            start, end = problem.extent
            mildness = list(SEVERITY_MARKS).index(problem.diagnostic.severity)
            return not start <= cursor <= end, not is_on_cursor_line(problem), mildness

        if any(problem.diagnostic.severity == "error" for problem in found):
            found = [problem for problem in found if problem.diagnostic.severity != "note"]
        shown = min(found, key=rank, default=None)
        if shown and (shown.diagnostic.severity != "note" or is_on_cursor_line(shown)):
            (row, column), diagnostic = shown.extent[0], shown.diagnostic
            mark, style = SEVERITY_MARKS[diagnostic.severity]
            text = styled(f"{mark} {row + 1}:{column + 1} ", style) + styled(diagnostic.message)
            alike = [other for other in found if other.diagnostic.severity == diagnostic.severity]
            if len(alike) > 1:
                count = f" ({diagnostic.severity} {alike.index(shown) + 1} of {len(alike)})"
                text += styled(count, "muted")
            texts.append(clickable(text, "next_error"))
        return texts
