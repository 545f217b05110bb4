"""What the main process and a worker send each other. A worker has one task at a time."""

from fractions import Fraction
from typing import Literal, NamedTuple

from workbench.runner.outline import GoalInfo, Version
from workbench.runner.settings import Limits
from workbench.smt.options import Options


class Analyse(NamedTuple):
    pass


class ListVerification(NamedTuple):
    subject: str


class Evaluate(NamedTuple):
    goal: GoalInfo
    native: bool | Literal["at once"]
    start: Fraction
    end: Fraction
    resume: bool  # with the code that this worker may have compiled for it before


class Solve(NamedTuple):
    goal: GoalInfo
    solver: str
    options: Options
    in_race: bool


class Translate(NamedTuple):
    goal: GoalInfo
    options: Options


class Explain(NamedTuple):
    goal: GoalInfo
    inputs: tuple[object, ...] | None
    what: tuple[int, ...] | Literal["outline", "gist"]


class Render(NamedTuple):
    goal: GoalInfo


class Compute(NamedTuple):
    expression: str


Task = Analyse | ListVerification | Evaluate | Solve | Translate | Explain | Render | Compute


class Run(NamedTuple):
    task: Task
    version: Version | None  # None: the same as for the last task
    limits: Limits


class Cancel(NamedTuple):
    pass


class Shorten(NamedTuple):
    """Another worker takes over the inputs from this share on."""

    end: Fraction


class Ready(NamedTuple):
    pass


class Started(NamedTuple):
    """The model and the engine are loaded; times are those of `clock.now`."""

    at: float


class Progressed(NamedTuple):
    share: Fraction
    is_native: bool
    at: float


class Ended(NamedTuple):
    how: Literal["done", "stopped", "refused", "crashed"]
    value: object  # the answer; nothing; the reason; the reason
    at: float
