"""The editor's keys and changes. Each action is one step of undo."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

from textual.binding import Binding, BindingType
from textual.widgets import TextArea
from textual.widgets.text_area import Edit, EditResult, Location, Selection

from workbench.tui.state import indentation
from workbench.tui.state.alignment import Extent, common_ends, line_map
from workbench.tui.state.changes import Change, merged
from workbench.tui.state.symbols import Completion, completion
from workbench.tui.widgets.source_view import SourceView

Cause = Literal["typed", "erased", "other"]  # one character, or else any edit or move
_LONGEST_WRAPPED = 2_000  # characters; Textual lays out all of a line for each of its rows


@dataclass
class _Action(Edit):
    """An edit that leaves a given selection behind, also when it is redone."""

    selection: Extent
    is_done: bool = False

    def do(self, text_area: TextArea, record_selection: bool = True) -> EditResult:
        self.is_done = True
        return super().do(text_area, record_selection)

    def undo(self, text_area: TextArea) -> EditResult:
        self.is_done = False
        return super().undo(text_area)

    def after(self, text_area: TextArea) -> None:
        if self.is_done:
            text_area.selection = Selection(*self.selection)
            text_area.record_cursor_width()
        else:
            super().after(text_area)


class Editor(SourceView):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("tab", "tab"),
        Binding("enter", "new_line"),
        Binding("space", "space"),
        Binding("left_curly_bracket", "brace('{')"),
        Binding("right_curly_bracket", "brace('}')"),
        Binding("ctrl+a", "select_all"),
        Binding("ctrl+home", "cursor_to_start"),
        Binding("ctrl+end", "cursor_to_end"),
    ]

    def __init__(
        self, wrap: bool, edited: Callable[[], None], scrolled: Callable[[], None]
    ) -> None:
        self.followers: list[Callable[[Cause], None]] = []  # each is called after any edit or move
        self._is_editing = False
        super().__init__(wrap, edited, scrolled)

    def edit(self, edit: Edit) -> EditResult:
        self._is_editing = True
        result = super().edit(edit)
        self._is_editing = False
        self.scroll_cursor_visible()  # Textual has tried before the view knew of any new row
        if len(edit.text or result.replaced_text) == 1 and not isinstance(edit, _Action):
            self._tell_followers("typed" if edit.text else "erased")
        else:
            self._tell_followers("other")
        return result

    def watch_selection(self) -> None:
        if not self._is_editing:
            self._tell_followers("other")

    def _tell_followers(self, cause: Cause) -> None:
        for follow in self.followers:
            follow(cause)

    def begin(self, text: str) -> None:
        """Shows another file's text, with nothing to undo."""
        if max(map(len, text.split("\n"))) > _LONGEST_WRAPPED:
            self.soft_wrap = False
        self.replace(text, (0, 0), self.document.end, maintain_selection_offset=False)
        self.move_cursor((0, 0))
        self.history.clear()

    def rewrite(self, text: str, cursor: Location | None = None) -> None:
        """Changes to another version of the text. The cursor keeps its height on the screen, and
        unless it is given a place, its line."""
        if text == self.text:
            return
        (row, column), (left, top) = self.cursor_location, self.scroll_offset
        height = self._cursor_y - top
        cursor = cursor or (line_map(self.text, text).row(row), column)
        old, new = self.document.lines, text.split("\n")
        head, tail = common_ends(old, new, min(len(old), len(new)) - 1)
        last = len(old) - 1 - tail
        changed = "\n".join(new[head : len(new) - tail])
        self._act(Change(((head, 0), (last, len(old[last]))), changed), (cursor, cursor))
        self.scroll_to(left, self._cursor_y - height, animate=False, force=True)

    @property
    def _cursor_y(self) -> int:
        return self.wrapped_document.location_to_offset(self.cursor_location).y

    def apply(self, changes: Sequence[Change]) -> None:
        """Makes changes that don't overlap. The selection stays on its text."""
        if changes:
            self._act(*merged(self.text, changes, self.selection))

    def put(self, change: Change) -> None:
        """Makes a change within one line, and leaves the cursor behind it."""
        row, column = min(change.extent)
        cursor = row, column + len(change.text)
        self._act(change, (cursor, cursor))

    def _act(self, change: Change, selection: Extent) -> None:
        self.history.checkpoint()
        self.edit(_Action(change.text, *change.extent, False, selection))
        self.history.checkpoint()

    def undo(self) -> None:
        super().undo()
        self.history.checkpoint()  # or the next key would join the step before

    def type(self, text: str) -> None:
        self.replace(text, *self.selection, maintain_selection_offset=False)

    def change_rows(self, changes_for: Callable[[Sequence[str], range], list[Change]]) -> None:
        """Changes the selected rows, or the cursor's."""
        self.apply(changes_for(self.document.lines, indentation.selected_rows(self.selection)))

    @property
    def symbol(self) -> Completion | None:
        """The symbol whose whole spelling is before the cursor."""
        row, column = self.cursor_location
        found = completion(self.document[row][:column]) if self.selection.is_empty else None
        return None if found and found.is_guess else found

    def action_tab(self) -> None:
        row, column = self.cursor_location
        if found := self.symbol:
            self.put(Change(((row, column - found.length), (row, column)), found.symbol))
        elif self.selection.is_empty:
            self.type(indentation.INDENT)
        else:
            self.change_rows(indentation.indent)

    def action_new_line(self) -> None:
        change, cursor = indentation.new_line(self.document.lines, self.contexts, self.selection)
        self._act(change, (cursor, cursor))

    def action_space(self) -> None:
        row, column = cursor = self.cursor_location
        margin = indentation.declaration_margin(self.document.lines, self.contexts, cursor)
        typed = self.document[row][:column]
        if margin in (None, indentation.margin(typed)) or not self.selection.is_empty:
            self.type(" ")
        else:
            self.put(Change(((row, 0), cursor), f"{margin}{typed.lstrip()} "))

    def action_brace(self, brace: str) -> None:
        row, _ = cursor = self.cursor_location
        margin = indentation.brace_margin(self.document.lines, self.contexts, cursor, brace)
        if margin is None or not self.selection.is_empty:
            self.type(brace)
        else:
            self.put(Change(((row, 0), cursor), margin + brace))

    def get_cursor_line_end_location(self) -> Location:
        """Gives the end of the line. Textual would stop at the end of the screen's row."""
        row, _ = self.cursor_location
        return row, len(self.document[row])

    def get_cursor_line_start_location(self, smart_home: bool = False) -> Location:
        """Gives the start of the line, or with `smart_home` first the end of its indent."""
        row, column = self.cursor_location
        start = len(indentation.margin(self.document[row]))
        return row, start if smart_home and column != start else 0

    def action_cursor_to_start(self) -> None:
        self.move_cursor((0, 0))

    def action_cursor_to_end(self) -> None:
        self.move_cursor(self.document.end)
