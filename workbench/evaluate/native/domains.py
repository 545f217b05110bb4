"""Code for the loops through a type, an interval, a set, its subsets, a bag or a table."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from typing import assert_never

from workbench.evaluate import kernel
from workbench.evaluate.control import NotNative
from workbench.evaluate.native.conversion import convert, related
from workbench.evaluate.native.emitter import Code
from workbench.evaluate.native.frame import FunctionFrame
from workbench.evaluate.native.ir import Word, constant
from workbench.evaluate.native.layout import rounded
from workbench.evaluate.native.listed import Listed, listed_sets
from workbench.evaluate.native.masks import each_bit
from workbench.evaluate.native.packing import Held, of_code
from workbench.evaluate.native.sets import SetBuilder
from workbench.language.types import IntType, SetType, Type, count, join

Round = tuple[Held, str]  # a loop's value, and the label that ends the loop
_Codes = AbstractContextManager[tuple[Word, str]]
_MOST_SIFTED = 20  # elements; subsets of one size are found by trying all subsets
_MOST_MASKED = 62  # elements of a listed set whose subsets are numbered in one word


def rounds(frame: FunctionFrame, domain: kernel.Domain) -> AbstractContextManager[Round]:
    """A loop over the domain. What is emitted within the context is its body."""
    code, enumeration = frame.code, frame.shared.enumeration
    match domain:
        case kernel.Whole(type):
            bits = rounded(code.layouts.bits(type))
            first = constant(enumeration.end(type, last=False), bits)
            last = constant(enumeration.end(type, last=True), bits)
            step = partial(enumeration.successor, code, type=type)
            return _decoded(code, _stepping(code, first, last, step), type)
        case kernel.Between(low, high):
            return _between(code, frame.value(low), frame.value(high))
        case kernel.Elements():
            return _elements(frame, frame.value(domain.collection), domain.ordered)
        case kernel.Subsets():
            whole = frame.value(domain.whole)
            return _subsets(frame, whole, [frame.value(size) for size in domain.sizes or ()])
        case kernel.Contents(bag):
            return _decoded(code, frame.bag(bag).each(), bag.element)
        case kernel.Entries(table, first):
            entries = frame.shared.tables[table].each(
                code, code.resize(frame.value(first).word, 64)
            )
            return _decoded(code, entries, table.element)
    assert_never(domain)


@contextmanager
def _decoded(code: Code, codes: _Codes, type: Type) -> Iterator[Round]:
    with codes as (word, done):
        yield of_code(code, word, type), done


@contextmanager
def _stepping(
    code: Code, first: Word, last: Word, step: Callable[[Word], Word]
) -> Iterator[tuple[Word, str]]:
    """Goes from `first` to `last`, both included, and takes no step past the last."""
    current = code.cell(first.bits, first)
    with code.loop() as done:
        word = code.load(current)
        yield word, done
        code.jump_if(code.compare("eq", word, last), done)
        code.store(current, step(word))


@contextmanager
def _between(code: Code, low: Held, high: Held) -> Iterator[Round]:
    type = join(low.type, high.type)
    first, last = convert(code, low, type).word, convert(code, high, type).word
    with (
        code.when(code.compare("sle", first, last)),
        _stepping(code, first, last, lambda word: code.op("add", word, 1)) as (word, done),
    ):
        yield Held(word, type), done


def _elements(frame: FunctionFrame, set_: Held, ordered: bool) -> AbstractContextManager[Round]:
    code, (word, type) = frame.code, set_
    assert isinstance(type, SetType)
    if sets := listed_sets(code, type):
        items = sets.each(word)
    elif ordered:
        items = frame.shared.enumeration.in_order(code, word, type.element)
    else:
        items = each_bit(code, word)
    return _decoded(code, items, type.element)


@contextmanager
def _subsets(frame: FunctionFrame, set_: Held, sizes: list[Held]) -> Iterator[Round]:
    code, (whole, type) = frame.code, set_
    assert isinstance(type, SetType)
    if sizes and count(type.element) > _MOST_SIFTED:
        raise NotNative("too many subsets to sift by size")
    if sets := listed_sets(code, type):
        with _listed_subsets(sets, whole, type, sizes) as round_:
            yield round_
        return
    step = partial(frame.shared.enumeration.next_subset, code, whole=whole, element=type.element)
    with (
        _stepping(code, constant(0, whole.bits), whole, step) as (word, done),
        code.when(_has_size(code, word, sizes)),
    ):
        yield Held(word, type), done


@contextmanager
def _listed_subsets(sets: Listed, whole: Word, type: SetType, sizes: list[Held]) -> Iterator[Round]:
    """Counts through the masks that have a bit for each element of `whole`."""
    code, size = sets.code, sets.size(whole)
    with code.when(code.compare("ugt", size, _MOST_MASKED)):
        sets.give_up()
    how_many = code.shift("shl", constant(1, 64), code.op("and", size, 63))
    with code.counting(how_many) as (mask, done), code.when(_has_size(code, mask, sizes)):
        subset = SetBuilder(code, type)
        with each_bit(code, mask) as (index, _):
            subset.add(sets.item(whole, index))
        yield Held(subset.finish(in_order=True), type), done


def _has_size(code: Code, mask: Word, sizes: list[Held]) -> Word:
    """Whether the number of set bits lies between the two `sizes`, if there are any."""
    if not sizes:
        return constant(1, 1)
    least, most = sizes
    size = Held(code.resize(code.intrinsic("ctpop", mask), 32), IntType(0, _MOST_SIFTED))
    return code.op("and", related(code, least, "sle", size), related(code, size, "sle", most))
