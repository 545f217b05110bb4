from tests.support import load
from workbench.evaluate.engine import decide
from workbench.evaluate.tiers import PYTHON_ONLY
from workbench.goals.catalog import subjects
from workbench.language.limits import with_deep_stack

PRELUDE = "type D = ℕ[3]; type A = Array[3,D]; rectype(2) L = nil | cons(D,L);\n"


def subject(text, name=None):
    """The one of this name, or the last."""
    found = subjects(load(PRELUDE + text))
    return next(s for s in found if s.name == name) if name else found[-1]


def conditions(of):
    return [goal for goal in of.verification if goal.kind == "condition"]


def holds(goal):
    verdict = with_deep_stack(lambda: decide(goal, PYTHON_ONLY)).verdict
    assert verdict in ("valid", "invalid")
    return verdict == "valid"


def failing(goals):
    """Their names, without the operation's."""
    return [goal.name.split(".", 1)[1] for goal in goals if not holds(goal)]
