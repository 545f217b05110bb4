"""Repeats the paper's experiments, and prints the figures that bear on each of its findings.

Each experiment is a call of `riscal-tui compare`. The plots and the figures come from the CSV
files alone, so `--redraw` gives them again without measuring.
"""

import argparse
import csv
import os
import sys
import time
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from workbench.cli import options
from workbench.cli.main import main as riscal_tui
from workbench.runner.compare.chart import against_goals, panels
from workbench.runner.compare.image_plot import save_plot
from workbench.runner.compare.measurement import Measurement, TableCell
from workbench.runner.results import Result, duration

ROOT = Path(__file__).resolve().parent.parent
TIMEOUT = 5.0
_SHORT_TIMEOUT = 1.0  # beyond the paper, where a method either answers at once or is far off
_PAPER = "--method eval-py --preset paper"
_CHOICES = "--method eval-py --preset choices"
_WENT_WELL = (0, 1, 3)  # many of the theorems are false, or too hard, on purpose


def _only(*goals: str) -> str:
    return " ".join(f"--only {goal}" for goal in goals)


def _theorems(*predicates: str) -> str:
    patterns = "e4a0", "e3a1", "e2a2", "e1a3", "a4e0", "a3e1", "a2e2", "a1e3"
    return _only(*(f"{name}_{pattern}" for name in predicates for pattern in patterns))


def _advice(*operations: str) -> str:
    return f"{_PAPER} {_only(*(f'{name}.post-satisfiable' for name in operations))}"


def _methods(*labels: str) -> str:
    return " ".join(f"--method {label}" for label in labels)


_SMALL = f"{_PAPER} {_theorems('valid', 'unsat')} -p N=3"
_CONTRACTS = _theorems("valid", "unsat", "sat1", "sat2")
_QUANTIFIED = f"{_CONTRACTS} {_methods('z3-Q+i+q', 'bitwuzla-Q+i+q', 'cvc5-Q+i+q')}"
_BEYOND = ("quantified", "quantified-wide")
# For each experiment: its title, and the models with their options.
EXPERIMENTS = {
    "base": ("The base experiment", {"paper/cycle4.txt": _PAPER}),
    "contracts": (
        "Functions given by contracts",
        {"paper/contracts.txt": f"{_PAPER} {_CONTRACTS}"},
    ),
    # At the paper's size the axioms are too large to solve. These two differ only in the contract.
    "small-base": ("The base experiment, small", {"paper/cycle4.txt": _SMALL}),
    "small-contracts": ("Functions given by contracts, small", {"paper/contracts.txt": _SMALL}),
    "satisfiable": (
        "Is the postcondition satisfiable?",
        {
            "search.txt": _advice("find", "rank"),
            "sort.txt": _advice("placeOfLeast", "sort"),
            "graph.txt": _advice("topologicalOrder"),
        },
    ),
    "choices": (
        "Elimination (-e: off) and inlining (+i: on)",
        {
            "paper/choices.txt": _CHOICES,
            "paper/contracts.txt": f"{_CHOICES} -p N=3 "
            + _only("valid_a4e0", "sat1_a4e0", "valid_a2e2"),
        },
    ),
    "quantified": (
        "Choices as functions, and as quantifiers (+q)",
        {"paper/contracts.txt": f"{_methods('eval', 'z3-Q+i', 'bitwuzla-Q+i')} {_QUANTIFIED}"},
    ),
    "quantified-wide": (
        "Choices as quantifiers, far beyond the paper's size",
        {"paper/contracts.txt": f"{_methods('eval')} {_QUANTIFIED} -p N=16"},
    ),
}


def csv_path(folder: Path, experiment: str, model: str) -> Path:
    is_alone = len(EXPERIMENTS[experiment][1]) == 1
    return folder / (f"{experiment}.csv" if is_alone else f"{experiment}-{Path(model).stem}.csv")


def measure(experiment: str, folder: Path, shared: list[str]) -> None:
    for model, own in EXPERIMENTS[experiment][1].items():
        target = str(csv_path(folder, experiment, model))
        status = riscal_tui(
            ["compare", f"examples/{model}", *own.split(), *shared, "--csv", target]
        )
        if status not in _WENT_WELL:
            sys.exit(status)


