"""The solvers. Each has a module whose `SOLVER` says what it can do, and how to run it."""
