"""Boolector, whose parser carries out the commands in a file and prints the answers."""

import ctypes
import os

import pyboolector

from workbench.smt.solvers.feeding import as_standard_input


def run(commands: str) -> None:
    solver = pyboolector.Boolector()
    as_standard_input(commands)
    _, _, error = solver.Parse("/dev/stdin")
    ctypes.CDLL(None).fflush(None)
    os.write(2, (error or "").encode())
