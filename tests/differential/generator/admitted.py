"""Random nested types, and tests on their values that tighten, nearly tighten, or may fail."""

import random
from typing import NamedTuple

PRELUDE = """
type B = ℕ[1]; type I = ℕ[2]; type Wide = ℤ[-1,3]; type P = Tuple[B,B];
type S = Set[I]; type R = Set[P]; type A = Array[3,I]; type M = Map[P,B];
type Odd = ℕ[3] with value%2 = 1; type K = Map[Odd,I]; type O = Set[Odd];
type Low = ℕ[5] with value < 3; type L = Map[Low,B];
type Risky = ℕ[3] with 4/(3-value) ≠ 2;
type Rising = A with ∀i:Wide with 0 ≤ i ∧ i < 2. value[i] ≤ value[i+1];
type Shaky = A with value[0] < 2 ∨ 2/(2-value[1]) > 1;
type Loopless = R with ∀i:B. ¬(⟨i,i⟩ ∈ value);
type Span = Record[lo:I, hi:I] with value.lo ≤ value.hi;
val lows = Map[Low,B](1); val spans = Map[Span,B](1);
// Subtypes of subtypes, whose second condition is cheap, and relies on a costly first one.
type Slow = ℕ[5] with (∑i:ℕ[13]. i⋅value)%2 = 1; val slows = Map[Slow,B](1);
type Apart = Record[lo:I, hi:I] with (∑i:ℕ[13]. i⋅value.hi)%2 = 0; val aparts = Map[Apart,B](1);
proc mark(s:Slow): B { return slows[s]; } proc mark(a:Apart): B { return aparts[a]; }
type Marked = Slow with mark(value) = 1 ∧ value%5 ≠ 0 ∧ value < 5;
type Narrow = Apart with value.lo < 2 ∧ mark(value) = 1;
pred below(a:I, b:Wide) requires b ≠ 3 ∨ a ≠ 2; ⇔ a < b;
pred sorted(a:A, n:Wide) ⇔ ∀i:Wide, j:Wide with 0 ≤ i ∧ i < j ∧ j ≤ n. a[i] ≤ a[j];
pred symmetric(r:R) ⇔ ∀i:B, j:B. ⟨i,j⟩ ∈ r ⇒ ⟨j,i⟩ ∈ r;
"""

# `@` stands for the value. `x` is bound before it, and `y` before or after it.
_NUMBERS = ["@ < x", "@ ≥ x", "@ = x", "@ ≠ y", "@ ≤ 2/x", "2/@ > x", "@ ∈ {x,1}", "@+1 > x"]
_SETS = [
    *("@ ⊆ 0..x", "@ ⊆ {x,5}", "{x} ⊆ @", "1..x+1 ⊆ @", "@ ⊆ {2/x,0}", "x ∈ @", "¬(x ∈ @)"),
    *("∀e∈@. e ≠ x", "∀e∈@. 2/e > x", "∀e∈@. e ≥ y", "∀e:I. e < x ⇒ e ∈ @", "@ = {x}", "|@| = x"),
    *("∀e:I. e ∈ @ ⇒ (e+1)%3 ∈ @", "∀e:I. e ∈ @ ⇔ e > x", "∀e∈@. e+1 ∈ @ ∨ e ≥ x"),
    *("∀e∈0..x. ¬(e+1 ∈ @) ∧ e ≠ 2", "∃e∈@. e > x", "@ ∈ Set(0..x,1,2)"),
]
_RELATIONS = [
    *("symmetric(@)", "@ ⊆ (0..x)×{1}", "∀e∈@. e.1 ≤ e.2", "∀e∈@. ⟨e.2,e.1⟩ ∈ @"),
    *("∀i:I. ¬(⟨i,x⟩ ∈ @)", "∀i:B. ⟨i,x⟩ ∈ @", "{⟨0,1⟩} ⊆ @", "∀e∈@. 1/e.2 = 1"),
]
_ARRAYS = [
    *("@[0] = x", "@[1] > y", "@[x] ≠ 1", "2/@[1] > x", "sorted(@,x)", "sorted(@,x+1)"),
    *("below(@[0],x+1)", "∀i:I. @[i] = (i+x)%3", "∀i:I. @[@[i]] = i", "∀i∈1..x. @[i] < @[i+1]"),
    *("@[0] < @[1] ∧ @[2] ≠ y", "∀i:I. @[i] ≥ choose z:I with z ≤ x", "@[0] = choose z:B"),
]


class Shape(NamedTuple):
    type: str
    size: int
    tests: list[str]


