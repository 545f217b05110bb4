"""Relations, matrices and long arrays, laid out in rows and columns."""

from collections.abc import Callable, Iterable, Sequence
from math import ceil

from workbench.evaluate.explain.excerpts import MOST_SORTED, Excerpt, Focus
from workbench.goals.explanation import Grid, ShownValue
from workbench.language.traversal import subtype_conditions
from workbench.language.types import BoolType, MapType, SetType, TupleType, Type, Value, count
from workbench.language.values import as_int, as_set, as_tuple, ascending, enumerate_values

_MOST_HEADINGS = 64  # of rows, and of columns
_MOST_UNUSED = 32  # a larger type has headings only for the values that occur
_CELLS_PER_ROW = 10
_LABEL_WIDTH = 20
_ABRIDGED_WIDTH, _WHOLE_WIDTH = 40, 20_000
_YES, _NO = "●", "·"
_Place = tuple[int, int] | None


def shown_value(name: str, excerpt: Excerpt) -> ShownValue:
    return ShownValue(
        name, excerpt.text(_ABRIDGED_WIDTH), excerpt.text(_WHOLE_WIDTH), grid_of(excerpt)
    )


def grid_of(excerpt: Excerpt) -> Grid | None:
    """The value as a grid with its focus marked, if it has such a shape."""
    value, type, focus = excerpt
    if isinstance(value, int) or not 0 < len(value) <= MOST_SORTED:
        return None
    match type:
        case SetType(element=TupleType(items=[first, second])):
            pairs = set(map(as_tuple, as_set(value)))
            return _relation(pairs, first, second, as_tuple(focus[0]) if focus else ())
        case MapType(cell=MapType() as row) if row.keys:
            return _matrix(as_tuple(value), type, row, focus)
        case MapType(cell=SetType(element=element)) if any(as_tuple(value)):
            keyed = zip(type.keys, as_tuple(value), strict=True)
            pairs = {(key, member) for key, members in keyed for member in as_set(members)}
            marked = (type.keys[as_int(focus[0])], *focus[1:2]) if focus else ()
            return _relation(pairs, type.key, element, marked, type.keys)
        case MapType(key=TupleType(items=[first, second])):
            return _keyed_by_pairs(as_tuple(value), type, first, second, focus)
        case MapType(keys=range() as keys) if len(keys) > _CELLS_PER_ROW:
            return _array(as_tuple(value), keys, type.cell, focus)
    return None


def _relation(
    pairs: set[tuple[Value, ...]],
    first: Type,
    second: Type,
    marked: tuple[Value, ...],
    keys: Sequence[Value] = (),
) -> Grid:
    occurring = [*pairs, marked] if len(marked) == 2 else pairs
    rows = keys or _axis(first, (pair[0] for pair in occurring))
    columns = _axis(second, (pair[1] for pair in occurring))
    return _grid(
        (len(rows), lambda row: _label(rows[row], first)),
        (len(columns), lambda column: _label(columns[column], second)),
        lambda row, column: _YES if (rows[row], columns[column]) in pairs else _NO,
        (rows.index(marked[0]), columns.index(marked[1])) if len(marked) == 2 else None,
    )


def _axis(type: Type, occurring: Iterable[Value]) -> list[Value]:
    values = set(occurring)
    if count(type) <= _MOST_UNUSED and not subtype_conditions(type):
        values.update(enumerate_values(type, lambda _: ()))
    return ascending(values)


def _matrix(rows: tuple[Value, ...], type: MapType, inner: MapType, focus: Focus) -> Grid:
    return _grid(
        (len(rows), lambda row: _label(type.keys[row], type.key)),
        (len(inner.keys), lambda column: _label(inner.keys[column], inner.key)),
        lambda row, column: _cell(as_tuple(rows[row])[column], inner.cell),
        (as_int(focus[0]), as_int(focus[1])) if len(focus) > 1 else None,
    )


def _keyed_by_pairs(
    cells: tuple[Value, ...], type: MapType, first: Type, second: Type, focus: Focus
) -> Grid:
    by_key = dict(zip(map(as_tuple, type.keys), cells, strict=True))
    rows, columns = (ascending({key[side] for key in by_key}) for side in (0, 1))
    marked = as_tuple(type.keys[as_int(focus[0])]) if focus else None

    def cell(row: int, column: int) -> str:
        key = rows[row], columns[column]
        return _cell(by_key[key], type.cell) if key in by_key else ""

    return _grid(
        (len(rows), lambda row: _label(rows[row], first)),
        (len(columns), lambda column: _label(columns[column], second)),
        cell,
        (rows.index(marked[0]), columns.index(marked[1])) if marked else None,
    )


def _array(cells: tuple[Value, ...], keys: range, type: Type, focus: Focus) -> Grid:
    def cell(row: int, column: int) -> str:
        position = row * _CELLS_PER_ROW + column
        return _cell(cells[position], type) if position < len(cells) else ""

    return _grid(
        (ceil(len(cells) / _CELLS_PER_ROW), lambda row: str(keys[row * _CELLS_PER_ROW])),
        (_CELLS_PER_ROW, lambda column: f"+{column}"),
        cell,
        divmod(as_int(focus[0]), _CELLS_PER_ROW) if focus else None,
    )


def _grid(
    rows: tuple[int, Callable[[int], str]],
    columns: tuple[int, Callable[[int], str]],
    cell: Callable[[int, int], str],
    marked: _Place,
) -> Grid:
    """Takes the number of rows and of columns with their headings. Of too many, those around the
    marked cell are kept."""
    (height, row_heading), (width, column_heading) = rows, columns
    row, column = marked or (0, 0)
    down, across = _around(row, height), _around(column, width)
    remarks = [
        f"{len(kept)} of {total:,} {noun}"
        for kept, total, noun in ((down, height, "rows"), (across, width, "columns"))
        if len(kept) < total
    ]
    return Grid(
        list(map(row_heading, down)),
        list(map(column_heading, across)),
        [[cell(row, column) for column in across] for row in down],
        (row - down.start, column - across.start) if marked else None,
        ", ".join(remarks),
    )


def _around(centre: int, total: int) -> range:
    start = max(min(centre - _MOST_HEADINGS // 2, total - _MOST_HEADINGS), 0)
    return range(start, min(start + _MOST_HEADINGS, total))


def _label(value: Value, type: Type) -> str:
    return Excerpt(value, type).text(_LABEL_WIDTH)


def _cell(value: Value, type: Type) -> str:
    if isinstance(type, BoolType):
        return _YES if value else _NO
    return _label(value, type)
