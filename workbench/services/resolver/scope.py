"""The names that are known at one place in a declaration, and the record of their uses."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import get_args

from workbench.language.lexer import Token
from workbench.language.source import Span
from workbench.language.syntax import Syntax
from workbench.language.types import Type
from workbench.services.answers import Access, SymbolKind
from workbench.services.resolver.shapes import members
from workbench.services.symbols import Occurrence, Resolution, Space, Symbol

_KEYWORDS = {"variable": "var ", "state_variable": "var ", "local": "val "}


def span_of(node: Syntax) -> Span:
    return Span(node.start, node.end)


def implicit(name: str, type: Type, home: Syntax, meaning: str) -> Symbol:
    return Symbol(
        name, "implicit", "value", type, f"{name}: {type}", meaning=meaning, home=span_of(home)
    )


def _collide(first: Symbol, second: Symbol) -> bool:
    """Whether two symbols of a model can't share a name. Operations may overload each other."""
    if first.space == second.space:
        return first.space != "operation"
    are_goals = all(
        s.space in ("system", "operation") or s.kind == "theorem" for s in (first, second)
    )
    return are_goals and "system" in (first.space, second.space)


class NameScope:
    """The symbols in scope, and the `Resolution` of the declaration so far."""

    def __init__(self, tokens: Sequence[Token], above: Iterable[Symbol]) -> None:
        self.resolution = Resolution()
        self.variables: dict[str, Symbol] = {}  # never changed in place: occurrences share it
        self._tokens = tokens
        self._globals: dict[tuple[Space, str], list[Symbol]] = {}
        for symbol in above:
            self._add(symbol)

    def written(self, node: Syntax) -> str:
        """The text of a node on one line, without comments."""
        words, end = [], node.start
        first = bisect_left(self._tokens, node.start, key=lambda token: token.start)
        last = bisect_left(self._tokens, node.end, key=lambda token: token.start)
        for token in self._tokens[first:last]:
            words += [" " if token.start > end else "", token.text]
            end = token.end
        return "".join(words).strip()

    @contextmanager
    def nested(self, symbols: Iterable[Symbol] = ()) -> Iterator[None]:
        outer = self.variables
        self.variables = outer | {symbol.name: symbol for symbol in symbols}
        yield
        self.variables = outer

    def globals(self, space: Space, name: str) -> Sequence[Symbol]:
        """What the model has declared under a name. Only an operation has several meanings."""
        return self._globals.get((space, name), ())

    def use(self, name: Syntax, space: Space, access: Access = "read") -> Symbol | None:
        """Look up a value or a type."""
        local = self.variables.get(name.word) if space == "value" else None
        symbol = local or next(iter(self.globals(space, name.word)), None)
        self.record(name, space, symbol, access)
        return symbol

    def use_member(self, name: Syntax, owner: Type) -> Symbol | None:
        symbol = members(owner).get(name.word)
        self.record(name, "member", symbol, "read", owner)
        return symbol

    def bind(self, node: Syntax, kind: SymbolKind, type: Type) -> Symbol:
        """Bring the name that `node` starts with into scope."""
        name = node.parts[0].word
        symbol = Symbol(name, kind, "value", type, f"{_KEYWORDS.get(kind, '')}{name}: {type}")
        self.introduce(node, symbol)
        if name:
            self.variables = self.variables | {name: symbol}
        return symbol

    def declare(self, node: Syntax, symbol: Symbol) -> None:
        """Make the name that `node` starts with known to the rest of the model."""
        others = [s for space in get_args(Space) for s in self.globals(space, symbol.name)]
        if any(_collide(symbol, other) for other in others):
            self.clash(node.parts[0])
        self.introduce(node, symbol)
        if symbol.name:
            self._add(symbol)
            self.resolution.declared[symbol] = self.resolution.occurrences[-1]

    def introduce(self, node: Syntax, symbol: Symbol) -> None:
        """Record that `node` declares the name that it starts with."""
        self.record(node.parts[0], symbol.space, symbol, "declaration", extent=span_of(node))

    def expect_distinct(self, nodes: Iterable[Syntax]) -> None:
        """Record a clash for each node that starts with the same name as an earlier one."""
        seen = set()
        for name in (node.parts[0] for node in nodes):
            if name.word in seen:
                self.clash(name)
            seen.add(name.word)

    def clash(self, name: Syntax) -> None:
        if name.word:
            self.resolution.clashes.append(span_of(name))

    def record(
        self,
        name: Syntax,
        space: Space,
        symbol: Symbol | None,
        access: Access = "read",
        owner: Type | None = None,
        extent: Span | None = None,
    ) -> None:
        if name.word and name.kind == "name":
            found = Occurrence(span_of(name), space, symbol, access, self.variables, owner, extent)
            self.resolution.occurrences.append(found)

    def _add(self, symbol: Symbol) -> None:
        meanings = self._globals.setdefault((symbol.space, symbol.name), [])
        if symbol.origin in meanings:
            meanings[meanings.index(symbol.origin)] = symbol
        else:
            meanings.append(symbol)
