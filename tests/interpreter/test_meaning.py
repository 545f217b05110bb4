"""The interpreter is what everything else is tested against, so it is held to recorded answers."""

import pytest

from tests.support import case_id, conformance_cases, goals
from workbench.interpreter import Interpreter, fates, holds_for
from workbench.language.limits import LimitExceeded, with_deep_stack

STEPS = 30_000


class TooLong(Exception):
    pass


def verdict(goal):
    """None if the goal is too much for a plain interpreter."""
    steps = iter(range(STEPS))

    def watch():
        if next(steps, None) is None:
            raise TooLong

    try:
        return "valid" if all(fate.holds for fate in fates(goal, Interpreter(watch))) else "invalid"
    except (TooLong, LimitExceeded):
        return None


@pytest.mark.parametrize("folder", ["language", "stated", "hard"])
def test_it_gives_the_recorded_verdicts(folder):
    found, recorded = {}, {}
    for path, answers in conformance_cases(folder):
        by_name = goals(path.read_text(encoding="utf-8"), **answers["parameters"])
        for name, expected in answers["verdicts"].items():
            found[case_id(path), name] = with_deep_stack(lambda goal=by_name[name]: verdict(goal))
            recorded[case_id(path), name] = expected
    decided = {case: one for case, one in found.items() if one}
    assert decided == {case: recorded[case] for case in decided}
    assert len(decided) > 0.8 * len(found)


@pytest.mark.parametrize(
    ("loop", "expected"),
    [
        ("while i ≠ 0 do i ≔ (i+6)%8;", "invalid"),
        ("while i ≠ 0 do i ≔ (i+7)%8;", "valid"),
        ("while i ≠ 0 do i ≔ choose k:ℕ[7] with k ≤ i;", "invalid"),
        ("choose k:ℕ[7] with k < i do i ≔ k;", "valid"),
    ],
)
def test_a_loop_must_end_under_all_choices(loop, expected):
    assert verdict(goals(f"proc p(x:ℕ[7]): () {{ var i:ℕ[7] ≔ x; {loop} }}")["p"]) == expected


def test_inputs_that_the_goal_excludes_are_no_counterexample():
    text = "type E = ℕ[9] with value%2 = 0; theorem t(x:E) requires x > 2; ⇔ ∀y∈0..x. y < 4;"
    goal = goals(text)["t"]
    inputs = [(4, 4), (4, 3), (4, 5), (5, 4), (2, 4)]
    assert [holds_for(goal, one, Interpreter()) for one in inputs] == [False, *[True] * 4]
