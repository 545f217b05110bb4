"""A text with what its names stand for. That is worked out when it is first asked for."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from threading import Lock
from typing import NamedTuple

from workbench.language import directives
from workbench.language.cutting import declaration_spans, spans_after_edit
from workbench.language.lexer import ASCII_SPELLING, Token, code_tokens, scan
from workbench.language.source import Source, Span
from workbench.language.spelling import to_ascii
from workbench.services.repair import Repaired, parse_with_repairs
from workbench.services.resolver.declarations import resolve
from workbench.services.symbols import OLD, Occurrence, Resolution, Symbol


class Chunk:
    """The text of one declaration, wherever it stands. Documents share the chunks that an edit
    leaves alone."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._last: tuple[Sequence[Symbol], Resolution] | None = None

    @cached_property
    def tokens(self) -> list[Token]:
        return code_tokens(self.text)

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset(token.text for token in self.tokens if token.kind == "NAME")

    @cached_property
    def parsed(self) -> Repaired:
        return parse_with_repairs(self.tokens)

    @cached_property
    def ascii_lead(self) -> int:
        """How many more of its symbols are spelt in ASCII than in Unicode."""
        symbols = (t.text for t in self.tokens if t.kind in ASCII_SPELLING and t.text != "{}")
        return sum(1 if symbol.isascii() else -1 for symbol in symbols)

    def resolution(self, above: Sequence[Symbol]) -> Resolution:
        """`above` is what the declarations above declare under its names."""
        last = self._last
        if last is None or last[0] != above:
            self._last = last = above, resolve(self.parsed.tree, self.tokens, above)
        return last[1]


class Placed(NamedTuple):
    """An occurrence in a document."""

    occurrence: Occurrence
    start: int  # from which its offsets count

    @property
    def span(self) -> Span:
        return self.occurrence.span.moved(self.start)


class Document:
    """One version of a text, cut into a `Chunk` for each declaration."""

    def __init__(self, text: str, earlier: Document | None = None) -> None:
        self.text = text
        self.source = Source(text)
        self.spans: list[Span] = (
            spans_after_edit(text, earlier.text, earlier.spans)
            if earlier
            else list(declaration_spans(text))
        )
        known = {chunk.text: chunk for chunk in earlier.chunks} if earlier else {}
        texts = (text[start:end] for start, end in self.spans)
        self.chunks: list[Chunk] = [known.pop(t) if t in known else Chunk(t) for t in texts]
        self._resolutions: list[Resolution] = []  # from the top
        self._declared: dict[str, list[Symbol]] = {}  # by those
        self._resolving = Lock()

    @cached_property
    def prefers_ascii(self) -> bool:
        return sum(chunk.ascii_lead for chunk in self.chunks) > 0

    def spelt(self, code: str) -> str:
        """Some RISCAL, in ASCII if that is the text's choice."""
        return to_ascii(code) if not code.isascii() and self.prefers_ascii else code

    def index_at(self, offset: int) -> int:
        """The number of the last declaration that starts at or before the offset, or -1."""
        return bisect_right(self.spans, offset, key=lambda span: span.start) - 1

    def tokens_around(self, index: int) -> Iterator[Token]:
        """The tokens of a declaration, with the comments in it and on both sides of it."""
        end = self.spans[index + 1].start if index + 1 < len(self.spans) else len(self.text)
        for token in scan(self.text, self.spans[index - 1].end if index > 0 else 0):
            if token.start >= end:
                return
            yield token

    def resolution(self, index: int) -> Resolution:
        with self._resolving:
            for chunk in self.chunks[len(self._resolutions) : index + 1]:
                above = [symbol for name in chunk.names for symbol in self._declared.get(name, ())]
                self._resolutions.append(resolution := chunk.resolution(above))
                for symbol in resolution.declared:
                    self._declared.setdefault(symbol.name, []).append(symbol)
        return self._resolutions[index]

    def declared_above(self, index: int) -> list[Symbol]:
        return [symbol for above in range(index) for symbol in self.resolution(above).declared]

    def occurrences(self, index: int) -> list[Placed]:
        start = self.spans[index].start
        return [Placed(occurrence, start) for occurrence in self.resolution(index).occurrences]

    @cached_property
    def settings(self) -> list[Placed]:
        """The names in `// riscal:` comments."""
        named = list(directives.names_in_comments(self.text, self.spans))
        wanted = {name for name, _ in named}
        declared = {
            symbol.name: symbol
            for index, chunk in enumerate(self.chunks)
            if chunk.tokens[0].kind == "val" and not wanted.isdisjoint(chunk.names)
            for symbol in self.resolution(index).declared
            if symbol.kind == "model_parameter"
        }
        return [
            Placed(Occurrence(span, "value", declared.get(name), "read", {}), 0)
            for name, span in named
        ]

    def occurrence_at(self, offset: int) -> Placed | None:
        index = self.index_at(offset)
        near = [*self.occurrences(index), *self.settings] if index >= 0 else self.settings
        return next((found for found in near if found.span.start <= offset <= found.span.end), None)

    def occurrences_of(self, symbol: Symbol, near: Placed) -> list[Placed]:
        """All occurrences of a symbol that is known at `near`, in the order of the text."""
        if symbol.is_local:
            indices = [self.index_at(near.span.start)]
        else:
            indices = [i for i, chunk in enumerate(self.chunks) if symbol.name in chunk.names]
        names = symbol.root.name, OLD + symbol.root.name
        found = [
            placed
            for group in (self.settings, *map(self.occurrences, indices))
            for placed in group
            if (other := placed.occurrence.symbol) and other.name in names and symbol.is_same(other)
        ]
        return sorted(found, key=lambda placed: placed.span)

    def declaration_of(self, symbol: Symbol, near: Placed) -> Placed | None:
        """Where a symbol that is known at `near` is declared; for an operation, where it is
        defined. A field that no type declares has its first record."""
        if near.occurrence.access == "declaration" and not symbol.is_forward:
            return near
        found = self.occurrences_of(symbol, near)
        declarations = [placed for placed in found if placed.occurrence.access == "declaration"]
        if symbol.kind == "field":
            return next(iter(declarations or found), None)
        return declarations[-1] if declarations else None
