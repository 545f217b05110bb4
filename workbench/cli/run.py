"""`riscal-tui run MODEL EXPRESSION`"""

import argparse
import json
import sys

from workbench.cli import options
from workbench.cli.exit_status import INVALID, REJECTED, UNDECIDED
from workbench.cli.loading import load
from workbench.cli.streams import complain
from workbench.language.choices import FIRST_CHOICES
from workbench.language.source import Source, legible
from workbench.runner.results import JobFailed
from workbench.runner.session import Session


def run(arguments: argparse.Namespace) -> int:
    settings = options.settings(arguments)
    expression = legible(arguments.expression)
    with Session(1, settings.limits) as session:
        outline = load(session, arguments.model, settings)
        try:
            computed = session.compute(outline, expression).result()
        except JobFailed as failure:
            complain(str(failure))
            return UNDECIDED
    error = computed.error
    if arguments.json:
        document = {
            "values": computed.values,
            "output": computed.output,
            "choices": settings.choices,
        }
        print(json.dumps({"schema": 1, **document, "error": error and error.message}))
    else:
        if settings.choices == "first":
            print(f"({FIRST_CHOICES})", file=sys.stderr)
        for line in computed.output:
            print(line, file=sys.stderr)
        for value in computed.values:
            print(value)
    if error is None:
        return 0
    if computed.in_expression:
        print(error.render(Source(expression), "expression"), file=sys.stderr)
    else:
        print(error.render(outline.source, arguments.model), file=sys.stderr)
    return INVALID if computed.was_run else REJECTED
