"""Random RISCAL models that are well-typed, as text. The same seed gives the same model."""

import random
import re

PRELUDE = """\
type I = ℤ[-2,3];
type K = ℕ[2];
type E = ℕ[6] with value%3 ≠ 1;
type S = Set[K];
type Z = Set[ℤ[-1,1]] with |value| ≤ 2;
type F = Set[Set[ℕ[1]]];
type T = Tuple[ℕ[1],ℤ[-1,0]];
type P = Set[T];
type R = Record[n:K, b:Bool];
type A = Array[3,ℤ[-1,1]];
type Odd = ℤ[-1,3] with value%2 ≠ 0;
type M = Map[Odd,Bool];
enumtype C = red | green | blue;
rectype(2) L = nil | cons(ℕ[1],L);
rectype(2) B = leaf | node(B,B) | tag(Odd);

fun key(x:ℤ[-99999,99999]): K = (if x < 0 then -x else x)%3;
fun above(k:K): ℕ[3] = choose y:ℕ[3] with y > k;
fun near(k:K): I requires k > 0; ensures result-k ≤ 1 ∧ k-result ≤ 1;
fun half(e:E): ℕ[3] ensures 2⋅result ≤ e; modular; = e/2;
fun length(l:L): K = match l with { nil -> 0; cons(x:ℕ[1], r:L) -> 1+length(r); };
fun mirror(b:B): B = match b with { node(l:B, r:B) -> B!node(mirror(r), mirror(l)); _ -> b; };
fun total(s:S): ℕ[3] decreases |s|;
= choose x∈s in x+total(s\\{x}) else 0;
fun gcd(a:ℕ[6], b:ℕ[6]): ℕ[6] decreases a+b;
= if a = 0 then b else if b = 0 then a else if a > b then gcd(a-b, b) else gcd(a, b-a);
pred covers(s:S, k:K) ⇔ ∀m:K with m < k. ∃n∈s. n ≥ m;
theorem small(k:K, i:I) requires i ≥ 0; ⇔ k+i < 5;
"""

# Each declared type's kind of expression, and some of its values.
TYPES = {
    "I": ("int", ["-2", "-1", "0", "1", "3"]),
    "K": ("int", ["0", "1", "2"]),
    "E": ("int", ["0", "2", "3", "6"]),
    "Bool": ("bool", ["⊤", "⊥"]),
    "S": ("set", ["∅[K]", "{0}", "{1,2}", "{0,2}", "0..2"]),
    "Z": ("set", ["∅[K]", "{-1}", "{-1,1}", "{0,1}"]),
    "F": ("family", ["∅[S]", "{∅[K]}", "{{0},{0,1}}", "{{1},{0}}"]),
    "T": ("pair", ["⟨0,0⟩", "⟨1,-1⟩", "⟨1,0⟩"]),
    "P": ("relation", ["∅[T]", "{⟨0,-1⟩}", "{⟨1,0⟩,⟨0,0⟩}"]),
    "R": ("record", ["⟨n:0,b:⊤⟩", "⟨n:2,b:⊥⟩"]),
    "A": ("array", ["Array[3,ℤ[-1,1]](0)", "Array[3,ℤ[-1,1]](1) with [1] = -1"]),
    "M": ("map", ["Map[Odd,Bool](⊥)", "Map[Odd,Bool](⊤) with [1] = ⊥"]),
    "C": ("colour", ["C!red", "C!green", "C!blue"]),
    "L": ("list", ["L!nil", "L!cons(1,L!nil)", "L!cons(0,L!cons(1,L!nil))"]),
    "B": ("tree", ["B!leaf", "B!tag(3)", "B!node(B!tag(-1),B!leaf)"]),
}
_SMALL = ["I", "K", "K", "E", "Bool", "S", "Z", "T", "R", "C", "L"]
_ELEMENTS = {"set": "int", "family": "set", "relation": "pair"}

