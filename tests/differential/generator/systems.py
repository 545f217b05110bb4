"""Random transition systems with few states, and random temporal properties of them.

In a form, `«kind»` is a random text of that kind, and `«own-kind»` one of a state variable.
Forms are listed with ` § ` between them.
"""

import re

_PRELUDE = """type D = ℕ[2];
type Even = ℕ[4] with value%2 = 0;
type Wide = ℕ[5000];
enumtype Light = red | green;
val c = choose v:ℕ[1];
val d = choose v:D with v > c;
fun half(n:Even): D = n/2;
fun down(n:D): D requires n > 0; = n-1;
fun steps(n:D): D decreases n; = if n = 0 then 0 else 1+steps(n-1);
fun other(n:D): D ensures result ≠ n;
proc swapped(n:D): D ensures result+n = 2; { return 2-n; }
proc vague(n:D): D { var r:D ≔ n; while r > 1 do r ≔ r-1; return r; }
theorem low(n:D) ⇔ n < 2;
"""
# For each variable: its type, initial values, numbers and formulas that read it, and assignments.
_VARIABLES = {
    "x": (
        "D",
        "0 § 1 § choose v:ℕ[1] § c",
        "x § 2-x",
        "x ≠ «n» § x < «n»",
        "x ≔ «n» § x ≔ (x+1)%3",
    ),
    "y": ("D", "0 § 2 § d", "y § steps(y)", "y ≠ «n» § y ≥ «n»", "y ≔ «n» § y ≔ (y+2)%3"),
    "m": ("ℕ[6]", "0 § 5", "m%3 § m/3", "m ≠ 4 § m > «n»", "m ≔ (m+1)%7 § m ≔ (2⋅m+«n»)%7"),
    "b": ("Bool", "⊥ § ⊤", "(if b then 1 else 0)", "b § ¬b", "b ≔ ¬b § b ≔ «f»"),
    "s": ("Set[ℕ[1]]", "∅[D] § {0}", "|s|", "«n» ∉ s", "s ≔ s ∪ {|s|%2} § s ≔ s \\ {«n»}"),
    "a": ("Array[2,ℕ[1]]", "Array[2,D](0)", "a[«n»%2]", "a[0] = a[1]", "a[«n»%2] ≔ 1-a[0]"),
    "e": ("Even", "0 § 4", "half(e)", "e < 4", "e ≔ 2⋅(«n») § e ≔ (e+2)%6"),
    "l": ("Light", "Light!red", "1", "l = Light!red", "l ≔ Light!green § l ≔ Light!red"),
    "r": ("Record[u:ℤ[-1,0],v:Bool]", "⟨u:0,v:⊤⟩", "(r.u+1)", "r.v", "r.u ≔ -1-r.u § r.v ≔ «f»"),
    "w": ("Set[Wide]", "∅[Wide]", "|w|", "4999 ∉ w", "w ≔ w ∪ {4999-|w|%2} § w ≔ w \\ {4999}"),
}
_FORMS = {
    "n": "0 § 1 § 2 § «own-n» § «own-n» § «own-n» § «own-n» § («n»+«n»)%3 § swapped(«n») § "
    "vague(«n»)",
    "f": "«own-f» § «own-f» § «own-f» § («f» ∧ «f») § («f» ∨ «f») § («f» ∨ «f») § ¬(«f») § "
    "«n» ≠ «n» § (∃q:D. q > «n») § (let z = «n» in z⋅z = z)",
    "c": "«own-c»; § «own-c»; § «own-c»; § «own-c»; «own-c»; § if «f» then «own-c»; § "
    "if «f» then «own-c»; else «own-c»; § choose k:ℕ[1]; if k = 0 then «own-c»; else «own-c»; § "
    "for var i:D ≔ 0; i < «n»%2+1; i ≔ i+1 do decreases 2-i; «own-c»; § for k∈{0,1} do «own-c»;",
    "t": "⟦ «f» ⟧ § ⟦ «f» ⟧ § □«t» § ◇«t» § ○«t» § ¬«t» § □◇«t» § ◇□«t» § □(«t» ⇒ ◇«t») § "
    "(«t» U «t») § («t» W «t») § («t» ∧ «t») § («t» ∨ «t») § («t» ⇒ «t») § («t» ⇔ «t») § "
    "(∀j:ℕ[1]. □◇⟦ «n» = j ⟧ ∨ «t») § (∃j∈{0,2}. «t» U ⟦ «n» = j ⟧)",
}
_LEAVES = {"n": "0 § 1 § 2", "f": "«own-f»", "c": "«own-c»;", "t": "⟦ «own-f» ⟧"}
_PARTIAL = {
    "n": "down(«n») § («n»+«n») § 2/(«n») § c",
    "f": "low(«n») § 1/(«n») = 1 § (assert «f» in «f»)",
    "c": "assert «f»; § { choose k:D with k > «n»; } § other(«n»); § while «f» do ;",
    "t": "⟦ 2/(«n») = 1 ⟧",
}
FAIRNESS = ("weak", "strong", "weak_some", "strong_some", "weak_all", "strong_all")


