"""The types and the forms of expression that a model may use so far.

Every expression has a *kind*. Each vocabulary has the kinds `bool`, `int` and `small`, which is an
integer of the type `D`, from 0 to 3. In a form:

- `«kind»` is an expression of that kind. `«same»` is the kind being made, and so is `«outer»`,
  which doesn't see the form's variables. `«a»` is any kind, but one throughout the form.
- `«binder»` and `«new:Type»` bind variables for what follows, `«new:a»` for all but the next hole.
- `«digit»` is a number from 0 to 3.

Forms are listed with ` ; ` between them. Those after "partial" are likelier to stop with an error.
"""

import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

ANY_KIND = "any"


class Declared(NamedTuple):
    """A declared type's kind of expression, and some of its values."""

    kind: str
    values: list


def alternatives(text):
    """The total forms and the partial ones."""
    total, _, partial = text.partition("partial")
    return [
        [form.strip() for form in re.split(r"\s;\s", part)] for part in (total, partial or total)
    ]


@dataclass(frozen=True)
class Vocabulary:
    prelude: str
    types: dict  # a `Declared` for each name
    forms: dict  # a list of forms for each kind, and one for `ANY_KIND`
    bound: list  # the types that binders go through
    parameters: list  # the types of the goals' parameters
    elements: dict  # the kind of the elements for each kind of set
    learnt: dict = field(default_factory=dict)  # for each kind, the forms that use random names

    def with_forms(self, kind, *forms):
        return replace(self, learnt=self.learnt | {kind: [*self.learnt.get(kind, []), *forms]})

    def with_type(self, name, kind, values):
        """Random types are the likelier to be used."""
        return replace(
            self,
            types=self.types | {name: Declared(kind, values)},
            bound=[*self.bound, name, name],
            parameters=[*self.parameters, name],
        )

    def with_kind(self, kind, forms):
        return replace(self, forms=self.forms | {kind: forms})
