"""`riscal-tui format MODEL…`"""

import argparse
import sys
from pathlib import Path

from workbench.cli.exit_status import REJECTED
from workbench.cli.loading import STANDARD_INPUT
from workbench.cli.streams import complain
from workbench.language.files import FileForm, UnreadableFile, read_model
from workbench.language.formatting import Unformattable, format_text
from workbench.language.source import Source, printable
from workbench.runner.results import Refused
from workbench.saving import cause, is_read_only, write_safely

_WOULD_CHANGE = 1


def run(arguments: argparse.Namespace) -> int:
    """A file that is refused doesn't keep the others from being formatted."""
    status = 0
    for name in arguments.models:
        try:
            if _format(name, arguments.check) and arguments.check:
                status = max(status, _WOULD_CHANGE)
        except (UnreadableFile, Refused) as problem:
            complain(f"{name}: {problem}")
            status = REJECTED
    return status


def _format(name: str, only_checks: bool) -> bool:
    """Says whether the layout is a new one."""
    is_piped = name == STANDARD_INPUT
    text, form = read_model(0 if is_piped else Path(name))
    try:
        formatted = format_text(text)
    except Unformattable as refusal:
        source = Source(text)
        for error in refusal.errors:
            print(error.render(source, name), file=sys.stderr)
        raise Refused("it is left as it is, because of the errors above") from None
    if form.stray_lines and formatted != text and not only_checks:
        raise Refused("it is only partly UTF-8, and the other bytes would be changed")
    if is_piped and not only_checks:
        sys.stdout.buffer.write(form.encode(formatted))
    elif formatted != text:
        if not only_checks:
            _replace(Path(name), (text, form), formatted)
        print(printable(f"{'would format' if only_checks else 'formatted'} {name}"))
    return formatted != text


def _replace(path: Path, old: tuple[str, FileForm], formatted: str) -> None:
    if not path.is_file():
        raise Refused("it is not a regular file; `format -` reads standard input")
    if is_read_only(path):
        raise Refused("it is read-only, and is left as it is")
    if read_model(path) != old:
        raise Refused("another program has just changed it, so it is left as it is")
    try:
        write_safely(path, old[1].encode(formatted))
    except OSError as error:
        raise Refused(f"it can't be written: {cause(error)}") from None
