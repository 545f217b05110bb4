"""When an evaluation moves to another tier."""

import pytest

from workbench.evaluate.payoff import Move, Pace, next_move
from workbench.evaluate.tiers import Tier

COMPILING = {Tier.PYTHON: 0.005, Tier.QUICK: 0.01}


@pytest.mark.parametrize(
    ("present", "pace", "move"),
    [
        (Tier.PYTHON, Pace(0.001, 100, True), None),  # a counterexample may be near
        (Tier.PYTHON, Pace(0.04, 0.002, True), None),  # nearly done
        (Tier.PYTHON, Pace(0.2, 0.002, True), Move(Tier.QUICK, False)),  # stuck near the end
        (Tier.PYTHON, Pace(0.005, 0.1, True), Move(Tier.QUICK, False)),
        (Tier.PYTHON, Pace(0.005, 10, True), Move(Tier.QUICK, True)),
        (Tier.PYTHON, Pace(0.05, 0.05, False), Move(Tier.QUICK, False)),
        (Tier.QUICK, Pace(0.02, 0.05, True), None),
        (Tier.QUICK, Pace(0.02, 0.5, True), Move(Tier.TIDIED)),
        (Tier.QUICK, Pace(0.02, 5, True), Move(Tier.OPTIMIZED)),
        (Tier.QUICK, Pace(0.2, 0.2, False), None),
        (Tier.QUICK, Pace(0.5, 0.5, False), Move(Tier.OPTIMIZED)),
        (Tier.TIDIED, Pace(0.2, 0.5, True), None),
        (Tier.TIDIED, Pace(0.2, 5, True), Move(Tier.OPTIMIZED)),
    ],
)
def test_a_move_comes_once_the_work_ahead_pays_for_it(present, pace, move):
    assert next_move(Move(present), COMPILING, pace) == move


def test_a_run_without_a_pace_gets_vector_loops_before_it_is_optimized():
    plain = Move(Tier.QUICK, with_vectors=False)
    assert next_move(plain, COMPILING, Pace(0.02, 0.02, False)) is None
    assert next_move(plain, COMPILING, Pace(0.1, 0.1, False)) == Move(Tier.QUICK, True)
