"""One line of the tree that says why a goal is false. A worker makes it; a front shows it."""

from dataclasses import dataclass

from workbench.language.source import Span

Path = tuple[int, ...]
"""A line's place in the tree: its index among its siblings, at each level from the top."""


@dataclass(frozen=True, slots=True)
class Line:
    text: str  # a term, a command or a remark, on one line and safe to show
    value: str  # what came of it, or "" for a remark
    span: Span | None  # the source that it speaks of
    deciding: bool  # whether it is what makes its parent come out as it does
    expandable: bool