class Times(NamedTuple):
    """The measurements of one experiment."""

    cells: dict[tuple[str, str], Measurement]  # by goal and method
    lines: dict[str, tuple[int, int]]  # for each goal, the number of its model and of its line
    timeout: float
    sizes: str

    @classmethod
    def read(cls, folder: Path, experiment: str) -> "Times":
        rows, sizes, lines = [], [], {}
        for number, model in enumerate(EXPERIMENTS[experiment][1]):
            with csv_path(folder, experiment, model).open(encoding="utf-8", newline="") as file:
                own = list(csv.DictReader(file))
            rows += own
            lines |= {row["goal"]: (number, int(row["line"])) for row in own}
            sizes += [f"{Path(model).stem} {row['parameters']}" for row in own[:1]]
        if not rows:
            sys.exit(f"{folder} has no measurements of `{experiment}`")
        cells = {(row["goal"], row["method"]): _measurement(row) for row in rows}
        return cls(cells, lines, float(rows[0]["timeout_s"]), ", ".join(sizes))

    def goals(self, prefix: str = "") -> list[str]:
        """In the order of the text, which the rows need not have."""
        found = sorted(self.lines, key=lambda goal: self.lines[goal])
        return [goal for goal in found if goal.startswith(prefix)]

    def methods(self, *endings: str) -> list[str]:
        found = {method for _, method in self.cells if method.endswith(endings or "")}
        return sorted(found, key=lambda method: (not method.startswith("eval"), method))

    def result(self, goal: str, method: str) -> Result:
        measurement = self.cells.get((goal, method))
        return measurement.result if measurement else Result("unknown", method)

    def cost(self, goal: str, method: str) -> float:
        """Milliseconds; what isn't decided costs the whole timeout."""
        result = self.result(goal, method)
        return result.total_ms if result.decided else 1000 * self.timeout


def _measurement(row: dict[str, str]) -> Measurement:
    total = float(row["total_ms"])
    solving = float(row["solve_ms"]) if row["solve_ms"] else None
    result = Result(row["verdict"], row["engine"], decide_ms=total, solve_ms=solving)
    return Measurement(TableCell(row["goal"], None, row["method"]), result, (total,))


def draw(experiment: str, times: Times, path: Path) -> None:
    charts = [
        against_goals(title, goals, times.methods(), times.cells.values())
        for title, goals in panels(times.goals()).items()
    ]
    title = f"{EXPERIMENTS[experiment][0]}\n{times.sizes}; timeout {times.timeout:g} s"
    save_plot(charts, title, path)


def print_table(heading: str, rows: list[list[str]]) -> None:
    """As Markdown."""
    print(f"\n{heading}\n")
    for row in (rows[0], ["---"] * len(rows[0]), *rows[1:]):
        print(f"| {' | '.join(row)} |")


def print_times(heading: str, times: Times, goals: list[str], methods: list[str]) -> None:
    def shown(result: Result) -> str:
        return duration(result.total_ms) if result.decided else result.verdict

    rows = [[goal, *(shown(times.result(goal, method)) for method in methods)] for goal in goals]
    print_table(f"{heading} ({times.sizes})", [["goal", *methods], *rows])


def print_standings(heading: str, times: Times, methods: list[str]) -> None:
    goals = times.goals()
    rows = [["method", f"decided of {len(goals)}", "timeout", "unsupported", "fastest", "mean"]]
    for method in methods:
        verdicts = [times.result(goal, method).verdict for goal in goals]
        decided = [goal for goal in goals if times.result(goal, method).decided]
        won = [
            g for g in decided if times.cost(g, method) <= min(times.cost(g, m) for m in methods)
        ]
        counts = len(decided), verdicts.count("timeout"), verdicts.count("unsupported"), len(won)
        mean = geometric_mean(times.cost(goal, method) for goal in goals)
        rows.append([method, *map(str, counts), duration(mean)])
    print_table(f"{heading} ({times.sizes})", rows)


