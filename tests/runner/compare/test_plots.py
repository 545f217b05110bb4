from xml.etree import ElementTree

import pytest

from workbench.runner.compare.chart import Chart, Point, panels, stretches
from workbench.runner.compare.image_plot import save_plot
from workbench.runner.compare.terminal_plot import terminal_plot

CHART = Chart(
    "growth",
    "N",
    ["2", "3", "4", "5"],
    {
        "eval": [
            Point(0, 1, False),
            Point(1, 10, False),
            Point(2, 100, False),
            Point(3, 1e3, True),
        ],
        "z3-S": [Point(0, 10, False), Point(2, 10, False)],
    },
)


def test_time_is_on_a_log_scale():
    lines = [line.plain for line in terminal_plot(CHART, 60, 17)]
    rows = {line.partition("┤")[0].strip(): n for n, line in enumerate(lines) if "┤" in line}
    assert rows == {"1 s": 1, "100 ms": 5, "10 ms": 9, "1 ms": 13}
    assert [n for n, line in enumerate(lines[:-1]) if "A" in line] == [5, 9, 13]
    assert lines[9].count("B") == 2
    assert "^" in lines[1]
    assert lines[-1].startswith("A eval  B z3-S  ^ timeout")


@pytest.mark.parametrize("width", [1, 20, 33, 200])
@pytest.mark.parametrize("height", [0, 5, 8, 9, 60])
def test_a_plot_fits_its_room_in_ascii(width, height):
    lines = terminal_plot(CHART, width, height, ascii_only=True)
    assert len(lines) <= height
    assert all(line.plain.isascii() and line.cell_len <= width for line in lines)
    assert (len(lines) > 1) == (width >= 20 and height >= 9 - (width > 20))


def test_a_line_has_its_own_colour():
    lines = terminal_plot(CHART, 60, 17, colours=["red", "blue"])
    marks = {(line.plain[s.start : s.end], s.style) for line in lines for s in line.spans}
    assert {style for text, style in marks if "A" in text} == {"red"}
    assert {style for text, style in marks if "B" in text} == {"blue"}


def test_nothing_to_plot():
    assert terminal_plot(Chart("", "N", [], {"eval": []}), 60, 17)[0].plain == "no times to plot"


def test_a_line_is_not_drawn_across_a_gap():
    assert [len(stretches(line)) for line in CHART.lines.values()] == [1, 2]


def test_goals_are_charted_by_family_or_in_even_parts():
    families = panels([f"{family}_{n}" for family in ("valid", "unsat") for n in range(8)])
    assert {title: len(goals) for title, goals in families.items()} == {"valid": 8, "unsat": 8}
    assert [len(goals) for goals in panels([f"t{n}" for n in range(18)]).values()] == [9, 9]


def test_an_image_shows_the_users_text_as_it_is(tmp_path):
    title = "a$\\b$<&>.txt"
    save_plot([CHART, Chart("none", "N", [], {"eval": [], "z3-S": []})], title, tmp_path / "a.svg")
    texts = {element.text for element in ElementTree.parse(tmp_path / "a.svg").iter()}
    assert {title, "growth", "eval", "z3-S", "timeout", "100 ms"} <= texts
