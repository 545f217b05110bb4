"""Random procedures that use every kind of command, and mostly run into something."""

import itertools

PRELUDE = """type D = ℕ[2]; type A = Array[2,D]; rectype(1) L = nil | cons(D,L);
fun half(v:D):D requires v ≠ 1; = v/2;
fun atLeast(v:D):D ensures result ≥ v; modular; = v;
"""


class Programs:
    def __init__(self, random, loops):
        self._random = random
        self._loops = loops
        self._numbers = itertools.count()

    def procedure(self):
        names = ["n", "x", "y"]
        body = " ".join(self._command(names, 3) for _ in range(self._random.randint(1, 3)))
        promise = self._pick("⊤", "result ≤ n", "result ≥ n", "result > 0", "result < 2")
        return f"""{PRELUDE} proc p(n:D, l:L):D ensures {promise};
          {{ var x:D ≔ n; var y:D ≔ 1; var u:D; var a:A ≔ Array[2,D](n); {body} return x; }}"""

    def _pick(self, *options):
        return self._random.choice(options)

    def _fresh(self):
        return f"v{next(self._numbers)}"

    def _term(self, names, depth=1):
        if depth == 0 or self._random.random() < 0.5:
            return self._pick(*names, *names, *names, "0", "1", "2", "u" if depth else "0")
        a, b, v = self._term(names, depth - 1), self._term(names, depth - 1), self._fresh()
        return self._pick(
            f"({a}+{b})%3",
            f"({a}+{b})/2",
            f"({a}+1)",
            f"{a}/{b}",
            f"a[{a}]",
            f"a[{a}%2]",
            f"half({a})",
            f"atLeast({a})",
            f"(if {self._test(names, 0)} then {a} else {b}-1)",
            f"(choose {v}:D with {v} ≥ {a})",
            f"(choose {v}:D with {v} < {a} in {v}+1 else {b})",
            f"(min {v}:D with {v} ≠ {a} ∧ {v} ≥ {b}. {v})",
            f"(match l with {{ cons({v}:D,r:L) -> {v}; nil -> {a}; }})",
        )

    def _test(self, names, depth=1):
        test = f"{self._term(names, depth)} {self._pick(*'=≠<≤≤')} {self._term(names, depth)}"
        if depth and self._random.random() < 0.3:
            return f"({self._test(names, 0)} {self._pick(*'∧∨⇒')} {test})"
        return test

    def _command(self, names, depth):
        if depth == 0 or self._random.random() < 0.3:
            value = self._term(names)
            return self._pick(
                *(f"{target} ≔ {value};" for target in ("x", "x", "y", "y", "u", "a[x%2]")),
                f"assert {self._test(names)} ∨ {self._test(names, 0)};",
            )
        v = self._fresh()
        first, second = (self._command(names, depth - 1) for _ in range(2))
        inner, test = self._command([*names, v], depth - 1), self._test(names)
        forms = [
            f"{{ {first} {second} }}",
            f"{{ val {v} ≔ {self._term(names)}; {inner} {second} }}",
            f"{{ choose {v}:D with {v} ≤ x; {inner} }}",
            f"{{ if {test} then {first} }}",
            f"if {test} then {first} else {second}",
            f"choose {v}:D with {v} > y then {inner} else {second}",
            f"match l with {{ nil -> {first} cons({v}:D,r{v}:L) -> {inner} }}",
        ]
        return self._pick(*forms, *(self._loop_forms(names, v, first, inner) * self._loops))

    def _loop_forms(self, names, v, body, inner):
        spec = self._pick("", f"invariant {self._test(names)};", "invariant x ≥ old_x;")
        measure = self._pick("2-y", "2-y", "x, 2-y", self._term(names))
        return [
            f"while y < n do {spec} decreases {measure}; {{ y ≔ y+1; {body} }}",
            f"do {spec} decreases {measure}; {{ {body} y ≔ (y+1)%3; }} while y < 2;",
            f"for {v}:D with {v} ≤ x do {spec} invariant |forSet| ≤ n+1; {inner}",
            f"choose {v}:D with {v} > y do {spec} decreases {measure}; {{ {inner} y ≔ {v}; }}",
        ]
