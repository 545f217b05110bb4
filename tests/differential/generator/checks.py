"""Models that `check` a predicate which uses a subtype whose condition chooses or recurses.

Inside `check` an error is a value, so one error too many or too few turns a verdict round.
"""

import random
import re

# Each has a subtype `S` and the predicate `p`. `«a|b»` stands for `a` or `b`.
_MODELS = [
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


def checking(seed):
    """The theorem `t0` claims that `p` is valid, and `t1` that it is not."""
    chance = random.Random(seed)
    model = re.sub(
        "«(.*?)»", lambda found: chance.choice(found[1].split("|")), _MODELS[seed % len(_MODELS)]
    )
    return f"{model}\n{_THEOREMS}"
