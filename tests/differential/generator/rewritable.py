"""Small models with a goal `t`, each around a form that evaluation rewrites, or a near miss."""


def _often(chance, usual, *others):
    return usual if chance.random() < 0.6 else chance.choice(others)


def _orders(chance):
    step = _often(
        chance,
        chance.choice(["n ≔ n+x;", "a[x] ≔ a[x]+1; n ≔ n+1;", "if x > 0 then n ≔ n+x+x;"]),
        *("n ≔ x;", "n ≔ (2⋅n+x)%5;", "a[x] ≔ a[0]+1;", "n ≔ n+choose y:D with y ≤ x;"),
    )
    invariants = ["n ≠ 2", "n ≠ 1", "n > 0 ∨ s ≠ {1}", "a[1] ≤ a[0]", "n ≠ 2 ∨ 0 ∈ r", "n ≤ 4"]
    removal = _often(chance, "r ≔ r\\{x};", "r ≔ r\\{x,1};", "r ≔ r\\{x}; r ≔ r\\{2};")
    measure = _often(chance, "decreases |r|;", "", "decreases |s|;", "decreases 5-n;")
    match chance.randrange(4):
        case 0:
            invariants += ["n = ∑y∈forSet. y", "forSet ≠ {0,2}"]
            loop = f"for x∈s do invariant {chance.choice(invariants)}; {{ {step} }}"
        case 1:
            loop = f"choose x∈r do {measure} {{ {step} {removal} }}"
        case 2:
            invariant = chance.choice([*invariants, "chooseSet ≠ {2}"])
            loop = f"choose x∈r do invariant {invariant}; {measure} {{ {removal} {step} }}"
        case _:
            more = chance.choice(["r ≠ ∅[D]", "|r| > 0", "|r| > 1", "r ≠ {1}"])
            annotations = f"invariant {chance.choice(invariants)}; {measure}"
            loop = f"while {more} do {annotations} {{ choose x∈r; {step} {removal} }}"
    return f"""type D = ℕ[2];
    proc t(s:Set[D]): ℕ[5] ensures result ≠ {chance.randrange(1, 6)}; {{
      var n:ℕ[5] ≔ 0; var r:Set[D] ≔ s; var a:Array[3,D] ≔ Array[3,D](0);
      {loop}
      return n;
    }}"""


def _cells(chance):
    cell = _often(chance, "(x+i)%3", "x+i", "2/(x+i)", "y[0]", "choose z:D with z ≤ i", "x-i")
    vector = _often(
        chance,
        f"∀i:I. y[i] = ({cell})",
        *(f"∀i:I. ({cell}) = y[i]", f"∀i:ℕ[0]. y[i] = ({cell})", f"∀i:I. y[1-i] = ({cell})"),
        *(f"∀i:I with i < x. y[i] = ({cell})", f"(∀i:I. y[i] = ({cell})) ∧ y[0] < y[1]"),
    )
    matrix = _often(
        chance,
        chance.choice(["∀i:I, j:I. m[i][j] = (x⋅i+j)%2", "∀i:I. ∀j:I. m[j][i] = i⋅x"]),
        *("∀i:I. m[i][i] = x%2", "∀i:I, j:I. m[i][0] = j⋅x", "∀i:I. m[i] = Array[2,I](i⋅x%2)"),
    )
    claim = chance.choice(
        [
            *[f"let v = choose y:Array[2,D] with {vector} in v[1] ≠ {chance.randrange(3)}"] * 2,
            f"let v = choose m:Array[2,Array[2,I]] with {matrix} in v[0][1] ≥ v[1][0]",
        ]
    )
    return f"type D = ℕ[2]; type I = ℕ[1]; theorem t(x:ℕ[3]) ⇔ {claim};"


def _residues(chance):
    terms = ["(x+2)^(y+70)", "x^(30⋅y)", "(x-1)^(40⋅y)", "(x+5)^(30⋅y-30)", "(8⋅y+x-1)!", "x"]
    dividend = _often(chance, "{}", "{}⋅{}", "{}+{}", "{}-{}", "{}⋅({}-9)")
    dividend = dividend.format(chance.choice(terms[:-1]), chance.choice(terms))
    divisor = chance.choice(["7", "x+y", "y-2", "x+29", "2147483647"])
    if chance.random() < 0.3:
        difference = f"{chance.choice(terms)}-{chance.choice([*terms, '(y-2)'])}"
        test = chance.choice(["= 0", "≠ 0", "≠ 1"])
        return f"theorem t(x:ℕ[3], y:ℕ[3]) ⇔ ({difference}) % ({divisor}) {test};"
    return f"theorem t(x:ℕ[3], y:ℕ[3]) ⇔ (({dividend}) % ({divisor})) % 3 ≠ {chance.randrange(2)};"


