"""From the typed tree to terms, with the quantifiers still in them.

Translating is evaluating on symbolic values. Each expression gives a `Partial`: a value, and the
formula that says that it has no error. `negation` is the way in, `expressions` picks the rule for
each node, and a `CallFrame` holds what the rules share.

A choice becomes one of three things, and `choices.pick` decides which:

- As a rule it is a function that the solver picks, in order to make the goal fail.
- Where the goal asks what holds under all choices, it is a variable of a `Scenario`: see
  `all_choices`.
- With the option `quantify_choices` it is a variable of a `ChoiceScope`: see `quantified_choices`.
"""
