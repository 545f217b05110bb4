"""Gives text to a solver that reads only files."""

import os


def as_standard_input(text: str) -> None:
    """Make `text` this process's standard input, in a file without a name, so that none is left
    behind when the solver is killed."""
    if hasattr(os, "memfd_create"):
        descriptor = os.memfd_create("script")
    else:
        import tempfile  # slow to import, and this module is loaded whenever solvers are listed

        descriptor, path = tempfile.mkstemp()
        os.unlink(path)
    with open(descriptor, "w+b") as file:
        file.write(text.encode())
        file.seek(0)
        os.dup2(descriptor, 0)
