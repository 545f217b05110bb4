"""What a solver is asked."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class SolverRequest:
    script: str  # ends with `(check-sat)`
    constants: Mapping[str, int | None]  # whose values are wanted, with their widths; None is Bool
    has_quantifiers: bool

    @property
    def get_values(self) -> str:
        return f"(get-value ({' '.join(self.constants)}))\n" if self.constants else ""

    @property
    def commands(self) -> str:
        """The script and the question for values, for a solver that gets all its input at once."""
        return self.script + self.get_values
