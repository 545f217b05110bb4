"""Checks what a caller gives the Python API, to name a mistake before any worker starts."""

import operator
from collections.abc import Iterable, Mapping
from dataclasses import fields
from numbers import Real
from typing import Any, NoReturn, SupportsIndex, get_args

from workbench.language.choices import Choices
from workbench.language.diagnostics import suggestion
from workbench.language.source import shorten
from workbench.runner.settings import ENGINES, Settings
from workbench.smt.options import Quantifiers

_OPTIONS = [field.name for field in fields(Settings) if field.name not in ("parameters", "only")]
_CHOICES = {"choices": get_args(Choices), "engine": ENGINES, "quantifiers": get_args(Quantifiers)}


def wrong_type(name: str, expected: str, value: object) -> NoReturn:
    raise TypeError(f"{name} must be {expected}, not {shorten(repr(value), 40)}")


def checked_options(options: Mapping[str, object]) -> dict[str, Any]:
    """The options as fields of `Settings`. Raises `TypeError` or `ValueError`."""
    return {name: _checked_option(name, value) for name, value in options.items()}


def checked_parameters(parameters: object) -> dict[str, int]:
    if not isinstance(parameters, Mapping) or not all(isinstance(n, str) for n in parameters):
        wrong_type("parameters", 'a mapping such as {"N": 8}', parameters)
    return {name: _integer(f"the parameter {name}", value) for name, value in parameters.items()}


def checked_names(only: object) -> tuple[str, ...]:
    names = tuple(only) if isinstance(only, Iterable) and not isinstance(only, str) else (only,)
    texts = tuple(name for name in names if isinstance(name, str))
    if len(texts) < len(names):
        wrong_type("only", "a name or several names", only)
    return texts


def _checked_option(name: str, value: object) -> object:
    if name == "parameters":
        raise TypeError("parameters are fixed when a model is loaded; give them to load()")
    if name not in _OPTIONS:
        raise TypeError(f"there is no option `{name}`{suggestion(name, _OPTIONS)}")
    if name in _CHOICES:
        if value not in _CHOICES[name]:
            raise ValueError(f"{name} must be one of {', '.join(_CHOICES[name])}")
        return value
    if name == "seed":
        if (seed := _integer(name, value)) < 0:
            raise ValueError(f"seed must be a natural number, not {seed}")
        return seed
    if name == "unroll" and value is None:
        return None
    if name == "counterexamples" and (value is None or isinstance(value, str)):
        if value not in (None, "all"):
            raise ValueError('counterexamples must be a positive number or "all"')
        return value
    if name in ("timeout", "memory", "jobs", "unroll", "counterexamples"):
        number = _seconds(value) if name == "timeout" else _integer(name, value)
        if not number > 0:  # so as to refuse NaN too
            raise ValueError(f"{name} must be positive, not {number}")
        return number
    if value not in (True, False, None):
        wrong_type(name, "True or False", value)
    return bool(value)


def _integer(name: str, value: object) -> int:
    """NumPy's integers count as well."""
    if isinstance(value, bool) or not isinstance(value, SupportsIndex):
        wrong_type(name, "an integer", value)
    return operator.index(value)


def _seconds(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        wrong_type("timeout", "a number of seconds", value)
    return float(value)
