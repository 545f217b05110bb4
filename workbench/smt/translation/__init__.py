"""From the typed tree to terms, with the quantifiers still in them."""