_SHAPES = [
    Shape("I", 3, [*_NUMBERS, "below(@,x+1)"]),
    Shape("Low", 6, [*_NUMBERS, "lows[@] = 1", "@ ≤ lows[@]"]),
    Shape("Risky", 4, _NUMBERS),
    Shape("S", 8, _SETS),
    Shape("O", 4, _SETS),
    Shape("R", 16, _RELATIONS),
    Shape("Loopless", 16, _RELATIONS),
    Shape("A", 27, _ARRAYS),
    Shape("Rising", 27, _ARRAYS),
    Shape("Shaky", 27, _ARRAYS),
    Shape("M", 16, ["∀e:P. e.1 = x ⇒ @[e] = 0", "∀e:P. @[e] = @[⟨e.2,e.1⟩]", "@[⟨0,x⟩] = 1"]),
    Shape("K", 9, ["∀k:Odd. @[k] < k", "@[1] = x", "@[x] = 1"]),
    Shape("Span", 9, ["@.lo = x", "@.hi < x", "spans[@] = 1", "@ ∈ {⟨lo:0,hi:x⟩}"]),
    Shape("Marked", 6, [*_NUMBERS, "mark(@) = y", "@%3 = x", "slows[@]+@ > x"]),
    Shape("Narrow", 9, ["@.lo = x", "@.hi < x", "mark(@) = y", "aparts[@] = 1"]),
]
_RELATED = Shape(
    "Set[ℕ[5]]",
    64,
    [
        *("∀e:ℕ[5]. e ∈ @ ∧ e > 2 ⇒ e-1 ∈ @", "∀e∈@. ¬(e-x-1 ∈ @) ∧ (e ≠ 4 ∨ 3 ∈ @)"),
        *("4 ∈ @ ⇔ 2 ∈ @", "∀e∈@. e ≠ 4 ∨ 5 ∈ @ ∨ 2/x = 1", "@ ⊆ x..5", "{x,x+4} ⊆ @"),
    ],
)
"""Its tests relate elements, so that it gets a loop for each."""
_BINDERS = [
    "∃g:T. {tests}",
    "∀g:T with {tests}. {other}",
    "∀g:T, k:I. {tests} ⇒ k < 2 ∨ {other}",
    "(#g:T with {tests})%2 = 0",
    "(#k∈0..x, g:T, l∈0..k with {tests})%3 = 0",
    "choose g:T with {tests} in {other}",
    "choose g:T with {tests} in {other} else x = y",
]


def _within(tests, part):
    return [test.replace("@", part) for test in tests]


def _shape(chance, most, depth):
    if depth == 0 or most < 16 or chance.random() < 0.2:
        return chance.choice([shape for shape in _SHAPES if shape.size <= max(most, 4)])
    if chance.random() < 0.25:
        cell = _shape(chance, int(most**0.5), depth - 1)
        every = [f"∀c{depth}:B. {test}" for test in _within(cell.tests, f"@[c{depth}]")]
        tests = [*every, *_within(cell.tests, "@[0]"), *_within(cell.tests, "@[1]")]
        return Shape(f"Array[2,{cell.type}]", cell.size**2, [*tests, "@[0] ≠ @[1]"])
    first = _shape(chance, most // 3, depth - 1)
    second = _shape(chance, most // first.size, depth - 1)
    tests = [*_within(first.tests, "@.a"), *_within(second.tests, "@.b")]
    if first.type == "I":  # the first field bounds the second
        tests += [test.replace("x", "@.a") for test in _within(second.tests, "@.b")]
    return Shape(f"Record[a:{first.type},b:{second.type}]", first.size * second.size, tests)


def admitted(seed):
    """A model in which `inputs` has no failing input but for errors in its preconditions, and
    `bound` and `picked` go through the same type in a binder."""
    chance = random.Random(seed)
    shape = _RELATED if seed % 5 == 0 else _shape(chance, 100, 2)

    def test(value="g"):
        found = f"({chance.choice(shape.tests).replace('@', value)})"
        return f"(x = 1 ∨ {found})" if chance.random() < 0.15 else found

    def tests():
        chosen = [test() if chance.random() < 0.75 else "fits(g,x,y)" for _ in range(3)]
        return " ∧ ".join(chosen[: chance.randint(1, 3)])

    binder = chance.choice(_BINDERS).format(tests=tests(), other=test())
    pinned = f"requires x = {chance.randrange(3)} ∧ y = {chance.randrange(2)};"
    order = chance.choice(["x:I, g:T, y:B", "x:I, y:B, g:T"])
    return f"""{PRELUDE}
type T = {shape.type};
pred fits(h:T, x:I, y:B) ⇔ {test("h")} ∧ {test("h")} ∧ (∃pad:ℕ[99]. pad⋅x = 0);
theorem inputs({order}) requires x ≠ {chance.choice([0, 0, 1, 3])}; requires {tests()}; ⇔ ⊤;
theorem bound(x:I, y:B) {pinned} ⇔ {binder};
theorem negated(x:I, y:B) {pinned} ⇔ ¬({binder});
proc picked(x:I, y:B): () {pinned} {{ choose g:T with {tests()} then assert {test()}; else ; }}
"""
