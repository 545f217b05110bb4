"""A long run of the comparisons on random models. Its exit status is 1 if it finds a fault."""

import argparse
import random
import sys

from tests.differential.long_run import COMPARISONS, long_run

parser = argparse.ArgumentParser(prog="python -m tests.differential", description=__doc__)
parser.add_argument("minutes", type=float, help="how long to go on; 0 for one seed")
parser.add_argument("--seed", type=int, default=random.randrange(10**9), help="the first one")
parser.add_argument("--only", choices=COMPARISONS, action="append", help="a comparison to make")
arguments = parser.parse_args()
chosen = {name: COMPARISONS[name] for name in arguments.only or COMPARISONS}
sys.exit(long_run(chosen, arguments.minutes, arguments.seed) > 0)
