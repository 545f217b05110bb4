"""What a script needs of a solver."""

from dataclasses import dataclass


@dataclass
class Features:
    quantifiers: bool = False
    unknown_functions: bool = False
    quantifiers_in_functions: bool = False

    @property
    def logic(self) -> str:
        return ("" if self.quantifiers else "QF_") + ("UFBV" if self.unknown_functions else "BV")
