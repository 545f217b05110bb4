"""The meaning of the typed tree, written down as plainly as can be: no plan, no shortcut.

An expression gives the set of its values under all choices, and an error under any choice raises.
"""

import math
import operator
from fractions import Fraction
from functools import reduce
from itertools import combinations, product

from workbench.goals.goal import Assume, Define
from workbench.language import tree
from workbench.language.tree import Fold, Op
from workbench.language.types import IntType, MapType, SetType, TermType, TupleType
from workbench.language.values import ascending, enumerate_values, height


class Undefined(Exception):
    pass


def need(condition):
    if not condition:
        raise Undefined
    return True


def members(type):
    base = enumerate_values(type.unconditional(), members)
    return [value for value in base if meets_conditions(value, type)]


def meets_conditions(value, type):
    return all(call(test, (value,), {}) == {True} for test in type.conditions)


def is_of(value, type):
    match type:
        case IntType():
            fits = type.low <= value <= type.high
        case SetType():
            fits = all(is_of(item, type.element) for item in value)
        case TupleType():
            fits = all(map(is_of, value, type.items))
        case MapType():
            fits = all(is_of(cell, type.cell) for cell in value)
        case TermType():
            fits = height(value, type) <= type.height
        case _:
            fits = True
    return fits and meets_conditions(value, type)


def divide(a, b):
    return need(b != 0) and math.trunc(Fraction(a, b))


def subsets(whole, least=None, most=None):
    sizes = range(len(whole) + 1)
    most = least if most is None else most
    allowed = [size for size in sizes if least is None or least <= size <= most]
    return frozenset(frozenset(c) for size in allowed for c in combinations(whole, size))


OPERATORS = {
    Op.NOT: operator.not_, Op.IFF: operator.eq, Op.EQ: operator.eq, Op.NE: operator.ne,
    Op.LT: operator.lt, Op.LE: operator.le, Op.GT: operator.gt, Op.GE: operator.ge,
    Op.NEG: operator.neg, Op.ADD: operator.add, Op.SUB: operator.sub, Op.MUL: operator.mul,
    Op.DIV: divide, Op.MOD: lambda a, b: a - b * divide(a, b),
    Op.POW: lambda a, b: need(a >= 0 and b >= 0) and a**b,
    Op.FACTORIAL: lambda n: need(n >= 0) and math.factorial(n),
    Op.RANGE_SUM: lambda a, b: sum(range(a, b + 1)),
    Op.RANGE_PRODUCT: lambda a, b: math.prod(range(a, b + 1)),
    Op.MEMBER: lambda a, b: a in b, Op.SUBSET: operator.le, Op.SIZE: len,
    Op.SET: lambda *items: frozenset(items), Op.INTERVAL: lambda a, b: frozenset(range(a, b + 1)),
    Op.UNION: operator.or_, Op.INTERSECTION: operator.and_, Op.DIFFERENCE: operator.sub,
    Op.CARTESIAN: lambda *sets: frozenset(product(*sets)), Op.SUBSETS: subsets,
    Op.BIG_UNION: lambda sets: reduce(operator.or_, sets, frozenset()),
    Op.BIG_INTERSECTION: lambda sets: reduce(operator.and_, sets) if sets else sets,
    Op.TUPLE: lambda *items: items, Op.RETYPE: lambda value: value,
}  # fmt: skip


def applied(node, values):
    if node.op is Op.FILL:
        return values * len(node.type.keys)
    if node.op not in (Op.INDEX, Op.STORE):
        return OPERATORS[node.op](*values)
    keys = list(node.operands[0].type.keys)
    index = need(values[1] in keys) and keys.index(values[1])
    return values[0][index] if node.op is Op.INDEX else replaced(values[0], index, values[2])


def replaced(items, index, value):
    return (*items[:index], value, *items[index + 1 :])


def union(sets):
    return set().union(*sets)


def combined(nodes, env):
    return product(*[values(node, env) for node in nodes])


def holds(formula, env):
    return values(formula, env) == {True}