# `«kind»` is an expression of that kind. `«binder»` binds variables for what follows it, as does
# `«new:kind»` for all but the next hole. `«a»` is one kind throughout the form, any kind.
# `«same»` is the kind being made. Forms after "partial" are the likelier to stop with an error.
_FORMS = {
    "bool": """¬«bool» ; «bool» ∧ «bool» ; «bool» ∨ «bool» ; «bool» ⇒ «bool» ; «bool» ⇔ «bool»
        ; «bool» ∧ «bool» ∧ «bool» ; «int» < «int» ; «int» ≤ «int» ; «int» > «int» ; «int» ≥ «int»
        ; «int» = «int» ; «a» = «a» ; «a» = «a» ; «a» ≠ «a» ; «int» ∈ «set» ; «set» ∈ «family»
        ; «pair» ∈ «relation» ; «a» ∈ {«a», «a»} ; «set» ⊆ «set» ; «family» ⊆ «family»
        ; «relation» ⊆ «relation» ; ∀«binder». «bool» ; ∃«binder». «bool» ; ∀«binder». «bool»
        ; ∃«binder». «bool» ; «record».b ; «map»[2⋅key(«int»)-1] ; covers({key(«int»)}, key(«int»))
        ; check small with {⟨«int», «int»⟩}
        partial «map»[«int»] ; covers(«set», «int») ; small(«int», «int»)""",
    "int": """«int» + «int» ; «int» - «int» ; «int» ⋅ «int» ; -«int» ; «int» / (2⋅«int»+1)
        ; «int» % (2⋅«int»+1) ; key(«int») ^ key(«int») ; 2 ^ key(«int») ; (key(«int»)+1)!
        ; key(«int»)-2 +..+ key(«int») ; key(«int»)-2 ⋅..⋅ key(«int») ; |«set»| ; |«family»|
        ; |«relation»| ; |{«a», «a», «a»}| ; #«binder» ; ∑«binder». «int» ; ∏«new:K». key(«int»)-1
        ; min «new:K». «int» ; max «new:E». «int» ; «array»[key(«int»)] ; «pair».1 ; «pair».2
        ; «record».n ; above(key(«int»)) ; near(1+key(«int»)/2) ; half(3⋅key(«int»))
        ; total(«set» ∩ (0..2)) ; gcd(2⋅key(«int»), 3⋅key(«int»)) ; 1000⋅key(«int»)
        partial «int» / «int» ; «int» % «int» ; («int»%4) ^ («int»%3) ; («int»%5)! ; «array»[«int»]
        ; min «binder». «int» ; max «binder». «int» ; near(«int») ; half(«int») ; length(«list»)
        ; total(«set»)""",
    "set": """{«int»} ; {«int», «int»} ; key(«int»)-1..key(«int») ; «set» ∪ «set» ; «set» ∩ «set»
        ; «set» \\ «set» ; {«int» | «new:K»} ; {«int» | «binder»} ; ⋃«family» ; ⋂«family»""",
    "family": """{«set» ∩ (0..2)} ; {«set» ∩ (-1..1), {key(«int»)}} ; Set(«set» ∩ (0..1) ∩ {0,1})
        ; Set({key(«int»), 0}, «int») ; Set({key(«int»), 1}, «int», «int») ; «family» ∪ «family»
        ; «family» ∩ «family» ; «family» \\ «family» ; {{key(«int»)} | «binder»}""",
    "pair": "⟨«int», «int»⟩ ; ⟨key(«int»), -1⟩ partial «pair» with .1 = «int»",
    "relation": """{«pair», «pair»} ; {key(«int»), 1} × {key(«int»)-1} ; «relation» ∪ «relation»
        ; «relation» ∩ «relation» ; «relation» \\ «relation» ; {«pair» | «binder»}
        ; ((0..1) ∩ «set») × ((-1..1) ∩ «set»)""",
    "record": """⟨n:«int», b:«bool»⟩ ; «record» with .b = «bool» ; «record» with .n = key(«int»)
        partial «record» with .n = «int»""",
    "array": """Array[3,ℤ[-1,1]](«int»%2) ; «array» with [key(«int»)] = «int»%2
        partial «array» with [«int»] = «int»%2 ; «array» with [0] = «int»""",
    "map": """Map[Odd,Bool](«bool») ; «map» with [2⋅key(«int»)-1] = «bool»
        partial «map» with [«int»] = «bool»""",
    "colour": "C!green",
    "list": "L!cons(key(«int»)%2, «list») partial L!cons(«int», «list»)",
    "tree": """B!node(«tree», «tree») ; B!tag(2⋅key(«int»)-1)
        partial mirror(«tree») ; B!tag(«int»)""",
}
_ANY_KIND = """if «bool» then «same» else «same» ; let «new:a» = «a» in «same»
    ; choose «binder» in «same» else «outer» ; choose «new:K» in «same»
    ; match «colour» with { red -> «same»; _ -> «same»; }
    ; match «list» with { nil -> «same»; cons(«new:ℕ[1]», «new:L») -> «same»; }
    ; match «tree» with { leaf -> «same»; tag(«new:Odd») -> «same»; _ -> «outer»; }
    partial choose «binder» in «same» ; assert «bool» in «same»
    ; match «colour» with { green -> «same»; blue -> «same»; }"""
