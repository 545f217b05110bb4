"""Changes to the source that the language services work out: rename, quick fix and format."""

from workbench.language.edits import Fix, TextEdit
from workbench.language.source import Source, Span
from workbench.runner.outline import Outline
from workbench.tui.flows.flow import Flow
from workbench.tui.state.alignment import location
from workbench.tui.state.changes import changes_of
from workbench.tui.state.menu import TypedWord
from workbench.tui.views.footer import Hint
from workbench.tui.views.source import PlacedDiagnostic, by_urgency

_RENAMING_HINTS = Hint("enter", "Rename"), Hint("esc", "Cancel", "back")


class Rewriting(Flow):
    def do_rename(self) -> None:
        """Opens its prompt before it asks anything, so that the new name can't land in the text."""
        self.board.go_to(self.source)
        text, offset = self.editor.text, self.source.cursor_offset
        word = TypedWord.before(self.editor.document.lines, min(self.editor.selection))
        old, is_open = word.text + word.rest, True
        if not old:
            self.tell("The cursor is not on a name.")
            return

        def refused(reason: str) -> None:
            if is_open:
                self.prompt.retitle(reason[:1].upper() + reason[1:])

        def renamed(edits: list[TextEdit]) -> None:
            if is_open:
                self.prompt.close()
                self.editor.apply(changes_of(text, edits))
                self.tell(f"Renamed `{old}` in {len(edits)} place{'s' * (len(edits) != 1)}.")

        def entered(name: str) -> str | None:
            if self.editor.text != text:
                self.tell("The text has changed meanwhile, so nothing is renamed.", "warning")
            elif name.strip() != old:
                self.prompt.retitle("Renaming…")
                self.consult(lambda about: about.renaming(offset, name.strip()), renamed, refused)
                return self.prompt.title  # it stays open for a refusal
            return None

        def found(span: Span) -> None:
            nonlocal old
            name = text[span.start : span.end]  # of `old_x`, only the `x`
            if is_open and name != old and self.prompt.value == old:
                self.prompt.retitle(f"Rename `{name}` to")
                self.prompt.value = old = name
                self.prompt.select_all()

        def closed(_is_cancelled: bool) -> None:
            nonlocal is_open
            is_open = False

        self.prompt.open(f"Rename `{old}` to", entered, old, closed=closed, hints=_RENAMING_HINTS)
        self.consult(lambda about: about.renamable(offset), found, refused)

    def do_quick_fix(self) -> None:
        self.board.go_to(self.source)
        if draft := self.bench.texts.draft:
            self._find_fixes(draft)
        else:  # the diagnostics on the screen are those of an older text
            settings, session = self.bench.settings, self.controller.session
            future = session.analyse(self.editor.text, settings.parameters, settings.choices)
            self.expect(future, self._find_fixes)

    def _find_fixes(self, outline: Outline) -> None:
        """Takes the diagnostic that is shown below the text, or another on the cursor's line."""
        cursor = self.editor.cursor_location
        placed = [PlacedDiagnostic(self.source.extent(d.span), d) for d in outline.diagnostics]
        diagnostics = [
            problem.diagnostic
            for rank, problem in enumerate(by_urgency(placed, cursor))
            if rank == 0 or problem.is_on_row(cursor[0])
        ]
        self.consult(lambda about: about.fixes(diagnostics), self._offer)

    def _offer(self, fixes: list[Fix]) -> None:
        from workbench.tui.dialogs.picker import Picker, PickerItem

        text = self.editor.text

        def apply(fix: Fix | None) -> None:
            if fix and self.editor.text != text:
                self.tell("The text has changed meanwhile, so it is not fixed.", "warning")
            elif fix:
                changes = changes_of(text, fix.edits)
                _, end = max(changes).extent
                if end[0] != self.editor.cursor_location[0]:  # no change goes unseen
                    self.editor.move_cursor(end)
                self.editor.apply(changes)

        if len(fixes) > 1:
            items = [PickerItem(fix, fix.title) for fix in fixes]
            self.app.push_screen(Picker("Quick fix", items), apply)
        elif fixes:
            apply(fixes[0])
        else:
            self.tell("No fix is known here.")

    def do_format(self) -> None:
        def answered(answer: tuple[str, int]) -> None:
            text, offset = answer
            if text == self.editor.text:
                self.tell("The model is formatted already.")
            self.editor.rewrite(text, location(Source(text), offset))

        offset = self.source.cursor_offset
        self.consult(lambda about: about.formatted(offset), answered)
