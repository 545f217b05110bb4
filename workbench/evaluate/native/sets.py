"""Code that collects a set, whether it is a bit mask or listed."""

from workbench.evaluate.native import sorted_lists
from workbench.evaluate.native.emitter import Code
from workbench.evaluate.native.ir import Word
from workbench.evaluate.native.listed import listed_sets
from workbench.evaluate.native.masks import empty_mask, set_bit
from workbench.language.types import SetType


class SetBuilder:
    """Collects one set. Those that are under way at once must finish in reverse order."""

    def __init__(self, code: Code, type: SetType) -> None:
        self.element = type.element
        self._code = code
        self._listed = listed_sets(code, type)
        if self._listed:
            self._collecting = self._listed.open()
        else:
            self._mask = empty_mask(code, code.layouts.register(type))

    def add(self, item: Word) -> None:
        """Add the element that has this code."""
        code = self._code
        if self._listed:
            self._listed.add(self._collecting, item)
        else:
            set_bit(code, self._mask, item)

    def finish(self, in_order: bool = False) -> Word:
        """The set's code. `in_order` promises that the elements came strictly ascending."""
        if not self._listed:
            return self._code.load(self._mask)
        if not in_order:
            sorted_lists.sort(self._listed, self._collecting)
        return self._listed.close(self._collecting)
