"""The help screen's text."""

from collections.abc import Iterator

from workbench.tui.commands import SECTIONS, Keymap
from workbench.tui.config import config_folder
from workbench.tui.views.text import Row, note, styled

_INTRODUCTION = (
    "Edit the model and save it, here or in any other editor: each theorem is then checked for "
    "all values of its types. Single letters are commands everywhere but in the source. "
    "The mouse selects, scrolls and unfolds, drags borders, and presses the toggles and the "
    "keys in the footer."
)
_PANES = {
    "Source": "Tab completes a word, and turns forall, <= and the like into symbols. Errors are "
    "underlined as you type. The lower border has the type of the name at the cursor.",
    "Theorems": "Right unfolds an operation or a system to its conditions and advice, and Left "
    "folds it. Enter on a theorem says why it is false.",
    "SMT-LIB": "What a solver gets for the selected goal. Moving in it highlights the source.",
    "Timing": "Milliseconds to translate (for eval, to compile) and to solve, with log-scale bars.",
    "Why": "Right enters a term or a call, and Left leaves it. ● marks what decides. "
    "The calculator sees the variables of the selected line.",
    "Table": "Each input that an operation admits, with all its results. ✗ marks an error, and "
    "Enter says how a row's result comes about.",
    "Trace": "The steps of a system's run, with what each changes. ↻ marks the loop. Right shows "
    "the whole state, and Enter says why. In a walk by hand, Enter takes a step that is marked →.",
}
_MARKS = {
    "✓ valid": "true for all values",
    "✗ invalid": "false, or an error, for the values shown",
    "✓ invalid": "false, as the comment `// riscal: expect invalid` above it says",
    "◇ not proved": "no run fails, but the annotations don't carry a proof",
    "eval+z3": "the second engine has confirmed the verdict of the first; eval+ for short",
    "△ consider": "advice on a specification; it is no fault",
    "? timeout": "no verdict; also unknown, and unsupported by this engine",
    "! crashed": "a worker died",
    "! conflict": "two methods disagree: that is a bug, and the row says how to report it",
    "~ stale": "the text has changed since it was checked; the last counterexample is dimmed",
    "■ stopped": "by you",
    "E, W": "an error or a warning on this line",
}
_COLUMN = 16


def help_rows(keymap: Keymap) -> Iterator[Row]:
    yield note(_INTRODUCTION, style="none")
    yield from _table("Panes", list(_PANES.items()))
    for section, commands in SECTIONS.items():
        keys = [("  ".join(keymap.keys(c.id)) or "in the palette", c.title) for c in commands]
        yield from _table(section, keys)
    yield from _table("Marks", list(_MARKS.items()))
    yield note("")
    yield note(f"Set the theme, keys and defaults in {config_folder() / 'config.toml'}")


def _table(heading: str, entries: list[tuple[str, str]]) -> Iterator[Row]:
    yield note("")
    yield note(heading, style="heading")
    for term, meaning in entries:
        yield Row(styled(f"{term} ".ljust(_COLUMN), "key") + styled(meaning), hang=_COLUMN)
