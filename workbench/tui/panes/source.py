"""The editor, and beneath it what is wrong with its text and what stands at the cursor."""

import re
from collections.abc import Iterator

from rich.style import Style
from rich.text import Text
from textual.app import ComposeResult

from workbench.language.choices import FIRST_CHOICES
from workbench.language.source import Source, Span
from workbench.services.answers import CallHelp, Description
from workbench.tui.panes.pane import Links, Pane
from workbench.tui.state.alignment import Extent, line_map, location
from workbench.tui.state.changes import offset
from workbench.tui.views.assistance import card, summary
from workbench.tui.views.source import (
    SEVERITY_MARKS,
    PlacedDiagnostic,
    Spot,
    by_urgency,
    decorations,
    problems,
)
from workbench.tui.views.text import clickable, styled
from workbench.tui.widgets.caption import Caption
from workbench.tui.widgets.drawing import spelt_for, wrapped
from workbench.tui.widgets.editor import Editor

_MOST_MESSAGE_LINES = 4
_LEAST_TEXT_LINES = 3
_BORDER_CELLS = 7  # of the lower border that neither the subject nor the cursor's place can have


class SourcePane(Pane):
    HINTS = (
        *("save", "back", "why", "table", "layout", "zoom", "symbols", "find", "settings"),
        *("evaluate", "definition", "rename", "format", "outline"),
    )
    body: Editor

    def __init__(self, links: Links, editor: Editor) -> None:
        super().__init__(links, "source")
        self.body = self.editor = editor
        self.heading = ""
        self.alert = ""  # about the file; it stays until it is no longer true
        self.sought: re.Pattern[str] | None = None
        self.highlighted: Spot | None = None
        self.subject: Description | CallHelp | None = None  # what stands at the cursor
        self.shows_card = False  # all about the subject, in place of the messages
        self.offers_fix = False  # for the diagnostic that is shown
        self._message = Caption(links.run, 0, id="message")

    def compose(self) -> ComposeResult:
        yield self.editor
        yield self._message

    @property
    def hints(self) -> tuple[str, ...]:
        if not self.bench.selects_system:
            return self.HINTS
        return tuple("walk" if command == "table" else command for command in self.HINTS)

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
        return offset(Source(self.editor.text), min(self.editor.selection))

    def on_text_area_selection_changed(self) -> None:
        if self.editor.has_focus:
            self._select_goal_at_cursor()
        self.bench.changed()

    def _select_goal_at_cursor(self) -> None:
        bench, row = self.bench, self.editor.cursor_location[0]
        moved = line_map(bench.outline.version.text, bench.texts.text)
        for name, subject in bench.subjects.items():
            if moved.row_at(subject.extent.start) <= row <= moved.row_at(subject.extent.end):
                clauses = [
                    goal.name
                    for goal in subject.properties
                    if moved.row_at(goal.span.start) <= row <= moved.row_at(goal.span.end)
                ]
                if clauses and bench.selected_name not in clauses:
                    self.controller.select(clauses[0])
                elif bench.selected is None or bench.selected.subject != name:
                    self.controller.select(name)
                return

    def redraw(self) -> None:
        found, rows = problems(self.bench), self.editor.rows_in_view
        drawn = decorations(self.bench, found, rows)
        if extent := self.highlighted and self.highlighted.within(self.editor.text):
            drawn.ranges.append((extent, "highlight"))
        drawn.ranges += [(extent, "highlight") for extent in self._matches(rows)]
        self.editor.decorate(drawn)
        self.editor.is_searched = self.sought is not None
        self._message.show(self._lines_below(found))
        parameters = " ".join(f"{n}={v}" for n, v in self.bench.parameters.items())
        choices = FIRST_CHOICES if self.bench.settings.choices == "first" else ""
        title = " · ".join(filter(None, [self.heading, parameters, choices]))
        self.set_titles(title, self._status())

    def _lines_below(self, found: list[PlacedDiagnostic]) -> list[Text]:
        width, height = self.size
        texts, most, hang = self._messages(found), max(_MOST_MESSAGE_LINES, height // 3), 2
        if self.subject and self.shows_card:
            texts = [styled("─" * width, "muted"), *card(self.subject)]
            most, hang = max(most, height - _LEAST_TEXT_LINES), 4
        lines = [line for text in texts for line in wrapped(self, text, width, hang)]
        if self.shows_card and len(lines) > most:
            lines[most - 1] = styled(f"… and {len(lines) - most + 1} more lines", "muted")
        return lines[:most]

    def _status(self) -> str | Text:
        """Gives the lower border's text. What it says of the cursor moves no line of the source."""
        row, column = self.editor.cursor_location
        place = f"{row + 1}:{column + 1}"
        room = self.size.width - len(place) - _BORDER_CELLS
        if self.subject is None or self.shows_card or not self.editor.has_focus or room < 1:
            return place
        text = spelt_for(self, summary(self.subject))
        text.truncate(room, overflow="ellipsis")
        line = styled("━" * (room + 1 - text.cell_len))
        line.stylize(Style(color=self.styles.border_bottom[1].rich_color))
        return Text(" ").join([text, line, Text(place)])

    def _matches(self, rows: range) -> Iterator[Extent]:
        for row in rows:
            for match in self.sought.finditer(self.editor.document[row]) if self.sought else ():
                yield (row, match.start()), (row, match.end())

    def _messages(self, found: list[PlacedDiagnostic]) -> list[Text]:
        """Gives the file's alert and one diagnostic: that at the cursor, or else the gravest."""
        texts = [styled("! ", "invalid") + styled(self.alert)] if self.alert else []
        cursor = self.editor.cursor_location
        shown = next(iter(by_urgency(found, cursor)), None)
        self.offers_fix = bool(shown and shown.diagnostic.fixes)
        if shown:
            (row, column), diagnostic = shown.extent[0], shown.diagnostic
            mark, style = SEVERITY_MARKS[diagnostic.severity]
            text = styled(f"{mark} {row + 1}:{column + 1} ", style) + styled(diagnostic.message)
            alike = [other for other in found if other.diagnostic.severity == diagnostic.severity]
            if len(alike) > 1:
                count = f" ({diagnostic.severity} {alike.index(shown) + 1} of {len(alike)})"
                text += styled(count, "muted")
            texts.append(clickable(text, "next_error"))
        return texts
