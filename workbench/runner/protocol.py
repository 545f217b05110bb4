"""What the main process and a worker send each other. A worker has one task at a time."""

from typing import TYPE_CHECKING, Literal, NamedTuple

from workbench.evaluate.coverage import Coverage, Searched
from workbench.evaluate.tiers import Tiers
from workbench.language.types import Value
from workbench.runner.listing import ListInputs
from workbench.runner.outline import GoalInfo, Version
from workbench.runner.settings import Limits, Method
from workbench.smt.options import Options

if TYPE_CHECKING:
    from workbench.runner.traces import TraceStep


class Analyse(NamedTuple):
    """Load the model, and give its outline."""


class ListVerification(NamedTuple):
    subject: str


class EvaluatePart(NamedTuple):
    """Go through the goal's inputs from the position `start` to before `end`, or to the last."""

    goal: GoalInfo
    tiers: Tiers
    start: int
    end: int | None
    resume: bool  # with the code that this worker may have compiled for it before
    split_variables: bool = True


class Solve(NamedTuple):
    goal: GoalInfo
    solver: str
    options: Options
    in_race: bool
    state: object = None  # of its last `Advanced`, if an earlier turn was stopped


class TryOneSided(NamedTuple):
    goal: GoalInfo
    method: Method
    in_race: bool
    state: object  # of its last `Advanced`, if an earlier turn was stopped; else None


class Translate(NamedTuple):
    goal: GoalInfo
    options: Options


class Explain(NamedTuple):
    goal: GoalInfo
    inputs: tuple[Value, ...] | None
    what: tuple[int, ...] | Literal["outline", "gist", "everything", "handout"]


class Inspect(NamedTuple):
    """Give the values at one line of an explanation."""

    goal: GoalInfo
    inputs: tuple[Value, ...] | None
    path: tuple[int, ...]


class Render(NamedTuple):
    goal: GoalInfo


class ListWays(NamedTuple):
    """Give the ways on from the state of a `TraceStep` with these inputs, or else the starts."""

    goal: GoalInfo
    inputs: tuple[Value, ...] | None


class Retrace(NamedTuple):
    """Make the calls of a walk through an earlier text again, as far as they are enabled."""

    goal: GoalInfo
    steps: "tuple[TraceStep, ...]"


class Compute(NamedTuple):
    expression: str
    briefly: bool = False  # for a reader, and not for a script
    at: Inspect | None = None  # the line of an explanation whose variables it sees


Deciding = EvaluatePart | Solve | TryOneSided
AboutGoal = Deciding | Translate | Explain | Inspect | Render
Walking = ListWays | Retrace
Task = Analyse | ListVerification | AboutGoal | Compute | ListInputs | Walking


class Perform(NamedTuple):
    task: Task
    version: Version | None  # None: the same as for the last task
    limits: Limits


class Cancel(NamedTuple):
    """Stop the present task."""


class Shorten(NamedTuple):
    """Another worker takes over the inputs from this position on."""

    end: int


class Warm(NamedTuple):
    """Load one more of the libraries that this method is likely to need, and say `Ready`."""

    method: Method


class Forked(NamedTuple):
    pid: int


class Ready(NamedTuple):
    """The worker can take a task."""

    is_warm: bool = False  # whether `Warm` has found nothing left to load


class Started(NamedTuple):
    """The model and the engine are loaded; times are those of `clock.now`."""

    at: float


class Paused(NamedTuple):
    """The task loads a library. Its time doesn't count until it has `Started` again."""

    at: float


class Progressed(NamedTuple):
    """How far an evaluation has got."""

    covered: Coverage
    is_native: bool
    has_printed: bool
    at: float
    searched: Searched | None = None  # for a system


class Advanced(NamedTuple):
    """How far a method other than evaluation has got."""

    state: object  # what its next turn needs, in any worker, to go on from here
    note: str  # the same in words, for a goal that stays undecided


class Ended(NamedTuple):
    how: Literal["done", "stopped", "refused", "crashed"]
    value: object  # the answer; the `Whereabouts` of an evaluation; the reason; the reason
    at: float
