"""Building blocks that know nothing of goals."""
