"""Random declarations. Each function gives a text, and teaches the writer the names in it."""

import re

from tests.differential.generator.operations import Heading, definition, heading, learn

_MAY_RECUR = ("fun", "fun", "pred", "pred", "proc")
# For a type that holds the subtype `T`: its definition, how its values are made, and what can be
# asked of one. `N` is its name and its kind.
_NESTINGS = [
    ("type N = Set[T];", "{«small»} ; ∅[D]", "|«N»| ≤ «digit»"),
    ("type N = Tuple[T,T];", "⟨«small», «small»⟩", "«N».2 ≠ «small»"),
    ("type N = Record[b:Bool, t:T];", "⟨b:«bool», t:«small»⟩", "«N».t ≤ «small»"),
    ("type N = Array[2,T];", "Array[2,T](«small»)", "(«N» with [0] = «small»)[1] ≠ «small»"),
    ("type N = Map[T,Bool];", "Map[T,Bool](«bool»)", "«N»[«small»]"),
    (
        "rectype(1) N = none | some(T);",
        "N!none ; N!some(«small»)",
        "match «N» with { none -> «bool»; some(«new:T») -> «bool»; }",
    ),
]


def operation(writer):
    own = heading(writer)
    text = definition(writer, own)
    learn(writer, own)
    return text


def recursion(writer):
    own = heading(writer, _MAY_RECUR)
    text = definition(writer, own, [own])
    learn(writer, own)
    return text


def mutual_recursion(writer):
    first, second = heading(writer, _MAY_RECUR), heading(writer, _MAY_RECUR)
    lines = [
        second.forward,
        definition(writer, first, [second]),
        definition(writer, second, [first, first, second]),
    ]
    learn(writer, first)
    learn(writer, second)
    return "\n".join(lines)


def chosen_constant(writer):
    name = writer.fresh("c")
    value = writer.fill(writer.one_of("choose y:ℕ[1]", "choose y:D with y ≥ «small»"), [], 0)
    writer.vocabulary = writer.vocabulary.with_forms("small", name)
    return f"val {name} = {value};"


def subtype(writer):
    """Its condition may stop with an error at some value."""
    condition = writer.one_of(
        "value = «digit» ∨ «bool»",
        "value ≠ «digit»",
        "value ≠ «digit» ∨ «bool»",
        "1/(«digit»-value) ≥ 0",
        "1/(2-value) ≥ 0",
    )
    return _subtype(writer, writer.fresh("T"), condition)


def subtype_by_operation(writer):
    """Its condition calls a predicate, which may be recursive and have clauses that choose."""
    own = Heading("pred", writer.fresh("f"), "Bool")
    text = definition(writer, own, [own] if writer.chance(0.6) else [])
    learn(writer, own)
    call = f"{own.name}(value)"
    condition = writer.one_of(call, f"¬{call}", f"value = 0 ∨ {call}")
    return text + "\n" + _subtype(writer, writer.fresh("T"), condition)


def subtype_in_recursion(writer):
    """Its condition calls a predicate that casts to the subtype in turn."""
    own, name = Heading("pred", writer.fresh("f"), "Bool"), writer.fresh("T")
    at, other = writer.random.sample(range(1, 4), 2)
    type = _subtype(writer, name, f"value ≠ {other} ∨ {own.name}(value)")
    cast = f"Array[1,{name}]({writer.one_of(other, other, 0)})[0] ≥ 0"
    measure = writer.one_of("n", "3-n", "0")
    learn(writer, own)
    return f"{own.forward}\n{type}\n{own.text} decreases {measure}; ⇔ n ≠ {at} ∨ {cast};"


def _subtype(writer, name, condition):
    lines = [f"type {name} = D with {writer.fill(condition, [('value', 'small')], 1)};"]
    lines.append(_cast(writer, name, "small"))
    writer.vocabulary = writer.vocabulary.with_type(name, "small", ["0", "1", "2", "3"])
    if writer.chance(0.6):
        lines.append(_nesting(writer, name))
    return "\n".join(lines)


def _cast(writer, type, kind):
    name = writer.fresh("as")
    writer.vocabulary = writer.vocabulary.with_forms(kind, f"{name}(«{kind}»)")
    return f"fun {name}(x:{type}): {type} = x;"


def _nesting(writer, inner):
    name = writer.fresh("N")
    text, made, asked = (
        re.sub(r"\b[NT]\b", lambda match: name if match[0] == "N" else inner, part)
        for part in writer.one_of(*_NESTINGS)
    )
    vocabulary = writer.vocabulary.with_kind(name, made).with_type(name, name, [])
    quantifier = writer.one_of("∀", "∃")
    writer.vocabulary = vocabulary.with_forms("bool", asked, f"{quantifier}«new:{name}». {asked}")
    return text + "\n" + _cast(writer, name, name)
