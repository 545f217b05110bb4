"""Importing this loads pysmt without Z3, which would take several times as long as pysmt itself.

pysmt wants Z3 only for algebraic numbers, and does without them if that import fails.
"""

import sys

if "z3" not in sys.modules:
    sys.modules["z3.z3num"] = None  # type: ignore[assignment]  # this makes an import fail
    try:
        import pysmt.constants  # noqa: F401
    finally:
        del sys.modules["z3.z3num"]
