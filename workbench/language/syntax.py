"""The untyped tree of one declaration. Its offsets count from the declaration's start."""

from collections.abc import Sequence

from workbench.language import limits
from workbench.language.diagnostics import Rejection
from workbench.language.source import Span


class Syntax:
    """A node of the tree.

    `kind` is a rule of the grammar. `word` is the text of a leaf, and for any other node the kind
    of its first token. Punctuation and keywords are not among the `parts`.
    """

    __slots__ = ("depth", "end", "kind", "parts", "start", "word")

    def __init__(
        self, kind: str, word: str, parts: "Sequence[Syntax]", start: int, end: int
    ) -> None:
        self.kind = kind
        self.word = word
        self.parts = parts
        self.start = start
        self.end = end
        self.depth: int = 1 + max([part.depth for part in parts]) if parts else 0
        if self.depth > limits.TREE_DEPTH:
            message = f"this is nested more deeply than the limit of {limits.TREE_DEPTH:,} levels"
            raise Rejection(Span(start, end), message)


def declared_names(declaration: Syntax) -> list[Syntax]:
    if declaration.kind in ("enumeration", "recursive_types"):
        return [part.parts[0] for part in declaration.parts if part.kind == "datatype"]
    first = declaration.parts[0]
    return declared_names(first) if declaration.kind == "multiple" else [first]
