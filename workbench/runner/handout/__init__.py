"""Explanations as files to hand in: text, SVG or PNG."""

from collections.abc import Sequence
from pathlib import PurePath

from workbench.runner.handout.pages import PageRow, as_text
from workbench.runner.results import Refused

_SUFFIXES = (".txt", ".svg", ".png")


def require_known_format(path: PurePath) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        raise Refused(f"{path} has no known format: end its name with .txt, .svg or .png")


def encoded(rows: Sequence[PageRow], path: PurePath) -> bytes:
    """The content of the file, in the format that its name asks for. Raises `Refused`."""
    require_known_format(path)
    if path.suffix.lower() == ".txt":
        return as_text(rows).encode()
    from workbench.runner.handout.pictures import as_png, as_svg

    return as_svg(rows).encode() if path.suffix.lower() == ".svg" else as_png(rows)
