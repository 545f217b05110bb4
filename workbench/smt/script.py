"""A finished translation, as a small value that can be sent between processes."""

from dataclasses import dataclass
from typing import Literal

from workbench.language.source import Span


class Unsupported(Exception):
    """The goal can't be translated with these options. The message says why."""


@dataclass(frozen=True)
class QuantifierDecision:
    """What became of a quantifier, and the figures that this was decided by."""

    span: Span
    variables: str  # such as "∃ x, y", with the quantifier that they have in the negated goal
    decision: Literal["Skolemized", "expanded", "kept"]
    terms: int  # that expanding it gives
    axioms: int | None = None
    """One for each combination of a Skolem function's arguments; None if it can't have one."""
    note: str = ""

    def __str__(self) -> str:
        counts = counted(self.terms, "term")
        if self.axioms is not None:
            counts = f"{counted(self.axioms, 'range axiom')} against {counts}"
        remarks = f"{counts}; {self.note}" if self.note else counts
        return f"{self.variables}: {self.decision} ({remarks})"


@dataclass(frozen=True)
class Statistics:
    """The figures that are shown with a script."""

    size: int  # in bytes
    assertions: int
    skolem_functions: int  # constants among them, but not the goal's inputs
    axioms: int  # instances of range and choice axioms
    quantifiers: tuple[QuantifierDecision, ...] = ()
    eliminated_choices: int = 0
    terms: int = 0  # once the solver has put bodies in place of all calls; an estimate
    quantified_choices: int = 0

    def summary(self) -> str:
        parts = [
            counted(self.assertions, "assertion"),
            f"{self.skolem_functions:,} Skolem",
            counted(self.axioms, "axiom"),
            counted(self.terms, "term"),
            in_bytes(self.size),
        ]
        return " · ".join(parts)

    def details(self) -> list[str]:
        lines = [str(decision) for decision in self.quantifiers]
        if self.eliminated_choices:
            lines.append(f"{counted(self.eliminated_choices, 'choice')} eliminated")
        if self.quantified_choices:
            lines.append(f"{counted(self.quantified_choices, 'choice')} quantified")
        return lines


@dataclass(frozen=True)
class Script:
    """The SMT-LIB text that a solver gets and the user sees."""

    text: str
    statistics: Statistics
    origins: tuple[tuple[int, Span], ...]
    """Ascending line numbers from 0, each with the source that the lines from there on are for."""


def counted(number: int, noun: str) -> str:
    figure = f"{number:,}" if number < 10**12 else f"about 2^{number.bit_length() - 1}"
    return f"{figure} {noun}{'' if number == 1 else 's'}"


def in_bytes(size: int) -> str:
    if size < 1000:
        return f"{size} B"
    return f"{size / 1e3:.1f} kB" if size < 999_950 else f"{size / 1e6:.1f} MB"
