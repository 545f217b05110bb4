"""Small random models whose declarations depend on each other in every way, and edits to them.

The names are few, so that an edit often touches what a goal depends on, or just misses it.
"""

import random
import re
from contextlib import suppress
from typing import NamedTuple

from workbench.language.lexer import ASCII_SPELLING, code_tokens

# `«name»` is the name that is declared. `«int»`, `«bool»` and `«type»` are expressions and types
# over what stands above, and any other hole is a name of that kind from there. A key is a kind of
# name, and after a dot one way to declare it.
_FORMS = {
    "parameter": ["val «name»: ℕ;"],
    "interval": ["type «name» = ℕ[1+«int»%2];", "type «name» = ℕ[if check «pred» then 1 else 2];"],
    "subtype.calling": [
        "type «name» = ℕ[2] with value = 0 ∨ «pred»(value);",
        "type «name» = ℕ[2] with value = 0 ∨ ¬check «pred»;",
        "type «name» = ℕ[2] with value < 2 ∨ check «pred»;",
    ],
    "subtype.checking": [
        "type «name» = ℕ[2] with value = 0 ∨ ¬check «pred»;",
        "type «name» = ℕ[2] with value < 2 ∨ check «pred»;",
    ],
    "subtype.partial": [
        "type «name» = ℕ[2] with 1/(2-value) ≥ 0;",
        "type «name» = ℕ[2] with 1/(2⋅value-1) ≠ 0;",
    ],
    "map": ["type «name» = Map[«subtype»,Bool];"],
    "pred.forward": ["pred «name»(n:ℕ[2]);"],
    "pred": [
        "pred «name»(k:ℕ[2]) ⇔ k ≥ 0;",
        "pred «name»(k:ℕ[2]) ⇔ k ≤ «int»;",
        "pred «name»(k:ℕ[2]) ⇔ k = (choose y:ℕ[2]);",
        "pred «name»(m:ℕ[2]) decreases m; ⇔ m = 0 ∨ «pred»(m-1);",
    ],
    "pred.valid": ["pred «name»(k:ℕ[2]) ⇔ k ≥ 0;", "pred «name»(k:ℕ[2]) ⇔ k = 1;"],
    "overload": ["pred «name»(b:Bool) ⇔ b ∨ «bool»;"],
    "constant.computed": ["val «name» = «int»;", "val «name» = if check «pred» then 1 else 0;"],
    "constant.counted": ["val «name» = #y:Set[«subtype»];"],
    "constant.chosen": [
        "val «name» = choose y:ℕ[2];",
        "val «name» = choose y:ℕ[3] with y ≥ «constant»;",
    ],
    "goal.on-constants": [
        "theorem «name» ⇔ «constant» < 1;",
        "theorem «name» ⇔ «constant» < «constant»;",
        'theorem «name» ⇔ print "{1}", «constant» in ⊤;',
    ],
    "goal.showing": ['theorem «name» ⇔ print "{1}", «constant» in ⊤;'],
    "goal.on-types": [
        "theorem «name»(x:«subtype», z:«subtype») ⇔ x ≤ z;",
        "theorem «name»(x:«subtype», m:«map») ⇔ m[x] ∨ ¬m[x];",
        "theorem «name»(x:«type») ⇔ x < 2;",
    ],
    "goal": [
        "theorem «name» ⇔ «bool»;",
        "theorem «name»(x:«type») ⇔ x < «int» ∧ «bool»;",
        "theorem «name»(x:ℕ[3]) ⇔ x < 3 ∨ «pred»(x);",
    ],
    "goal.with-remarks": [
        "theorem «name»(x:ℕ[3]) requires x < «int»; ⇔ x > «int» ⇒ 2^x^1 < 1/(x-«constant»);",
        "theorem «name»(x:«enumeration») ⇔ match x with { one -> ⊤; _ -> «bool»; };",
    ],
    "enumeration": ["enumtype «name» = one | two;", "rectype(«int») «name» = one | more(Bool);"],
    "goal.procedure": [
        "proc «name»(): () { var i:ℕ[2] ≔ 0; while i < 2 do i ≔ i+1; assert i < «int»; }"
    ],
}
_HOLES = {
    "int": ["1", "2", "«constant»", "«constant»", "«parameter»", "(#y:«subtype»)"],
    "bool": ["«int» < «int»", "«pred»(«int»)", "«overload»(⊥)", "(check «pred»)"],
    "type": ["«interval»", "«subtype»"],
}
# The slots of a model in their first order: a key of `_FORMS` and a name each. Most themes are
# small, so that edits meet what matters. `i` is also the variable of each procedure.
_THEMES = [
    "pred.forward:g pred:g constant.computed:c interval:D goal.on-constants:t goal:u",
    """constant.chosen:c constant.chosen:d constant.chosen:i goal.on-constants:t
    goal.procedure:p""",
    """pred.forward:g subtype.checking:A constant.counted:c pred.valid:g constant.counted:d
    goal.showing:t goal.showing:u""",
    """constant.chosen:c pred.forward:g subtype.calling:A subtype.partial:B subtype.partial:C pred:g
    goal.on-types:t goal.on-types:u""",
    """parameter:N pred.forward:g pred.forward:h constant.computed:c interval:D subtype.calling:A
    pred:g constant.chosen:d overload:g map:M constant.computed:e goal:t pred:h goal.on-types:u
    goal.procedure:p""",
]
# Nothing that depends on a forward declaration is taken over from an earlier text, so these have
# at most one. In them a name may be declared twice, and `forSet` may be taken.
INCREMENTAL_THEMES = [
    """parameter:N constant.computed:c interval:D pred:g overload:g subtype.calling:A map:M
    constant.counted:d goal.on-types:t goal.with-remarks:u goal:v""",
    """constant.chosen:c constant.chosen:d constant.computed:e constant.computed:forSet
    goal.on-constants:t constant.chosen:i goal.procedure:p goal.with-remarks:u""",
    """parameter:N enumeration:E pred:h constant.computed:c constant.chosen:c goal.with-remarks:t
    pred.forward:g goal:u pred:g goal:v goal.procedure:p""",
]


