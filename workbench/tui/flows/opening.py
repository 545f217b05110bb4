"""Choosing what to open: a file, a starter model, an example, or text that was never saved."""

import os
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from workbench.language.files import UnreadableFile
from workbench.tui.flows.files import Files, nothing
from workbench.tui.flows.flow import Desk, Flow
from workbench.tui.state.alignment import hunks
from workbench.tui.storage.examples import examples, starter
from workbench.tui.storage.model_file import ModelFile
from workbench.tui.storage.recovery import Draft, drafts, fingerprint
from workbench.tui.views.difference import difference_rows

_MOST_FILES = 200


class OpeningModels(Flow):
    def __init__(self, desk: Desk, files: Files) -> None:
        super().__init__(desk)
        self._files = files

    def start(self, file: ModelFile | None) -> None:
        if file:
            self._open(file, may_offer_starter=True)
        else:
            self._choose()

    def do_open(self) -> None:
        self._choose()

    def _choose(self) -> None:
        from workbench.tui.dialogs.picker import Picker, PickerItem

        def opener(path: Path, template: str | None = None) -> Callable[[], None]:
            return partial(self._files.leave, partial(self._open_path, path, template))

        unsaved = dict.fromkeys(draft.model for draft in drafts() if not draft.is_live)
        here = sorted(Path().glob("*.txt"))[:_MOST_FILES]
        items = [
            PickerItem(opener(path), path.name, f"unsaved text, in {path.parent}")
            for path in unsaved
        ]
        items += [PickerItem(opener(e.free_path(), e.text), e.name, e.summary) for e in examples()]
        items += [PickerItem(opener(path), str(path), "in this folder") for path in here]

        def typed(name: str) -> PickerItem[Callable[[], None]]:
            path = Path(os.path.expanduser(name))
            return PickerItem(opener(path), name, "open or create this path")

        def chosen(action: Callable[[], None] | None) -> None:
            if action:
                action()
            elif self._files.file is None:
                self.app.exit()

        title = "Open an example, or type a path"
        self.app.push_screen(Picker(title, items, for_other_text=typed), chosen)

    def _open_path(self, path: Path, template: str | None) -> None:
        try:
            file = ModelFile(path, template or "")
        except UnreadableFile as problem:
            self.tell(f"{path}: {problem}", "error")
            self._choose()
        else:
            self._open(file, may_offer_starter=template is None)

    def _open(self, file: ModelFile, may_offer_starter: bool) -> None:
        self._files.open(file)
        copies = drafts(file.path)
        found = [draft for draft in copies if not draft.is_live]
        if len(found) < len(copies):
            self.tell(f"{file.path.name} has unsaved edits in another workbench.", "warning")
        for draft in found:
            if draft.text == file.text:
                draft.discard()
        if found := [draft for draft in found if draft.text != file.text]:
            self._offer_draft(file, found[0])
        elif file.is_new and may_offer_starter:
            answers = {
                "Begin with a starter model": lambda: self._open_path(file.path, starter()),
                "Leave it empty": nothing,
            }
            self.ask(
                "New model", f"{file.path.name} doesn't exist yet. Saving creates it.", answers
            )

    def _offer_draft(self, file: ModelFile, draft: Draft) -> None:
        has_changed = not file.is_new and draft.base != fingerprint(file.text)

        def restore() -> None:
            if has_changed:
                self._files.conflict.begin(file, None, asks=False)
            self.editor.rewrite(draft.text)
            changes = hunks(file.text.split("\n"), draft.text.split("\n"))
            first_changed = next((hunk.new.start for hunk in changes if not hunk.is_same), 0)
            self.editor.move_cursor((first_changed, 0))
            if self._files.keep_unsaved():
                draft.discard()

        when = time.strftime("%Y-%m-%d %H:%M", time.localtime(draft.time))
        question = f"There is text for {file.path.name} from {when} that was never saved."
        if has_changed:
            question += " The file has changed since."
        answers = {"Restore it": restore, "Ask next time": nothing, "Discard it": draft.discard}
        difference = difference_rows(file.text, draft.text, "on disk", "never saved")
        self.ask("Unsaved text", question, answers, list(difference))
