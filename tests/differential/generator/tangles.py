"""Random systems of one small variable, whose verdicts hang on the shape of the formula and on
fairness. In those of `systems.py` most runs soon stand still, and so little does."""

from tests.differential.generator.systems import FAIRNESS

_STATES = 3
# The parameters, a guard that leaves them two values, and 0 or 1 accordingly.
_PARAMETERS = (
    ("p:ℕ[1]", "⊤", "p"),
    ("p:ℤ[-1,0], q:ℕ[2]", "q = x", "p+1"),
    ("p:Set[ℕ[1]]", "p ⊆ {0}", "|p|"),
    ("p:Array[2,ℕ[1]]", "p[1] = 0", "p[0]"),
    ("p:Record[u:ℕ[1],v:Bool]", "p.v", "p.u"),
)
_CLAIMS = (
    "□{0}",
    "◇{0}",
    "□◇{0}",
    "□◇{0}",
    "◇□{0}",
    "◇□{0}",
    "□({0} ⇒ ◇{1})",
    "□({0} ⇒ ○{1})",
    "({0} W {1})",
    "¬({0} U {1})",
)


def _is_among(random):
    states = random.sample(range(_STATES), random.choice([1, 2, 2]))
    return f"x ∈ {{{','.join(map(str, states))}}}"


def _action(random, name):
    parameters, guard, bit = random.choice(_PARAMETERS) if random.random() < 0.4 else ("", "⊤", "0")
    guard += f" ∧ {_is_among(random)}" if random.random() < 0.5 else ""
    fairness = f" fairness {random.choice(FAIRNESS)};" if random.random() < 0.7 else ""
    target = f"({random.choice(['', 'x+'])}{bit}+{random.randrange(_STATES)})%{_STATES}"
    return f"action {name}({parameters}) with {guard};{fairness} {{ x ≔ {target}; }}"


def _formula(random, depth):
    if depth == 0:
        return random.choice(_CLAIMS).format(*(f"⟦ {_is_among(random)} ⟧" for _ in range(2)))
    operands = _formula(random, depth - 1), _formula(random, 0)
    return f"({random.choice([' ∧ ', ' ∧ ', ' ∨ ', ' ∨ ', ' ⇒ ']).join(operands)})"


def tangle(random, properties):
    """The text of a model with a system `S`."""
    lines = [f"var x:ℕ[{_STATES - 1}] = 0;"]
    lines += [_action(random, f"a{index}") for index in range(random.choice([2, 3]))]
    for _ in range(properties):
        formula = _formula(random, random.choice([0, 1, 1, 1, 2]))
        lines.append(f"ltl{random.choice(['', '[fairness]', '[fairness]'])} {formula};")
    return "shared system S\n{\n  " + "\n  ".join(lines) + "\n}\n"
