"""Code for the loops that go through a type, an interval, a set or its subsets."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial

from workbench.evaluate import kernel
from workbench.evaluate.control import NotNative
from workbench.evaluate.native.enumeration import Enumeration
from workbench.evaluate.native.expressions import Expressions
from workbench.evaluate.native.ir import Word, constant
from workbench.evaluate.native.layout import rounded
from workbench.evaluate.native.listed import Listed
from workbench.evaluate.native.packing import Held, Packing, SetBuilder
from workbench.language.types import IntType, SetType, Type, count, join

Round = tuple[Held, str]  # a loop's value, and the label that ends the loop
_Codes = AbstractContextManager[tuple[Word, str]]
_MOST_SIFTED = 20  # elements; subsets of one size are found by trying all subsets
_MOST_MASKED = 62


@contextmanager
def decoded(code: Packing, codes: _Codes, type: Type) -> Iterator[Round]:
    with codes as (word, done):
        yield code.of_code(word, type), done


class Domains:
    def __init__(self, code: Expressions, enumeration: Enumeration) -> None:
        self._code = code
        self._enumeration = enumeration

    def rounds(self, domain: kernel.Domain) -> AbstractContextManager[Round]:
        code, enumeration = self._code, self._enumeration
        match domain:
            case kernel.Between(low, high):
                return self._between(code.value(low, {}), code.value(high, {}))
            case kernel.Subsets():
                return self._subsets(domain)
            case kernel.Whole(type):
                bits = rounded(code.layouts.bits(type))
                first, last = (constant(enumeration.end(type, end), bits) for end in (False, True))
                step = partial(enumeration.successor, code, type=type)
                return decoded(code, self._stepping(first, last, step), type)
        word, type = code.value(domain.collection, {})
        assert isinstance(type, SetType)
        if listed := code.listed(type):
            return decoded(code, listed.each(word), type.element)
        bits_of = (
            enumeration.in_order(code, word, type.element)
            if domain.ordered
            else code.each_bit(word)
        )
        return decoded(code, bits_of, type.element)

    @contextmanager
    def _stepping(
        self, first: Word, last: Word, step: Callable[[Word], Word]
    ) -> Iterator[tuple[Word, str]]:
        code = self._code
        current = code.cell(first.bits, first)
        with code.loop() as done:
            word = code.load(current)
            yield word, done
            code.jump_if(code.compare("eq", word, last), done)
            code.store(current, step(word))

    @contextmanager
    def _between(self, low: Held, high: Held) -> Iterator[Round]:
        code, type = self._code, join(low.type, high.type)
        first, last = code.convert(low, type).word, code.convert(high, type).word
        with (
            code.when(code.compare("sle", first, last)),
            self._stepping(first, last, lambda word: code.op("add", word, 1)) as (word, done),
        ):
            yield Held(word, type), done

    @contextmanager
    def _subsets(self, domain: kernel.Subsets) -> Iterator[Round]:
        code = self._code
        whole, type = code.value(domain.whole, {})
        assert isinstance(type, SetType)
        if domain.sizes and count(type.element) > _MOST_SIFTED:
            raise NotNative("too many subsets to sift by size")
        sizes = [code.value(size, {}) for size in domain.sizes or ()]
        if listed := code.listed(type):
            with self._listed_subsets(listed, whole, type, sizes) as round_:
                yield round_
            return
        step = partial(self._enumeration.next_subset, code, whole=whole, element=type.element)
        with (
            self._stepping(constant(0, whole.bits), whole, step) as (word, done),
            code.when(self._has_size(word, sizes)),
        ):
            yield Held(word, type), done

    def _has_size(self, mask: Word, sizes: list[Held]) -> Word:
        """Whether the number of set bits lies between the two `sizes`, if there are any."""
        if not sizes:
            return constant(1, 1)
        code, (least, most) = self._code, sizes
        size = Held(code.resize(code.intrinsic("ctpop", mask), 32), IntType(0, _MOST_SIFTED))
        return code.op("and", code.equal(least, size, "sle"), code.equal(size, most, "sle"))

    @contextmanager
    def _listed_subsets(
        self, sets: Listed, whole: Word, type: SetType, sizes: list[Held]
    ) -> Iterator[Round]:
        code, size = self._code, sets.size(whole)
        with code.when(code.compare("ugt", size, _MOST_MASKED)):
            sets.give_up()
        how_many = code.shift("shl", constant(1, 64), code.op("and", size, 63))
        with code.counting(how_many) as (mask, done), code.when(self._has_size(mask, sizes)):
            subset = SetBuilder(code, type)
            with code.each_bit(mask) as (index, _):
                subset.add(sets.item(whole, index))
            yield Held(subset.finish(in_order=True), type), done