def values(node, env):
    match node:
        case tree.Literal():
            return {node.value}
        case tree.Ref():
            return {env[node.variable]}
        case tree.Apply():
            return {applied(node, operands) for operands in combined(node.operands, env)}
        case tree.Junction(connective="⇒", operands=(premise, conclusion)):
            return union(values(conclusion, env) if p else {True} for p in values(premise, env))
        case tree.Junction():
            return lazily((values(o, env) for o in node.operands), node.connective == "∧")
        case tree.Field():
            return {subject[node.index] for subject in values(node.subject, env)}
        case tree.WithField():
            pairs = combined([node.subject, node.value], env)
            return {replaced(subject, node.index, value) for subject, value in pairs}
        case tree.Construct():
            return {(node.constructor.tag, *given) for given in combined(node.arguments, env)}
        case tree.Cast():
            return {v for v in values(node.value, env) if need(is_of(v, node.type))}
        case tree.Call():
            each = combined(node.arguments, env)
            return union(call(node.operation, given, env, node.direct) for given in each)
        case tree.Quantified():
            return quantified(node, node.binder.ranges, env)
        case tree.Choose():
            found, may_be_none = choices(node.binder, env)
            need(node.otherwise or not may_be_none)
            others = values(node.otherwise, env) if may_be_none else set()
            return others | union(values(node.body, inner) for inner in found)
        case tree.Always():
            return {holds(node.formula, env)}
        case tree.If():
            taken = values(node.condition, env)
            return union(values(node.then if which else node.otherwise, env) for which in taken)
        case tree.Let():
            return union(
                values(node.body, env | {node.variable: v}) for v in values(node.value, env)
            )
        case tree.Match():
            return union(values(*matched(node, term, env)) for term in values(node.subject, env))
        case tree.Assert():
            return need(holds(node.condition, env)) and values(node.body, env)
        case tree.Check():
            return {
                all(is_valid(node.operation, given) for given in arguments)
                for arguments in checked(node, env)
            }
        case tree.Run():
            return union(values(node.result, state) for state in run_all(node.commands, [env]))
    raise Undefined


def lazily(outcomes, neutral):
    found = set()
    for possible in outcomes:
        found |= possible - {neutral}
        if neutral not in possible:
            return found
    return found | {neutral}


def domains(range_, env):
    if range_.over is None:
        return [members(range_.variable.type)]
    return [ascending(collection) for collection in values(range_.over, env)]


def quantified(node, ranges, env):
    """Sums, products and extremes are first collected, as sorted tuples of their terms."""
    is_formula, universal = node.fold in (Fold.FORALL, Fold.EXISTS), node.fold is Fold.FORALL
    if not ranges:
        passes = values(node.binder.filter, env) if node.binder.filter else {True}
        terms = values(node.body, env) if True in passes else set()
        skipped = {universal if is_formula else ()} if False in passes else set()
        return skipped | (terms if is_formula else {(term,) for term in terms})
    found = set()
    for domain in domains(ranges[0], env):
        parts = (quantified(node, ranges[1:], env | {ranges[0].variable: v}) for v in domain)
        if is_formula:
            found |= lazily(parts, universal)
        else:
            found |= reduce(
                lambda a, b: {shrunk(node.fold, x + y) for x in a for y in b}, parts, {()}
            )
    if is_formula or ranges is not node.binder.ranges:
        return found
    return {FOLDS[node.fold](terms) for terms in found}


FOLDS = {
    Fold.SUM: sum, Fold.PRODUCT: math.prod, Fold.SET: frozenset,
    Fold.MIN: lambda terms: need(terms) and min(terms),
    Fold.MAX: lambda terms: need(terms) and max(terms),
}  # fmt: skip


def shrunk(fold, terms):
    if fold is Fold.SET:
        return tuple(ascending(set(terms)))
    return terms and (FOLDS[fold](terms),)


def choices(binder, env, depth=0):
    """The environments that may be chosen, and whether there may be none."""
    if depth == len(binder.ranges):
        passes = values(binder.filter, env) if binder.filter else {True}
        return [env] * (True in passes), False in passes
    range_, found, may_be_none = binder.ranges[depth], [], False
    for domain in domains(range_, env):
        inner = [choices(binder, env | {range_.variable: v}, depth + 1) for v in domain]
        found += [each for some, _ in inner for each in some]
        may_be_none |= all(none for _, none in inner)
    return found, may_be_none


def matched(node, term, env):
    for case in node.cases:
        if case.pattern.constructor is None or case.pattern.constructor.tag == term[0]:
            return case.body, env | dict(zip(case.pattern.variables, term[1:], strict=False))
    raise Undefined


def measured(measures, env, before):
    """`before` has, for each measure, the values that it may have had."""
    now = [set(combined(measure.parts, env)) for measure in measures]
    need(all(min(parts) >= 0 for possible in now for parts in possible))
    need(before is None or all(max(a) < min(b) for a, b in zip(now, before, strict=True)))
    return tuple(map(frozenset, now))


