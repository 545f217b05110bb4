"""Time `riscal-tui check` against the times of RISCAL 2.0 that riscal_times.csv records.

usage: against_riscal.py course|models|paper [OPTIONS FOR check]
"""

import csv
import json
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean

HERE = Path(__file__).resolve().parent
PROGRAM = Path(sys.executable).with_name("riscal-tui")


def milliseconds(case, options):
    """Each case has a process of its own, so nothing compiled or cached is used twice."""
    words = [PROGRAM, "check", HERE.parent / case["model"], "--only", case["goal"], "--json"]
    words += [f"--param={setting}" for setting in case["parameters"].split()]
    printed = subprocess.run([*words, *options], stdout=subprocess.PIPE).stdout
    (result,) = json.loads(printed)["models"][0]["results"]
    if result["verdict"] != case["verdict"]:
        sys.exit(f"{case['model']}: {case['goal']} is {result['verdict']}, not {case['verdict']}")
    return result["translate_ms"] + result["decide_ms"]


def main(suite, *options):
    with (HERE / "riscal_times.csv").open() as table:
        cases = [case for case in csv.DictReader(table) if case["suite"] == suite]
    pairs = []
    for case in cases:
        ours, theirs = milliseconds(case, options), int(case["riscal_ms"])
        pairs.append((ours, theirs))
        print(f"{Path(case['model']).stem:16}{case['goal']:24}{ours:8.1f} ms{theirs:8} ms")
    ratios = [theirs / ours for ours, theirs in pairs if theirs >= 1000]
    print(
        f"of {len(ratios)} cases where RISCAL takes a second or more: "
        f"{geometric_mean(ratios):.0f} times as fast, and at least {min(ratios):.0f}; "
        f"slowest of all {len(pairs)}: {max(ours for ours, _ in pairs):.0f} ms"
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