def print_findings(all_times: dict[str, Times]) -> None:
    base, contracts = all_times["base"], all_times["contracts"]
    satisfiable, choices = all_times["satisfiable"], all_times["choices"]
    print(
        f"\nTimeout {base.timeout:g} s. Times include translating or compiling. `fastest` is "
        "among the methods of its table.\n`mean` is geometric, and counts an undecided goal as "
        "the timeout."
    )

    print("\n## 1. Evaluation peaks at a4e0 on the valid predicate")
    valid = base.goals("valid_")
    print_times("Evaluation with and without machine code", base, valid, ["eval", "eval-py"])
    print()
    for method in ("eval", "eval-py"):
        print(f"{method} peaks at {max(valid, key=lambda goal: base.cost(goal, method))}.")

    print("\n## 2. Yices leads on expanded formulas")
    print_standings("Without quantifiers", base, base.methods("-S", "-E"))
    print_times("The valid predicate", base, valid, base.methods("-S", "-E"))

    print("\n## 3. The others compete only with quantifiers kept")
    print_standings("All methods", base, base.methods())
    print_standings("Quantifiers kept, against Yices", base, ["yices-S", *base.methods("-Q")])

    print("\n## 4. Axiomatized functions hurt the solvers")
    print_standings("With contracts; compare `All methods` above", contracts, contracts.methods())
    print_times("The valid predicate", contracts, contracts.goals("valid_"), contracts.methods())
    for heading, name in (("Plain", "small-base"), ("With contracts", "small-contracts")):
        print_standings(f"{heading}, at one size", all_times[name], all_times[name].methods())

    print("\n## 5. Elimination with inlining helps in a purely universal context")
    heading = "The context is purely universal except in leastIsFound and valid_a2e2"
    print_times(heading, choices, choices.goals(), choices.methods())

    print("\n## Real-life formulas with much existential content")
    print_times("Advice", satisfiable, satisfiable.goals(), satisfiable.methods())


def print_beyond(times: Times) -> None:
    print(f"\n## Beyond the paper: choices as quantifiers, with a timeout of {times.timeout:g} s")
    print_standings("With contracts", times, times.methods())
    print()
    for method in times.methods("+q"):
        slowest = max(times.goals(), key=lambda goal: times.cost(goal, method))
        print(f"{method} is slowest on {slowest}: {duration(times.cost(slowest, method))}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument(
        "--experiment", action="append", choices=EXPERIMENTS, help="measure only this; repeatable"
    )
    parser.add_argument(
        "--timeout", type=options.seconds, metavar="S", help="default: 5, and 1 beyond the paper"
    )
    parser.add_argument("--out", type=Path, default=ROOT / "docs" / "paper", metavar="FOLDER")
    parser.add_argument("--redraw", action="store_true", help="use the CSV files that are there")
    parser.add_argument("--format", choices=("svg", "png"), default="svg", help="of the plots")
    parser.epilog = "Other options, such as -p N=2, --jobs, --repeat or --cluster, go to `compare`."
    arguments, passed_on = parser.parse_known_args()
    folder = arguments.out.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    os.chdir(ROOT)  # the CSV files name the models from here
    started = time.monotonic()
    chosen = arguments.experiment or list(EXPERIMENTS)
    for experiment in [] if arguments.redraw else chosen:
        timeout = arguments.timeout or (_SHORT_TIMEOUT if experiment in _BEYOND else TIMEOUT)
        measure(experiment, folder, ["--timeout", str(timeout), *passed_on])
    # The paper's findings compare its experiments with each other. Those beyond it stand alone.
    beyond = [experiment for experiment in _BEYOND if experiment in chosen]
    is_of_paper = not set(chosen) <= set(_BEYOND)
    of_paper = [name for name in EXPERIMENTS if name not in _BEYOND] if is_of_paper else []
    try:
        all_times = {name: Times.read(folder, name) for name in [*of_paper, *beyond]}
    except FileNotFoundError as error:
        sys.exit(f"{error.filename} is missing: the figures need all the experiments")
    for experiment, times in all_times.items():
        draw(experiment, times, folder / f"{experiment}.{arguments.format}")
    if of_paper:
        print_findings(all_times)
    for experiment in beyond:
        print_beyond(all_times[experiment])
    print(f"\nThis took {time.monotonic() - started:.0f} s.")


if __name__ == "__main__":
    main()
