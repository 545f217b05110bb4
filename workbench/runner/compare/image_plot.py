"""Charts side by side in an SVG or PNG file, drawn by Matplotlib."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from workbench.folders import user_folder
from workbench.runner.compare.chart import Chart, decade_label, stretches

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SUFFIXES = (".svg", ".png")
# Okabe and Ito's colours, which stay apart for colour-blind readers.
_COLOURS = ("#000000", "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9")
_MARKERS = "osD^vP<>hp*d"
_DASHES = ("-", "--", ":", "-.")
_PANEL_INCHES = 5.2, 3.6
_SETTINGS: Any = {
    "text.parse_math": False,  # a `$` in a path is a `$`
    "svg.fonttype": "none",
    "svg.hashsalt": "riscal-tui",  # the same times give the same file
    "font.size": 9,
}


def save_plot(charts: Sequence[Chart], title: str, path: Path) -> None:
    """Draw charts of the same methods on a common time axis. Raises `OSError`."""
    if not os.path.isabs(os.path.expanduser("~")):  # Matplotlib would complain of having no home
        os.environ.setdefault("MPLCONFIGDIR", str(user_folder("cache") / "matplotlib"))
    import matplotlib  # slow to import

    with matplotlib.rc_context(_SETTINGS):
        figure = _figure(charts, title)
        undated = {"Date": None} if path.suffix.lower() == ".svg" else None
        figure.savefig(path, dpi=130, metadata=undated, facecolor="white")


def _figure(charts: Sequence[Chart], title: str) -> Figure:
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

    columns = min(math.ceil(math.sqrt(len(charts))), 4)
    rows = math.ceil(len(charts) / columns)
    size = _PANEL_INCHES[0] * columns + 1.6, _PANEL_INCHES[1] * rows + 0.8
    figure = Figure(figsize=size, layout="constrained")
    figure.suptitle(title)
    spans = [chart.decades() for chart in charts if any(chart.lines.values())] or [range(2)]
    decades = range(min(span.start for span in spans), max(span.stop for span in spans))
    styles = _styles(list(charts[0].lines))
    for number, chart in enumerate(charts, 1):
        axes = figure.add_subplot(rows, columns, number)
        _draw_lines(axes, chart, styles)
        _label(axes, chart, decades)
    keys = [Line2D([], [], label=method, **style) for method, style in styles.items()]
    keys.append(Line2D([], [], label="timeout", color="grey", marker="x", linestyle=""))
    figure.legend(handles=keys, loc="outside right center", frameon=False, handlelength=3.5)
    return figure


def _styles(methods: Sequence[str]) -> dict[str, dict[str, Any]]:
    """A colour for each engine, a dash for each of its options, and a marker for each method."""
    engines = [method.partition("-")[0] for method in methods]
    return {
        method: {
            "color": _COLOURS[list(dict.fromkeys(engines)).index(engine) % len(_COLOURS)],
            "linestyle": _DASHES[engines[:number].count(engine) % len(_DASHES)],
            "marker": _MARKERS[number % len(_MARKERS)],
            "markersize": 4.5,
            "linewidth": 1.2,
        }
        for number, (method, engine) in enumerate(zip(methods, engines, strict=True))
    }


def _draw_lines(axes: Axes, chart: Chart, styles: dict[str, dict[str, Any]]) -> None:
    for number, (method, line) in enumerate(chart.lines.items()):
        shift = chart.shift(number, 0.03)
        style = styles[method]
        for stretch in stretches(line):
            xs, times = [point.x + shift for point in stretch], [point.ms for point in stretch]
            axes.plot(xs, times, markevery=[not point.timed_out for point in stretch], **style)
        late = [point for point in line if point.timed_out]
        axes.plot([p.x + shift for p in late], [p.ms for p in late], "x", color=style["color"])


def _label(axes: Axes, chart: Chart, decades: range) -> None:
    axes.set_yscale("log")
    axes.set_ylim(10.0 ** decades[0], 1.4 * 10.0 ** decades[-1])
    axes.set_yticks([10.0**power for power in decades], [decade_label(p) for p in decades])
    axes.set_yticks([], minor=True)
    ticks = chart.brief_ticks()
    is_crowded = sum(len(tick) + 2 for tick in ticks) > 60
    slant: dict[str, Any] = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"}
    axes.set_xticks(range(len(ticks)), ticks, **(slant if is_crowded else {}))
    axes.set(title=chart.title, xlabel=chart.axis, xlim=(-0.5, max(len(ticks), 1) - 0.5))
    axes.grid(axis="y", color="#dddddd")
    axes.spines[["top", "right"]].set_visible(False)
