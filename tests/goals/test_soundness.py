"""Whenever running an operation finds an error, some condition fails."""

import random
import re

import pytest

from tests.goals.programs import Programs
from tests.goals.support import conditions, holds
from tests.support import ROOT, checked, load
from workbench.goals.catalog import subjects
from workbench.language.effects import Effects

SLIPS = {
    "<": "≤", "≤": "<", "≥": ">", ">": "≥", "=": "≠", "≠": "=", "∧": "∨", "∪": "∩", "\\": "∩",
    "+": "-", "-": "+", "0": "1", "1": "0", "2": "1", "N": "(N-1)", "left": "right", "i": "0",
    "least": "n", "best": "i", "done": "everything", "x": "0", "middle": "left",
}  # fmt: skip


def with_one_bug(text, **parameters):
    """Each model that a slip in a procedure's body or loop annotations leads to."""
    for body in re.finditer(r"^\{$.*?^\}$", text, re.MULTILINE | re.DOTALL):
        for token in re.compile(r"//.*|\w+|\S").finditer(text, *body.span()):
            if token[0] in SLIPS:
                mutant = text[: token.start()] + SLIPS[token[0]] + text[token.end() :]
                if not (model := checked(mutant, **parameters)).rejected:
                    yield model, token.start()


@pytest.mark.parametrize(("name", "least_caught"), [("search", 25), ("sort", 25), ("graph", 4)])
def test_seeded_bugs_fail_a_condition_of_the_operation_or_of_one_it_calls(name, least_caught):
    text, caught = (ROOT / "examples" / f"{name}.txt").read_text(encoding="utf-8"), 0
    for model, offset in with_one_bug(text, N=3, M=1):
        found = {one.operation: one for one in subjects(model)}
        for operation, one in found.items():
            if (
                operation.kind == "proc"
                and one.declaration.span.end > offset
                and not holds(one.goal)
            ):
                involved = [one, *(found[callee] for callee in Effects().reachable(operation))]
                goals = (goal for other in involved for goal in conditions(other))
                assert not all(map(holds, goals)), model.source.text
                caught += 1
    assert caught >= least_caught


def verdicts(seed, loops):
    """Whether a random procedure's runs pass, whether its conditions do, and its text."""
    text = Programs(random.Random(seed), loops).procedure()
    procedure = subjects(load(text))[-1]
    return holds(procedure.goal), all(map(holds, conditions(procedure))), text


def test_without_loops_the_conditions_pass_exactly_if_the_runs_do():
    results = [verdicts(seed, loops=False) for seed in range(150)]
    assert [text for runs, proved, text in results if runs != proved] == []
    assert 15 < sum(runs for runs, _, _ in results) < 135


def test_with_loops_the_conditions_pass_only_if_the_runs_do():
    results = [verdicts(seed, loops=True) for seed in range(150)]
    assert [text for runs, proved, text in results if proved and not runs] == []
    assert any(proved and " do " in text for _, proved, text in results)
