"""The choices that the paper's translation leaves open."""

from dataclasses import dataclass
from typing import Literal

Quantifiers = Literal["skolemize", "expand", "keep"]


@dataclass(frozen=True)
class Options:
    quantifiers: Quantifiers = "skolemize"
    skolem_heuristic: bool = True
    eliminate_choices: bool = True
    inline_definitions: bool = False
