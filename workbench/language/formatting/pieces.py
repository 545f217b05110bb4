"""The syntax tree with all its tokens, each with the comments and line breaks before it."""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from workbench.language.lexer import scan
from workbench.language.parser import Parsed
from workbench.language.syntax import Syntax

_LEAVES = ("name", "number", "string")


class Comment(NamedTuple):
    text: str
    breaks: int  # the line breaks just before it
    column: int  # counted from 0
    is_set_off: bool  # by more than one space


class Gap(NamedTuple):
    """What the author wrote between two tokens."""

    trailing: tuple[Comment, ...] = ()  # on the line of the first token
    leading: tuple[Comment, ...] = ()  # on later lines
    breaks: int = 0  # the line breaks just before the second token
    is_empty: bool = False

    @property
    def has_break(self) -> bool:
        return bool(self.breaks or self.leading)

    @property
    def needs_break(self) -> bool:
        """Whether its comments rule out that both tokens share a line."""
        return bool(self.leading) or any(c.text.startswith("//") for c in self.trailing)


class Piece(NamedTuple):
    """A node of the syntax tree, or a token, which has `text` and no `parts`."""

    kind: str
    before: Gap
    parts: Sequence["Piece"] = ()
    text: str = ""
    word: str = ""  # of the node

    def tokens(self) -> Iterator["Piece"]:
        pending = [self]
        while pending:
            piece = pending.pop()
            pending += reversed(piece.parts)
            if not piece.parts:
                yield piece


_Placed = deque[tuple[int, Piece]]


def pieces_of(text: str, declarations: Sequence[Parsed]) -> tuple[list[Piece], Gap]:
    """The tree of each declaration, all of which parse, and the gap at the end of the text."""
    tokens, end = _tokens(text)
    trees = []
    for parsed in declarations:
        assert parsed.tree
        tree = _piece(parsed.tree, parsed.span.start, tokens)
        is_skipped = tree.kind == "distributed_system"  # so it stays as it is, like one token
        trees.append(Piece(tree.kind, tree.before, text=parsed.text) if is_skipped else tree)
    return trees, end


def _tokens(text: str) -> tuple[_Placed, Gap]:
    """Each token with its offset, and the gap after the last."""
    tokens: _Placed = deque()
    comments: list[Comment] = []
    end = 0
    for token in scan(text):
        space, spelling = text[end : token.start], text[token.start : token.end]
        if token.kind == "COMMENT":
            column = len(text[text.rfind("\n", 0, token.start) + 1 : token.start].expandtabs())
            comments.append(Comment(spelling, space.count("\n"), column, space not in ("", " ")))
        else:
            gap = _gap(comments, space, is_first=not tokens)
            tokens.append((token.start, Piece(token.kind, gap, text=spelling)))
            comments = []
        end = token.end
    return tokens, _gap(comments, "\n", is_first=not tokens)


def _gap(comments: Sequence[Comment], space: str, is_first: bool) -> Gap:
    on_later_lines = (index for index, comment in enumerate(comments) if comment.breaks)
    cut = 0 if is_first else next(on_later_lines, len(comments))
    is_empty = not comments and not space
    return Gap(tuple(comments[:cut]), tuple(comments[cut:]), space.count("\n"), is_empty)


def _piece(node: Syntax, offset: int, tokens: _Placed) -> Piece:
    """Takes the node's tokens from the front of `tokens`. An empty part is left out."""
    if node.kind in _LEAVES:
        return tokens.popleft()[1]
    parts: list[Piece] = []

    def take_until(end: int) -> None:
        while tokens and tokens[0][0] < offset + end:
            parts.append(tokens.popleft()[1])

    for part in node.parts:
        if part.start >= 0:
            take_until(part.start)
            parts.append(_piece(part, offset, tokens))
    take_until(node.end)
    return Piece(node.kind, parts[0].before, parts, word=node.word)
