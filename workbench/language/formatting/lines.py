"""Decides where a document's lines break, and writes them with their comments."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, assert_never

from workbench.language.formatting.document import (
    PARAGRAPH,
    STEP,
    TIGHT,
    Document,
    Group,
    Indented,
    Separator,
)
from workbench.language.formatting.pieces import Comment, Gap, Piece
from workbench.language.spelling import would_merge

WIDTH = 100
_DEEPEST = 60  # indentation, so that deep nesting leaves room for text
_CLOSERS = frozenset(",;)]}⟩")


@dataclass
class _Joint:
    """A separator, with what the author wrote in its place."""

    separator: Separator
    gap: Gap = field(default_factory=Gap)
    flat: str = ""  # all that it is where the line goes on, comments included
    precedes_closer: bool = False

    @property
    def must_break(self) -> bool:
        return self.separator.breaks == "always" or self.gap.needs_break


@dataclass
class _Opening:
    """The start of a group."""

    as_written: bool
    width: int = 0  # on one line, with what follows it up to the next chance of a break
    must_break: bool = False
    own: list[_Joint] = field(default_factory=list)

    @property
    def was_broken(self) -> bool:
        return self.as_written and bool(self.own) and all(j.gap.has_break for j in self.own)


class _Indent(NamedTuple):
    by: int | None


_Step = str | _Joint | _Opening | _Indent | None  # None ends the last group or indentation


def render(document: Document, end: Gap) -> str:
    """The text of a document that starts a file and is followed by `end`."""
    steps = _Steps(document).steps
    steps.append(_Joint(PARAGRAPH, end))
    _measure(steps)
    page = _Page()
    contexts = [(0, True)]  # the indentation, and whether the group is broken
    for step in steps:
        indent, is_broken = contexts[-1]
        match step:
            case str():
                page.write(step)
            case _Joint():
                if step.must_break or (is_broken and step.separator.breaks != "never"):
                    page.break_line(step, indent)
                else:
                    page.write(step.flat)
            case _Opening():
                breaks = step.must_break or step.was_broken or page.column + step.width > WIDTH
                contexts.append((indent, is_broken and breaks))
            case _Indent(by):
                deeper = page.column if by is None else indent + by
                contexts.append((deeper if deeper <= _DEEPEST else indent, is_broken))
            case None:
                contexts.pop()
            case _:
                assert_never(step)
    return page.text()


class _Steps:
    """A document as a flat list, with exactly one joint before each token."""

    def __init__(self, document: Document) -> None:
        self._joint: _Joint | None = _Joint(PARAGRAPH)
        self.steps: list[_Step] = [] if document == [] else [self._joint]
        self._last = ""  # token
        self._outside = 0  # the place after that token and all that ends with it
        self._add(document)

    def _add(self, document: Document) -> None:
        match document:
            case Piece():
                for token in document.tokens():
                    self._add_token(token)
            case Separator():
                self._joint = _Joint(document)
                self.steps.append(self._joint)
            case Group(content, as_written):
                self._enclose(_Opening(as_written), content)
            case Indented(content, by):
                self._enclose(_Indent(by), content)
            case list():
                for part in document:
                    self._add(part)
            case _:
                assert_never(document)

    def _enclose(self, opening: _Step, content: Document) -> None:
        self.steps.append(opening)
        self._add(content)
        if self._outside == len(self.steps):
            self._outside += 1
        self.steps.append(None)

    def _add_token(self, token: Piece) -> None:
        joint = self._joint or _Joint(TIGHT)
        if not self._joint:
            self.steps.insert(self._outside, joint)
        joint.gap, joint.precedes_closer = token.before, token.kind in _CLOSERS
        if comments := token.before.trailing:
            space = joint.separator.flat if joint.precedes_closer else " "
            joint.flat = "".join(f" {comment.text}" for comment in comments) + space
        elif joint.separator.flat or (self._last and would_merge(self._last, token.text)):
            joint.flat = " "
        self.steps.append(token.text)
        self._joint, self._last, self._outside = None, token.text, len(self.steps)


def _measure(steps: Iterable[_Step]) -> None:
    """Tells each group its width, its own joints, and whether it holds one that must break."""
    position = 0
    groups = [_Opening(as_written=False)]
    starts: list[int | None] = []  # of each open group, and None for an indentation
    ended: list[tuple[_Opening, int]] = []  # those that wait for the next chance of a break
    for step in steps:
        if isinstance(step, str):
            position += len(step.partition("\n")[0])
        elif isinstance(step, _Joint):
            if step.must_break or step.separator.breaks != "never":
                for group, start in ended:
                    group.width = position - start
                ended.clear()
                groups[-1].own.append(step)
                groups[-1].must_break |= step.must_break
            position += len(step.flat.partition("\n")[0])
        elif isinstance(step, _Opening):
            groups.append(step)
            starts.append(position)
        elif step is not None:
            starts.append(None)
        elif (opened_at := starts.pop()) is not None:
            ended.append((groups.pop(), opened_at))
            groups[-1].must_break |= ended[-1][0].must_break


class _Remark(NamedTuple):
    """The comments at the end of a line of code, which ends at `column`."""

    column: int
    comments: tuple[Comment, ...]


class _Page:
    """The text so far."""

    def __init__(self) -> None:
        self._parts: list[str | _Remark] = []
        self.column = 0

    def write(self, text: str) -> None:
        self._parts.append(text)
        _, newline, last = text.rpartition("\n")
        self.column = len(last) if newline else self.column + len(last)

    def break_line(self, joint: _Joint, indent: int) -> None:
        separator, gap = joint.separator, joint.gap
        if separator.breaks == "never" and not joint.precedes_closer:
            indent += STEP
        if gap.trailing:
            self._parts.append(_Remark(self.column, gap.trailing))
        keeps_blank_line = separator.keeps_blank_line or separator.ends_list
        for comment in gap.leading:
            comment_indent = indent + STEP if separator.ends_list else indent
            self._advance(comment.breaks, keeps_blank_line, comment_indent)
            self.write(comment.text)
            keeps_blank_line = True
        breaks = gap.breaks if gap.leading else max(gap.breaks, 1)
        self._advance(breaks, keeps_blank_line and not separator.ends_list, indent)

    def _advance(self, breaks: int, keeps_blank_line: bool, indent: int) -> None:
        if self._parts:
            newlines = "\n" * min(breaks, 2 if keeps_blank_line else 1)
            self.write(newlines + " " * indent if newlines else " ")

    def text(self) -> str:
        columns = _shared_columns(part for part in self._parts if isinstance(part, _Remark))
        return "".join(p if isinstance(p, str) else _written(p, columns) for p in self._parts)


def _shared_columns(remarks: Iterable[_Remark]) -> set[int]:
    """The columns in which the author has lined comments up, and where they still have room."""
    with_room = [r.comments[0] for r in remarks if r.column < r.comments[0].column]
    counts = Counter(comment.column for comment in with_room)
    return {c.column for c in with_room if c.is_set_off and counts[c.column] > 1}


def _written(remark: _Remark, columns: set[int]) -> str:
    column = remark.comments[0].column
    spaces = max(column - remark.column, 1) if column in columns else 1
    return " " * spaces + " ".join(comment.text for comment in remark.comments)
