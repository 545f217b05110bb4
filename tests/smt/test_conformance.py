"""The recorded verdicts, through each solver and under each option."""

import pytest

from tests.smt.solving import INSTALLED, QUICKEST, verdict
from tests.support import case_id, conformance_cases, goals

CASES = [
    case for folder in ("language", "stated", "generated") for case in conformance_cases(folder)
]
OPTIONS = [
    {"quantifiers": "expand"},
    {"skolem_heuristic": False},
    {"eliminate_choices": False},
    {"inline_definitions": True},
    {"quantify_choices": True},
]


def recorded(path, answers):
    found = goals(path.read_text(encoding="utf-8"), **answers["parameters"])
    return [(name, found[name], expected) for name, expected in answers["verdicts"].items()]


@pytest.mark.parametrize(("path", "answers"), CASES, ids=case_id)
def test_every_case_is_decided(path, answers):
    cases = recorded(path, answers)
    assert {name: verdict(goal) for name, goal, _ in cases} == {n: v for n, _, v in cases}


@pytest.mark.parametrize(("path", "answers"), CASES, ids=case_id)
def test_solvers_and_options_take_turns_and_are_never_wrong(path, answers):
    settings = [(solver, {}) for solver in INSTALLED] + [(QUICKEST, o) for o in OPTIONS]
    settings.append(("z3", {"quantifiers": "keep", "inline_definitions": True}))
    for turn, (name, goal, expected) in enumerate(recorded(path, answers)):
        solver, options = settings[turn % len(settings)]
        allowed = (expected, "unsupported") if "quantifiers" in options else (expected,)
        assert verdict(goal, solver, **options) in allowed, (name, solver, options)
