"""Values as they are shown, in a lone expression."""

import random

import pytest

from tests.support import errors, load
from workbench.evaluate.calculator import Evaluator
from workbench.language.checker import check_expression
from workbench.language.diagnostics import Rejection
from workbench.language.model import EvaluationError
from workbench.language.parser import parse_expression
from workbench.language.types import BoolType, IntType, MapType, SetType, TupleType
from workbench.language.values import show, show_briefly

TYPES = """type D = ℕ[3]; type Odd = ℕ[5] with value%2 = 1; enumtype Colour = red | blue;
rectype(2) List = nil | cons(Set[D], List) | leaf(Array[2,Bool]);
"""
MODEL = load(f"""{TYPES}
val a = Array[3,D](1); val m = Map[Colour,Set[D]](∅[D]); val r = ⟨s:{{1}},n:2⟩;
fun first(b:Array[3,D]):D = b[0];
fun size(s:Set[D]):ℕ[4] = |s|; fun size(s:Set[Bool]):ℕ[4] = |s|; fun size(b:Array[2,D]):D = 2;
""")
KEYS = ["Bool", "ℤ[-1,1]", "ℕ[1]", "Odd", "Colour", "Set[Bool]", "Tuple[Bool,Colour]", "Array[1,D]"]


def values(text, model=MODEL):
    expression = check_expression(model, text, Evaluator())
    return [show_briefly(value, expression.type) for value in Evaluator().values(expression)]


def random_type(generator, depth):
    if depth == 0:
        return generator.choice([*KEYS, "List", "Unit"])
    one, other = random_type(generator, depth - 1), random_type(generator, depth - 1)
    return generator.choice(
        [
            f"Set[{one if depth == 1 else generator.choice(KEYS)}]",
            f"Array[{generator.randrange(4)},{one}]",
            f"Map[{generator.choice(KEYS)},{one}]",
            f"Tuple[{one},{other}]",
            f"Tuple[{one}]",
            f"Record[p:{one},q:{other}]",
        ]
    )


def random_value(generator, type):
    match type:
        case BoolType() | IntType():
            return generator.choice(list(Evaluator().members(type)))
        case SetType():
            size = generator.randrange(3)
            return frozenset(random_value(generator, type.element) for _ in range(size))
        case MapType():
            return tuple(random_value(generator, type.cell) for _ in type.keys)
        case TupleType():
            return tuple(random_value(generator, item) for item in type.items)
    constructor = generator.choice(type.constructors())
    arguments = constructor.argument_types(type.height)
    return (constructor.tag, *(random_value(generator, argument) for argument in arguments))


def test_a_value_of_any_type_reads_back_as_it_is_shown():
    generator = random.Random(1)
    for _ in range(80):
        spelt = random_type(generator, generator.randrange(1, 4))
        model = load(f"{TYPES} type T = {spelt}; fun same(x:T):T = x;")
        type = model.names.types["T"][0]
        for value in {random_value(generator, type) for _ in range(3)}:
            text = show_briefly(value, type)
            both = f"⟨same({text}), {text} = same({text}), same({text}) ∈ {{{text}}}⟩"
            expression = check_expression(model, both, Evaluator())
            assert Evaluator().values(expression) == [(value, True, True)], (spelt, text)
            assert values(f"({show(value, type)}) = {text}", model) == ["true"], (spelt, text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[2,3,1]", ["[2,3,1]"]),
        ("[[1,2],[3,-4]][1][1]", ["-4"]),
        ("[{},{1}]", ["[{},{1}]"]),
        ("[choose x:ℕ[1], 1+1, a[0]]", ["[0,2,1]", "[1,2,1]"]),
        ("first([2,3,1])", ["2"]),
        ("first([2->0, 0->3, 2-1->1])", ["3"]),
        ("size([1,2]) + size({1} ∪ {})", ["3"]),
        ("{} = r.s \\ {1} ∧ 1 ∉ {} ∧ {} ⊆ r.s ∧ {} ∈ {{},{1}} ∧ [1] ∉ {}", ["true"]),
        ("m = [Colour!blue→{}, Colour!red→∅]", ["true"]),
        ("(m with [Colour!red] = {}) = m ∧ (r with .s = {}).s = {}", ["true"]),
        ("if a = [1,1,1] then {} else {2}", ["{}"]),
        ("Array[2,Set[D]]({})", ["[{},{}]"]),
        ("{x | x:D with [x,x,x] = a}", ["{1}"]),
        ("∀x:D. let y = [x,1] in {y} ≠ {}", ["true"]),
        ("[" * 200 + "1" + "]" * 200, ["[" * 200 + "1" + "]" * 200]),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_the_type_comes_from_the_context(text, expected):
    assert values(text) == expected


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        ("{}", "{}", "nothing here tells the type of `{}`"),
        ("|[{},{}][0]|", "{}", "nothing here tells the type of `{}`"),
        ("[]", "[]", "nothing here tells the type of `[]`"),
        ("[1→2]", "[1→2]", "nothing here tells the type of this map"),
        ("first([1,2])", "[1,2]", "expected an array of length 3, but this has 2"),
        ("first({})", "{}", "but this is a set"),
        ("first([1,true,2])", "true", "expected an integer"),
        ("first([1,1,1],{})", "first([1,1,1],{})", "takes 1 argument"),
        ("1 = [1]", "[1]", "expected an integer, but this is an array"),
        ("size({})", "size({})", "several `size` take these arguments"),
        ("size([1,2,3])", "size([1,2,3])", "no `size` takes"),
        ("m = [{},{}]", "[{},{}]", "is written with its keys, as in `[Colour!red→…]`"),
        ("m = [Colour!red→{}]", "[Colour!red→{}]", "the key Colour!blue has no value"),
        ("a = [0→1,0+0→1]", "0+0", "this key has a value already"),
        ("a = [7→1]", "7", "this is not a key"),
        ("∃k:D. a = [k→1]", "k", "a key must be a constant"),
        ("a = [0→1,2]", "]", "expected `→` and the value for this key"),
        ("true → false", "→", "implication is `⇒`"),
    ],
)
def test_an_error_names_place_and_cause(text, place, message):
    with pytest.raises(Rejection) as raised:
        values(text)
    error = raised.value.diagnostic
    start, end = error.span.moved(-len(MODEL.source.text) - 1)
    assert text[start:end] == place
    assert message in error.message


def test_the_bounds_of_the_context_are_checked():
    with pytest.raises(EvaluationError, match="the argument `b` of `first`"):
        values("first([1,2,9])")


@pytest.mark.parametrize("value", ["[1,2]", "{}", "[0→1]", "[]"])
def test_a_model_file_takes_none_of_them(value):
    assert errors(f"val s:Set[ℕ[1]] = {value};")[0][2].startswith("expected ")


@pytest.mark.parametrize(
    ("text", "offset", "message"),
    [
        ("", 0, "expected an expression"),
        ("* 1", 0, "expected an expression, but found `*`"),
        ("1 +", 3, "expected an expression after `+`"),
        ("(1", 2, "expected `)`"),
        ("{1,\n2", 0, "this `{` is never closed: expected `}` at the end"),
        ("1;", 1, "expected an operator or the end, but found `;`"),
        ("1; val x = 2", 1, "expected an operator or the end, but found `;`"),
    ],
)
def test_a_syntax_error_speaks_only_of_what_was_typed(text, offset, message):
    [error] = parse_expression(text).diagnostics
    assert (error.span.start, error.message) == (offset, message)
