"""The lines in which two versions of a model differ."""

from collections.abc import Iterator, Sequence

from workbench.tui.state.alignment import hunks
from workbench.tui.views.text import Row, note, styled

_CONTEXT = 2  # unchanged lines on each side of a change
_MOST_LINES = 500  # of one side of one change
_LONGEST_LINE = 2_000


def difference_rows(old: str, new: str, old_name: str, new_name: str) -> Iterator[Row]:
    """Marks the lines that only `old` has with `-`, and those that only `new` has with `+`."""
    before, after = old.split("\n"), new.split("\n")
    digits = len(str(max(len(before), len(after))))

    def rows(lines: Sequence[str], numbers: range, mark: str, style: str) -> Iterator[Row]:
        for number in numbers[:_MOST_LINES]:
            lead = styled(f"{number + 1:>{digits}} ", "muted")
            yield Row(
                lead + styled(f"{mark} {lines[number][:_LONGEST_LINE]}", style), hang=digits + 3
            )
        if len(numbers) > _MOST_LINES:
            yield note(f"{mark} and {len(numbers) - _MOST_LINES:,} more lines", digits + 1, style)

    yield Row(styled(f"- {old_name}", "invalid") + styled(f"   + {new_name}", "valid"))
    found = hunks(before, after)
    for index, hunk in enumerate(found):
        if not hunk.is_same:
            yield from rows(before, hunk.old, "-", "invalid")
            yield from rows(after, hunk.new, "+", "valid")
            continue
        head = hunk.new[: _CONTEXT if index else 0]
        rest = hunk.new[len(head) :]
        tail = rest[-_CONTEXT:] if index < len(found) - 1 else range(0)
        yield from rows(after, head, " ", "muted")
        if head and tail and len(rest) > len(tail):
            yield note("…", digits - 1)
        yield from rows(after, tail, " ", "muted")
