"""riscal-tui."""