def call(operation, arguments, caller, direct=False):
    env = {key: value for key, value in caller.items() if isinstance(key, tree.Operation)}
    env |= dict(zip(operation.parameters, arguments, strict=True))
    need(direct or all(holds(clause, env) for clause in operation.requires))
    env[operation] = measured(operation.measures, env, env.get(operation))
    results = values(operation.body if direct else operation.seen_body, env)
    for result in results:
        need(all(holds(clause, env | {operation.result: result}) for clause in operation.ensures))
        need(result or operation.kind != "theorem")
    return results


def checked(node, env):
    parameters = node.operation.parameters
    if node.arguments is None:
        return [product(*[members(parameter.type) for parameter in parameters])]
    sets = values(node.arguments, env)
    return [[item if len(parameters) > 1 else (item,) for item in each] for each in sets]


def is_valid(operation, arguments):
    env = dict(zip(operation.parameters, arguments, strict=True))
    try:
        need(all(is_of(value, parameter.type) for parameter, value in env.items()))
        if all(holds(clause, env) for clause in operation.requires):
            call(operation, arguments, {}, direct=True)
    except Undefined:
        return False
    return True


def distinct(states):
    return list({frozenset(state.items()): state for state in states}.values())


def run_all(commands, states):
    for command in commands:
        states = distinct(after for state in states for after in run(command, state))
    return states


def leaving(outer, states):
    return [{key: state[key] for key in outer} for state in states]


def run(command, env):
    match command:
        case tree.Block():
            return leaving(env, run_all(command.commands, [env]))
        case tree.Declare(value=None):
            return [env | {command.variable: None}]
        case tree.Declare() | tree.Assign():
            return [env | {command.variable: value} for value in values(command.value, env)]
        case tree.Evaluate():
            return values(command.expression, env) and [env]
        case tree.Branch():
            taken = values(command.condition, env)
            return [s for b in taken for s in run(command.then if b else command.otherwise, env)]
        case tree.Switch():
            terms = values(command.subject, env)
            return leaving(env, [s for term in terms for s in run(*matched(command, term, env))])
        case tree.Pick():
            found, may_be_none = choices(command.binder, env)
            others = run(command.otherwise, env) if may_be_none else []
            return others + leaving(env, run_all([command.then], found))
        case tree.While():
            return rounds(command, env, None, None)
    start = env | {command.done: frozenset()}
    if not command.entry_only:
        return leaving(env, rounds(command, start, None, None))
    bundle = tree.Quantified(None, None, Fold.SET, command.binder, bundled(command.binder))
    ends = [s for todo in values(bundle, env) for s in rounds(command, start, None, todo)]
    return leaving(env, ends)


def bundled(binder):
    refs = tuple(tree.Ref(None, None, variable) for variable in binder.variables)
    return refs[0] if len(refs) == 1 else tree.Apply(None, None, Op.TUPLE, refs)


def rounds(loop, env, before, todo):
    need(all(holds(invariant, env) for invariant in loop.invariants))
    now = measured(loop.measures, env, before)
    if isinstance(loop, tree.While):
        going = values(loop.condition, env)
        starts, may_end = [env] * (True in going), False in going
    elif todo is None:
        starts, may_end = choices(loop.binder, env)
    else:
        variables, left = loop.binder.variables, todo - env[loop.done]
        items = (item if len(variables) > 1 else (item,) for item in left)
        starts, may_end = (
            [env | dict(zip(variables, item, strict=True)) for item in items],
            not left,
        )
    after = run_all([loop.body], starts)
    if isinstance(loop, tree.BinderLoop):
        after = [s | {loop.done: s[loop.done] | values(bundled(loop.binder), s)} for s in after]
    return [env] * may_end + [
        end for state in distinct(leaving(env, after)) for end in rounds(loop, state, now, todo)
    ]


def fates(goal, steps=None, env=None):
    """For each input in order that the assumptions admit: its values, and whether the goal holds.

    An error before all inputs are bound gives None for the rest.
    """
    steps, env = goal.steps if steps is None else steps, env or {}
    inputs = tuple(env.get(variable) for variable in goal.inputs)
    try:
        if not steps:
            yield inputs, holds(goal.claim, env)
            return
        step = steps[0]
        if isinstance(step, Assume):
            following = [env] * holds(step.formula, env)
        else:
            taken = values(step.value, env) if isinstance(step, Define) else domains(step, env)[0]
            following = [env | {step.variable: value} for value in taken]
    except Undefined:
        yield inputs, False
        return
    for inner in following:
        yield from fates(goal, steps[1:], inner)