def _matchings(chance):
    injective = chance.choice(
        [
            *("∀i:I, j:I. i < j ⇒ p[i] ≠ p[j]", "∀i:I, j:I with i ≠ j. p[j] ≠ p[i]"),
            *("∀i:I, j:I. p[i] = p[j] ⇒ i = j", "∀i:I, j:I. i > j ⇒ p[i] ≠ p[j]"),
            *("∀i:I, j:I. i ≤ j ⇒ p[i] ≠ p[j]", "∀i:I, j:ℕ[0]. i < j ⇒ p[i] ≠ p[j]"),
            "∀i:I, j:I. i < j ⇒ p[i] < p[j]",
        ]
    )
    matching = _often(
        chance,
        chance.choice(["∀i:I. b[i] = a[p[i]]", "∀i:I. a[p[i]]⋅4 = b[i]⋅3+1"]),
        *("∀i:I. b[i] = a[p[i]]⋅i", "∀i:ℕ[0]. b[i] = a[p[i]]", "∀i:I. b[i] = 1/a[p[i]]"),
    )
    return f"""type I = ℕ[1]; type J = ℕ[{chance.choice([1, 1, 2])}];
    theorem t(a:Map[J,I], b:Map[I,I]) ⇔
      {chance.choice(["", "¬"])}(∃p:Map[I,J]. ({injective}) ∧ ({matching}));"""


def _relations(chance):
    def move():
        x = _often(chance, "u.x = (s.x+i)%3", "u.x = s.x+i", "u.x ≥ s.x", "u.x = u.y", "s.y = u.x")
        y = _often(chance, "u.y = s.y", "u.y = i", "u.y = 2/s.x", "u.y = s.x-1")
        called = ("jump(s,u)", "square(u.x,s.x) ∧ square(u.y,s.y)", f"square(u.y,i) ∧ {x}")
        return _often(chance, f"{x} ∧ {y}", f"s.x < i ∧ {y} ∧ {x}", "u = s", *called)

    cases = _often(chance, "({}) ∨ ({})", "if s.y = i then {} else {}").format(move(), move())
    claim = chance.choice(
        [
            f"|{{u | u:S with next(s,u)}}| ≠ {chance.randrange(1, 4)}",
            "∀u:S. next(s,u) ⇒ u.x+u.y ≠ 3",
            "(choose u:S with next(s,u)).x ≠ 1",
        ]
    )
    return f"""type D = ℕ[2]; type S = Record[x:D, y:D];
    pred jump(s:S, u:S) ⇔ let z = s.x⋅s.y in u.x = z ∧ u.y = s.x;
    pred square(p:D, q:D) ⇔ p = (let z = q+1 in z⋅z%3) ∧ ∃k:ℕ[30]. k+k ≥ q; // too costly to inline
    pred next(s:S, u:S) ⇔ ∃i{chance.choice([":ℕ[1]", "∈0..s.x", "∈0..u.x"])}. {cases};
    theorem t(s:S) ⇔ {claim};"""


def _equations(chance):
    def known():
        usual = chance.choice(["x", "y", "x+y", "x⋅y", "1", "2", "-3", "0"])
        rare = ["2/x", "v", "choose z∈{x,1}", "∑k:ℕ[2]. k⋅y", f"x⋅2^{chance.choice([30, 62, 127])}"]
        return f"({_often(chance, usual, usual, *rare)})"

    side = chance.choice(["v", "{0}⋅v", "v⋅{0}", "{0}⋅(v+1)"]).format(known())
    for _ in range(chance.randrange(3)):
        side = chance.choice(["-({0})", "{0}+{1}", "{1}+{0}", "{0}-{1}", "{1}-({0})"]).format(
            side, known()
        )
    relation = _often(chance, "=", "=", "≠", "≤")
    test = f" {relation} ".join(chance.sample([side, known()], 2))
    shapes = ["{}", "{}", "v > x ∧ {}", "v⋅x ≠ 0 ∧ {}", "{} ∧ v ≠ y", "3/(v+3) < 2 ∧ {}"]
    shapes.append("v⋅x ≠ 0 ∧ {}+2/x")
    test = chance.choice(shapes).format(test)
    binder = _often(chance, "v:ℤ[-4,4]", "v:ℕ[3]", "v∈(-2..x+2)", "v:Even", "v∈{-2,x,3}")
    claim = _often(
        chance,
        chance.choice(["∃{}. {}", "¬∃{}. {}", "(∑{} with {}. v+5)%3 ≠ 0"]),
        *("(#{} with {}) = 1", "(min {} with {}. v) < 1", "|{{v%3 | {} with {}}}| = 1"),
        "choose {} with {} in v > 0 else x > 0",
    ).format(binder, test)
    return f"type Even = ℤ[-4,4] with value%2 = 0; theorem t(x:ℤ[-2,2], y:ℤ[-2,2]) ⇔ {claim};"


