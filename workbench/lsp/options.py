"""The options that an editor may set: those of the Python API, with `parameters` and `only`."""

from collections.abc import Mapping
from typing import Any

from workbench.api_arguments import checked_names, checked_options, checked_parameters
from workbench.runner.batch import require_installed
from workbench.runner.results import Refused

SECTION = "riscal"


def section_of(settings: object) -> object:
    """Our part of all the editor's settings, or None."""
    return settings.get(SECTION) if isinstance(settings, Mapping) else None


def accepted_options(options: object) -> tuple[dict[str, Any], list[str]]:
    """The good options as fields of `Settings`, and a message for each of the others."""
    if _is_empty(options):
        return {}, []
    if not isinstance(options, Mapping):
        return {}, ["the settings are ignored: they must be a table of names and values"]
    good: dict[str, Any] = {}
    problems = []
    for name, value in options.items():
        try:
            if not _is_empty(value):
                good |= _checked(name, value)
        except (TypeError, ValueError, Refused) as problem:
            problems.append(f"a setting is ignored: {problem}")
    return good, problems


def _is_empty(value: object) -> bool:
    return value is None or value == []  # Lua sends an empty table as a list


def _checked(name: str, value: object) -> dict[str, Any]:
    if name == "parameters":
        return {name: checked_parameters(value)}
    if name == "only":
        return {name: checked_names(value)}
    if name == "counterexamples":
        raise Refused("only `riscal-tui check` lists counterexamples")
    fields = checked_options({name: value})
    if name == "engine":
        require_installed(fields[name])
    return fields
