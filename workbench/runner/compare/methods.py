"""Sets of methods to compare: presets, labels, and grids of engines by options."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from workbench.runner.results import Refused
from workbench.runner.settings import ENGINES, Method, Settings, split_unroll
from workbench.smt.options import Quantifiers

PRESETS = {
    "paper": "eval boolector-S cvc5-S yices-S z3-S boolector-Q cvc5-Q z3-Q yices-E "
    "bitwuzla-S bitwuzla-Q",
    "choices": "eval yices-S-e yices-S yices-S-e+i yices-S+i z3-S-e z3-S z3-S-e+i z3-S+i "
    "z3-Q+i z3-Q+i+q",
}
TOGGLES = (
    "skolem-heuristic",
    "eliminate-choices",
    "inline-definitions",
    "quantify-choices",
    "native",
    "split-variables",
)
MODES: tuple[Quantifiers, ...] = ("skolemize", "expand", "keep")


def grid(
    settings: Settings, engines: Sequence[str], modes: Sequence[Quantifiers], varied: Sequence[str]
) -> list[Method]:
    """Each engine in each mode, with each of the `varied` toggles off and on."""
    names = [toggle.replace("-", "_") for toggle in dict.fromkeys(varied)]
    states = product((False, True), repeat=len(names))
    toggled: list[dict[str, Any]] = [dict(zip(names, state, strict=True)) for state in states]
    return distinct(
        replace(settings, engine=engine, quantifiers=mode, **toggles).method
        for engine, mode, toggles in product(engines, modes, toggled)
    )


def labelled(label: str) -> Method:
    """The method with this label. Raises `Refused` if there is none."""
    engine = re.split("[-+]", label)[0]
    settings = Settings(unroll=split_unroll(label)[1])
    for method in grid(settings, [engine] if engine in ENGINES else [], MODES, TOGGLES):
        if method.label == label:
            return method
    raise Refused(
        f"`{label}` names no method: expected `auto`, `eval`, `eval-py`, `eval-whole`, or a "
        "solver with `-S`, `-E` or `-Q` and then any of `-h`, `-e`, `+i`, `+q`, `+u8` in this "
        "order, as in `z3-S-e+i`"
    )


def preset(name: str) -> list[Method]:
    return [labelled(label) for label in PRESETS[name].split()]


def distinct(methods: Iterable[Method]) -> list[Method]:
    return list({method.label: method for method in methods}.values())