def _clauses(chance):
    choosing = chance.choice(["(choose z:D with z ≤ x) < 2", "(choose z:D with z ≥ y) > x"])
    tests = [choosing, *chance.sample(["x < y", "x > 0", "3/(3-y) > 0", "2/(x-2) ≠ 1", "y ≠ 1"], 2)]
    chance.shuffle(tests)
    return f"type D = ℕ[3]; theorem t(x:D, y:D) requires {' ∧ '.join(tests)}; ⇔ x+y ≠ 3;"


_GUARDED_USES = {  # each with the comparisons that prove its check, or just fail to
    "a[x-1] = 0": [("x", "0"), ("x", "1"), ("x+1", "y")],
    "a[y] = 0": [("y", "3"), ("y", "x+1"), ("y-1", "3")],
    "a[x+1] = 0": [("x", "y"), ("x", "3"), ("x+1", "y")],
    "6/x > 1": [("x", "0"), ("x", "y")],
    "f(y-x)": [("x", "y"), ("x+1", "y"), ("x", "y+2")],
    "g(x)": [("x", "0"), ("x", "1"), ("x", "y")],
}


def _guards(chance):
    use, comparisons = chance.choice([*_GUARDED_USES.items()])

    def guard():
        left, right = chance.choice(comparisons)
        return f"{left} {chance.choice('<≤>≥≠=')} {right}"

    shape = chance.choice(
        [
            *("{0} ∧ {1} ⇒ {2}", "{0} ∨ {2}", "if {0} then {2} else ⊤", "if {0} then ⊤ else {2}"),
            *("({0} ∨ {1}) ⇒ {2}", "{2} ∨ {0}", "∀k:D with {0}. {2} ∨ k > 0", "({0} ⇒ {1}) ∧ {2}"),
        ]
    )
    guards = guard(), guard()
    if chance.random() < 0.25:  # where the guard is false, machine code has no proper set to read
        use = chance.choice(["x ∈ lists[y].s", "|lists[x].s| = 2", "lists[y].s ⊆ {1,3000}"])
    return f"""type D = ℕ[3]; val a = Array[3,D](0);
    type R = Record[n:ℕ[1000], s:Set[ℕ[3000]]]; val lists = Array[3,R](⟨n:999, s:{{1,3000}}⟩);
    pred f(z:D) ⇔ z < 3; pred g(z:D) requires z > 0; ⇔ a[z-1] = 0;
    theorem t(x:D, y:D) ⇔ {shape.format(*guards, use)};"""


def _unbuilt_sets(chance):
    def end():
        return _often(chance, chance.choice(["x", "y", "1", "x+y"]), "2/x", "choose z∈{x,y}", "-1")

    def interval():
        return _often(chance, f"(({end()})..({end()}))", f"{{{end()}, 0}}")

    def subsets():
        sizes = (f"({end()})" for _ in range(chance.randrange(3)))
        return f"Set({', '.join([interval(), *sizes])})"

    def size():
        whole = chance.choice([interval(), subsets(), f"{subsets()}×{interval()}"])
        return f"|{whole}| % 3 ≠ {chance.randrange(3)}"

    claim = chance.choice(
        [
            *(size(), size(), f"{interval()} ⊆ {interval()}", f"{interval()} ∈ {subsets()}"),
            f"⟨{end()}, {interval()}⟩ ∈ {interval()}×{subsets()}",
        ]
    )
    return f"theorem t(x:ℤ[-1,2], y:ℤ[-1,2]) ⇔ {claim};"


def _states(chance):
    def step():
        value = chance.choice(
            [
                *("near(n)", "near(m)", "near((n+m)%4)", "near(near(n))", "walk(n)"),
                *("choose y:D with y = m ∨ y = 2", "choose y:D with y+1 = n ∨ y = n+1"),
                *("(near(m)+n)%4", "let z = near(m) in near((z+n)%4)"),
            ]
        )
        forms = ["n ≔ {};", "n ≔ {};", "m ≔ {};", "if n < 2 then {{ m ≔ n; n ≔ {}; }}"]
        forms += ["{{ n ≔ {}; m ≔ (m+n)%4; }}", "for var i:D ≔ 0; i < 2; i ≔ i+1 do n ≔ {};"]
        return chance.choice(forms).format(value)

    return f"""type D = ℕ[3];
    fun near(a:D): D requires a ≠ 9; = choose y:D with y = a ∨ y = a+1;
    proc walk(a:D): D {{ var n:D ≔ a; n ≔ near(n); return n; }}
    proc t(a:D, b:D): D ensures result ≠ {chance.randrange(4)}; {{
      var n:D ≔ a; var m:D ≔ b;
      {step()} {chance.choice(["", step()])}
      return {_often(chance, "n", "m", "(n+m)%4")};
    }}"""


FORMS = {
    "orders": _orders,
    "cells": _cells,
    "residues": _residues,
    "matchings": _matchings,
    "relations": _relations,
    "equations": _equations,
    "clauses": _clauses,
    "guards": _guards,
    "unbuilt sets": _unbuilt_sets,
    "states": _states,
}
