"""The solvers. Each has a module whose `run` answers SMT-LIB commands on standard output."""
