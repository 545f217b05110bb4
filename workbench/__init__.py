"""riscal-tui: check RISCAL models from Python.

The names in `__all__` are the public interface, described in docs/api.md. All else is internal.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from workbench.api import Model, ModelError, check, load, translate

__all__ = ["Model", "ModelError", "check", "load", "translate"]


def __getattr__(name: str) -> Any:
    """Workers and the command line import this package too, and shouldn't pay for the API."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from workbench import api

    return getattr(api, name)
