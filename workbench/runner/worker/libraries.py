"""Loads the libraries that are slow to load, and that only some tasks need."""

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial

from workbench import generated_methods
from workbench.runner.settings import Method
from workbench.runner.worker.link import Link, Refusal
from workbench.runner.worker.memory import outside_memory_limit
from workbench.runner.worker.rehearsal import rehearse_machine_code
from workbench.smt.solvers.catalog import SOLVERS

_loaded_solvers: set[str] = set()


@contextmanager
def loading_libraries() -> Iterator[None]:
    modules = len(sys.modules)
    gc.disable()
    try:
        yield
    except Refusal:
        raise
    except Exception as error:  # each library has its own way to say that it didn't load
        raise ImportError(f"a library can't be loaded: {error}") from error
    finally:
        if len(sys.modules) > modules:
            generated_methods.store_cache()
            gc.freeze()  # or each full collection would take a goal's time to look at a library
        gc.enable()


@cache
def load_llvm() -> None:
    rehearse_machine_code()


def load_solver(solver: str) -> None:
    from workbench.runner.worker import solving  # noqa: F401
    from workbench.smt.engine import warm

    warm(solver)
    _loaded_solvers.add(solver)


def load_llvm_meanwhile(link: Link) -> None:
    if not load_llvm.cache_info().currsize:
        _load_meanwhile(load_llvm, link)


def load_solver_meanwhile(solver: str, link: Link) -> None:
    if solver not in _loaded_solvers:
        _load_meanwhile(partial(load_solver, solver), link)


def _load_meanwhile(load: Callable[[], None], link: Link) -> None:
    """Load a library in the middle of a task, and outside the task's limits of time and memory."""
    with link.clock_stopped(), outside_memory_limit(), loading_libraries():
        load()


def warming_steps(method: Method) -> Iterator[None]:
    """Each step loads one more of the libraries that this method is likely to need."""
    from workbench.runner.portfolio import solver_entrants  # it imports the scheduling too

    solvers = [method.engine] if method.engine in SOLVERS else []
    if method.engine == "auto" or method.cross_check:
        solvers += [entrant.method.engine for entrant in solver_entrants() if entrant.handicap == 1]
    for solver in solvers:
        load_solver(solver)
        yield
    if method.native and (method.engine in ("auto", "eval") or method.cross_check):
        load_llvm()
        yield
