"""Resolves names and types, and computes constants and bounds, one declaration after another."""

from workbench.language.checker.declarations import check_expression
from workbench.language.checker.texts import check_model

__all__ = ["check_expression", "check_model"]
