"""`riscal-tui smt MODEL NAME`"""

import argparse
import sys

from workbench.cli import options
from workbench.cli.exit_status import UNDECIDED
from workbench.cli.loading import load
from workbench.cli.streams import complain
from workbench.runner.batch import the_goal
from workbench.runner.results import JobFailed
from workbench.runner.session import Session


def run(arguments: argparse.Namespace) -> int:
    settings = options.settings(arguments)
    with Session(1, settings.limits) as session:
        outline = load(session, arguments.model, settings)
        goal = the_goal(session, outline, arguments.name)
        try:
            script = session.translate(outline, goal, settings.options).result()
        except JobFailed as failure:
            complain(f"no script for `{goal.name}`: {failure}")
            return UNDECIDED
    sys.stdout.write(script.text)
    if arguments.statistics:
        statistics = script.statistics
        print(statistics.summary(), *statistics.details(), sep="\n", file=sys.stderr)
    return 0
