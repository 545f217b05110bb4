"""The shape that all comparisons share.

A comparison is a module with a function `findings(seed, tally)`. It gives a text for each fault
that it finds with this seed, and counts in the `Counter` what it has compared.
"""

from collections import Counter

from workbench.language.limits import with_deep_stack


def compared(findings, seeds):
    """The faults that a comparison finds with these seeds, and its tally."""
    tally = Counter()
    found = with_deep_stack(
        lambda: [f"seed {seed}: {text}" for seed in seeds for text in findings(seed, tally)]
    )
    return found, tally


def agreed(findings, seeds):
    """The tally of a comparison, which must find nothing."""
    found, tally = compared(findings, seeds)
    assert not found, "\n\n".join(found)
    return tally