_KINDS = {name: kind for name, (kind, _) in TYPES.items()} | {"ℕ[1]": "int", "Odd": "int"}
_PARTIAL = 0.08


def _alternatives(text):
    total, _, partial = text.partition("partial")
    return [
        [form.strip() for form in re.split(r"\s;\s", part)] for part in (total, partial or total)
    ]


class _Writer:
    """A scope is a list of (name, kind)."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.names = 0

    def fresh(self):
        self.names += 1
        return f"v{self.names}"

    def chance(self, probability):
        return self.random.random() < probability

    def expression(self, kind, scope, depth):
        if depth <= 0 or self.chance(0.1):
            return self.leaf(kind, scope)
        forms = _alternatives(_ANY_KIND if self.chance(0.17) else _FORMS[kind])
        form = self.random.choice(forms[self.chance(_PARTIAL)])
        return f"({self.fill(form, kind, scope, depth - 1)})"

    def leaf(self, kind, scope):
        names = [name for name, own in scope if own == kind]
        if names and self.chance(0.8):
            return self.random.choice(names[-4:])
        values = [value for own, values in TYPES.values() if own == kind for value in values]
        return f"({self.random.choice(values)})"

    def fill(self, form, kind, outer, depth):
        if form.startswith("{«") and "|" in form:  # the binder comes last, but binds first
            element, binder = form[1:-1].split(" | ")
            return "{{{1} | {0}}}".format(
                *self.fill(f"{binder}¦{element}", kind, outer, depth).split("¦")
            )
        scope, pending = list(outer), []
        aliases = {"same": kind, "outer": kind, "a": self.random.choice(list(_FORMS))}

        def hole(match):
            word = match[1]
            if word == "binder":
                return self.binder(scope, depth)
            if word == "new:a":
                pending.append((self.fresh(), aliases["a"]))
                return pending[0][0]
            if word.startswith("new:"):
                scope.append((self.fresh(), _KINDS[word[4:]]))
                return f"{scope[-1][0]}:{word[4:]}"
            text = self.expression(
                aliases.get(word, word), outer if word == "outer" else scope, depth
            )
            scope.extend(pending)
            return text

        return re.sub("«(.*?)»", hole, form)

    def binder(self, scope, depth):
        """Adds its variables to `scope`."""
        ranges = []
        for _ in range(1 + self.chance(0.2)):
            name = self.fresh()
            if self.chance(0.6):
                type = self.random.choice(_SMALL)
                ranges.append(f"{name}:{type}")
                scope.append((name, _KINDS[type]))
            else:
                collection = self.random.choice(["set", "set", "family", "relation"])
                ranges.append(f"{name}∈{self.expression(collection, scope, depth - 1)}")
                scope.append((name, _ELEMENTS[collection]))
        passes = f" with {self.expression('bool', scope, depth)}" if self.chance(0.5) else ""
        return ", ".join(ranges) + passes

    def heading(self, depth):
        """Parameters, clauses, and the scope. Pinned parameters make many goals valid."""
        types = {self.fresh(): self.random.choice([*TYPES, "I", "I"]) for _ in range(3)}
        scope = [(name, _KINDS[type]) for name, type in types.items()]
        pinned = self.random.choice([0, 0.7, 1])
        clauses = [
            f"requires {name} = ({self.random.choice(TYPES[type][1])});"
            for name, type in types.items()
            if self.chance(pinned)
        ]
        if self.chance(0.2):
            clauses.append(f"requires {self.expression('bool', scope, depth - 1)};")
        parameters = ", ".join(f"{name}:{type}" for name, type in types.items())
        return parameters, " ".join(clauses), scope

    def theorem(self, name, depth):
        parameters, clauses, scope = self.heading(depth)
        return f"theorem {name}({parameters}) {clauses} ⇔ {self.expression('bool', scope, depth)};"

    def procedure(self, name, depth, loops):
        parameters, clauses, scope = self.heading(depth)
        mutable = {self.fresh(): type for type in ("I", "S", "A", "Bool")}
        lines = [
            f"var {v}:{type}" + (f" ≔ {self.leaf_of(type)};" if self.chance(0.95) else ";")
            for v, type in mutable.items()
        ]
        inner = scope + [(v, _KINDS[type]) for v, type in mutable.items()]
        lines += [self.command(inner, list(mutable), depth - 1, loops) for _ in range(3)]
        lines.append(f"return {self.expression('int', inner, 1)};")
        ensured = self.expression("bool", [*scope, ("result", "int")], 1)
        clauses += f" ensures {ensured} ∨ result ≠ {self.leaf('int', [])};"
        return f"proc {name}({parameters}): ℤ[-9,9] {clauses} {{\n  " + "\n  ".join(lines) + "\n}"

    def leaf_of(self, type):
        return self.random.choice(TYPES[type][1])

    def command(self, scope, mutable, depth, loops):
        number, collection, array, flag = mutable
        simple = [
            f"{number} ≔ «int»%3;",
            f"{number} ≔ key(«int»)+{number}%2;",
            f"{collection} ≔ «set» ∩ (0..2);",
            f"{array}[key(«int»)] ≔ «int»%2;",
            f"{flag} ≔ «bool»;",
        ]
        if self.chance(_PARTIAL):
            simple = [f"{number} ≔ «int»;", f"{array}[«int»] ≔ 1;", "assert «bool»;"]
        if depth <= 0 or self.chance(0.4):
            return self.fill(self.random.choice(simple), "int", scope, 2)

        def body(extra=()):
            inner = [*scope, *extra]
            return (
                "{ " + " ".join(self.command(inner, mutable, depth - 1, loops) for _ in "12") + " }"
            )

        test, bound, i = self.expression("bool", scope, 2), [*scope], self.fresh()
        forms = [
            lambda: f"if {test} then {body()} else {body()}",
            lambda: f"if {test} then {body()}",
            lambda: (
                f"choose {self.binder(bound, 1)} then {body(bound[len(scope) :])} else {body()}"
            ),
            lambda: f"{{ choose {i}:K with {i} > 0 ∨ {test}; {body([(i, 'int')])} }}",
            lambda: (
                f"match {self.expression('list', scope, 1)} with {{ nil -> {body()} "
                f"cons({i}:ℕ[1], {self.fresh()}:L) -> {body([(i, 'int')])} }}"
            ),
        ]
        invariant = f"invariant {test} ∨ {number} ≠ {self.leaf('int', [])};"
        looping = [
            lambda: (
                f"for var {i}:ℕ[3] ≔ 0; {i} < {self.leaf_of('K')}+1; {i} ≔ {i}+1 do "
                f"{invariant} decreases 3-{i}; {body([(i, 'int')])}"
            ),
            lambda: (
                f"{{ var {i}:K ≔ 2; while {i} > 0 ∧ {test} do decreases {i}; "
                f"{{ {body()} {i} ≔ {i}-1; }} }}"
            ),
            lambda: f"for {i}∈{collection} do {invariant} {body([(i, 'int')])}",
            lambda: (
                f"choose {i}:ℕ[1] with ¬({i} ∈ {collection}) do decreases 3-|{collection}|; "
                f"{collection} ≔ {collection} ∪ {{{i}}};"
            ),
        ]
        return self.random.choice(forms + (looping if loops else []))()


def generate(seed, theorems=8, procedures=2, depth=3, loops=True):
    """A model whose random theorems are `t0`, `t1`, … and procedures `p0`, `p1`, …"""
    writer = _Writer(seed)
    parts = [writer.theorem(f"t{number}", depth) for number in range(theorems)]
    parts += [writer.procedure(f"p{number}", depth, loops) for number in range(procedures)]
    return PRELUDE + "\n" + "\n".join(parts) + "\n"


def is_generated(name):
    return re.fullmatch(r"[tp]\d+", name) is not None
