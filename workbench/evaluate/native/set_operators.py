"""Code for the operators on sets, each for bit masks and for listed sets."""

from collections.abc import Sequence
from typing import assert_never

from workbench.evaluate.control import NotNative
from workbench.evaluate.native import sorted_lists
from workbench.evaluate.native.conversion import convert, field_code, locate, related
from workbench.evaluate.native.emitter import Code
from workbench.evaluate.native.ir import Word, constant, scalar
from workbench.evaluate.native.layout import rounded
from workbench.evaluate.native.listed import Listed, listed_sets
from workbench.evaluate.native.masks import has_bit, with_bit
from workbench.evaluate.native.packing import Held, code_of
from workbench.evaluate.native.sets import SetBuilder
from workbench.evaluate.native.sorted_lists import Merging
from workbench.language.tree import Op
from workbench.language.types import SetType, Type, count, join

_LONGEST_INTERVAL = 2**20


def size(code: Code, set_: Held) -> Word:
    sets = listed_sets(code, set_.type)
    return sets.size(set_.word) if sets else code.intrinsic("ctpop", set_.word)


def is_member(code: Code, value: Held, set_: Held) -> Word:
    assert isinstance(set_.type, SetType)
    fits, item = locate(code, value, set_.type.element)
    if sets := listed_sets(code, set_.type):
        return sorted_lists.has(sets, code.select(fits, set_.word, constant(0, 32)), item)
    return code.op("and", fits, has_bit(code, set_.word, item))


def is_subset(code: Code, part: Held, whole: Held) -> Word:
    if code.layouts.is_listed(part.type):
        outside = _merged_lists(code, Op.DIFFERENCE, part, whole).word
    else:
        outside = merged(code, Op.DIFFERENCE, part, whole, part.type)
    return code.compare("eq", outside, 0)


def merged(code: Code, op: Merging, left: Held, right: Held, type: Type) -> Word:
    """The union, intersection or difference. `type` holds all of the left set."""
    if code.layouts.is_listed(type):
        widened = convert(code, left, join(type, right.type))
        return convert(code, _merged_lists(code, op, widened, right), type).word
    first, second = convert(code, left, type).word, convert(code, right, type).word
    match op:
        case Op.UNION:
            return code.op("or", first, second)
        case Op.INTERSECTION:
            return code.op("and", first, second)
        case Op.DIFFERENCE:
            return code.op("and", first, code.invert(second))
    assert_never(op)


def _merged_lists(code: Code, op: Merging, left: Held, right: Held) -> Held:
    """The result has a type that holds both sets, since only values of a type keep its order."""
    common = join(left.type, right.type)
    assert isinstance(common, SetType)
    first, second = convert(code, left, common).word, convert(code, right, common).word
    return Held(sorted_lists.merged(Listed(code, common.element), op, first, second), common)


def add_value(code: Code, builder: SetBuilder, value: Held) -> None:
    bits = rounded(code.layouts.bits(builder.element))
    builder.add(field_code(code, value, builder.element, bits))


def of_elements(code: Code, elements: Sequence[Held], type: Type) -> Word:
    assert isinstance(type, SetType)
    if not code.layouts.is_listed(type):
        mask = constant(0, code.layouts.register(type))
        for element in elements:
            mask = with_bit(code, mask, field_code(code, element, type.element, 32))
        return mask
    builder = SetBuilder(code, type)
    for element in elements:
        scalar(element.word)
        add_value(code, builder, element)
    return builder.finish(in_order=len(elements) == 1)


def interval(code: Code, low: Held, high: Held, type: Type) -> Word:
    """The set `low..high`. Unless it is empty, both ends are of the type of its elements."""
    assert isinstance(type, SetType)
    is_inhabited = related(code, low, "sle", high)
    ends = [convert(code, end, type.element) for end in (low, high)]
    if not code.layouts.is_listed(type):
        bits = code.layouts.register(type)
        from_first = code.shift("shl", constant(-1, bits), code_of(code, ends[0], 32))
        past_last = code.shift("shl", constant(-2, bits), code_of(code, ends[1], 32))
        between = code.op("and", from_first, code.invert(past_last))
        return code.select(is_inhabited, between, constant(0, bits))
    if count(type.element) > _LONGEST_INTERVAL:
        raise NotNative("an interval may be too long to list")
    builder = SetBuilder(code, type)
    with code.when(scalar(is_inhabited)):
        first, last = (code_of(code, end, 64) for end in ends)
        # An arm that is not taken may have any ends, and nothing polls in this loop.
        last = code.low_bits(last, code.layouts.bits(type.element))
        with code.counting(code.op("add", last, 1), first) as (item, _):
            builder.add(item)
    return builder.finish(in_order=True)