class _Writer:
    def __init__(self, random, names, partial):
        self._random, self._names, self._partial = random, names, partial
        self.parameter = None

    def _pick(self, forms):
        return self._random.choice(forms.split(" § "))

    def text(self, kind, depth):
        if kind.startswith("own-"):
            if kind == "own-n" and self.parameter and self._random.random() < 0.4:
                return self.parameter
            own = _VARIABLES[self._random.choice(self._names)]
            return self.filled(self._pick(own[2 + "nfc".index(kind[-1])]), depth - 1)
        if depth <= 0:
            is_variable = kind == "n" and depth > -2 and self._random.random() < 0.6
            return self.filled("«own-n»" if is_variable else self._pick(_LEAVES[kind]), depth)
        forms = _PARTIAL if self._random.random() < self._partial else _FORMS
        return self.filled(self._pick(forms[kind]), depth - 1)

    def filled(self, form, depth):
        return re.sub("«(.*?)»", lambda hole: self.text(hole[1], depth), form)

    def initial(self, name):
        return self._pick(_VARIABLES[name][1])


def system(random, variables=2, properties=0, partial=0.04):
    """The text of a model with a system `S`. Further parts can be put in place of `/*more*/`."""
    names = random.sample(list(_VARIABLES), variables)
    writer = _Writer(random, names, partial)
    late = names[-1] if random.random() < 0.25 else None
    lines = [
        f"var {name}:{_VARIABLES[name][0]}{'' if name == late else ' = ' + writer.initial(name)};"
        for name in names
    ]
    for _ in range(random.choice([1, 2]) if late else random.choice([0, 0, 1])):
        guard = random.choice(["", "", " with p > 0;", " with p > c+d;"])
        first = f"{late} ≔ {writer.initial(late)};" if late else ""
        first = f"if p > 0 then {first}" if first and random.random() < 5 * partial else first
        writer.parameter = "p"
        lines.append(f"init(p:D){guard} {{ {first} {writer.text('c', 0) * random.randrange(2)} }}")
    for index in range(random.choice([1, 2, 3, 3, 4, 5])):
        parameters = random.choice(["", "", "p:ℕ[1]", "p:D", "p:ℕ[1], o:Bool"])
        writer.parameter = "p" if parameters else None
        guard = f" with {writer.text('f', 1)};" if random.random() < 0.6 else ""
        if guard and parameters and index == 1:  # `p! fairness` looks like a constructor
            guard = guard.replace(";", " ∧ 0 < p!")
        fairness = f" fairness {random.choice(FAIRNESS)};" if random.random() < 0.7 else ""
        lines.append(f"action a{index}({parameters}){guard}{fairness} {{ {writer.text('c', 2)} }}")
    writer.parameter = None
    for _ in range(0 if properties else random.choice([0, 1, 1, 2])):
        lines.append(f"invariant {writer.text('f', 2)} ∨ {writer.text('f', 1)};")
    for _ in range(properties):
        formula = writer.text("t", random.choice([1, 2, 2, 3]))
        lines.append(f"ltl{random.choice(['', '[fairness]', '[fairness]'])} {formula};")
    return _PRELUDE + "shared system S\n{\n  " + "\n  ".join([*lines, "/*more*/"]) + "\n}\n"
