"""From terms to SMT-LIB text that is laid out for reading."""
