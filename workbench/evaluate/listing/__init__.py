"""Lists the counterexamples of a goal, from any input on and in either direction.

The rows of a table of values are listed so too, as the counterexamples of a goal made for that.
"""
