"""Random expressions in a vocabulary. A scope is a list of (name, kind)."""

import re

from tests.differential.generator.vocabulary import ANY_KIND, alternatives

PARTIAL = 0.08  # the share of forms that are likely to stop with an error
_LEARNT = 0.45  # and of those that use a random declaration, if there is one


class Writer:
    def __init__(self, random, vocabulary):
        self.random = random
        self.vocabulary = vocabulary
        self._names = 0

    def fresh(self, letter="v"):
        self._names += 1
        return f"{letter}{self._names}"

    def chance(self, probability):
        return self.random.random() < probability

    def one_of(self, *options):
        return self.random.choice(options)

    def kind_of(self, type):
        return self.vocabulary.types[type].kind

    def value_of(self, type):
        return self.random.choice(self.vocabulary.types[type].values)

    def expression(self, kind, scope, depth):
        learnt = self.vocabulary.learnt.get(kind)
        if learnt and depth >= 0 and self.chance(_LEARNT if depth else _LEARNT / 3):
            form = self.random.choice(learnt[-8:] if self.chance(0.5) else learnt)
        elif depth <= 0 or self.chance(0.1):
            return self.leaf(kind, scope)
        else:
            forms = alternatives(self.vocabulary.forms[ANY_KIND if self.chance(0.17) else kind])
            form = self.random.choice(forms[self.chance(PARTIAL)])
        return f"({self.fill(form, scope, depth - 1, kind)})"

    def leaf(self, kind, scope):
        kinds = ("int", "small") if kind == "int" else (kind,)
        names = [name for name, own in scope if own in kinds]
        if names and self.chance(0.8):
            return self.random.choice(names[-4:])
        types = self.vocabulary.types.values()
        if values := [value for type in types if type.kind == kind for value in type.values]:
            return f"({self.random.choice(values)})"
        return f"({self.fill(self.random.choice(self._total_forms(kind)), scope, -1, kind)})"

    def _total_forms(self, kind):
        return alternatives(self.vocabulary.forms[kind])[0]

    def fill(self, form, outer, depth, kind=None):
        """The form with a random text for each hole. `kind` is that of the whole form."""
        if form.startswith("{«") and " | " in form:  # the binder comes last, but binds first
            element, binder = form[1:-1].split(" | ")
            binder, element = self.fill(f"{binder}¦{element}", outer, depth, kind).split("¦")
            return f"{{{element} | {binder}}}"
        scope, pending = list(outer), []
        kinds = [own for own in self.vocabulary.forms if own != ANY_KIND]
        aliases = {"same": kind, "outer": kind, "a": self.random.choice(kinds)}

        def hole(match):
            word = match[1]
            if word == "digit":
                return str(self.random.randrange(4))
            if word == "binder":
                return self.binder(scope, depth)
            if word == "new:a":
                pending.append((self.fresh(), aliases["a"]))
                return pending[0][0]
            if word.startswith("new:"):
                scope.append((self.fresh(), self.kind_of(word[4:])))
                return f"{scope[-1][0]}:{word[4:]}"
            seen = outer if word == "outer" else scope
            text = self.expression(aliases.get(word, word), seen, depth)
            scope.extend(pending)
            return text

        return re.sub("«(.*?)»", hole, form)

    def binder(self, scope, depth):
        """Adds its variables to `scope`."""
        ranges = []
        for _ in range(1 + self.chance(0.2)):
            name = self.fresh()
            if self.chance(0.6):
                type = self.random.choice(self.vocabulary.bound)
                ranges.append(f"{name}:{type}")
                scope.append((name, self.kind_of(type)))
            else:
                collection, element = self.one_of(*self.vocabulary.elements.items())
                ranges.append(f"{name}∈{self.expression(collection, scope, depth - 1)}")
                scope.append((name, element))
        passes = f" with {self.expression('bool', scope, depth)}" if self.chance(0.5) else ""
        return ", ".join(ranges) + passes

    def parameters(self, how_many):
        """Their text, and their scope."""
        types = {self.fresh(): self.one_of(*self.vocabulary.parameters) for _ in range(how_many)}
        text = ", ".join(f"{name}:{type}" for name, type in types.items())
        return text, [(name, self.kind_of(type)) for name, type in types.items()]
