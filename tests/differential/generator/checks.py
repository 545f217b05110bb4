"""Models in which a solver's verdict hangs on all choices of a `check` or a precondition.

There one error too many or too few turns a verdict round.
"""

import random
import re

# Each has a subtype `S` and the predicate `p`. `«a|b»` stands for `a` or `b`.
_CHECKED = [
    # The condition stops with an error under some choices only.
    """pred r(x:ℕ[2]) requires x ≥ choose y:ℕ[«0|1|1|2»]; ⇔ true;
type S = ℤ[-1,2] with value < «0|0|1» ∨ r(value);
pred p(«x:S|b:Bool, x:S|x:Tuple[Bool,S]|x:Array[1,S]») ⇔ «true|x = x»;""",
    # The condition calls the predicate that casts to it, perhaps with a greater measure.
    """pred p(n:ℕ[3]);
type S = ℕ[3] with value = 0 ∨ p(value);
fun id(x:S): ℕ[3] = x;
pred p(n:ℕ[3]) decreases n; ⇔ n ≠ «1|2» ∨ id(«0|3|3») «=|≠» n;""",
]
_THEOREMS = "theorem t0(u:Bool) ⇔ check p;\ntheorem t1(u:Bool) ⇔ ¬check p;"
_NEAR_A_CUT = """
pred f(x:ℕ[7], y:ℕ[31]) ⇔ y = 0 ∨ ¬f(x/2, (y+31)%32);
pred g(x:ℕ[7], y:ℕ[31]) ⇔ f(x, y) ∧ (choose b:Bool with b);
theorem t0(y:ℕ[31]) requires y = «15|16|16|18»; requires «||¬»g(«0|0|1», y); ⇔ false;"""


def _filled_in(template, chance):
    return re.sub("«(.*?)»", lambda found: chance.choice(found[1].split("|")), template)


def checking(seed):
    """The theorem `t0` claims that `p` is valid, and `t1` that it is not."""
    model = _filled_in(_CHECKED[seed % len(_CHECKED)], random.Random(seed))
    return f"{model}\n{_THEOREMS}"


def near_a_cut(seed):
    """A precondition that chooses, and recurses about as deep as the first cut."""
    return _filled_in(_NEAR_A_CUT, random.Random(seed))
