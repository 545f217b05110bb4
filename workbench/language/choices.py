"""What a choice stands for. Fronts import this, so it imports nothing of ours."""

from typing import Literal

Choices = Literal["all", "first"]
"""Every value that fits; or only the first in the order of `values`, as in RISCAL's default mode.
It is part of what a model means, like its parameters."""

Taking = Choices | Literal["random"]
"""Which values one choice in a tree takes. Only the search for random counterexamples makes
`random` ones."""

FIRST_CHOICES = "first choices"  # the words that go with each result of such a model
