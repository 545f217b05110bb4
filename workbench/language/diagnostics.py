"""What is wrong with a text, as data, and how it is shown."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from workbench.language.edits import Fix
from workbench.language.source import NOWHERE, Source, Span, printable

Severity = Literal["error", "warning", "note"]
_CONTEXT = 70  # characters shown on each side of the place


@dataclass(frozen=True)
class Diagnostic:
    severity: Severity
    span: Span
    message: str
    fixes: tuple[Fix, ...] = ()  # the likeliest first

    def moved(self, shift: int) -> "Diagnostic":
        fixes = tuple([fix.moved(shift) for fix in self.fixes])
        return Diagnostic(self.severity, self.span.moved(shift), self.message, fixes)

    def render(self, source: Source, path: str) -> str:
        """The place, the message, the line and a caret under it; safe for a terminal."""
        line, column = source.position(self.span.start)
        heading = printable(f"{path}:{line}:{column}: {self.severity}: {self.message}")
        if not source.text.strip():
            return heading
        return f"{heading}\n{underlined(source, self.span)}"


class Hint(NamedTuple):
    """A message or the end of one, with the fixes that it speaks of."""

    text: str
    fixes: tuple[Fix, ...] = ()


class Rejection(Exception):
    """Ends the work on one declaration."""

    def __init__(self, span: Span, message: str, fixes: Iterable[Fix] = ()) -> None:
        super().__init__(span, message)
        self.diagnostic = Diagnostic("error", span, message, tuple(fixes))


class ValueRejection(Rejection):
    """A rejection that a computed value causes, so that other parameters may avoid it."""


def underlined(source: Source, span: Span) -> str:
    """The first line of `span` with its number, and carets below."""
    from rich.cells import cell_len  # slow to import, and most runs have nothing to show

    number, column = source.position(span.start)
    line = printable(source.line(number))
    before, rest = line[: column - 1], line[column - 1 :]
    if len(before) > _CONTEXT:
        before = "…" + before[-_CONTEXT:]
    if len(rest) > _CONTEXT:
        rest = rest[:_CONTEXT] + "…"
    pieces = before, rest[: span.end - span.start], rest
    before, marked, rest = (piece.replace("\t", "    ") for piece in pieces)
    carets = " " * cell_len(before) + "^" * max(1, cell_len(marked))
    return f"{number:5} | {before}{rest}\n      | {carets}"


def suggestion(name: str, known: Iterable[str]) -> str:
    """`; did you mean …?` for the known name that is closest to a misspelt one, or nothing."""
    return misspelling(name, NOWHERE, known).text


def misspelling(name: str, span: Span, known: Iterable[str]) -> Hint:
    """The `suggestion` for the name at `span`."""
    import difflib  # most runs have nothing to suggest

    candidates = list(known)
    letters = sorted(name.lower())
    close = [other for other in candidates if other.lower() == name.lower()]
    close = close or [other for other in candidates if sorted(other.lower()) == letters]
    close = close or difflib.get_close_matches(name, candidates, n=1)
    return did_you_mean(close[0], span) if close else Hint("")


def did_you_mean(meant: str, span: Span) -> Hint:
    return Hint(f"; did you mean `{meant}`?", (Fix.replacing(span, meant),))
