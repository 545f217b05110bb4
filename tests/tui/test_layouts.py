"""Layouts and their borders, and what is remembered of each model."""

import json
from dataclasses import replace
from itertools import product

import pytest

from tests.tui.front import Front
from tests.tui.user import MODEL
from workbench.tui.state.arrangement import LAYOUTS, Arrangement
from workbench.tui.state.recall import Recall
from workbench.tui.storage.setups import Setup, SetupFile

PANES = ("source", "theorems", "script", "timing", "why")
FORMAT_1 = """{"format": 1, "model": "/home/ada/model.txt", "layout": "scripts",
"borders": {"all.rows": 0.5}, "wraps_scripts": true, "parameters": {"N": 2}, "commented": {"N": 5},
"columns": ["eval", "cvc5-Q"]}"""


def arrangement_of(width, height):
    arrangement = Arrangement()
    arrangement.resize(width, height - 1, height)
    return arrangement


def shown(arrangement):
    return " ".join(arrangement.boxes())


def test_the_default_follows_the_terminal_until_another_layout_is_chosen():
    arrangement = arrangement_of(80, 24)
    assert arrangement.boxes() == {"source": (0, 0, 80, 15), "theorems": (0, 15, 80, 8)}
    arrangement.resize(160, 47, 48)
    seen = []
    for _ in LAYOUTS:
        seen.append((shown(arrangement), arrangement.current))
        arrangement.choose_next()
    assert seen == [
        ("source theorems script timing", "source"),
        ("source theorems", "source"),
        ("pinned script timing", "script"),
    ]
    assert (arrangement.chosen, arrangement.current) == (None, "source")
    arrangement.choose_next()
    arrangement.resize(200, 59, 60)
    assert shown(arrangement) == "source theorems"


@pytest.mark.parametrize(("width", "panes"), [(80, "source why"), (160, "source theorems why")])
def test_a_guest_takes_the_lower_row_or_shares_it(width, panes):
    arrangement = arrangement_of(width, 24)
    for pane in ("why", "source"):
        arrangement.go_to(pane)
    assert shown(arrangement) == panes
    arrangement.dismiss_guest()
    assert shown(arrangement) == "source theorems"


def test_the_panes_always_tile_the_screen_and_the_focused_one_is_among_them():
    sizes = (3, 3), (30, 8), (80, 24), (121, 31)
    for (width, height), name, pane, step in product(sizes, LAYOUTS, PANES, (-99, 0, 99)):
        arrangement = arrangement_of(160, 48)
        arrangement.choose(name)
        arrangement.go_to(pane)
        arrangement.is_zoomed = step == 0
        arrangement.move_border(step, 0)
        arrangement.move_border(0, step)
        arrangement.resize(width, height, height)
        boxes = arrangement.boxes()
        assert pane in boxes
        assert all(box.width and box.height for box in boxes.values())
        cells = [
            cell
            for x, y, across, down in boxes.values()
            for cell in product(range(x, x + across), range(y, y + down))
        ]
        assert sorted(cells) == list(product(range(width), range(height)))


async def test_borders_move_by_key_and_mouse_and_are_there_at_the_next_start(workbench):
    def source_size(user):
        return tuple(user.app.main.board.source.region.size)

    async with workbench() as user:
        await user.until(lambda: source_size(user) == (60, 23))
        await user.press("alt+down", "escape", ">", ">", "<")
        await user.until(lambda: source_size(user) == (64, 24))
        await user.drag((63, 5), (40, 7))
        await user.drag((10, 24), (12, 12))
        await user.until(lambda: source_size(user) == (41, 12))
        await user.press("p")
        await user.sees("Pinned .* Timing")
    async with workbench() as user:
        await user.sees("Pinned .* Timing")
        await user.press("ctrl+l")
        await user.until(lambda: source_size(user) == (41, 12))
        assert user.editor.has_focus
        await user.press("escape", "=")
        await user.until(lambda: source_size(user) == (60, 23))


class Start(Front):
    """One start of the workbench on a model."""

    def __init__(self, session, path, text=MODEL, **given):
        super().__init__(session, **given)
        self.arrangement = arrangement_of(160, 48)
        self.recall = Recall(self.controller, self.arrangement)
        self.controller.typed(text)
        self.told = self.recall.open(path, text)
        self.finish_analyses()

    def run(self):
        super().run()
        self.recall.follow()

    def set(self, columns=None, **parameters):
        settings = self.bench.settings
        parameters = {**settings.parameters, **parameters}
        self.controller.configure(replace(settings, parameters=parameters), columns)
        self.finish_analyses()
        self.run()


def test_parameters_and_columns_are_remembered_and_the_command_line_wins(session, path):
    Start(session, path).set(["cvc5"], N=2)
    assert Start(session, path, parameters={"N": 7}).bench.parameters == {"N": 7}
    start = Start(session, path)
    assert (start.told, start.bench.parameters) == ({"N": 2}, {"N": 2})
    assert start.bench.columns == ("cvc5",)
    start.recall.open(path.with_name("other.txt"), MODEL)
    start.finish_analyses()
    assert (start.bench.parameters, start.bench.columns) == ({"N": 5}, ("eval", "z3"))


@pytest.mark.parametrize("is_running", [False, True])
@pytest.mark.parametrize(
    ("text", "parameters"),
    [(MODEL.replace("N=5", "N=6"), {"N": 6}), ("// riscal: N=5\ntheorem t ⇔ ⊤;", {})],
)
def test_a_remembered_parameter_gives_way_to_an_edit(session, path, text, parameters, is_running):
    start = Start(session, path)
    start.set(N=2)
    if is_running:
        start.save(text)
    else:
        start = Start(session, path, text)
    assert (start.bench.parameters, start.bench.misfits()) == (parameters, [])
    assert SetupFile(path).load() == Setup()


def stored(path, text):
    file = SetupFile(path)
    file.path.parent.mkdir(parents=True)
    file.path.write_text(text)
    return file


def test_format_1_is_read_and_written(path):
    file = stored(path, FORMAT_1)
    setup = Setup("scripts", {"all.rows": 0.5}, True, {"N": 2}, {"N": 5}, ("eval", "cvc5-Q"))
    assert file.load() == setup
    file.store(setup)
    assert json.loads(file.path.read_text()) == json.loads(FORMAT_1) | {"model": str(path)}


@pytest.mark.parametrize(
    "text",
    [
        FORMAT_1[:40],
        "[" * 100_000,
        FORMAT_1.replace("0.5", "NaN"),
        FORMAT_1.replace('"N": 2', '"N": -2'),
        FORMAT_1.replace('"N": 2', '"N": "2"'),
        FORMAT_1.replace('"format": 1', '"format": 2'),
    ],
    ids=["cut", "nested", "share", "negative", "text", "later"],
)
def test_a_damaged_or_later_file_is_ignored_and_a_later_one_is_kept(session, path, text):
    file = stored(path, text)
    start = Start(session, path)
    assert (start.bench.parameters, start.arrangement.name) == ({"N": 5}, "all")
    assert file.path.read_text() == text
    start.set(N=3)
    assert (file.path.read_text() == text) == ('"format": 2' in text)
