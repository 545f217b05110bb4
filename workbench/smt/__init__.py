"""From a goal to an SMT-LIB script, and from a solver's answer to an outcome."""
