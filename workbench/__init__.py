"""riscal-tui: check RISCAL models from Python.

The names in `__all__` are the public interface, described in docs/api.md. All else is internal.
"""

from typing import TYPE_CHECKING

__all__ = ["Model", "ModelError", "check", "load", "translate"]

if TYPE_CHECKING:
    from workbench.api import Model, ModelError, check, load, translate
else:  # a type checker that saw this function would accept any misspelt name

    def __getattr__(name: str) -> object:
        """Import the API at its first use, which spares workers and the command line the time."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from workbench import api

        return getattr(api, name)
