"""The methods that can give only one of the two verdicts, or none. Their code is in `worker`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from workbench.goals.goal import Kind


class OneSided(NamedTuple):
    name: str  # as an engine
    summary: str
    verdict: Literal["valid", "invalid"] | None  # the only one that is believed of it
    kinds: tuple[Kind, ...]  # of the goals for which `auto` races it
    handicap: int  # the levels that it starts behind evaluation
    first_turn: float  # seconds, after which it first gives way


ONE_SIDED = {
    method.name: method
    for method in (
        OneSided(
            "random",
            "runs random inputs with random choices; can only refute",
            "invalid",
            ("theorem", "operation", "condition", "advice"),
            handicap=1,
            first_turn=0.1,
        ),
        OneSided(
            "pruned",
            "proves a condition without its costly and far hypotheses",
            "valid",
            ("condition",),
            handicap=0,
            first_turn=0.06,
        ),
        OneSided(
            "conditions",
            "proves an operation, a theorem or a system by its verification conditions",
            "valid",
            ("theorem", "operation", "system", "advice"),
            handicap=1,
            first_turn=0.4,
        ),
        OneSided(
            "smaller",
            "looks for a failure at smaller parameters; gives no verdict",
            None,
            ("theorem", "operation", "system", "property", "condition"),
            handicap=1,
            first_turn=10.0,
        ),
    )
}
