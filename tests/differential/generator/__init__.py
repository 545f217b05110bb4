"""Random RISCAL models that are well-typed, as text. The same seed gives the same model.

Each model has one theme, so that the features which may interfere meet often.
"""

from tests.differential.generator.themes import (
    THEMES,
    deep_recursion,
    dense_in_choices,
    generate,
    is_generated,
    searches,
)

__all__ = ["THEMES", "deep_recursion", "dense_in_choices", "generate", "is_generated", "searches"]
