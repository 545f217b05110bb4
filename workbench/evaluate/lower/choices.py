"""Lowers expressions that make choices to loops over all that they may give.

Where paths meet, their values go through a bag. Equal values then mostly go on only once, which
keeps a quantifier over a choice from taking time exponential in its range. That is sound because
what follows depends on the value alone, and not on the choices that led to it.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple, assert_never

from workbench.evaluate import kernel
from workbench.evaluate.kernel import Bag
from workbench.evaluate.lower import searches, taking, values
from workbench.evaluate.lower.context import Lowering
from workbench.evaluate.lower.emitter import Action, Use
from workbench.evaluate.prepare import faults
from workbench.evaluate.prepare.formulas import nested_quantifiers
from workbench.goals.goal import binder_steps, step_expression
from workbench.language import build, tree
from workbench.language.build import FALSE, TRUE, apply, ref, retype
from workbench.language.traversal import children, map_children
from workbench.language.tree import Expr, Fold, Op, Range, Variable
from workbench.language.types import BOOL, SetType

_Strict = tree.Apply | tree.Field | tree.WithField | tree.Construct | tree.Call | tree.Check
"""The nodes that evaluate all their operands first."""

_GoOn = Callable[[Expr, Use], None]
"""`Lowering.each` or `Lowering.into`, for the part of a node that gives its value."""


def each(lowering: Lowering, node: Expr, use: Use) -> None:
    """The rule for `Lowering.each`."""
    if not lowering.facts.chooses(node):
        use(lowering.value(node))
    elif _has_one_exit(lowering, node):
        _choosing(lowering, node, use, lowering.each)
    else:
        lowering.code.each_in(lowering.collected(node), use)


def into(lowering: Lowering, node: Expr, use: Use) -> None:
    """The rule for `Lowering.into`."""
    if lowering.facts.chooses(node):
        _choosing(lowering, node, use, lowering.into)
    else:
        use(lowering.value(node))


def _has_one_exit(lowering: Lowering, node: Expr) -> bool:
    """Whether it hands over its values in one place as it finds them, with few of them equal."""
    if isinstance(node, _Strict):
        return len([child for child in children(node) if lowering.facts.chooses(child)]) <= 1
    if isinstance(node, tree.Choose):
        return node.otherwise is None
    if isinstance(node, tree.Run):  # if so, its last bag of states is that of its values
        return isinstance(node.result, tree.Ref) and lowering.facts.chooses(node.commands[-1])
    return isinstance(node, tree.Let | tree.Assert | tree.Print)


def ends_in_its_call(lowering: Lowering, node: Expr) -> bool:
    """Whether all its choices are made in one call that comes last. Nothing is then evaluated
    after the first value is handed over."""
    match node:
        case tree.Let():
            return not lowering.facts.chooses(node.value) and ends_in_its_call(lowering, node.body)
        case tree.Assert():
            return ends_in_its_call(lowering, node.body)
    return isinstance(node, tree.Call) and not any(map(lowering.facts.chooses, node.arguments))


def _choosing(lowering: Lowering, node: Expr, use: Use, go_on: _GoOn) -> None:
    """Emit `use` for each value of a node that chooses; several times, unless it has one exit."""
    match node:
        case tree.Let():

            def bind(value: Expr) -> None:
                lowering.code.assign(node.variable, value)
                go_on(node.body, use)

            lowering.each(node.value, bind)
        case tree.Assert():
            values.assertion(lowering, node)
            go_on(node.body, use)
        case tree.Print():

            def output(printed: list[Expr]) -> None:
                lowering.code.emit(kernel.Output(node.template, tuple(printed)))
                go_on(node.body, use)

            lowering.each_of(node.values, output)
        case tree.Choose():
            if node.otherwise:
                none = partial(lowering.into, node.otherwise, use)
            else:
                none = partial(lowering.code.emit, kernel.Abort(faults.no_choice(node.span)))
            choose(lowering, node, partial(go_on, node.body, use), none)
        case tree.Run():
            lowering.run(node, partial(go_on, node.result, use))
        case tree.Call():
            lowering.each_of(node.arguments, partial(_call, lowering, node, use))
        case tree.Apply() | tree.Field() | tree.WithField() | tree.Construct() | tree.Check():
            operands = [child for child in children(node) if isinstance(child, tree.ExprNode)]
            lowering.each_of(operands, partial(_with_operands, lowering, node, use))
        case tree.If():
            lowering.each(node.condition, partial(_branches, lowering, node, use))
        case tree.Junction():
            _junction(lowering, node, use)
        case tree.Match():
            bodies = [partial(lowering.into, case.body, use) for case in node.cases]
            switch = partial(values.switch, lowering, node.cases, bodies, node.span)
            lowering.each(node.subject, switch)
        case tree.Quantified():
            _quantified(lowering, node, use)
        case tree.Fail():
            use(lowering.value(node))
        case tree.Literal() | tree.Ref() | tree.Always():
            raise AssertionError("these never choose")
        case tree.Cast():
            raise AssertionError("preparing writes out every cast")
        case _:
            assert_never(node)


def _call(lowering: Lowering, node: tree.Call, use: Use, arguments: list[Expr]) -> None:
    result = lowering.invoke(node.operation, arguments)
    if isinstance(result, Bag):
        lowering.code.each_in(result, use)
    else:
        use(ref(result))


def _with_operands(lowering: Lowering, node: Expr, use: Use, chosen: list[Expr]) -> None:
    operands = iter([lowering.code.named(value) for value in chosen])
    use(lowering.value(map_children(node, lambda _: next(operands))))


def choose(lowering: Lowering, node: tree.Choose | tree.Pick, fits: Action, none: Action) -> None:
    """Emit `fits` for each way to bind the variables, and `none` if there may be no way."""
    code, facts, binder = lowering.code, lowering.facts, node.binder
    if node.taking == "first":
        code.only_if(taking.first_under_choices(lowering, binder.ranges, binder.filter, fits), none)
        return
    steps = searches.planned(lowering, binder_steps(binder))
    if any(facts.chooses(e) for step in steps if (e := step_expression(step))):
        # Some choices in the binder may leave a way, and others none.
        searches.search(lowering, steps, fits, ordered=True)
        some = nested_quantifiers(build.quantified(Fold.EXISTS, binder, TRUE), facts)
        code.each_in(lowering.collected(some), partial(code.unless, action=none))
        return
    found = code.temporary(BOOL, FALSE)
    note_and_go_on = partial(searches.assign_then, lowering, found, fits, TRUE)
    searches.search(lowering, steps, note_and_go_on, ordered=True)
    code.unless(ref(found), none)


def _branches(lowering: Lowering, node: tree.If, use: Use, condition: Expr) -> None:
    with lowering.code.when(condition) as statement:
        lowering.into(node.then, use)
    with lowering.code.block(statement.otherwise):
        lowering.into(node.otherwise, use)


def _junction(lowering: Lowering, node: tree.Junction, use: Use) -> None:
    code, neutral = lowering.code, values.is_conjunction(node)
    going = code.temporary(BOOL, TRUE)
    for operand in node.operands:
        with code.when(ref(going)):
            _decide_or_go_on(lowering, operand, neutral, going, use)
    with code.when(ref(going)):
        use(TRUE if neutral else FALSE)


def _decide_or_go_on(
    lowering: Lowering, formula: Expr, neutral: bool, going: Variable, use: Use
) -> None:
    """Hand over the deciding truth value if the formula may have it, and set `going` to whether
    it may have the `neutral` one. Under different choices it may have both."""
    code, deciding = lowering.code, FALSE if neutral else TRUE

    def outcome(value: Expr) -> None:
        is_neutral = value if neutral else build.negation(value)
        code.either(is_neutral, partial(code.assign, going, TRUE), partial(use, deciding))

    code.assign(going, FALSE)
    lowering.into(formula, outcome)


class _Monoid(NamedTuple):
    """How a fold combines, what it starts with, and what one instance adds."""

    op: Op
    neutral: Expr
    term: Expr


def _quantified(lowering: Lowering, node: tree.Quantified, use: Use) -> None:
    ranges = node.binder.ranges
    match node.fold:
        case Fold.FORALL | Fold.EXISTS if len(ranges) > 1 or node.binder.filter:
            lowering.into(nested_quantifiers(node, lowering.facts), use)
        case Fold.FORALL | Fold.EXISTS:
            quantifier = partial(_quantifier, lowering, node, use)
            searches.each_domain(lowering, ranges[0], True, quantifier)
        case Fold.MIN | Fold.MAX:
            terms, term = Variable("terms", SetType(node.type)), Variable("term", node.type)
            extreme = replace(node, binder=build.over(term, ref(terms)), body=ref(term))
            collection = build.quantified(Fold.SET, node.binder, node.body)
            lowering.into(build.let(terms, collection, extreme), use)
        case Fold.SUM:
            _fold(lowering, node, _Monoid(Op.ADD, build.number(0), node.body), ranges, use)
        case Fold.PRODUCT:
            _fold(lowering, node, _Monoid(Op.MUL, build.number(1), node.body), ranges, use)
        case Fold.SET:
            empty = tree.Literal(node.type, node.span, frozenset())
            _fold(lowering, node, _Monoid(Op.UNION, empty, apply(Op.SET, node.body)), ranges, use)
        case _:
            assert_never(node.fold)


def _quantifier(lowering: Lowering, node: tree.Quantified, use: Use, domain: kernel.Domain) -> None:
    code, universal = lowering.code, node.fold is Fold.FORALL
    going = code.temporary(BOOL, TRUE)

    def instance() -> None:
        _decide_or_go_on(lowering, node.body, universal, going, use)
        code.break_unless(ref(going))

    searches.go_through(lowering, node.binder.ranges[0], instance, domain)
    with code.when(ref(going)):
        use(TRUE if universal else FALSE)


def _fold(
    lowering: Lowering, node: tree.Quantified, monoid: _Monoid, ranges: tuple[Range, ...], use: Use
) -> None:
    """The sum, product or set over `ranges`, the last of the binder's. A bag holds the totals that
    the rounds so far may have come to."""
    code, (op, neutral, term), filter = lowering.code, monoid, node.binder.filter
    if not ranges:
        lowering.into(tree.If(node.type, node.span, filter, term, neutral) if filter else term, use)
        return

    def over(domain: kernel.Domain) -> None:
        totals = code.new_bag(node.type)
        code.emit(kernel.AddToBag(totals, neutral))

        def instance() -> None:
            parts, grown = code.new_bag(node.type), code.new_bag(node.type)
            _fold(lowering, node, monoid, ranges[1:], code.adding_to(parts))

            def combine(total: Expr, part: Expr) -> None:
                code.emit(kernel.AddToBag(grown, retype(apply(op, total, part), node.type)))

            code.each_in(totals, lambda total: code.each_in(parts, partial(combine, total)))
            code.emit(kernel.SwapBags(totals, grown))

        searches.go_through(lowering, ranges[0], instance, domain)
        code.each_in(totals, use)

    searches.each_domain(lowering, ranges[0], True, over)
