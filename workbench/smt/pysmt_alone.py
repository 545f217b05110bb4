"""Importing this loads pysmt without Z3, which would take several times as long as pysmt itself.

pysmt wants Z3 only for algebraic numbers, and does without them if that import fails.
"""

from workbench.hiding import hidden

with hidden("z3.z3num"):
    import pysmt.constants  # noqa: F401
