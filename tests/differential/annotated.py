"""Random annotated operations over tiny types, for comparing runs with their conditions.

Clauses are drawn from shapes that are often true, and that often call procedures or the operation
itself. The procedures of the prelude promise less than they do.
"""

import itertools
from typing import NamedTuple

CHOICE = "choose x:ℕ[1]"
PRELUDE = f"""type D = ℕ[2]; rectype(1) L = nil | cons(D,L);
val k = {CHOICE};
proc yes(n:D):Bool {{ return ⊤; }}
proc odd(n:D):Bool ensures n = 1 ⇒ result; {{ return n = 1; }}
proc same(n:D):D ensures result ≥ n; {{ return n; }}
fun above(n:D):D ensures result ≥ n;
fun viaSame(n:D):D = same(n);
proc share(n:D, m:D):D requires n > m; ensures result = 2/n; {{ return 2/n; }}
theorem small(n:D) requires n ≠ 1; ⇔ n%2 = 0;
fun plusK(n:D):D = (n+k)%3;
"""
# A condition has a measure twice, for two states, and so binds its variables twice.
_LET, _LET_LEFT = "let z = 2⋅x in z-x", "let z = 2⋅x in n+x-z"


class _Theme(NamedTuple):
    """The first operation of a candidate. Each theme is a method that takes its name, and that of
    the next operation in its cycle."""

    kind: str
    clauses: list[str]
    value: str | None  # None if it has no body
    measure: str = "n"  # for the other operations of its cycle


