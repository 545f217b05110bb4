"""Every command, with its keys. The footer, the help, the palette and the config all read this.

A command is carried out by the method `do_<id>` of a pane or a flow. Keys that type a character
work outside the editor. No default needs more than a plain terminal sends through SSH and tmux.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

from workbench.language.diagnostics import suggestion


class Command(NamedTuple):
    id: str
    keys: str  # separated by spaces
    label: str  # for the footer
    title: str


SECTIONS = {
    "Getting around": [
        Command("help", "f1 ?", "Help", "Help: panes, marks and keys"),
        Command("palette", "ctrl+p", "Commands", "Find a command"),
        Command("back", "escape", "Back", "Back; or between source and theorems"),
        Command("next_pane", "f6", "Pane", "Next pane (also Tab, outside the source)"),
        Command("previous_pane", "shift+tab", "Pane", "Previous pane"),
        Command("show_source", "1", "Source", "Go to the source"),
        Command("show_theorems", "2", "Theorems", "Go to the theorems"),
        Command("show_script", "3", "SMT-LIB", "Go to the SMT-LIB script"),
        Command("show_timing", "4", "Timing", "Go to the timing table"),
        Command("show_origin", "g", "Source", "Put the cursor on the highlighted source"),
        Command("zoom", "f2 z", "Zoom", "Zoom the pane, or show all panes again"),
        Command("theme", "", "Theme", "Change the theme"),
        Command("quit", "ctrl+q q", "Quit", "Quit"),
    ],
    "File": [
        Command("save", "ctrl+s", "Save", "Save, and check what has changed"),
        Command("save_as", "", "Save as", "Save under another name"),
        Command("open", "ctrl+o", "Open", "Open a model or an example"),
        Command("external_editor", "ctrl+e", "$EDITOR", "Edit in $EDITOR"),
    ],
    "Editing": [
        Command("undo", "ctrl+z", "Undo", "Undo"),
        Command("redo", "ctrl+y", "Redo", "Redo"),
        Command("find", "ctrl+f", "Find", "Find text"),
        Command("find_next", "f3", "Next", "Find the next match"),
        Command("find_previous", "shift+f3", "Previous", "Find the previous match"),
        Command("go_to_line", "ctrl+g", "Line", "Go to a line"),
        Command("definition", "ctrl+d f12", "Definition", "Go to the definition, and back"),
        Command("next_error", "ctrl+n f8", "Error", "Go to the next error or warning"),
        Command("symbols", "ctrl+t", "Symbols", "Insert a symbol from the palette"),
        Command("to_unicode", "", "Unicode", "Convert the file to Unicode symbols"),
        Command("to_ascii", "", "ASCII", "Convert the file to ASCII spelling"),
        Command("wrap", "", "Wrap", "Wrap long lines, or stop wrapping them"),
    ],
    "Checking": [
        Command("why", "f4 w", "Why", "Why is it false? Or a witness for a true ∃"),
        Command("evaluate", "f9 :", "Evaluate", "Evaluate an expression"),
        Command("settings", "f7 o", "Settings", "Settings: parameters, engines, timeout"),
        Command("run", "r", "Run", "Run the selected goal again"),
        Command("run_all", "f5 R", "Run all", "Run all goals again"),
        Command("stop", "x", "Stop", "Stop the selected goal"),
        Command("stop_all", "X", "Stop all", "Stop all goals"),
        Command("filter", "/", "Filter", "Filter goals by name or verdict"),
        Command("list_everything", "a", "All", "Also check plain functions and predicates"),
        Command("sweep", "s", "Sweep", "Sweep a parameter for the selected goal"),
    ],
    "SMT-LIB": [
        Command("skolem_heuristic", "h", "Heuristic", "Toggle the Skolemization heuristic"),
        Command("eliminate_choices", "c", "Choices", "Toggle choose elimination"),
        Command("inline_definitions", "i", "Inline", "Toggle definition inlining"),
        Command("quantifiers", "m", "Mode", "Quantifier mode: skolemize, expand, keep"),
        Command("pin", "p", "Pin", "Pin the options to compare, or unpin them"),
        Command("next_difference", "n", "Difference", "Go to the next difference"),
        Command("statistics", "d", "Details", "Details: the goal as RISCAL, and its quantifiers"),
        Command("export", "e", "Export", "Export the script to a file"),
        Command("copy_script", "y", "Copy", "Copy the script"),
    ],
}
COMMANDS = {command.id: command for section in SECTIONS.values() for command in section}
_NAMED_KEYS = "escape|enter|tab|space|backspace|delete|insert|home|end|pageup|pagedown"
_KEY = re.compile(rf"((ctrl|alt|shift)\+)*(\S|f[1-9]|f1[0-2]|up|down|left|right|{_NAMED_KEYS})")


class Keymap:
    """A key that the user gives to one command is taken from any other."""

    def __init__(self, chosen: Mapping[str, str]) -> None:
        keys = {id: command.keys for id, command in COMMANDS.items() if id not in chosen}
        self._commands = {
            key: id for id, words in {**keys, **chosen}.items() for key in words.split()
        }

    def command(self, key: str, is_typing: bool) -> str | None:
        return None if is_typing and _types(key) else self._commands.get(key)

    def keys(self, command: str) -> list[str]:
        return [key for key, id in self._commands.items() if id == command]

    def shortest(self, command: str, is_typing: bool = True) -> str:
        """The key to show, such as `^s`; empty if it has none that works here."""
        keys = [key for key in self.keys(command) if not (is_typing and _types(key))]
        return min(
            (k.replace("ctrl+", "^").replace("escape", "esc") for k in keys), key=len, default=""
        )


def _types(key: str) -> bool:
    return len(key) == 1 or key == "space"


def key_problem(command: str, keys: object) -> str | None:
    if command not in COMMANDS:
        return f"there is no command `{command}`{suggestion(command, COMMANDS)}"
    if not isinstance(keys, str) or not all(map(_KEY.fullmatch, keys.split())):
        return f'`{command}` needs keys such as "ctrl+s f2", separated by spaces'
    return None
