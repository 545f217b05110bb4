"""Machine code that sifts out the nodes of a large graph that can lie on no wanted cycle.

It finds the strongly connected components, by the search of `systems/components.py`, and drops one
- that has no edge within it,
- whose nodes all have the same *debt*, which a wanted cycle would have to settle, or
- whose nodes all have an edge with the same *duty*, though no edge within it has that duty.

Each of these holds of every cycle within the component too. Debts and duties are bits of a word, so
a caller with more of them leaves some out, and then more nodes are kept.
"""

import ctypes
from array import array
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

from workbench.evaluate.control import NotNative
from workbench.evaluate.native.emitter import Code
from workbench.evaluate.native.ir import Memory, MemoryCell, Module, Word, constant
from workbench.evaluate.native.jit import compile_ir
from workbench.evaluate.native.layout import Layouts
from workbench.evaluate.tiers import Tier

MOST_BITS = 63
NEVER = 1 << MOST_BITS  # in the place of debts: a node of this kind is on no wanted cycle
_DONE = 2**32 - 1
_STEPS_PER_CALL = 2**20


class MarkedGraph(NamedTuple):
    """Each is a writable buffer of unsigned numbers: of 8 bytes for an `array`, and else of 4."""

    kinds: Sequence[int]  # of the nodes
    first_edges: "array[int]"  # of each node, and one more
    targets: Sequence[int]  # of the edges; those past the last node are ignored
    labels: Sequence[int]
    debts: "array[int]"  # for each kind of node
    duties: "array[int]"  # for each label


_WORK = ("places", "stack", "bounds", "path", "next_edges", "kept")
_WIDE = ("first_edges", "debts", "duties", "next_edges")
_COUNTERS = ("nodes", "steps", "is_begun", "roots", "stacked", "open", "depth", "kept_count")
_FIELDS = (*MarkedGraph._fields, *_WORK, *_COUNTERS)
"""The block that the code is given has the address of each list, and the counters."""


def sifted(graph: MarkedGraph, nodes: int, watch: Callable[[], None]) -> list[int]:
    """Of so many first nodes, those that may lie on a wanted cycle among them, ascending."""
    if not (nodes and graph.targets):
        return []
    try:
        work = {name: Memory(nodes * (8 if name in _WIDE else 4)) for name in _WORK}
    except NotNative:
        raise MemoryError from None
    buffers: list[Any] = [*graph, *(memory.data for memory in work.values())]
    addresses = (ctypes.addressof(ctypes.c_char.from_buffer(buffer)) for buffer in buffers)
    block = (ctypes.c_int64 * len(_FIELDS))(*addresses, nodes, _STEPS_PER_CALL)
    while not _compiled()(ctypes.addressof(block)):
        watch()
    return sorted(array("I", work["kept"].data[: 4 * block[_FIELDS.index("kept_count")]]))


@cache
def _compiled() -> Callable[[int], int]:
    module = Module()
    _Sieve(Code(module, Layouts())).write()
    return compile_ir("\n".join(module.parts), Tier.TIDIED)


