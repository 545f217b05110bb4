"""Vocabularies with few forms: small numbers, wide numbers, and types with sparse codes."""

from dataclasses import replace

from tests.differential.generator.vocabulary import ANY_KIND, Declared, Vocabulary

SMALL = Vocabulary(
    prelude="type D = ℕ[3];\n",
    types={
        "D": Declared("small", ["0", "1", "2", "3"]),
        "ℕ[1]": Declared("small", ["0", "1"]),
        "ℤ[-1,2]": Declared("int", ["-1", "0", "1", "2"]),
        "Bool": Declared("bool", ["⊤", "⊥"]),
        "Set[D]": Declared("set", ["∅[D]", "{1}", "{0,2}", "1..3"]),
    },
    forms={
        "bool": """¬«bool» ; «bool» ∧ «bool» ; «bool» ∨ «bool» ; «bool» ⇒ «bool» ; «bool» ⇔ «bool»
            ; «int» ≤ «int» ; «small» < «small» ; «small» = «small» ; «small» ≠ «digit»
            ; «small» ∈ «set» ; ∀«binder». «bool» ; ∃«binder». «bool»""",
        "int": """«int» + «int» ; «int» - «int» ; «small» ⋅ «small» ; «small» ; «small» ; #«binder»
            ; ∑«binder». «small» partial «int» / «int» ; min «binder». «small»""",
        "small": """(«small» + «small») % 4 ; 3 - «small» ; «small» / 2 ; choose y:ℕ[1]
            ; |«set»| % 4 partial «small» + 1 ; «small» - 1""",
        "set": """{«small», «small»} ; «small»..«small» ; «set» ∪ «set» ; «set» \\ «set»
            ; {«small» | «binder»}""",
        ANY_KIND: """if «bool» then «same» else «same» ; if «bool» then «same» else «same»
            ; let «new:a» = «a» in «same» ; choose «binder» in «same» else «outer»
            partial choose «binder» in «same» ; assert «bool» in «same»
            ; print "{1}", «int» in «same»""",
    },
    bound=["D", "ℕ[1]", "Bool"],
    parameters=["D", "D", "ℤ[-1,2]", "Bool"],
    elements={"set": "small"},
)


def _extended(prelude, types, forms, elements):
    """`SMALL` with more types. The forms given for a kind take the place of its own."""
    return replace(
        SMALL,
        prelude=SMALL.prelude + prelude,
        types=SMALL.types | types,
        forms=SMALL.forms | forms,
        bound=["D", *(name for name, own in types.items() if own.kind not in elements)],
        parameters=["D", *(name for name, own in types.items() if own.kind not in elements)],
        elements=elements,
    )


def wide(random):
    """Numbers at the edges of machine words. A remainder shows a fault in any of their bits."""
    edges = random.choice(
        [[15, 16, 31, 32], [31, 32, 63, 64], [62, 63, 64, 65], [63, 64, 127, 128]]
    )
    prelude, types = "", {}
    for name in ("U", "V", "W"):
        middle = random.choice([1, 1, -1]) * 2 ** random.choice(edges)
        low, high = middle - random.randint(1, 2), middle + random.randint(-1, 1)
        prelude += f"type {name} = ℤ[{low},{high}];\n"
        types[name] = Declared("wide", [str(low), str(high)])
    limit = 2 ** random.choice(edges)
    prelude += f"fun fit(x:ℤ[{-limit},{limit - 1}]): ℤ[{-limit},{limit - 1}] = x;\n"
    forms = {
        "wide": """«wide» + «wide» ; «wide» - «wide» ; «wide» ⋅ «wide» ; «wide» ⋅ «int» ; -«wide»
            ; «wide» + «int» ; «wide» / (2⋅«int»+1) ; «wide» % (2⋅«wide»+1) ; «wide» / (2⋅«wide»+1)
            ; ∑«binder». «wide» ; max «new:U». «wide» ; min «new:D». «wide» ; ⟨«wide», «wide»⟩.2
            ; fit(«wide» / 2) ; ∏«new:ℕ[1]». «wide» partial fit(«wide») ; «wide» / «int»""",
        "int": "«wide» % 7 ; «wide» % 3 ; «small» - 1 ; |«wides»| ; #«binder»",
        "small": "(«wide» % 3 + 3) % 3 ; («wide» % 4 + 4) % 4",
        "wides": "{«wide», «wide»} ; «wides» ∪ «wides» ; «wides» \\ «wides» ; {«wide» | «binder»}",
        "bool": """«wide» < «wide» ; «wide» ≥ «wide» ; «wide» ≠ «wide» ; «int» ≤ «int»
            ; «small» ≠ «small» ; «small» < «small» ; «wide» ∈ «wides» ; «bool» ⇔ «bool»
            ; «bool» ∨ «bool» ; ∀«binder». «bool» ; ∃«binder». «bool»""",
    }
    types["Set[U]"] = Declared("wides", [f"{{{value}}}" for value in types["U"].values])
    return _extended(prelude, types, forms, {"wides": "wide"})


# `nat` has 12 values but thousands of codes, so machine code keeps a set of them as a list.
SPARSE = _extended(
    prelude="""\
rectype(11) nat = z | s(nat);
fun term(n:ℕ[11]): nat decreases n; = if n = 0 then nat!z else nat!s(term(n-1));
fun number(t:nat): ℕ[11] = match t with { z -> 0; s(r:nat) -> 1+number(r); };
fun kept(s:Set[nat]): Set[nat] = s;
val one: nat = nat!s(nat!z);
val two: Set[nat] = {nat!z, one};
val three: Set[nat] = {one, term(2), term(11)};
""",
    types={
        "nat": Declared("nat", ["nat!z", "one", "term(2)", "term(11)"]),
        "Set[nat]": Declared("nats", ["∅[nat]", "two", "two", "three", "three"]),
    },
    forms={
        "nat": """term(«small») ; match «nat» with { z -> «nat»; s(«new:nat») -> «nat»; }
            partial nat!s(«nat»)""",
        "nats": """{«nat», «nat»} ; «nats» ∪ «nats» ; «nats» ∩ «nats» ; «nats» \\ «nats»
            ; {«nat» | «new:D»} ; kept(«nats») ; ⋃«subsets» ; ⋂«subsets»""",
        "subsets": """Set(«nats» ∩ (two ∪ three)) ; Set(two, «small») ; Set(three, «int», «int»)
            ; Set(«nats» ∩ three, «small») ; Set(two ∪ three, «digit», «small»)""",
        "int": "|«nats»| ; |«subsets»| ; #«binder» ; ∑«binder». «int» ; number(«nat») ; «small»",
        "small": "«int» % 4 ; |«nats»| % 4",
        "bool": """«nat» ∈ «nats» ; «nats» ⊆ «nats» ; «nats» = «nats» ; «nats» ∈ «subsets»
            ; «nat» ≠ «nat» ; «int» ≤ «int» ; «int» ≠ «small» ; «bool» ⇔ «bool» ; «bool» ∨ «bool»
            ; ∀«binder». «bool» ; ∃«binder». «bool»""",
    },
    elements={"nats": "nat", "subsets": "nats"},
)
