"""Where each name that a declaration uses is declared, in a form that is cheap to move and send."""

from collections.abc import Iterable, Iterator, Sequence

from workbench.language.source import Span

Reference = tuple[Span, Span]
"""The use of a name, and the name where it is declared."""

RelativeUses = tuple[tuple[int, int, int, int, int], ...]
"""References, with offsets that count from the starts of some declarations: the two of the use
from the first declaration, then the index of a declaration, and two offsets from that one."""


def relative(references: Iterable[Reference], declarations: Sequence[Span]) -> RelativeUses:
    """The references, with offsets that count from the declarations. All uses must lie in the
    first of those, and each target in one of them."""
    found = []
    own = declarations[0].start
    for use, target in references:
        index = next(i for i, d in enumerate(declarations) if d.start <= target.start < d.end)
        base = declarations[index].start
        found.append(
            (use.start - own, use.end - own, index, target.start - base, target.end - base)
        )
    return tuple(found)


def absolute(uses: RelativeUses, starts: Sequence[int]) -> Iterator[Reference]:
    """The references, when the declarations start at these offsets."""
    for start, end, index, target_start, target_end in uses:
        yield Span(start, end).moved(starts[0]), Span(target_start, target_end).moved(starts[index])