class _Sieve:
    """Writes a function that takes some steps of the search, and gives whether that has ended."""

    def __init__(self, code: Code) -> None:
        self._code = code
        block = code.named("inttoptr i64 %block to ptr")
        self._cells = {name: code.at(block, 8 * index, 64) for index, name in enumerate(_FIELDS)}
        lists = (*MarkedGraph._fields, *_WORK)
        self._lists = {n: code.named(f"load ptr, ptr {self._cells[n].pointer}") for n in lists}
        self._nodes = self._counter("nodes")

    def _item(self, name: str, index: Word) -> MemoryCell:
        size = 8 if name in _WIDE else 4
        return self._code.at(self._lists[name], index, 8 * size, scale=size)

    def _get(self, name: str, index: Word) -> Word:
        return self._code.resize(self._code.load(self._item(name, index)), 64)

    def _set(self, name: str, index: Word, value: Word) -> None:
        cell = self._item(name, index)
        self._code.store(cell, self._code.resize(value, cell.bits))

    def _counter(self, name: str) -> Word:
        return self._code.load(self._cells[name])

    def _count(self, name: str, step: int) -> Word:
        """Changes a counter, and gives what it was before."""
        before = self._counter(name)
        self._code.store(self._cells[name], self._code.op("add", before, step))
        return before

    def _last(self, name: str, counter: str) -> Word:
        return self._get(name, self._code.op("sub", self._counter(counter), 1))

    def _debts(self, node: Word) -> Word:
        return self._get("debts", self._get("kinds", node))

    def write(self) -> None:
        code = self._code
        is_new = code.compare("eq", self._count("is_begun", 1), 0)
        with code.when(is_new), code.counting(self._nodes) as (node, _):
            is_never = code.compare("slt", self._debts(node), 0)
            self._set("places", node, code.select(is_never, constant(_DONE, 64), constant(0, 64)))
        with code.counting(self._counter("steps")):
            stepped = code.label()
            with code.when(code.compare("eq", self._counter("depth"), 0)):
                self._try_next_root()
                code.jump(stepped)
            self._follow_an_edge_or_return()
            code.place(stepped)
        code.leave("ret i64 0")
        code.define("i64 @entry(i64 %block)")

    def _try_next_root(self) -> None:
        code = self._code
        with code.when(code.compare("eq", self._counter("roots"), self._nodes)):
            code.leave("ret i64 1")
        root = self._count("roots", 1)
        with code.when(code.compare("eq", self._get("places", root), 0)):
            self._visit(root)

    def _visit(self, node: Word) -> None:
        below, depth = self._count("stacked", 1), self._count("depth", 1)
        place = self._code.op("add", below, 1)
        self._set("stack", below, node)
        self._set("places", node, place)
        self._set("bounds", self._count("open", 1), place)
        self._set("path", depth, node)
        self._set("next_edges", depth, self._get("first_edges", node))

    def _end_of_edges(self, node: Word) -> Word:
        return self._get("first_edges", self._code.op("add", node, 1))

    def _follow_an_edge_or_return(self) -> None:
        code, done = self._code, self._code.label()
        node, edge = self._last("path", "depth"), self._last("next_edges", "depth")
        with code.when(code.compare("eq", edge, self._end_of_edges(node))):
            self._count("depth", -1)
            place = self._get("places", node)
            with code.when(code.compare("eq", self._last("bounds", "open"), place)):
                self._count("open", -1)
                self._close_component(code.op("sub", place, 1))
            code.jump(done)
        self._set("next_edges", code.op("sub", self._counter("depth"), 1), code.op("add", edge, 1))
        target = self._get("targets", edge)
        code.jump_if(code.compare("uge", target, self._nodes), done)
        place = self._get("places", target)
        with code.when(code.compare("eq", place, 0)):
            self._visit(target)
            code.jump(done)
        with code.loop() as merged:
            code.jump_if(code.compare("uge", place, self._last("bounds", "open")), merged)
            self._count("open", -1)
        code.place(done)

    @contextmanager
    def _members(self, first: Word) -> Iterator[Word]:
        with self._code.counting(self._counter("stacked"), first) as (index, _):
            yield self._get("stack", index)

    def _close_component(self, first: Word) -> None:
        """Its nodes are on the stack from `first` on. Any other that they lead to is done."""
        code, nothing, everything = self._code, constant(0, 64), constant(-1, 64)
        debts, duties = code.cell(64, everything), code.cell(64, everything)  # of all nodes
        met, own = code.cell(64, nothing), code.cell(64)  # by an edge within; of one node
        has_cycle = code.cell(1, constant(0, 1))

        def combine(cell: MemoryCell, how: str, bits: Word) -> None:
            code.store(cell, code.op(how, code.load(cell), bits))

        with self._members(first) as node:
            combine(debts, "and", self._debts(node))
            code.store(own, nothing)
            with code.counting(self._end_of_edges(node), self._get("first_edges", node)) as (
                edge,
                _,
            ):
                duty, target = (
                    self._get("duties", self._get("labels", edge)),
                    self._get("targets", edge),
                )
                combine(own, "or", duty)
                with (
                    code.when(code.compare("ult", target, self._nodes)),
                    code.when(code.compare("ne", self._get("places", target), _DONE)),
                ):
                    combine(met, "or", duty)
                    code.store(has_cycle, constant(1, 1))
            combine(duties, "and", code.load(own))
        unmet = code.op("and", code.load(duties), code.invert(code.load(met)))
        is_clear = code.compare("eq", code.op("or", unmet, code.load(debts)), 0)
        is_kept = code.op("and", is_clear, code.load(has_cycle))
        with self._members(first) as node:
            self._set("places", node, constant(_DONE, 64))
            with code.when(is_kept):
                self._set("kept", self._count("kept_count", 1), node)
        code.store(self._cells["stacked"], first)
