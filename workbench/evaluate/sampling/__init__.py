"""Looks for a counterexample among random inputs, and shrinks counterexamples. It only refutes.

`trials` is the search. Its inputs come from `sampler`, guided by `hints`, and `resolving` makes
the goal's choices random. All of that is kernel code, and so runs in either tier.
"""
