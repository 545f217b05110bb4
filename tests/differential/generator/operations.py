"""Random functions, predicates and procedures of one small number `n`, with random clauses.

Recursion mostly goes down to 0, and measures are mostly right. A call in a clause is mostly
guarded by a test of `n`. So most runs end, and many without an error.
"""

from typing import NamedTuple

_SCOPE = [("n", "small")]
_MEASURES = ["n", "n", "n", "n+1", "n/2, n", "3-n", "n-1", "n/2", "2⋅n + (choose y:ℕ[1])"]
_MEASURES += ["n + (choose y:ℕ[1])", "n, «small»", "«small»"]


class Heading(NamedTuple):
    keyword: str
    name: str
    type: str  # of the result
    parameter: str = "D"

    @property
    def text(self):
        result = "" if self.keyword in ("pred", "theorem") else f": {self.type}"
        return f"{self.keyword} {self.name}(n:{self.parameter}){result}"

    @property
    def forward(self):
        return self.text + ("" if self.keyword == "proc" else ";")


def heading(writer, keywords=("fun", "fun", "pred", "pred", "proc", "theorem")):
    """Its parameter or its result may be of a random subtype."""
    types = writer.vocabulary.types
    small = [name for name in writer.vocabulary.bound if types[name].kind == "small"]

    def number_type():
        return writer.one_of("D", *small) if writer.chance(0.35) else "D"

    keyword = writer.one_of(*keywords)
    is_test = keyword in ("pred", "theorem") or (keyword == "proc" and writer.chance(0.5))
    return Heading(keyword, writer.fresh("f"), "Bool" if is_test else number_type(), number_type())


def learn(writer, heading):
    """Lets later expressions call and check the operation."""
    name = heading.name
    vocabulary = writer.vocabulary.with_forms(writer.kind_of(heading.type), f"{name}(«small»)")
    checks = [f"check {name}", f"check {name} with {{«small»}}", f"check {name} with «set»"]
    use = f"{name}(«small»)" + ("" if heading.type == "Bool" else " ≠ «digit»")
    writer.vocabulary = vocabulary.with_forms("bool", writer.one_of(*checks), use)


def definition(writer, own, partners=()):
    """`partners` are the operations that it may call before they are defined, such as itself."""
    kind = writer.kind_of(own.type)
    clauses = _clauses(writer, own, partners)
    if own.keyword == "fun" and not partners and writer.chance(0.2):
        return f"{own.text} {clauses} ensures {writer.fill(_loose_result(kind), _SCOPE, 1)};"
    body = writer.fill(_body(writer, kind, partners), _SCOPE, 1)
    if own.keyword == "proc":
        change = writer.fill(f"if «bool» then r ≔ «{kind}»;", [*_SCOPE, ("r", kind)], 0)
        return f"{own.text} {clauses} {{ var r:{own.type} ≔ {body}; {change} return r; }}"
    if own.keyword == "theorem":
        body = f"n ≠ {writer.value_of('D')} ∨ ({body})"
    return f"{own.text} {clauses} {'=' if own.keyword == 'fun' else '⇔'} {body};"


def _body(writer, kind, partners):
    if not partners:
        return f"«{kind}»"
    if kind == "bool" and writer.chance(0.15):  # it ends where the argument leaves its type
        return f"check {writer.one_of(*partners).name} with {{{writer.one_of('n+2', 'n-1')}}}"
    argument = writer.one_of(*["n-1"] * 5, "n/2", "(choose m:D with m < n)", "«digit»")
    test = _test_of(writer, writer.one_of(*partners), argument)
    if kind == "bool":
        return writer.one_of(f"n = 0 ∨ ¬({test})", f"if n = 0 then «bool» else («bool» ⇔ {test})")
    return f"if n = 0 then «digit» else if {test} then «small» else «digit»"


def _test_of(writer, callee, argument):
    """A formula that calls or checks the operation."""
    if writer.chance(0.15):
        return f"(check {callee.name} with {{{writer.one_of(argument, argument, 'n+2')}}})"
    call = f"{callee.name}({argument})"
    return call if callee.type == "Bool" else f"{call} {writer.one_of('≤', '≠')} «small»"


def _loose_result(kind):
    return "result ∨ «bool»" if kind == "bool" else "result ≠ «small»"


def _clauses(writer, own, partners):
    kind = writer.kind_of(own.type)
    forms = []
    if writer.chance(0.45):
        forms.append("requires " + _condition(writer, partners, "n ≥ (choose y:ℕ[1])"))
    if writer.chance(0.8 if partners else 0.1):
        forms.append("decreases " + _measure(writer, partners))
    if writer.chance(0.45):
        truism = f"(choose y:Bool in y ∨ ¬y) ∨ {_loose_result(kind)}"
        either = writer.one_of(_loose_result(kind), _condition(writer, partners, truism), truism)
        forms.append("ensures " + either)
    if own.keyword != "theorem" and writer.chance(0.12):
        forms.append("modular")
    with_result = [*_SCOPE, ("result", kind)]
    return " ".join(
        writer.fill(form, with_result if form.startswith("ensures") else _SCOPE, 1) + ";"
        for form in forms
    )


def _measure(writer, partners):
    if partners and writer.chance(0.15):
        at, other = writer.random.sample(range(4), 2)
        test = _test_of(writer, writer.one_of(*partners), other)
        return f"if n = {at} ∧ {test} then n+1 else n"
    return writer.one_of(*_MEASURES)


def _condition(writer, partners, choosing):
    """It is true for most `n`."""
    if partners and writer.chance(0.7):
        at, other = writer.random.sample(range(4), 2)
        test = _test_of(writer, writer.one_of(*partners), other)
        return f"n ≠ {at} ∨ {test}" + writer.one_of("", " ∨ n ≥ 0", " ∨ n ≥ 0")
    return writer.one_of("n ≠ «digit» ∨ «bool»", "n ≠ «digit» ∨ «bool»", "«bool»", choosing)
