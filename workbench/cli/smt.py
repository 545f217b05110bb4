"""`riscal-tui smt MODEL NAME`"""

import argparse
import sys

from workbench.cli import options
from workbench.cli.loading import load
from workbench.language.source import printable
from workbench.runner.batch import the_goal
from workbench.runner.results import JobFailed
from workbench.runner.session import Session

UNDECIDED = 3


def run(arguments: argparse.Namespace) -> int:
    settings = options.settings(arguments)
    with Session(1, settings.limits) as session:
        outline = load(session, arguments.model, settings)
        goal = the_goal(session, outline, arguments.name)
        try:
            script = session.translate(outline, goal, settings.options).result()
        except JobFailed as failure:
            print(printable(f"riscal-tui: no script for `{goal.name}`: {failure}"), file=sys.stderr)
            return UNDECIDED
    sys.stdout.write(script.text)
    if arguments.statistics:
        statistics = script.statistics
        print(statistics.summary(), *statistics.details(), sep="\n", file=sys.stderr)
    return 0
