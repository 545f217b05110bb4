"""`riscal-tui engines`"""

import argparse
import json
from importlib.metadata import version

from workbench.runner.one_sided import ONE_SIDED
from workbench.runner.portfolio import solver_entrants
from workbench.smt.solvers.catalog import SOLVERS, install_hint, installed_version


def run(arguments: argparse.Namespace) -> int:
    own = version("riscal-tui")
    raced = ", ".join(
        ["eval", *(entrant.method.label for entrant in solver_entrants()), *ONE_SIDED]
    )
    rows: list[tuple[str, str | None, str]] = [
        ("auto", own, f"races {raced}"),
        ("eval", own, f"Python, and machine code through llvmlite {version('llvmlite')}"),
    ]
    for name in SOLVERS:
        found = installed_version(name)
        rows.append((name, found, "" if found else f"get it with {install_hint(name)}"))
    if arguments.json:
        # Scripts ask each of `engines` for either verdict, so the one-sided methods stand apart.
        engines = [{"name": n, "installed": bool(v), "version": v, "note": t} for n, v, t in rows]
        methods = [
            {"name": method.name, "verdict": method.verdict, "note": method.summary}
            for method in ONE_SIDED.values()
        ]
        print(json.dumps({"schema": 1, "engines": engines, "methods": methods}))
        return 0
    width = max(len(found or "not installed") for _, found, _ in rows)
    for name, found, note in rows:
        print(f"{name:10} {found or 'not installed':{width}}  {note}".rstrip())
    print("\nMethods that --engine also takes, none of which can give both verdicts:")
    for method in ONE_SIDED.values():
        print(f"{method.name:10} {method.summary}")
    return 0
