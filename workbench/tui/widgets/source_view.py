"""A text area that shows RISCAL: syntax colours, marks in the gutter, and hanging indents."""

from collections.abc import Callable, Hashable

from rich.segment import Segment
from rich.text import Text
from textual import events
from textual.geometry import Offset, Region
from textual.strip import Strip
from textual.widgets.text_area import DocumentNavigator, Location, Selection, TextAreaTheme

from workbench.tui.state.alignment import Extent
from workbench.tui.state.lexing import contexts
from workbench.tui.textual_internals import TextAreaBase
from workbench.tui.views.highlighting import riscal
from workbench.tui.views.source import Decorations
from workbench.tui.widgets.characters import SOURCE_SPELT_OUT, is_ascii_only
from workbench.tui.widgets.document import ExactDocument
from workbench.tui.widgets.painted import PaintedLines
from workbench.tui.widgets.wrapping import HangingDocument


class SourceView(TextAreaBase):
    wrapped_document: HangingDocument

    def __init__(
        self, wrap: bool, edited: Callable[[], None], scrolled: Callable[[], None]
    ) -> None:
        self._edited, self._scrolled = edited, scrolled
        self._decorations = Decorations()
        self._painted = PaintedLines()
        self.is_searched = False  # from the prompt, which then has the focus
        self._is_ready = False
        super().__init__(
            soft_wrap=wrap, tab_behavior="indent", show_line_numbers=True, max_checkpoints=2_000
        )
        self.cursor_blink = False  # an idle workbench sends nothing
        self.document = document = ExactDocument("")
        self.wrapped_document = HangingDocument(document)
        self.navigator = DocumentNavigator(self.wrapped_document)
        self._is_ready = True

    def restyle(self, name: str) -> None:
        """Takes over the app's styles, after the theme has changed."""
        style = self.app.console.get_style
        theme = TextAreaTheme(
            name,
            cursor_style=style("cursor"),
            cursor_line_style=style("cursor_line"),
            selection_style=style("selection"),
            bracket_matching_style=style("bold underline"),
        )
        self.register_theme(theme)
        self.theme = name
        self._painted.clear()
        self._repaint()

    def text_changed(self) -> None:
        self.contexts = contexts(self.document.lines)
        if self._is_ready:
            self._edited()

    def scroll_cursor_visible(self, center: bool = False, animate: bool = False) -> Offset:
        """Does nothing before the first layout, when Textual would scroll line 1 out of view."""
        return super().scroll_cursor_visible(center, animate) if self.size else Offset()

    def select(self, extent: Extent) -> None:
        self.selection = Selection(*extent)
        self.reveal(extent)

    def reveal(self, extent: Extent) -> None:
        """Scrolls the extent to the centre if it is out of view. The cursor stays where it is."""
        (x, y), (right, bottom) = (
            self.wrapped_document.location_to_offset(self.clamp_visitable(end)) for end in extent
        )
        view = Region(*self.scroll_offset, *self.scrollable_content_region.size)
        width = view.width - self.gutter_width
        top, left = view.y, view.x
        if y < top or min(bottom + 1, y + view.height - 1) >= view.bottom:
            top = y - max(view.height - (bottom - y + 1), 0) // 2
        reach = max(x, right) + 1
        if x < left or reach > left + width:
            left = max(0, min(x - 2, reach - width)) if bottom == y or x >= width - 2 else 0
        self.scroll_to(left, top, animate=False, force=True)

    @property
    def rows_in_view(self) -> range:
        top = self.scroll_offset.y
        return range(self._row_at(top), self._row_at(top + self.size.height) + 1)

    def _row_at(self, y: int) -> int:
        return self.wrapped_document.offset_to_location(Offset(0, y))[0]

    def screen_offset_of(self, place: Location) -> Offset | None:
        """Gives the cell of the screen that shows a place, or None if that is out of view."""
        x, y = self.wrapped_document.location_to_offset(place) - self.scroll_offset
        if is_ascii_only(self):
            shown = self.document[place[0]][max(place[1] - x, 0) : place[1]]
            x += len(shown.translate(SOURCE_SPELT_OUT)) - len(shown)
        view = self.scrollable_content_region
        return view.offset + Offset(x + self.gutter_width, y) if 0 <= y < view.height else None

    def on_resize(self) -> None:
        """Keeps the cursor in view, so that a message below doesn't cover the line it is about."""
        if self.has_focus or self.is_searched:
            self.call_next(self.scroll_cursor_visible)

    def watch_scroll_y(self, old_value: float, new_value: float) -> None:
        super().watch_scroll_y(old_value, new_value)
        self._scrolled()

    def decorate(self, decorations: Decorations) -> None:
        if decorations != self._decorations:
            self._decorations = decorations
            self._repaint()

    def _repaint(self) -> None:
        super().notify_style_update()  # drops Textual's cached lines
        self.refresh()

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._painted.clear()

    def watch_has_focus(self, _has_focus: bool) -> None:
        super().watch_has_focus(_has_focus)
        self._repaint()

    def get_line(self, line_index: int) -> Text:
        text = riscal(self.document[line_index], self.contexts[line_index])
        for ((top, left), (bottom, right)), style in self._decorations.ranges:
            if top <= line_index <= bottom:
                start = left if line_index == top else len(text) - len(text.plain.lstrip())
                start = min(start, max(len(text) - 1, 0))
                text.stylize(style, start, right if line_index == bottom else None)
        return text

    @property
    def gutter_width(self) -> int:
        return super().gutter_width + 1

    def render_lines(self, crop: Region) -> list[Strip]:
        """Paints only the lines that have changed, and those with the cursor or the selection."""
        left, top = self.scroll_offset
        width = self.scrollable_content_region.width, self.virtual_size.width, self.gutter_width
        frame = crop.column_span, left, width, self.soft_wrap, self.has_focus, self.colors
        (first, _), (last, _) = sorted(self.selection)
        bracket_row, _ = self.matching_bracket_location or (None, None)
        height = self.wrapped_document.height

        def key(line: int) -> Hashable:
            if line >= height:
                return None
            row, column = self.wrapped_document.offset_to_location(Offset(0, line))
            if first <= row <= last or row == bracket_row:
                return None
            place = row, column, *self.wrapped_document.get_offsets(row)
            text = self.document[row], self.contexts[row]
            return frame, place, text, self._decorations.on_row(row)

        keys = [key(top + y) for y in crop.line_range]
        return self._painted.lines(crop, keys, super().render_lines)

    def render_line(self, y: int) -> Strip:
        strip = super().render_line(y)
        line = self.scroll_offset.y + y
        if line >= self.wrapped_document.height:
            return strip
        row, column = self.wrapped_document.offset_to_location(Offset(0, line))
        body = strip.crop(self.gutter_width)
        if hang := self.wrapped_document.hang((row, column)):
            is_current = row == self.cursor_location[0]
            style = self.app.console.get_style("cursor_line" if is_current else "none")
            indent = Strip.blank(hang, self.visual_style.rich_style + style)
            body = Strip.join([indent, body]).crop(0, body.cell_length)
        if is_ascii_only(self):
            body = self._spelt_out(body, row)
        return Strip.join([self._gutter(None if column else row), body])

    def _gutter(self, row: int | None) -> Strip:
        """Draws a row's number and mark. None stands for the continuation of a wrapped row."""
        style = self.app.console.get_style
        number = "" if row is None else str(row + 1)
        mark, role = self._decorations.marks.get(-1 if row is None else row, (" ", "none"))
        number_style = style("none" if row == self.cursor_location[0] else "muted")
        segments = [
            Segment(number.rjust(self.gutter_width - 3), number_style),
            Segment(f" {mark} ", style(role)),
        ]
        return Strip(segments).apply_style(self.visual_style.rich_style)

    def _spelt_out(self, body: Strip, row: int) -> Strip:
        """Spells out a row's symbols. That lengthens it, so the cursor's row may shift left."""
        longer = Strip(Segment(text.translate(SOURCE_SPELT_OUT), style) for text, style, _ in body)
        width, shift = self.scrollable_content_region.width - self.gutter_width, 0
        if row == self.cursor_location[0]:
            x = self.wrapped_document.location_to_offset(self.cursor_location).x
            up_to_cursor = body.crop(0, x + 1 - self.scroll_offset.x).text.translate(
                SOURCE_SPELT_OUT
            )
            shift = max(0, len(up_to_cursor) - width)
        return longer.crop(shift, shift + body.cell_length)

    def get_target_document_location(self, event: events.MouseEvent) -> Location:
        """Finds the place under the mouse, allowing for symbols that are spelt out."""
        row, column = super().get_target_document_location(event)
        if not is_ascii_only(self):
            return row, column
        view = Offset(self.scroll_offset.x, self.scroll_offset.y + event.y)
        first, line = self.wrapped_document.offset_to_location(view)[1], self.document[row]
        cells = event.x - self.gutter_width - self.wrapped_document.hang((row, first))
        while column > first and len(line[first:column].translate(SOURCE_SPELT_OUT)) > cells:
            column -= 1
        return row, column
