"""The timing table's columns, by the names that users give them.

A solver's bare name follows the toggles of the SMT-LIB pane. A label such as `z3-Q+i` is fixed.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from itertools import product
from typing import get_args

from workbench.runner.one_sided import ONE_SIDED
from workbench.runner.settings import Method, Settings, split_unroll
from workbench.smt.options import Options, Quantifiers
from workbench.smt.solvers.catalog import SOLVERS

DEFAULT_COLUMNS = ("eval", "z3")
QUANTIFIER_MODES: tuple[Quantifiers, ...] = get_args(Quantifiers)
# A word for each toggle, by the name of its option and of its command.
TOGGLES = {
    "skolem_heuristic": "Heuristic",
    "eliminate_choices": "Eliminate",
    "inline_definitions": "Inline",
    "quantify_choices": "Quantify",
}
_BARE_NAMES = ("eval", *SOLVERS, *ONE_SIDED)


@cache
def _fixed() -> dict[str, Method]:
    """Gives every method that a label can name, by that label."""
    toggles = list(product((True, False), repeat=len(TOGGLES)))
    methods = [
        Method(solver, Options(mode, *flags))
        for solver, mode, flags in product(SOLVERS, QUANTIFIER_MODES, toggles)
    ]
    return {method.label: method for method in [*methods, Method("eval", native=False)]}


def _labelled(label: str) -> Method | None:
    if label in _BARE_NAMES:  # these follow the settings
        return None
    rest, unroll = split_unroll(label)
    if (method := _fixed().get(rest)) is None:
        return None
    method = replace(method, options=replace(method.options, unroll=unroll))
    return method if method.label == label else None


def is_column(name: str) -> bool:
    return name in _BARE_NAMES or _labelled(name) is not None


def methods_of(columns: Iterable[str], settings: Settings) -> list[Method]:
    """Gives each column's method. A column times one engine alone, so it never cross-checks."""
    settings = replace(settings, cross_check=False)
    return [_labelled(name) or replace(settings, engine=name).method for name in columns]
