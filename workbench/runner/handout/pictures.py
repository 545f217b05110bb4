"""Draws a handout on a white page. Each character has a cell of its own, as in a terminal."""

import io
import re
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from xml.sax.saxutils import escape

from workbench.runner.handout.pages import PageRow, Tone
from workbench.runner.results import Refused

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont

_COLOURS: dict[Tone, str] = {
    "plain": "#1f2328", "strong": "#1f2328", "muted": "#59636e", "true": "#1a7332",
    "false": "#c4202e", "value": "#0b5cc4", "mark": "#a84700",
}  # fmt: skip
_BOLD = ("strong", "false", "mark")
_BRANCH_COLOUR = "#9aa0ad"
_FONT_SIZE, _CELL, _LINE, _BASELINE, _MARGIN = 20, 12, 28, 21, 32  # pixels
_COLUMNS, _LEAST_ROOM = 110, 50  # where rows wrap; a deep one takes more
_MOST_PIXELS = 80_000_000
_NOT_IN_XML = re.compile("[\ufffe\uffff]")
_Stroke = tuple[int, int, int, int]


class _Run(NamedTuple):
    """Characters in one tone, and the left end of their baseline."""

    x: int
    y: int
    text: str
    tone: Tone


class _Page:
    def __init__(self, rows: Sequence[PageRow]) -> None:
        self.runs: list[_Run] = []
        self.strokes: list[_Stroke] = []
        self.width, top = 0, _MARGIN
        for lead, characters in (line for row in rows for line in _wrapped(row)):
            self.strokes += _branches(lead, top)
            x = _MARGIN + len(lead) * _CELL
            for tone, alike in groupby(characters, key=lambda character: character[1]):
                text = "".join(character for character, _ in alike)
                self.runs.append(_Run(x, top + _BASELINE, text, tone))
                x += len(text) * _CELL
            self.width, top = max(self.width, x + _MARGIN), top + _LINE
        self.height = top + _MARGIN


def _wrapped(row: PageRow) -> Iterator[tuple[str, list[tuple[str, Tone]]]]:
    """The lines of a row. They end after a space or a comma if one is near."""
    characters = [(character, tone) for text, tone in row.pieces for character in text]
    lead = row.lead
    while len(characters) > (room := max(_COLUMNS - len(lead), _LEAST_ROOM)):
        ends = (end for end in range(room, room // 2, -1) if characters[end - 1][0] in " ,")
        end = next(ends, room)
        yield lead, characters[:end]
        lead, characters = row.hang, characters[end:]
    yield lead, characters


def _branches(lead: str, top: int) -> Iterator[_Stroke]:
    """The lines of the tree. Drawn as characters, they would have gaps between the rows."""
    for column, character in enumerate(lead):
        x, middle = _MARGIN + column * _CELL + _CELL // 2, top + _LINE // 2
        if character in "│├└":
            yield x, top, x, middle if character == "└" else top + _LINE
        if character in "├└":
            yield x, middle, x + 2 * _CELL - _CELL // 4, middle


def as_svg(rows: Sequence[PageRow]) -> str:
    page = _Page(rows)
    strokes = "".join("M{} {}L{} {}".format(*stroke) for stroke in page.strokes)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {page.width} {page.height}"'
        f' width="{page.width * 3 // 4}" height="{page.height * 3 // 4}" font-size="{_FONT_SIZE}"'
        ' font-family="DejaVu Sans Mono, Menlo, Consolas, monospace">',
        f'<rect width="{page.width}" height="{page.height}" fill="white"/>',
        f'<path d="{strokes}" fill="none" stroke="{_BRANCH_COLOUR}" stroke-width="1.5"/>',
        *(_svg_text(run) for run in page.runs if run.text.strip()),
        "</svg>",
    ]
    return "\n".join(lines) + "\n"


def _svg_text(run: _Run) -> str:
    """`textLength` keeps the columns in line whatever font the viewer has."""
    text = run.text.strip(" ")
    x = run.x + run.text.index(text) * _CELL
    weight = ' font-weight="bold"' if run.tone in _BOLD else ""
    content = escape(_NOT_IN_XML.sub("\ufffd", text))
    return (
        f'<text x="{x}" y="{run.y}" textLength="{len(text) * _CELL}" xml:space="preserve"'
        f' fill="{_COLOURS[run.tone]}"{weight}>{content}</text>'
    )


def as_png(rows: Sequence[PageRow]) -> bytes:
    """Raises `Refused` if the picture would be too large for a viewer."""
    from PIL import Image, ImageDraw

    page = _Page(rows)
    if page.width * page.height > _MOST_PIXELS:
        size = f"{page.width:,} by {page.height:,} pixels"
        raise Refused(f"the picture would have {size}; export it as .svg or .txt")
    image = Image.new("RGB", (page.width, page.height), "white")
    draw = ImageDraw.Draw(image)
    for stroke in page.strokes:
        draw.line(stroke, _BRANCH_COLOUR, 2)

    @cache
    def glyph(character: str, is_bold: bool) -> Image.Image:
        """The character's shape, with half a cell to spare on each side."""
        mask = Image.new("L", (2 * _CELL, _LINE))
        font = _font_with(character, is_bold)
        ImageDraw.Draw(mask).text((_CELL, _BASELINE), character, 255, font, anchor="ms")
        return mask

    for x, y, text, tone in page.runs:
        for index, character in enumerate(text):
            corner = x + index * _CELL - _CELL // 2, y - _BASELINE
            image.paste(_COLOURS[tone], corner, glyph(character, tone in _BOLD))
    file = io.BytesIO()
    image.save(file, "PNG", dpi=(144, 144), compress_level=3)
    return file.getvalue()


def _font_with(character: str, is_bold: bool) -> "FreeTypeFont":
    """The first of the fonts that has the character. A missing one is drawn like U+FFFF."""
    names = ["DejaVuSansMono-Bold"] if is_bold else []
    fonts = [_font(name) for name in (*names, "DejaVuSansMono", "DejaVuSans")]
    having = (f for f in fonts if bytes(f.getmask(character)) != bytes(f.getmask("\uffff")))
    return next(having, fonts[0])


@cache
def _font(name: str) -> "FreeTypeFont":
    """One of the fonts that come with Matplotlib, which is too slow to import for this."""
    from PIL import ImageFont

    package = find_spec("matplotlib")
    assert package and package.origin
    folder = Path(package.origin).parent / "mpl-data" / "fonts" / "ttf"
    return ImageFont.truetype(folder / f"{name}.ttf", _FONT_SIZE)
