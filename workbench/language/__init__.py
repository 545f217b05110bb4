"""From text to a typed tree: grammar, names, types, diagnostics and printing."""
