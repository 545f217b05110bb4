"""The rule for each kind of expression."""

from workbench.language import tree
from workbench.language.tree import Op
from workbench.language.types import Datatype, TermType, TupleType
from workbench.smt import terms
from workbench.smt.encoding import layout, operators, sets
from workbench.smt.encoding.conversion import compose
from workbench.smt.encoding.symbolic import part, parts
from workbench.smt.terms import FALSE
from workbench.smt.translation import (
    all_choices,
    calls,
    choices,
    commands,
    logic,
    quantifiers,
    subtypes,
)
from workbench.smt.translation.frame import Fatal, Frame, Partial, Rule, failure


def _literal(frame: Frame, node: tree.Literal, fatal: Fatal) -> Partial:
    return Partial(sets.literal(node.value, layout.plain(node.type)))


def _reference(frame: Frame, node: tree.Ref, fatal: Fatal) -> Partial:
    return Partial(frame.values[node.variable])


def _apply(frame: Frame, node: tree.Apply, fatal: Fatal) -> Partial:
    if node.op is Op.NOT:
        return logic.negated(frame.evaluate(node.operands[0], logic.opposite(fatal)))
    operands, ok = frame.evaluate_all(node.operands)
    if ok is FALSE or (ok := terms.and_(ok, operators.defined(node.op, operands))) is FALSE:
        return failure(node.type)
    return Partial(operators.value_of(node.op, operands, node.type), ok)


def _field(frame: Frame, node: tree.Field, fatal: Fatal) -> Partial:
    subject, ok = frame.evaluate(node.subject)
    return Partial(part(subject, layout.slots(subject.type)[node.index]), ok)


def _with_field(frame: Frame, node: tree.WithField, fatal: Fatal) -> Partial:
    (subject, value), ok = frame.evaluate_all((node.subject, node.value))
    items = parts(subject)
    items[node.index] = value
    assert isinstance(subject.type, TupleType)
    return Partial(operators.tuple_of(items, subject.type), ok)


def _construct(frame: Frame, node: tree.Construct, fatal: Fatal) -> Partial:
    arguments, ok = frame.evaluate_all(node.arguments)
    if ok is FALSE:
        return failure(node.type)
    declared = zip(arguments, node.constructor.arguments, strict=True)
    heights = [
        value.type.height
        for value, wanted in declared
        if isinstance(wanted, Datatype) and isinstance(value.type, TermType)
    ]
    type = TermType(node.constructor.owner, 1 + max(heights, default=0) if arguments else 0)
    return Partial(compose(type, arguments, node.constructor), ok)


def _let(frame: Frame, node: tree.Let, fatal: Fatal) -> Partial:
    value, ok = frame.evaluate(node.value)
    if ok is FALSE:
        return failure(node.type)
    frame.name(node.variable, value)
    return frame.evaluate(node.body, fatal).after(ok)


def _assert(frame: Frame, node: tree.Assert, fatal: Fatal) -> Partial:
    ok = frame.all_hold([node.condition])
    return failure(node.type) if ok is FALSE else frame.evaluate(node.body, fatal).after(ok)


def _fail(frame: Frame, node: tree.Fail, fatal: Fatal) -> Partial:
    return failure(node.type)


def _print(frame: Frame, node: tree.Print, fatal: Fatal) -> Partial:
    _, ok = frame.evaluate_all(node.values)
    return frame.evaluate(node.body, fatal).after(ok)


RULES: dict[type, Rule] = {
    tree.Literal: _literal,
    tree.Ref: _reference,
    tree.Apply: _apply,
    tree.Junction: logic.junction,
    tree.Field: _field,
    tree.WithField: _with_field,
    tree.Construct: _construct,
    tree.Cast: subtypes.cast,
    tree.Call: calls.call,
    tree.Quantified: quantifiers.quantified,
    tree.Choose: choices.choose,
    tree.Always: all_choices.always,
    tree.If: logic.conditional,
    tree.Let: _let,
    tree.Match: logic.match,
    tree.Assert: _assert,
    tree.Fail: _fail,
    tree.Print: _print,
    tree.Check: all_choices.check,
    tree.Run: commands.procedure,
}
