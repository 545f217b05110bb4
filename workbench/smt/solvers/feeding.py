"""For solvers that read only files."""

import os
import tempfile


def as_standard_input(text: str) -> None:
    """The file has no name, so none is left behind when the solver is killed."""
    if hasattr(os, "memfd_create"):
        descriptor = os.memfd_create("script")
    else:
        descriptor, path = tempfile.mkstemp()
        os.unlink(path)
    with open(descriptor, "w+b") as file:
        file.write(text.encode())
        file.seek(0)
        os.dup2(descriptor, 0)
