"""The entry point. It starts a worker first, and imports only the command that is called for."""

import gc
import importlib
import signal
import sys
from collections.abc import Sequence

from workbench import generated_methods
from workbench.cli.exit_status import INTERNAL_ERROR, REJECTED
from workbench.cli.streams import OutputLost, complain, finish_output, prepare_streams
from workbench.runner.shortage import is_shortage, plain_cause
from workbench.runner.spawning import start_early

_WITHOUT_A_WORKER = frozenset(("engines", "format", "completion", "--version", "--help", "-h"))


def main(words: Sequence[str] | None = None) -> int:
    prepare_streams()
    if words is None:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # if ignored, it hides how a child ended
        gc.set_threshold(100_000)  # nearly all that starting allocates is here to stay
        generated_methods.use_cache()
        if _WITHOUT_A_WORKER.isdisjoint(sys.argv):
            start_early()
    try:
        try:
            return _run(sys.argv[1:] if words is None else list(words))
        finally:  # also when `--help` exits
            if words is None:
                generated_methods.store_cache()
                gc.freeze()  # or Python would look through all objects as it ends
            finish_output()
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except BrokenPipeError:  # of a pipe that was named as a file for results
        return 128 + signal.SIGPIPE
    except OutputLost as loss:
        return 128 + signal.SIGPIPE if loss.has_no_reader else _refuse(str(loss))
    except Exception as error:
        if is_shortage(error):
            return _refuse(plain_cause(error))
        sys.excepthook(type(error), error, error.__traceback__)
        complain("this is a bug; please report it with the lines above")
        return INTERNAL_ERROR


def _run(words: list[str]) -> int:
    from workbench.cli.arguments import parse
    from workbench.runner.results import Refused

    arguments = parse(words)
    try:
        status: int = importlib.import_module(f"workbench.cli.{arguments.command}").run(arguments)
    except Refused as refusal:
        return _refuse(str(refusal))
    return status


def _refuse(reason: str) -> int:
    complain(reason)
    return REJECTED
