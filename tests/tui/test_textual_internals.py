"""Textual's private parts are as `textual_internals` expects, and nothing else uses them."""

import ast
import importlib
import inspect
import pkgutil
import re
from functools import cache

import pytest
import textual
from textual._xterm_parser import XTermParser
from textual.app import App
from textual.drivers.linux_driver import LinuxDriver
from textual.screen import Screen
from textual.widget import Widget
from textual.widgets import TextArea
from textual.widgets.text_area import WrappedDocument

import workbench.tui
from workbench.tui import textual_internals

CHANGED = f"Textual {textual.__version__} has changed under workbench/tui/textual_internals.py"
# Each private part that we rely on, with the methods of Textual that must contain certain code.
RELIED_ON = {
    "_exit": [(App, "exit", "self._exit = True")],
    "_loop": [(App, "run_async", "app._loop = asyncio.get_running_loop()")],
    "_context": [(App, "_context", "def _context(self)"), (App, "_context", "active_app.set(")],
    "_check_bindings": [
        (App, "_check_bindings", "async def _check_bindings(self, key: str, priority: bool = ")
    ],
    "_on_key": [(App, "_on_key", "self._check_bindings(event.key)")],
    "_compositor_refresh": [
        (Screen, "_compositor_refresh", "def _compositor_refresh(self)"),
        (Screen, "_on_timer_update", "self._compositor_refresh()"),
    ],
    "_compositor": [(Screen, "_on_timer_update", "self._compositor.update_widgets(")],
    "_on_timer_update": [(Screen, "_on_timer_update", "def _on_timer_update(self)")],
    "_dirty_widgets": [(Screen, "_on_update", "self._dirty_widgets.add(widget)")],
    "_repaint_regions": [(Widget, "_set_dirty", "self._repaint_regions.update(")],
    "_layout_required": [(Widget, "_check_refresh", "if self._layout_required:")],
    "_scroll_required": [(Widget, "_check_refresh", "if self._scroll_required:")],
    "_build_highlight_map": [
        (TextArea, method, "self._build_highlight_map()")
        for method in ("edit", "_undo_batch", "_redo_batch")
    ],
    "_recompute_cursor_offset": [
        (TextArea, "scroll_cursor_visible", "self._recompute_cursor_offset()")
    ],
    "_cursor_offset": [(TextArea, "_recompute_cursor_offset", "self._cursor_offset = ")],
    "_width": [(WrappedDocument, "wrap", "self._width = width")],
    "compute_wrap_offsets": [
        (WrappedDocument, method, " compute_wrap_offsets(") for method in ("wrap", "wrap_range")
    ],
    "textual._ansi_sequences.ANSI_SEQUENCES_KEYS": [
        (XTermParser, "_sequence_to_key_events", "ANSI_SEQUENCES_KEYS.get(sequence)"),
        (XTermParser, "_sequence_to_key_events", "events.Key(key.value, "),
    ],
    "getincrementaldecoder": [
        (LinuxDriver, "run_input_thread", ' getincrementaldecoder("utf-8")().decode')
    ],
}


@pytest.mark.parametrize("part", RELIED_ON)
def test_textual_still_has_what_we_rely_on(part):
    for owner, method, code in RELIED_ON[part]:
        place = f"{owner.__name__}.{method}"
        assert hasattr(owner, method), f"{CHANGED}: {place} is gone"
        source = inspect.getsource(getattr(owner, method))
        assert code in source, f"{CHANGED}: {place} no longer has `{code.strip()}`"


@cache
def private_names(cls):
    """Those that the class defines as methods, or uses as attributes of `self`."""
    return set(re.findall(r"(?:self\.|def )(_[a-z]\w*)", inspect.getsource(cls)))


def textual_parts_used_by(module):
    used = set()
    for cls in vars(module).values():
        if inspect.isclass(cls) and cls.__module__ == module.__name__:
            for base in cls.__mro__:
                if base.__module__.startswith("textual."):
                    used |= private_names(cls) & private_names(base)
    for node in ast.walk(ast.parse(inspect.getsource(module))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("textual"):
            paths = (f"{node.module}.{alias.name}" for alias in node.names)
            used |= {path for path in paths if "._" in path}
    return used


def test_each_private_part_that_is_used_is_listed():
    of_widgets = set(re.findall(r"widget\.(_\w+)", inspect.getsource(textual_internals)))
    used = textual_parts_used_by(textual_internals) | of_widgets
    assert used == RELIED_ON.keys() - {"getincrementaldecoder", "compute_wrap_offsets"}


def test_no_other_module_uses_overrides_or_imports_a_private_part():
    """Ruff's SLF001 finds `widget._x`, but not `self._x` in a subclass or a private import."""
    names = [
        found.name for found in pkgutil.walk_packages(workbench.tui.__path__, "workbench.tui.")
    ]
    used = {name: textual_parts_used_by(importlib.import_module(name)) for name in names}
    assert [name for name, parts in used.items() if parts] == [textual_internals.__name__], {
        name: parts for name, parts in used.items() if parts
    }
