"""A vocabulary with every sort of type and every operator."""

from tests.differential.generator.vocabulary import ANY_KIND, Declared, Vocabulary

_PRELUDE = """\
type D = ℕ[3];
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

_TYPES = {
    "D": Declared("small", ["0", "1", "2", "3"]),
    "ℕ[1]": Declared("small", ["0", "1"]),
    "Odd": Declared("int", ["-1", "1", "3"]),
    "I": Declared("int", ["-2", "-1", "0", "1", "3"]),
    "K": Declared("int", ["0", "1", "2"]),
    "E": Declared("int", ["0", "2", "3", "6"]),
    "Bool": Declared("bool", ["⊤", "⊥"]),
    "S": Declared("set", ["∅[K]", "{0}", "{1,2}", "{0,2}", "0..2"]),
    "Z": Declared("set", ["∅[K]", "{-1}", "{-1,1}", "{0,1}"]),
    "F": Declared("family", ["∅[S]", "{∅[K]}", "{{0},{0,1}}", "{{1},{0}}"]),
    "T": Declared("pair", ["⟨0,0⟩", "⟨1,-1⟩", "⟨1,0⟩"]),
    "P": Declared("relation", ["∅[T]", "{⟨0,-1⟩}", "{⟨1,0⟩,⟨0,0⟩}"]),
    "R": Declared("record", ["⟨n:0,b:⊤⟩", "⟨n:2,b:⊥⟩"]),
    "A": Declared("array", ["Array[3,ℤ[-1,1]](0)", "Array[3,ℤ[-1,1]](1) with [1] = -1"]),
    "M": Declared("map", ["Map[Odd,Bool](⊥)", "Map[Odd,Bool](⊤) with [1] = ⊥"]),
    "C": Declared("colour", ["C!red", "C!green", "C!blue"]),
    "L": Declared("list", ["L!nil", "L!cons(1,L!nil)", "L!cons(0,L!cons(1,L!nil))"]),
    "B": Declared("tree", ["B!leaf", "B!tag(3)", "B!node(B!tag(-1),B!leaf)"]),
}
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
    "small": "key(«int») ; above(key(«int»))",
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
    ANY_KIND: """if «bool» then «same» else «same» ; let «new:a» = «a» in «same»
    ; choose «binder» in «same» else «outer» ; choose «new:K» in «same»
    ; match «colour» with { red -> «same»; _ -> «same»; }
    ; match «list» with { nil -> «same»; cons(«new:ℕ[1]», «new:L») -> «same»; }
    ; match «tree» with { leaf -> «same»; tag(«new:Odd») -> «same»; _ -> «outer»; }
    partial choose «binder» in «same» ; assert «bool» in «same»
    ; match «colour» with { green -> «same»; blue -> «same»; }""",
}
STRUCTURES = Vocabulary(
    _PRELUDE,
    _TYPES,
    _FORMS,
    bound=["I", "K", "K", "E", "Bool", "S", "Z", "T", "R", "C", "L"],
    parameters=[*_TYPES, "I", "I"],
    elements={"set": "int", "family": "set", "relation": "pair"},
)
