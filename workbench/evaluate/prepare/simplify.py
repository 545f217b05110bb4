"""Simplifies explicit trees from the leaves up, and inlines small functions.

Each step keeps a tree's values under all choices, and its first error. So a term is dropped or
replaced by a literal only if it is pure, and only a pure term is ever substituted.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from workbench.evaluate.facts import Facts
from workbench.evaluate.prepare import formulas
from workbench.evaluate.prepare.contracts import Contracts
from workbench.evaluate.prepare.guards import Guards
from workbench.evaluate.prepare.measures import NO_CALLS, EnclosingCalls
from workbench.evaluate.prepare.parts import literal
from workbench.evaluate.prepare.split_binders import SplitBinders
from workbench.evaluate.prepare.splitting import Splitter
from workbench.evaluate.prepare.unbuilt_sets import without_building
from workbench.language import build, intervals, tree
from workbench.language.build import FALSE, TRUE
from workbench.language.copying import can_be_copied, inlined, with_fresh_variables
from workbench.language.traversal import map_children, walk
from workbench.language.tree import Apply, Expr, Fold, Literal, Op, Operation, Ref, Variable
from workbench.language.types import IntType, contains
from workbench.language.values import as_tuple

_INLINED_COST = 48
_INLINED_NODES = 60
_MOST_GUARDS = 12  # each check is compared with all of them
_DECIDED_BY_BOUNDS: dict[Op, Callable[[IntType, IntType], bool]] = {
    Op.LT: lambda a, b: a.high < b.low,
    Op.LE: lambda a, b: a.high <= b.low,
    Op.GT: lambda a, b: a.low > b.high,
    Op.GE: lambda a, b: a.low >= b.high,
    Op.NE: lambda a, b: a.high < b.low or a.low > b.high,
    Op.EQ: lambda a, b: a.low == a.high == b.low == b.high,
}
_RETYPED = frozenset((Op.ADD, Op.SUB, Op.MUL, Op.NEG))  # their operands may have become literals
_Replacements = dict[Variable, Expr]


class Preparer:
    """Prepares expressions, and once each the functions that they call."""

    def __init__(self, split_variables: bool = True, for_one_run: bool = False) -> None:
        """`for_one_run` says that the choices will be made at random, and not all be taken."""
        self._contracts = Contracts(for_one_run)
        self._facts = Facts()
        self._guards = Guards()
        self._simplified: set[Operation] = set()
        self._inlined: dict[Operation, bool] = {}  # for those whose bodies are finished
        self._has_recursed = self._was_interrupted = False
        self.splitter = Splitter(self._facts, self.prepare, self._instantiate, split_variables)
        self._binders = SplitBinders(self.splitter, self._facts)

    def prepare(self, expression: Expr, enclosing: EnclosingCalls = NO_CALLS) -> Expr:
        """Lowering keeps each variable in one place, so none may be bound twice. A goal may do
        that: a condition compares a measure with the same one in another state."""
        assert not self._was_interrupted, "some functions are half made"
        try:
            explicit = self._contracts.explicit(with_fresh_variables(expression), enclosing)
            result = self._apart(explicit, {})
        except BaseException:
            self._was_interrupted = True
            raise
        return result

    @property
    def is_reusable(self) -> bool:
        """Whether each function so far is finished, and was simplified after all that it calls."""
        return not (self._has_recursed or self._was_interrupted)

    def facts(self) -> Facts:
        """Facts about what has been prepared. Those that were found on the way are kept, unless a
        recursion had them asked of bodies that were not yet simplified."""
        if self._has_recursed:
            return Facts()
        return self._facts

    def _instantiate(self, expression: Expr, known: _Replacements) -> Expr:
        """A simplified copy of a prepared expression, with pure terms in place of variables."""
        return self._apart(with_fresh_variables(expression), known)

    def _simplify(self, node: Any, known: _Replacements) -> Any:
        match node:
            case Literal():
                return node
            case Ref():
                return known.get(node.variable, node)
            case tree.Let():
                return self._let(node, known)
        node = self._with_simple_children(node, known)
        match node:
            case Apply():
                return self._apply(node)
            case tree.Junction(connective="⇒"):
                return formulas.junction(
                    "∨", [formulas.negated(node.operands[0]), node.operands[1]]
                )
            case tree.Junction():
                return formulas.junction(node.connective, list(node.operands))
            case tree.If(condition=Literal(value=value)):
                return node.then if value else node.otherwise
            case tree.Assert(condition=Literal(value=True)):
                return node.body
            case tree.Assert() if self._guards.prove(node.condition):
                return node.body
            case tree.Always() if not self._facts.chooses(node.formula):
                return node.formula
            case tree.Always():
                return formulas.with_choices_confined(node, self._facts)
            case tree.Quantified(fold=Fold.FORALL | Fold.EXISTS):
                return formulas.nested_quantifiers(node, self._facts, self._binders.quantifier)
            case tree.Quantified(fold=Fold.MIN | Fold.MAX):
                return formulas.extreme_of_listed(node) or self._binders.filtered(node)
            case tree.Quantified():
                return self._binders.filtered(node)
            case tree.Choose():
                solved = formulas.solved_choice(node, self._facts)
                return self._binders.filtered(node) if solved is node else solved
            case tree.Pick():
                return self._binders.pick(node)
            case tree.Field(subject=Literal(value=value)):
                return literal(as_tuple(value)[node.index], node.type)
            case tree.Call() | tree.Check():
                return self._call(node)
        return node

    def _with_simple_children(self, node: Any, known: _Replacements) -> Any:
        """Each child is simplified under the tests that must have passed for it to be reached."""
        tests, outer = self._guards.tests, len(self._guards.tests)
        match node:
            case tree.Junction():
                operands = []
                for operand in node.operands:
                    operands.append(self._simplify(operand, known))
                    if len(tests) < _MOST_GUARDS:
                        tests.append((operands[-1], node.connective != "∨"))
                node = tree.Junction(node.type, node.span, node.connective, tuple(operands))
            case tree.If():
                condition = self._simplify(node.condition, known)
                tests.append((condition, True))
                then = self._simplify(node.then, known)
                tests[-1] = condition, False
                otherwise = self._simplify(node.otherwise, known)
                node = tree.If(node.type, node.span, condition, then, otherwise)
            case tree.Quantified(binder=tree.Binder(filter=filter)) if filter:
                binder = map_children(node.binder, lambda child: self._simplify(child, known))
                tests.append((binder.filter or TRUE, True))
                body = self._simplify(node.body, known)
                node = tree.Quantified(node.type, node.span, node.fold, binder, body)
            case _:
                return map_children(node, lambda child: self._simplify(child, known))
        del tests[outer:]
        return node

    def _apart(self, expression: Expr, known: _Replacements) -> Expr:
        """Simplifies what is not evaluated at the present place, and so not under its guards."""
        outer, self._guards = self._guards, Guards()
        result: Expr = self._simplify(expression, known)
        self._guards = outer
        return result

    def _let(self, node: tree.Let, known: _Replacements) -> Expr:
        value: Expr = self._simplify(node.value, known)
        if isinstance(value, Ref | Literal):  # no expression assigns, so a `var` keeps its value
            known[node.variable] = value
            substituted: Expr = self._simplify(node.body, known)
            known.pop(node.variable, None)
            return substituted
        self._guards.definitions[node.variable] = value
        body: Expr = self._simplify(node.body, known)
        self._guards.definitions.pop(node.variable, None)
        if isinstance(body, Ref) and body.variable is node.variable:
            return value
        if node.variable not in self._facts.free(body) and self._facts.is_pure(value):
            return body
        return tree.Let(body.type, node.span, node.variable, value, body)

    def _apply(self, node: Apply) -> Expr:
        first, last = node.operands[0], node.operands[-1]
        match node.op:
            case Op.NOT:
                return formulas.negated(first)
            case Op.RETYPE if contains(node.type, first.type):
                return first
            case Op.MEMBER | Op.SIZE | Op.SUBSET if direct := without_building(node):
                return direct
            case Op.DIV | Op.MOD if isinstance(first, Literal) and isinstance(last, Literal):
                node = replace(node, type=intervals.result_type(node.op, node.operands))
            case op if op in _RETYPED:
                node = replace(node, type=intervals.result_type(op, node.operands))
        return self._by_bounds(node)

    def _by_bounds(self, node: Apply) -> Expr:
        """A literal in place of a pure node whose value follows from its operands' intervals."""
        known: Expr | None = None
        first, last = node.operands[0].type, node.operands[-1].type
        if isinstance(node.type, IntType) and node.type.low == node.type.high:
            known = build.number(node.type.low)
        elif node.op in _DECIDED_BY_BOUNDS and isinstance(first, IntType):
            assert isinstance(last, IntType)
            if first.bounded and last.bounded:
                if _DECIDED_BY_BOUNDS[node.op](first, last):
                    known = TRUE
                elif _DECIDED_BY_BOUNDS[formulas.OPPOSITE[node.op]](first, last):
                    known = FALSE
        return known if known and self._facts.is_pure(node) else node

    def _call(self, node: tree.Call | tree.Check) -> Expr:
        function = node.operation
        if function not in self._simplified:
            self._simplified.add(function)
            function.body = self._apart(function.body, {})
            self._inlined[function] = self._is_small(function)
        self._has_recursed |= function not in self._inlined
        if isinstance(node, tree.Check) or not self._inlined.get(function):
            return node
        result: Expr = self._simplify(inlined(node), {})
        return result

    def _is_small(self, function: Operation) -> bool:
        if self._facts.is_recursive(function) or self._facts.cost(function.body) > _INLINED_COST:
            return False
        return len([*walk(function.body)]) <= _INLINED_NODES and can_be_copied(function.body)
