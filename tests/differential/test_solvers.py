"""Each solver against the plain interpreter, on random models under random options."""

import random

import pytest

from tests.differential.comparison import agreed, compared
from tests.differential.expectation import expectations
from tests.differential.generator import THEMES, generate
from tests.differential.generator.checks import checking, near_a_cut
from tests.differential.generator.loops import looping
from tests.smt.solving import INSTALLED, QUICKEST, OutOfTime, believed
from workbench.smt import terms
from workbench.smt.encoding import sets
from workbench.smt.encoding.comparison import first_of
from workbench.smt.options import Options
from workbench.smt.solvers.catalog import supports
from workbench.smt.translation import all_choices, loops, rounds, subtypes
from workbench.smt.translation.choices import pick
from workbench.smt.translation.partial import certainly

UNDECIDED = ("timeout", "unknown", "unsupported")
CHECK_SEEDS = range(8)


def random_method(chance):
    """Most goals go to the solver that is quickest to start, since all get the same translation."""
    solver = chance.choice(INSTALLED) if chance.random() < 0.4 else QUICKEST
    quantifiers = chance.choice(["skolemize", "skolemize", "expand", "keep"])
    return solver if supports(solver, Options(quantifiers)) else "z3", {
        "quantifiers": quantifiers,
        "skolem_heuristic": chance.random() < 0.5,
        "eliminate_choices": chance.random() < 0.5,
        "inline_definitions": chance.random() < 0.5,
        "quantify_choices": chance.random() < 0.5,
        "unroll": chance.choice([None, None, 1, 2, 3]),
    }


def answer(expected, solver, options):
    def fails(inputs):
        return not expected.rejects(inputs)

    try:
        return believed(expected.goal, solver, 1, fails, **options)
    except OutOfTime:
        return "timeout"


def differences(text, seed, tally, next_method=random_method):
    chance = random.Random(seed)
    for name, expected in expectations(text, chance, tally):
        solver, options = next_method(chance)
        found = answer(expected, solver, options)
        if found == expected.verdict or found in UNDECIDED:
            tally[found] += 1
        else:
            yield f"{name}, {solver}, {options}: {found} for {expected.verdict}\n{text}"


def in_any_model(seed, tally):
    return differences(generate(seed), seed, tally)


def in_loops(seed, tally):
    return differences(looping(seed), seed, tally)


def in_checks(seed, tally):
    return differences(checking(seed), seed, tally)


def near_cuts(seed, tally):
    """With definitions, a precondition's two translations know different things of a call."""
    return differences(near_a_cut(seed), seed, tally, lambda chance: (QUICKEST, {}))


def findings(seed, tally):
    yield from in_any_model(seed, tally)
    yield from in_loops(seed, tally)
    yield from in_checks(seed, tally)
    yield from near_cuts(seed, tally)


@pytest.mark.parametrize("round_", range(2))
def test_solvers_agree_with_the_interpreter(round_):
    tally = agreed(in_any_model, range(round_ * len(THEMES), (round_ + 1) * len(THEMES)))
    assert min(tally["valid"], tally["invalid"]) > tally.total() / 8


def test_unrolled_loops_agree_with_the_interpreter():
    tally = agreed(in_loops, range(16))
    assert min(tally["valid"], tally["invalid"]) > tally.total() / 8


def test_checks_that_meet_subtypes_agree_with_the_interpreter():
    tally = agreed(in_checks, CHECK_SEEDS)
    assert min(tally["valid"], tally["invalid"]) > tally.total() / 8


def test_preconditions_near_a_cut_agree_with_the_interpreter():
    tally = agreed(near_cuts, range(4))
    assert tally["valid"] and tally["invalid"]


def no_unwinding_assertion(patch):
    patch.setattr(loops, "cut_off", lambda frame, cut: terms.TRUE)


def no_invariant_after_the_last_round(patch):
    def only_before_a_round(unrolled):
        holds = unrolled._frame.all_hold(unrolled._loop.invariants)
        goes_on = unrolled._rounds.start(unrolled._finished).truth
        return unrolled._need(terms.implies(goes_on, holds))

    patch.setattr(loops._Unrolled, "_check_invariants", only_before_a_round)


def one_order_only(patch):
    def first(frame, binder, span):
        (range_,) = binder.ranges
        entries = sets.entries(frame.evaluate(range_.over).value)
        if not entries:
            return pick(frame, binder, span)
        frame.values[range_.variable] = first_of(entries)
        return certainly(terms.any_(entry.present for entry in entries))

    def start(self, finished):
        with pytest.MonkeyPatch.context() as inner:
            inner.setattr(rounds, "pick", first)
            return any_order(self, finished)

    any_order = rounds._ForRounds.start
    patch.setattr(rounds._ForRounds, "start", start)


def a_cut_makes_a_check_false(patch):
    patch.setattr(all_choices, "unless_cut", lambda frame, passes: certainly(passes()))


@pytest.mark.parametrize(
    ("fault", "first_seed"),
    [
        (no_unwinding_assertion, 1),
        (no_invariant_after_the_last_round, 11),
        (one_order_only, 12),
        (a_cut_makes_a_check_false, 15),
    ],
)
def test_a_faulty_unrolling_is_found_out(fault, first_seed, monkeypatch):
    fault(monkeypatch)
    found = (compared(in_loops, [seed])[0] for seed in range(first_seed, first_seed + 200))
    assert any("valid for invalid" in finding for findings in found for finding in findings)


def one_choice_in_the_types_of_parameters(patch):
    patch.setattr(all_choices, "subtype_conditions", lambda type: ())


def a_condition_under_the_measures_of_its_caller(patch):
    patch.setattr(subtypes, "replace", lambda frame, measures: frame)


@pytest.mark.parametrize(
    "fault", [one_choice_in_the_types_of_parameters, a_condition_under_the_measures_of_its_caller]
)
def test_a_faulty_check_is_found_out(fault, monkeypatch):
    fault(monkeypatch)
    assert any(compared(in_checks, [seed])[0] for seed in CHECK_SEEDS)


def test_a_value_from_past_a_cut_is_found_out(monkeypatch):
    monkeypatch.setattr(all_choices, "with_its_cuts", lambda frame, translate: (translate(), []))
    assert any(compared(near_cuts, [seed])[0] for seed in range(4))
