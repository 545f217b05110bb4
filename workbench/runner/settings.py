"""How to check: the choices that the command line, the workbench and the API share."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Literal

from workbench.language.choices import Choices
from workbench.runner.cores import usable_cores
from workbench.runner.one_sided import ONE_SIDED
from workbench.smt.options import Options, Quantifiers
from workbench.smt.solvers.catalog import SOLVERS

ENGINES = ("auto", "eval", *SOLVERS, *ONE_SIDED)
DEFAULT_SEED = 1


@dataclass(frozen=True)
class Method:
    """An engine, with only the options that matter to it. Make one with `Settings.method`."""

    engine: str = "auto"
    options: Options = field(default_factory=Options)
    native: bool = True
    cross_check: bool = False  # wait for evaluation and a solver both to answer
    seed: int = DEFAULT_SEED  # for random inputs
    split_variables: bool = True  # evaluate records, maps and sets part by part

    def __hash__(self) -> int:
        """Quicker than that of all fields. The methods of one goal mostly differ by engine."""
        return hash(self.engine)

    @property
    def label(self) -> str:
        """Such as `z3-S`: the paper's letter for the quantifiers, then the flipped toggles."""
        if self.engine not in SOLVERS:
            tier = "" if self.native else "-py"
            return self.engine + tier + ("" if self.split_variables else "-whole")
        options = self.options
        letter = {"skolemize": "S", "expand": "E", "keep": "Q"}[options.quantifiers]
        toggles = "" if options.skolem_heuristic else "-h"
        toggles += "" if options.eliminate_choices else "-e"
        toggles += "+i" if options.inline_definitions else ""
        toggles += "+q" if options.quantify_choices else ""
        toggles += f"+u{options.unroll}" if options.unroll else ""
        return f"{self.engine}-{letter}{toggles}"


def split_unroll(label: str) -> tuple[str, int | None]:
    """A label without its number of rounds, and that number if it has one."""
    match = re.fullmatch(r"(.*)\+u([1-9][0-9]{0,11})", label)
    return (match[1], int(match[2])) if match else (label, None)


@dataclass(frozen=True)
class Limits:
    """What one goal may use."""

    timeout: float = 60.0  # seconds
    memory: int = 4096  # MB that a job may take on top of an idle worker's


@dataclass(frozen=True)
class Settings:
    """One field for each option of the command line."""

    parameters: Mapping[str, int] = field(default_factory=dict)
    only: tuple[str, ...] = ()
    verify: bool = False
    choices: Choices = "all"
    engine: str = "auto"
    quantifiers: Quantifiers = Options.quantifiers
    skolem_heuristic: bool = Options.skolem_heuristic
    eliminate_choices: bool = Options.eliminate_choices
    inline_definitions: bool = Options.inline_definitions
    quantify_choices: bool = Options.quantify_choices
    unroll: int | None = Options.unroll
    native: bool = True
    split_variables: bool = True
    cross_check: bool = False
    seed: int = DEFAULT_SEED
    counterexamples: int | Literal["all"] | None = None  # how many to list for an invalid goal
    timeout: float = Limits.timeout
    memory: int = Limits.memory
    jobs: int = field(default_factory=usable_cores)

    @cached_property
    def options(self) -> Options:
        return Options(**{option.name: getattr(self, option.name) for option in fields(Options)})

    @cached_property
    def method(self) -> Method:
        evaluating = Method(
            self.engine,
            native=self.native,
            cross_check=self.cross_check,
            split_variables=self.split_variables,
        )
        if self.engine in SOLVERS:
            if not self.cross_check:  # only a cross-check evaluates
                return Method(self.engine, self.options)
            return replace(evaluating, options=self.options)
        return replace(evaluating, seed=self.seed) if self.engine != "eval" else evaluating

    @cached_property
    def limits(self) -> Limits:
        return Limits(self.timeout, self.memory)
