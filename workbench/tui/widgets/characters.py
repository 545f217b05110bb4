"""Filters the characters that reach the terminal, and spells out symbols for `--ascii`."""

import unicodedata
from collections.abc import Callable, Mapping

from rich.cells import cell_len
from rich.segment import Segment
from rich.text import Span, Text
from textual.color import Color
from textual.dom import DOMNode
from textual.filter import LineFilter

from workbench.language.lexer import ASCII_SPELLING, TEMPORAL_SPELLING
from workbench.language.source import printable
from workbench.language.spelling import spaced_spelling

ASCII_CLASS = "-ascii"  # on the app
_OPERATORS = {ord(symbol): spaced_spelling(symbol) for symbol in ASCII_SPELLING} | {
    ord("∉"): " notin ",
    ord("→"): "->",  # a lone `>` between a term and its value would be a comparison
}
SOURCE_SPELT_OUT = _OPERATORS | str.maketrans(TEMPORAL_SPELLING)
# Outside the source, `◇` and `○` are marks.
SPELT_OUT = {code: text for code, text in SOURCE_SPELT_OUT.items() if chr(code) not in "◇○"}
# Only where columns must line up does `~` stand for `…`: in a formula it reads as a negation.
SPELT_OUT_IN_PROSE = SPELT_OUT | {ord("…"): "..."}
_ALIKE = {
    "+": "✓╭╮╰╯┌┐└┘", "x": "✗", "^": "△↑", "v": "▾↓", "<": "‹←", ">": "▸›»→", "*": "★●◉", "o": "○◇",
    "~": "…", ".": "·", "-": "─╸⠋⠴", "|": "│⠸⠇", "\\": "⠙", "/": "⠦", "=": "━", "#": "■┃┏┓┗┛",
    " ": "▁▂▃▄▅▆▇█", "@": "↻",
}  # fmt: skip
_STAND_INS = {glyph: plain for plain, glyphs in _ALIKE.items() for glyph in glyphs}


def is_ascii_only(node: DOMNode) -> bool:
    return node.app.has_class(ASCII_CLASS)


def speller(node: DOMNode) -> Callable[[str], str]:
    """Gives a function that puts RISCAL text as it is to be shown, for laying it out in columns."""
    spelling = SOURCE_SPELT_OUT if is_ascii_only(node) else {}
    return lambda source: source.translate(spelling)


def spelt_out(text: Text, spelling: Mapping[int, str] = SPELT_OUT) -> Text:
    """Puts each of RISCAL's symbols in its ASCII spelling, and moves the styles along."""
    plain = text.plain
    if plain.isascii():
        return text

    def moved(offset: int) -> int:
        return len(plain[:offset].translate(spelling))

    spans = [Span(moved(start), moved(end), style) for start, end, style in text.spans]
    return Text(plain.translate(spelling), spans=spans)


def _stand_in(character: str) -> str:
    """Gives ASCII that looks like the character and has the same width."""
    if character.isascii():
        return character
    bare = _STAND_INS.get(character) or unicodedata.normalize("NFKD", character)[0]
    return (bare if bare.isascii() else "?") * cell_len(character)


class Printable(LineFilter):
    """Keeps control characters, and for `--ascii` all of Unicode, from the terminal."""

    def __init__(self, ascii_only: bool) -> None:
        super().__init__()
        self._ascii_only = ascii_only

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(self._shown(text), style, control) for text, style, control in segments]

    def _shown(self, text: str) -> str:
        text = printable(text)
        return "".join(map(_stand_in, text)) if self._ascii_only and not text.isascii() else text
