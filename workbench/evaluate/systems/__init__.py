"""Decides the goals of a system by a breadth-first search through its reachable states.

The search is a kernel program like any other, so its actions run in Python or as machine code. For
a temporal property it goes through the product of the system with an automaton, and `cycles` looks
for a fair cycle in what it has found.
"""