class Declaration(NamedTuple):
    slot: tuple  # (key of `_FORMS`, name)
    text: str
    uses: frozenset  # of (kind, name)

    @property
    def provides(self):
        key, name = self.slot
        return key.partition(".")[0], name


class _NotDeclared(Exception):
    """A form asks for a kind of name that nothing above declares."""


def in_scope(declarations):
    """Without those that use a name which isn't declared above them."""
    kept, known = [], set()
    for declaration in declarations:
        is_late = declaration.slot[0] == "pred.forward" and declaration.provides in known
        if declaration.uses <= known and not is_late:
            kept.append(declaration)
            known.add(declaration.provides)
    return kept


class Editor:
    """Holds a model and the value of its parameter. The same seed gives the same edits."""

    def __init__(self, seed, themes=_THEMES):
        self.random = random.Random(seed)
        theme = themes[seed % len(themes)]
        self._slots = [tuple(word.split(":")) for word in theme.split()]
        self.declarations = []
        self.parameter = 1
        self._history = []

    @property
    def text(self):
        return "\n".join(declaration.text for declaration in self.declarations)

    def start(self, is_accepted):
        """Write a first model. `is_accepted` judges a text."""
        for slot in self._slots:
            before = self.declarations
            self.declarations = [*before, self._written(slot, before)]
            if None in self.declarations or not is_accepted(self.text):
                self.declarations = before

    def edit(self):
        """Make one edit that leaves each name declared above its uses, and return its name."""
        self._history.append((self.declarations, self.parameter))
        edits = 2 * [self._shuffle, self._delete, self._insert, self._restore]
        edits += [self._move, self._change, self._lay_out, self._set_parameter]
        edit = self.random.choice(edits)
        for _ in range(50):
            edited = list(self.declarations)
            edit(edited)
            is_new = (edited, self.parameter) != self._history[-1]
            if is_new and edited and None not in edited and in_scope(edited) == edited:
                self.declarations = edited
                return edit.__name__.strip("_")
        self.undo()
        return self.edit()

    def mistype(self):
        """Replace one token by another, or drop it, which mostly makes an error."""
        self._history.append((self.declarations, self.parameter))
        self.declarations = list(self.declarations)
        index = self._index(self.declarations)
        text = self.declarations[index].text
        token = self.random.choice(code_tokens(text))
        word = self.random.choice(["", "0", "1/0", *(name for _, name in self._slots)])
        mistyped = f"{text[: token.start]} {word} {text[token.end :]}"
        self.declarations[index] = self.declarations[index]._replace(text=mistyped)
        return "mistype"

    def undo(self):
        self.declarations, self.parameter = self._history.pop()

    def _index(self, declarations):
        return self.random.randrange(len(declarations))

    def _move(self, declarations):
        moved = declarations.pop(self._index(declarations))
        declarations.insert(self.random.randint(0, len(declarations)), moved)

    def _shuffle(self, declarations):
        for _ in range(30):
            moved = list(declarations)
            self._move(moved)
            if in_scope(moved) == moved:
                declarations[:] = moved

    def _delete(self, declarations):
        """One declaration that is no goal, and all that need it, if that leaves a goal."""
        index = self._index(declarations)
        left = in_scope(declarations[:index] + declarations[index + 1 :])
        if declarations[index].provides[0] != "goal" and any(d.provides[0] == "goal" for d in left):
            declarations[:] = left

    def _insert(self, declarations):
        taken = {declaration.slot for declaration in declarations}
        if free := [slot for slot in self._slots if slot not in taken]:
            index = self.random.randint(0, len(declarations))
            new = self._written(self.random.choice(free), declarations[:index])
            declarations.insert(index, new)

    def _change(self, declarations):
        index = self._index(declarations)
        declarations[index] = self._written(declarations[index].slot, declarations[:index])

    def _restore(self, declarations):
        declarations[:], self.parameter = self.random.choice(self._history)

    def _set_parameter(self, _):
        self.parameter = self.random.randrange(4)

    def _lay_out(self, declarations):
        """Other white space, comments and spellings, and the same tokens."""
        index = self._index(declarations)
        words = [
            self.random.choice([token.text, ASCII_SPELLING.get(token.kind, token.text)])
            + self.random.choice([" ", " ", "  ", "\n  ", " /* note */ "])
            for token in code_tokens(declarations[index].text)
        ]
        declarations[index] = declarations[index]._replace(text="".join(words))

    def _written(self, slot, above):
        """A random declaration for this slot, or None if it would need more above it."""
        key, name = slot
        uses = set()

        def filled(form):
            return re.sub("«(.*?)»", lambda match: hole(match[1]), form)

        def hole(word):
            if word == "name":
                return name
            if word in _HOLES:
                return filled(self.random.choice(_HOLES[word]))
            known = [other.provides for other in above if other.provides[0] == word]
            if not known:
                raise _NotDeclared
            used = self.random.choice(known)
            uses.add(used)
            return used[1]

        for _ in range(20):
            uses.clear()
            with suppress(_NotDeclared):
                text = filled(self.random.choice(_FORMS[key]))
                return Declaration(slot, text, frozenset(uses))
        return None
