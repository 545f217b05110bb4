"""The meaning of the language, written down as a plain interpreter: no plan, and no shortcut.

An expression has the set of its values under all choices, and an error under any choice raises
`Undefined`. The engines are tested against this, and it confirms their counterexamples.
"""

from workbench.interpreter.expressions import Interpreter
from workbench.interpreter.goals import Fate, fates, holds_for
from workbench.interpreter.operators import Undefined

__all__ = ["Fate", "Interpreter", "Undefined", "fates", "holds_for"]
