"""The goals of transition systems.

A `SystemGoal` speaks of runs, and no engine takes it as it is. The search takes it apart, and
solvers get ordinary goals about a few steps. What goes wrong in one state is an ordinary goal too,
so that messages, counterexamples and explanations are those of any other goal.
"""
