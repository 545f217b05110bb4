"""A chart as lines of text, drawn by plotext."""

import math
import threading
from collections.abc import Sequence
from string import ascii_lowercase, ascii_uppercase
from typing import Any

from rich.style import Style
from rich.text import Span, Text

from workbench.runner.compare.chart import Chart, Point, decade_label, stretches

COLOURS = tuple(
    shade + name
    for shade in ("", "bright_")
    for name in ("cyan", "yellow", "magenta", "green", "blue", "red")
)
_SMALLEST = 20, 6  # the columns and rows of a plot that can still be read
_FIRST_CODE = 16  # plotext draws line i in colour 16+i, by which we find it again
_LETTERS = ascii_uppercase + ascii_lowercase
_TIMEOUT = "^"
_AS_ASCII = str.maketrans("─│┌┐└┘├┤┬┴┼", "-|+++++++++")
_figure_lock = threading.Lock()  # plotext has one figure


def terminal_plot(
    chart: Chart,
    width: int,
    height: int,
    ascii_only: bool = False,
    colours: Sequence[str | Style] = COLOURS,
) -> list[Text]:
    """At most `height` lines of at most `width` cells. Each method has a letter and a colour."""
    legend = _legend(chart, width, colours)
    if not any(chart.lines.values()):
        lines = [Text("no times to plot")]
    elif width < _SMALLEST[0] or height - len(legend) < _SMALLEST[1]:
        lines = [Text("too small for a plot")]
    else:
        with _figure_lock:
            drawn = _draw(chart, width, height - len(legend), ascii_only)
        drawn = drawn.translate(_AS_ASCII) if ascii_only else drawn
        lines = [*(_recoloured(line, colours) for line in drawn.splitlines()), *legend]
    for line in lines:
        line.truncate(width, overflow="crop")
    return lines[:height]


def _letter(number: int) -> str:
    return _LETTERS[number % len(_LETTERS)]


def _legend(chart: Chart, width: int, colours: Sequence[str | Style]) -> list[Text]:
    entries = [
        Text.assemble((_letter(number), colours[number % len(colours)]), f" {method}")
        for number, method in enumerate(chart.lines)
    ]
    if any(point.timed_out for line in chart.lines.values() for point in line):
        entries.append(Text(f"{_TIMEOUT} timeout"))
    if chart.axis:
        entries.append(Text(f"(time against {chart.axis})"))
    lines: list[Text] = []
    for entry in entries:
        if lines and len(lines[-1]) + 2 + len(entry) <= width:
            lines[-1].append("  ").append(entry)
        else:
            lines.append(entry)
    return lines


def _draw(chart: Chart, width: int, height: int, ascii_only: bool) -> str:
    import plotext  # slow to import

    plotext.terminal.limit(False, False)
    figure = plotext.figure
    figure.clear()
    figure.theme("colorless")
    figure.plot_size(width, height)
    _set_rulers(figure, chart, height)
    lines = list(enumerate(chart.lines.values()))
    column = len(chart.ticks) / (width - 9)

    def signal(number: int, points: Sequence[Point], symbol: str) -> Any:
        xs = [point.x + chart.shift(number, column) for point in points]
        marker = plotext.marker(symbol, _FIRST_CODE + number % 200)
        return figure.signal(xs, [math.log10(point.ms) for point in points], marker=marker)

    for number, line in lines:
        for stretch in stretches(line):
            figure.draw(signal(number, stretch, "." if ascii_only else "braille").lines())
    for number, line in lines:
        for point in line:
            figure.draw(signal(number, [point], _TIMEOUT if point.timed_out else _letter(number)))
    return str(figure.build().string())


def _set_rulers(figure: Any, chart: Chart, height: int) -> None:
    decades = chart.decades()
    shown = decades[:: math.ceil(len(decades) / (height - 3))]
    figure.ruler("y").lim(decades[0], decades[-1])
    figure.ruler("y").ticks(list(shown), [decade_label(power) for power in shown])
    figure.ruler("x").lim(-0.5, len(chart.ticks) - 0.5)
    figure.ruler("x").ticks(list(range(len(chart.ticks))), chart.brief_ticks())


def _recoloured(drawn: str, colours: Sequence[str | Style]) -> Text:
    line = Text.from_ansi(drawn)
    codes = [
        (span, span.style.color.number or 0)
        for span in line.spans
        if isinstance(span.style, Style) and span.style.color
    ]
    line.spans = [
        Span(span.start, span.end, colours[(code - _FIRST_CODE) % len(colours)])
        for span, code in codes
        if code >= _FIRST_CODE
    ]
    return line
