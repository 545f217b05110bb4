"""Every command, with its keys. The footer, the help, the palette and the config all read this.

A command is carried out by the method `do_<id>` of a flow. Keys that type a character
work outside the editor. No default needs more than a plain terminal sends through SSH and tmux.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

from workbench.language.diagnostics import suggestion


class UserCommand(NamedTuple):
    id: str
    keys: str  # separated by spaces
    label: str  # for the footer
    title: str  # for the help and the palette


SECTIONS = {
    "Getting around": [
        UserCommand("help", "f1 ?", "Help", "Help: panes, marks and keys"),
        UserCommand("palette", "ctrl+p", "Commands", "Find a command"),
        UserCommand("back", "escape", "Back", "Back; or between source and theorems"),
        UserCommand("next_pane", "f6", "Pane", "Next pane (also Tab, outside the source)"),
        UserCommand(
            "previous_pane",
            "shift+f6 shift+tab",
            "Pane",
            "Previous pane (Shift+Tab only outside the source)",
        ),
        UserCommand("show_source", "1", "Source", "Go to the source"),
        UserCommand("show_theorems", "2", "Theorems", "Go to the theorems"),
        UserCommand("show_script", "3", "SMT-LIB", "Go to the SMT-LIB script"),
        UserCommand("show_timing", "4", "Timing", "Go to the timing table"),
        UserCommand("show_origin", "g", "Source", "Put the cursor on the highlighted source"),
        UserCommand("theme", "", "Theme", "Change the theme"),
        UserCommand("quit", "ctrl+q q", "Quit", "Quit"),
    ],
    "Layout": [
        UserCommand("layout", "ctrl+l", "Layout", "Next layout: four panes, writing, two scripts"),
        UserCommand("zoom", "f2 z", "Zoom", "Zoom the pane, or show all panes again"),
        UserCommand("border_left", "< alt+left", "Left", "Move the border beside the pane left"),
        UserCommand(
            "border_right", "> alt+right", "Right", "Move the border beside the pane right"
        ),
        UserCommand("border_up", "- alt+up", "Up", "Move the border between the rows up"),
        UserCommand("border_down", "+ alt+down", "Down", "Move the border between the rows down"),
        UserCommand("reset_borders", "=", "Reset", "Put the borders back"),
    ],
    "File": [
        UserCommand("save", "ctrl+s", "Save", "Save, and check what has changed"),
        UserCommand("save_as", "", "Save as", "Save under another name"),
        UserCommand("open", "ctrl+o", "Open", "Open a model or an example"),
        UserCommand("external_editor", "ctrl+e", "$EDITOR", "Edit in $EDITOR"),
    ],
    "Editing": [
        UserCommand("undo", "ctrl+z", "Undo", "Undo"),
        UserCommand("redo", "ctrl+y", "Redo", "Redo"),
        UserCommand("find", "ctrl+f", "Find", "Find text"),
        UserCommand("find_next", "f3", "Next", "Find the next match"),
        UserCommand("find_previous", "shift+f3", "Previous", "Find the previous match"),
        UserCommand("replace", "ctrl+\\ alt+r", "Replace", "Replace text, match by match"),
        UserCommand("replace_all", "alt+a", "All", "Replace all matches"),
        UserCommand("toggle_comment", "ctrl+/ alt+c", "Comment", "Toggle comment on the lines"),
        UserCommand("indent", "", "Indent", "Indent the lines (also Tab, with a selection)"),
        UserCommand("dedent", "", "Dedent", "Dedent the lines (also Shift+Tab)"),
        UserCommand("format", "alt+l", "Format", "Format: lay the model out"),
        UserCommand("symbols", "ctrl+t", "Symbols", "Insert a symbol from the palette"),
        UserCommand("to_unicode", "", "Unicode", "Convert the file to Unicode symbols"),
        UserCommand("to_ascii", "", "ASCII", "Convert the file to ASCII spelling"),
        UserCommand("wrap", "", "Wrap", "Wrap long lines, or stop wrapping them"),
    ],
    "Names and errors": [
        UserCommand("complete", "ctrl+space", "Complete", "Complete: list all that fits here"),
        UserCommand("describe", "alt+i shift+f1", "Info", "Show the type or the contract in full"),
        UserCommand("definition", "ctrl+d f12", "Definition", "Go to the definition, and back"),
        UserCommand("uses", "alt+u shift+f12", "Uses", "List the uses of the name"),
        UserCommand("outline", "alt+o", "Outline", "Outline: go to a declaration"),
        UserCommand("go_to_line", "ctrl+g", "Line", "Go to a line"),
        UserCommand("next_error", "ctrl+n f8", "Error", "Go to the next error or warning"),
        UserCommand("jump_back", "alt+j", "Back", "Jump back to where the cursor was"),
        UserCommand("rename", "alt+n shift+f2", "Rename", "Rename the name at the cursor"),
        UserCommand("quick_fix", "alt+x shift+f8", "Fix", "Quick fix for the error or warning"),
    ],
    "Checking": [
        UserCommand("why", "f4 w", "Why", "Why is it false? Or a witness for a true ∃"),
        UserCommand("evaluate", "f9 :", "Evaluate", "Evaluate an expression"),
        UserCommand("settings", "f7 o", "Settings", "Settings: parameters, engines, timeout"),
        UserCommand("run", "r", "Run", "Run the selected goal again"),
        UserCommand("run_all", "f5 R", "Run all", "Run all goals again"),
        UserCommand("stop", "x", "Stop", "Stop the selected goal"),
        UserCommand("stop_all", "X", "Stop all", "Stop all goals"),
        UserCommand("filter", "/", "Filter", "Filter goals by name or verdict"),
        UserCommand("list_everything", "a", "All", "Also check plain functions and predicates"),
        UserCommand("sweep", "s", "Sweep", "Sweep a parameter for the selected goal"),
        UserCommand(
            "take_smaller", "S", "Smaller", "Take the smaller parameters at which it fails"
        ),
    ],
    "Why": [
        UserCommand("unfold_all", "*", "All", "Unfold everything, or fold it back"),
        UserCommand("values", "V", "Values", "Show the values here in full, and as grids"),
        UserCommand("export_why", "E", "Export", "Export Why as a picture or as text"),
    ],
    "Tables and counterexamples": [
        UserCommand("table", "ctrl+r t", "Table", "Table of values: all inputs with their results"),
        UserCommand("table_results", "b", "Body/spec", "Table: the body's results, or all allowed"),
        UserCommand(
            "next_counterexample", "]", "Next", "Go to the next counterexample, row or step"
        ),
        UserCommand(
            "previous_counterexample",
            "[",
            "Previous",
            "Go to the previous counterexample, row or step",
        ),
    ],
    "Traces and walks": [
        UserCommand("trace", "alt+t T", "Trace", "Trace: the run that shows the verdict"),
        UserCommand("walk", "alt+w H", "Walk", "Walk the system by hand, or on from this step"),
        UserCommand("step_back", "u", "Step back", "Take the walk's last step back"),
    ],
    "SMT-LIB": [
        UserCommand("skolem_heuristic", "h", "Heuristic", "Toggle the Skolemization heuristic"),
        UserCommand("eliminate_choices", "c", "Choices", "Toggle choose elimination"),
        UserCommand("inline_definitions", "i", "Inline", "Toggle definition inlining"),
        UserCommand("quantify_choices", "C", "Quantify", "Toggle choices as quantifiers"),
        UserCommand("quantifiers", "m", "Mode", "Quantifier mode: skolemize, expand, keep"),
        UserCommand("pin", "p", "Pin", "Pin the options to compare, or unpin them"),
        UserCommand("next_difference", "n", "Difference", "Go to the next difference"),
        UserCommand(
            "statistics", "d", "Details", "Details: the goal as RISCAL, and its quantifiers"
        ),
        UserCommand("wrap_scripts", "W", "Wrap", "Wrap the scripts' lines, or stop wrapping them"),
        UserCommand("export", "e", "Export", "Export the script to a file"),
        UserCommand("copy_script", "y", "Copy", "Copy the script"),
    ],
}
COMMANDS = {command.id: command for section in SECTIONS.values() for command in section}
_NAMED_KEYS = "escape|enter|tab|space|backspace|delete|insert|home|end|pageup|pagedown"
_KEY = re.compile(rf"((ctrl|alt|shift)\+)*(\S|f[1-9]|f1[0-2]|up|down|left|right|{_NAMED_KEYS})")

_SENT_AS = {  # Textual's names for what terminals send for these keys
    "ctrl+@": "ctrl+space", "ctrl+underscore": "ctrl+/", "ctrl+slash": "ctrl+/",
    "ctrl+backslash": "ctrl+\\",
}  # fmt: skip


class Keymap:
    """Maps keys to commands. A key that the user gives to one command is taken from any other."""

    def __init__(self, chosen: Mapping[str, str]) -> None:
        keys = {id: command.keys for id, command in COMMANDS.items() if id not in chosen}
        self._commands = {
            _SENT_AS.get(key, key): id
            for id, words in {**keys, **chosen}.items()
            for key in words.split()
        }

    def command(self, key: str, is_typing: bool) -> str | None:
        key = _SENT_AS.get(key, key)
        return None if is_typing and _types_a_character(key) else self._commands.get(key)

    def keys(self, command: str) -> list[str]:
        return [key for key, id in self._commands.items() if id == command]

    def shortest(self, command: str, is_typing: bool = True) -> str:
        """Gives the key to show for the command, such as `^s`, or "" if none works here."""
        keys = [key for key in self.keys(command) if not (is_typing and _types_a_character(key))]
        spellings = [key.replace("ctrl+", "^").replace("escape", "esc") for key in keys]
        return min(spellings, key=len, default="")


def _types_a_character(key: str) -> bool:
    return len(key) == 1 or key == "space"


def key_problem(command: str, keys: object) -> str | None:
    """Says what is wrong with an entry of the config's `[keys]`, or gives None if nothing is."""
    if command not in COMMANDS:
        return f"there is no command `{command}`{suggestion(command, COMMANDS)}"
    if not isinstance(keys, str) or not all(map(_KEY.fullmatch, keys.split())):
        return f'`{command}` needs keys such as "ctrl+s f2", separated by spaces'
    return None
