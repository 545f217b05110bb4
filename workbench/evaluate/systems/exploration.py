"""Runs the search through a state space: in Python at first, and as machine code once that pays."""

import time
from bisect import bisect_left
from collections.abc import Callable
from typing import TYPE_CHECKING

from workbench.evaluate.control import Aborted, Host, NotNative, TableContents
from workbench.evaluate.coverage import Searched
from workbench.evaluate.engine import Evaluation
from workbench.evaluate.kernel import Table
from workbench.evaluate.lower.target import Target
from workbench.evaluate.payoff import Move, Pace, next_move
from workbench.evaluate.python.compiler import compile_program
from workbench.evaluate.systems.cycles import ProductGraph
from workbench.evaluate.systems.programs import StateSpace, failing_node
from workbench.evaluate.tiers import Tier, Tiers
from workbench.language.values import Members

if TYPE_CHECKING:
    from workbench.evaluate.native.compiler import MachineCode

_YET_TO_COME = 8  # nodes for each that is waiting; a guess, on which only the choice of tier rests
_LAYERS_PER_REPORT = 500  # so that a report on a very deep search stays cheap


class NodeFails(Exception):
    """The search has stopped at a node, or at the start if its `number` is None."""

    def __init__(self, number: int | None) -> None:
        self.number = number


class _WorthCompiling(Exception):
    def __init__(self, tier: Tier) -> None:
        self.tier = tier


class Exploration:
    """One search, which can be stopped and resumed. Python and machine code have tables of their
    own, so a move between them starts it afresh. `output` gets what is printed."""

    def __init__(
        self, space: StateSpace, tiers: Tiers, members: Members, output: Callable[[str], None]
    ) -> None:
        self.tier = Tier.PYTHON
        self.compile_seconds = 0.0
        self.expanded = 0  # so many of the first nodes are done with
        self._space, self._output = space, output
        self._first_tier, self._last_tier = tiers
        self._host = Host(self._poll, self._print, members)
        self._watch: Callable[[], None] = lambda: None
        self._main: Callable[[int], object] | None = None
        self._machine_code: MachineCode | None = None
        self._compiling: dict[Tier, float] = {}
        self._running_since = 0.0
        self._seconds, self._tier_start = 0.0, 0  # of the present tier
        self._layers = _Layers()

    @property
    def nodes(self) -> TableContents:
        return self.contents(self._space.nodes)

    @property
    def bytes_taken(self) -> int:
        return sum(contents.bytes_taken for contents in self._host.contents())

    def contents(self, table: Table) -> TableContents:
        return self._host.tables[table]

    def searched(self) -> Searched:
        if self._main is None:
            return Searched(0, 0, 0.0)
        pace = (self.expanded - self._tier_start) / max(self._spent(), 1e-6)
        return Searched(len(self.nodes), self._layers.depth_of(self.expanded, self.nodes), pace)

    def graph(self) -> ProductGraph:
        """It has at least the nodes that are `expanded`."""
        return ProductGraph(*(self._host.logs[log].numbers() for log in self._space.graph))

    def release(self) -> None:
        """Give back the memory now. Machine code would keep it until garbage is collected."""
        for contents in self._host.contents():
            contents.clear()
        self.expanded = 0

    def run(self, watch: Callable[[], None]) -> None:
        """Expand all nodes, or raise `NodeFails`. `watch` is called often, and raises to stop."""
        self._watch = watch
        if self._main is None:
            self._enter(self._first_tier)
        while True:
            assert self._main is not None
            self._forget_unfinished_edges()
            self._running_since = time.thread_time()
            try:
                self._main(self.expanded)
            except Aborted as aborted:
                number = failing_node(aborted.watched)
                self.expanded = number or 0
                raise NodeFails(number) from None
            except _WorthCompiling as worth:
                tier = worth.tier
            except NotNative:
                tier = self._last_tier = Tier.PYTHON
            else:
                self.expanded = len(self.nodes)
                return
            finally:
                self._seconds, self._running_since = self._spent(), 0.0
            self._enter(tier)

    def _forget_unfinished_edges(self) -> None:
        if self._space.automaton:
            states, degrees, targets, labels = (self._host.logs[log] for log in self._space.graph)
            states.cut(self.expanded)
            degrees.cut(self.expanded)
            edges = sum(degrees.numbers())
            targets.cut(edges)
            labels.cut(edges)

    def _enter(self, tier: Tier) -> None:
        """Go on in another tier, or in Python for good if the system doesn't fit machine code."""
        if tier > Tier.PYTHON:
            Evaluation.before_machine_code()
        began = time.perf_counter()
        if tier > Tier.PYTHON and not self._enter_machine_code(tier):
            self._last_tier = Tier.PYTHON
        if self._main is None or (self._last_tier is Tier.PYTHON and self.tier > Tier.PYTHON):
            self.release()
            program = self._space.search(Target()).program
            self._take(Tier.PYTHON, lambda: compile_program(program, self._host))
        self.compile_seconds += time.perf_counter() - began

    def _enter_machine_code(self, tier: Tier) -> bool:
        from workbench.evaluate.native.compiler import search_code

        if self._machine_code is None:
            try:
                self._machine_code = search_code(self._space.search, self._host)
            except NotNative:
                return False
            self.expanded = 0
        code = self._machine_code
        self._take(tier, lambda: code.compiled(tier))
        return True

    def _take(self, tier: Tier, compiled: Callable[[], Callable[[int], object]]) -> None:
        began = time.thread_time()
        self._main = compiled()
        self._compiling[tier] = time.thread_time() - began
        self.tier, self._seconds, self._tier_start = tier, 0.0, self.expanded

    def _spent(self) -> float:
        running = time.thread_time() - self._running_since if self._running_since else 0.0
        return self._seconds + running

    def _print(self, line: str) -> None:
        self._last_tier = Tier.PYTHON  # another tier would go over the same states again
        self._output(line)

    def _poll(self, expanded: int) -> None:
        self.expanded = expanded  # it goes back to 0 when machine code has to empty its tables
        self._watch()
        if self.tier < self._last_tier:
            spent, waiting = self._spent(), len(self.nodes) - expanded
            ahead = spent * _YET_TO_COME * waiting / (max(expanded - self._tier_start, 0) + 1)
            if move := next_move(Move(self.tier), self._compiling, Pace(spent, ahead, True)):
                raise _WorthCompiling(min(move.tier, self._last_tier))


class _Layers:
    """Counts the layers of the search. Origins never fall, so bisection finds each one's start."""

    def __init__(self) -> None:
        self._depth, self._first = 0, 0  # of a layer, and its first node

    def depth_of(self, node: int, nodes: TableContents) -> int:
        """A lower bound, which is exact unless the node is far beyond the last one asked for."""
        if node < self._first:
            self._depth = self._first = 0
        numbers = range(min(node + 1, len(nodes)))
        for _ in range(_LAYERS_PER_REPORT):
            following = bisect_left(numbers, self._first + 1, lo=self._first, key=nodes.origin)
            if following >= len(numbers):
                break
            self._depth, self._first = self._depth + 1, following
        return self._depth
