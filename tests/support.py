"""What tests in all folders share."""

import json
from pathlib import Path

from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.engine import decide
from workbench.goals.catalog import subjects
from workbench.language.checker import check_model

ROOT = Path(__file__).parent.parent
CONFORMANCE = ROOT / "tests" / "conformance"


def checked(text, **parameters):
    """The model, whatever its diagnostics."""
    return check_model(text, parameters, Evaluator())


def load(text, **parameters):
    model = checked(text, **parameters)
    assert not model.rejected, [d.render(model.source, "model") for d in model.diagnostics]
    return model


def goals(text, **parameters):
    """The goal of each operation and theorem, by name."""
    return {subject.name: subject.goal for subject in subjects(load(text, **parameters))}


def verdicts(text, native=False, **parameters):
    return {name: decide(goal, native).verdict for name, goal in goals(text, **parameters).items()}


def conformance_cases(folder="*"):
    """(path, recorded answers) for each model."""
    return [
        (path, json.loads(path.with_suffix(".json").read_text(encoding="utf-8")))
        for path in sorted(CONFORMANCE.glob(f"{folder}/*.txt"))
    ]


def case_id(value):
    return f"{value.parent.name}/{value.stem}" if isinstance(value, Path) else ""
