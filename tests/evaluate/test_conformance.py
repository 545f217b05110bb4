from functools import partial

import pytest

from tests.support import case_id, conformance_cases, goals, load
from workbench.evaluate.engine import decide, replay
from workbench.evaluate.tiers import NATIVE_AT_ONCE, PYTHON_ONLY
from workbench.interpreter import Interpreter, holds_for
from workbench.language.limits import with_deep_stack

CASES = [(path, answers) for path, answers in conformance_cases() if "verdicts" in answers]


@pytest.mark.parametrize(("path", "answers"), CASES, ids=case_id)
def test_both_tiers_give_the_recorded_verdicts_and_one_counterexample(path, answers):
    text = path.read_text(encoding="utf-8")
    by_name = goals(text, **answers["parameters"])
    for name, verdict in answers["verdicts"].items():
        in_python, natively = (
            with_deep_stack(partial(decide, by_name[name], tiers))
            for tiers in (PYTHON_ONLY, NATIVE_AT_ONCE)
        )
        assert (name, in_python.verdict, natively.verdict) == (name, verdict, verdict)
        assert in_python.inputs == natively.inputs
        if verdict == "invalid":
            assert replay(by_name[name], in_python.inputs).verdict == "invalid"
            assert not holds_for(by_name[name], in_python.inputs, Interpreter())
    if "warning_lines" in answers:
        model = load(text)
        lines = [model.source.position(d.span.start)[0] for d in model.diagnostics]
        assert sorted(set(lines)) == answers["warning_lines"]