class Annotated:
    """Each operation takes one `D` and gives a `D`. It may use what has been `accept`ed."""

    def __init__(self, random):
        self._random = random
        self._numbers = itertools.count()
        self._functions = ["same", "same", "above", "viaSame", "plusK"]
        self._subtypes = []
        self._latest = []
        self._new_subtypes = []

    def candidate(self):
        """The text of one operation, or of several that call each other.

        The checker rejects a few, whose subtype turns out to depend on a choice.
        """
        themes = {
            self._plain: [1] * 5,
            self._requires_a_result: [1] * 4,
            self._self_promise: [1] * 3,
            self._modular: [1] * 3,
            self._partial: [1] * 4,
            self._recursive: [1, 1, 2, 3, 5],
            self._calls_on_entry: [1, 2, 5, 5],
            self._promise_about_caller: [2, 2, 2],
        }
        theme, size = self._pick(*((one, size) for one in themes for size in themes[one]))
        self._latest = names = [self._fresh("f") for _ in range(size)]
        self._new_subtypes = []
        subtypes = [self._subtype(names[0])] if self._chance(0.12) else []
        kind, clauses, value, measure = theme(names[0], names[1 % size])
        if self._chance(0.7 if theme == self._plain else 0.1):
            clauses.insert(0, f"requires {self._formula(['n'], 2)};")
        forward = [f"fun {name}(n:D):D;" for name in names[1:]]
        heading = f"{kind} {names[0]}(n:D):D"
        if value is None:
            body = ""
        else:
            body = f"= {value};" if kind == "fun" else self._procedure_body(value)
        lines = [heading + (";" if kind == "fun" else ""), *forward, *subtypes]
        lines.append(f"{heading} {' '.join(clauses)} {body}")
        for index in range(1, size):
            # The other members of a cycle pass their argument on, and decrease only their rank.
            unmeasured = size < 4 and self._chance(0.3)
            clause = "" if unmeasured else f"decreases {measure}, {size - index};"
            lines.append(f"fun {names[index]}(n:D):D {clause} = {names[(index + 1) % size]}(n);")
        return "\n".join(lines) + "\n"

    def caller(self):
        """The text of a function that calls the latest candidate, and claims nothing of it."""
        test = f"{self._latest[0]}(n) ≥ {self._pick('0', '0', 'n')}"
        clause = self._pick(test, test, f"n = 0 ∨ {test}", f"{self._formula(['n'], 1)} ∧ {test}")
        if self._chance(0.3):  # or it claims what it requires, or nearly that
            clause = f"{self._formula(['n'], 1)} ∧ n ≤ {self._constant()}"
            again = self._pick(clause, clause.replace("≤", "<"))
            return f"fun {self._fresh('c')}(n:D):D requires {clause}; ensures {again}; = n;\n"
        return f"fun {self._fresh('c')}(n:D):D requires {clause}; ensures result = n; = n;\n"

    def theorem(self):
        """The text of a theorem about what has been accepted."""
        formula = self._formula(["n"], 1)
        formula = self._pick(formula, f"{formula} ∨ {self._term(['n'], 1)} ≥ 0", "same(n) ≥ n")
        return f"theorem {self._fresh('t')}(n:D) ⇔ {formula};\n"

    def accept(self):
        """Lets later candidates use what the latest one declares."""
        self._functions += self._latest
        self._subtypes += self._new_subtypes

    def _subtype(self, own):
        """A subtype whose condition calls an earlier operation, or the one that comes next."""
        name, callee = self._fresh("S"), self._pick("same", self._functions[-1], own)
        self._new_subtypes.append(name)
        tests = f"check {callee} with {{value}}", f"{callee}(value-1) ≠ 1", "2/(2-value) > 0"
        return f"type {name} = D with value = 0 ∨ ({self._pick(*tests, 'odd(value)')});"

    def _type(self):
        return self._pick("D", *self._subtypes, *self._new_subtypes * 3)

    def specification(self):
        """A function and a theorem whose clauses read `k`, and never stop with an error."""

        def formula(*names):
            terms = [*names, *names, "k", "k", "0", "1", f"plusK({names[0]})", "(choose c:ℕ[1])"]
            left, right = self._pick(*terms), self._pick(*terms)
            return f"{left} {self._pick(*'=≠<≤≤')} {right}"

        return f"""fun f(n:D):D requires {formula("n")}; ensures {formula("result", "n")}; = n;
          theorem t(n:D) requires {formula("n")}; ⇔ {formula("n")} ⇒ ⊤;"""

    def _pick(self, *options):
        return self._random.choice(options)

    def _chance(self, probability):
        return self._random.random() < probability

    def _fresh(self, prefix="v"):
        return f"{prefix}{next(self._numbers)}"

    def _constant(self):
        return self._pick("0", "1", "2")

    def _kind(self):
        return self._pick("fun", "fun", "proc")

    def _plain(self, name, following):
        kind, value = self._kind(), self._term(["n"], self._pick(0, 0, 1, 2))
        is_bodiless = kind == "fun" and self._chance(0.15)
        return _Theme(kind, [f"ensures {self._promise(value)};"], None if is_bodiless else value)

    def partial_promise(self):
        """The text of a function whose postcondition has no value for one result."""
        value = self._pick("n", self._constant(), self._constant())
        promise = f"2/(result-{self._constant()}) < 3 ∧ result {self._pick(*'=≥')} {value}"
        return f"fun {self._fresh('f')}(n:D):D ensures {promise}; = {value};\n"

    def _partial(self, name, following):
        """A function that fails, or never ends, for one argument."""
        trouble = self._pick("2/(n-n)", "n+3", f"{name}(n)")
        return _Theme("fun", [], f"(if n = {self._constant()} then {trouble} else n)")

    def _requires_a_result(self, name, following):
        """A precondition on what a recent operation gives, which its contract may leave open."""
        call = f"{self._pick(*self._functions[-2:], self._functions[-1])}(n)"
        test = f"{call} {self._pick(*'==≤≥')} {self._pick('n', 'n', self._constant())}"
        clauses = [f"requires {test};", f"ensures result {self._pick(*'=≠')} {self._constant()};"]
        return _Theme("fun", clauses, "n")

    def _self_promise(self, name, following):
        """A postcondition that calls its own operation, with a variable that it binds."""
        v, value = self._fresh(), self._pick("n", "n", "2-n", self._term(["n"], 0))
        about_call = f"{name}({v}) {self._pick(*'==≠<≤')} {self._pick('result', 'n', '0', '1', v)}"
        both = f"result = {value} ∧ (n < 2 ∨ {about_call})"
        promise = self._pick(
            f"let {v} = n/2 in {both}",
            f"∀{v}:D. ({v} = n ⇒ result = {value}) ∧ ({v} < n ⇒ {about_call})",
            f"match L!cons(n/2,L!nil) with {{ cons({v}:D,r:L) -> {both}; }}",
        )
        return _Theme(self._kind(), ["decreases n;", f"ensures {promise};"], value)

    def _modular(self, name, following):
        value = self._term(["n"], 1)
        promise = self._pick(self._promise(value), f"result > {self._term(['n'], 0)}")
        value = self._pick(value, f"{name}(n)", self._recursion(name, value))
        return _Theme(self._kind(), ["modular;", f"ensures {promise};"], value)

    def _recursive(self, name, following):
        exception = f"(if n = {self._constant()} then {self._constant()} else n)"
        measure = self._pick(*"nnnn", "2-n", "n+k", "same(n)", "n+(choose c:ℕ[1])", exception)
        clauses = [f"decreases {measure}, 0;", f"ensures {self._promise('n')};"]
        value = self._recursion(following, self._term(["n"], self._pick(0, 1)))
        return _Theme(self._kind(), clauses, value, measure)

    def _calls_on_entry(self, name, following):
        """A precondition or a measure that calls the operation, for one argument with another."""
        call = f"{self._pick(name, following)}({self._pick('0', '0', '2')})"
        measure = self._pick("n", "(if n = 0 then 2 else n)", "(if n = 0 then 1 else n)")
        clauses = self._pick(
            [f"requires n ≠ 1 ∨ {call} ≥ 0;", f"decreases {measure}, 0;"],
            [f"decreases {measure} + (if n = 1 then 0⋅{call} else 0), 0;"],
            # A condition has this measure for its own argument, and so binds `z` inside itself.
            [f"decreases {name}(let z = n+1 in (n+z)%3), 0;", "ensures result = n;"],
        )
        return _Theme(self._kind(), clauses, f"(if n = 2 then {following}(1) else 0)", measure)

    def _promise_about_caller(self, name, following):
        """A procedure whose postcondition calls a function that calls the procedure."""
        promise = f"ensures n = 0 ∨ {following}(n-1) {self._pick('≥ 0', '≥ 0', '≤ result')};"
        return _Theme("proc", ["decreases n, 0;", promise], self._pick("n", "n", "0", "2-n"))

    def _recursion(self, callee, base):
        step = self._pick("n-1", "n-1", "n/2", "0", "n", "same(n-1)", "(choose c:D with c < n)")
        return f"(if n = 0 then {base} else {callee}({step}))"

    def _promise(self, value):
        return self._pick(
            f"result = {value}",
            f"result {self._pick(*'≤≥≠')} {self._term(['n'], 0)}",
            f"result = {self._constant()}",
            "result ≥ 0",
            self._formula(["result", "result", "n"], 2),
        )

    def _term(self, names, depth):
        if depth == 0:
            return self._pick(*names, *names, *names, "0", "1", "2", "k")
        a, b, v = self._term(names, depth - 1), self._term(names, 0), self._fresh()
        type = self._type()
        return self._pick(
            *[f"{self._pick(*self._functions)}({a})"] * 4,
            f"{self._functions[-1]}({a})",
            f"(({a}+{b})%3)",
            f"({a}/{b})",
            f"share({a},{b})",
            f"(if {b} = 1 then 0 else (assert {b} < {a} in 2/{b}))",
            f"(if {self._formula(names, depth - 1)} then {a} else {b})",
            f"(let {v} = {a} in ({v}+{v})/2)",
            f"(choose {v}:{type} with {v} ≤ {a})",
            f"(choose {v}:D with {self._formula([v], depth - 1)} in {v} else {b})",
            f"(max {v}:{type} with {self._formula([v, *names], depth - 1)}. {v})",
        )

    def _formula(self, names, depth):
        a, b = self._term(names, min(depth, 1)), self._term(names, 0)
        name = self._pick(*names)
        atoms = [
            f"{a} {self._pick(*'=≠<≤≥')} {b}",
            self._pick(f"yes({b})", f"odd({name})", f"small({name})"),
            f"{self._pick('same', *self._functions[-2:])}({name}) = {self._pick(name, b)}",
        ]
        if depth == 0 or self._chance(0.4):
            return self._pick(*atoms)
        v = self._fresh()
        p, q = self._formula(names, depth - 1), self._formula(names, 0)
        inner, type = self._formula([v, *names], depth - 1), self._type()
        return self._pick(
            *(f"({p} {connective} {q})" for connective in "∧∨⇒⇔"),
            f"(¬{p})",
            f"({self._pick(*'∀∃')}{v}:{type}. {inner})",
            f"({self._pick(*'∀∃')}{v}:D with {inner}. {q})",
            f"(let {v} = {a} in {inner})",
            f"(if {q} then {p} else {self._pick(*atoms)})",
            f"(check {self._pick(*self._functions)} with {{{b}}})",
        )

    def _procedure_body(self, value):
        commands = [self._command(2) for _ in range(self._pick(0, 0, 1, 1, 2))]
        result = self._pick(value, value, "x") if commands else value
        return f"{{ var x:D ≔ n; {' '.join(commands)} return {result}; }}"

    def _command(self, depth):
        names, v = ["n", "x"], self._fresh()
        if depth == 0 or self._chance(0.25):
            return self._pick(
                f"x ≔ {self._term(names, 1)};",
                f"x ≔ {self._term(names, 0)};",
                f"assert {self._formula(names, 1)};",
                f"check {self._pick(*self._functions)};",
                f"{{ val {v}:{self._type()} ≔ x; }}",
                f"{{ var {v}:D; if {self._formula(names, 0)} then {v} ≔ n; x ≔ {v}; }}",
            )
        inner = self._command(depth - 1)
        invariant = f"invariant {self._pick('x ≥ old_x', 'x ≤ n', self._formula(names, 1))};"
        return self._pick(
            f"if {self._formula(names, 1)} then {inner} else {self._command(0)}",
            f"choose {v}:D with {self._formula([v, *names], 0)} then x ≔ {v}; else {inner}",
            f"while x > 0 do {invariant} decreases {self._pick('x', _LET, 'same(x)')}; x ≔ x-1;",
            f"while x < n do {invariant} decreases {_LET_LEFT}; {{ {inner} x ≔ n; }}",
            f"for {v}:D with {self._formula([v], 0)} do {invariant} {inner}",
            f"for {v}∈1..x do invariant {self._pick('x', '|forSet|')} ≤ old_x; {inner}",
            f"choose {v}:D with {v} < x do {invariant} decreases {_LET}; x ≔ {v};",
        )
