"""Kernel expressions as Python source.

No text of the user's gets into the source: variables are numbered, and constants other than
numbers are handed over in the namespace.
"""

from collections.abc import Sequence

from workbench.evaluate import kernel
from workbench.language import tree
from workbench.language.intervals import bounds
from workbench.language.tree import Expr, Op, Variable
from workbench.language.types import MapType

_FORMS = {
    Op.NOT: "(not {})", Op.IFF: "({} == {})", Op.EQ: "({} == {})", Op.NE: "({} != {})",
    Op.LT: "({} < {})", Op.LE: "({} <= {})", Op.GT: "({} > {})", Op.GE: "({} >= {})",
    Op.NEG: "(-{})", Op.ADD: "({} + {})", Op.SUB: "({} - {})", Op.MUL: "({} * {})",
    Op.DIV: "({} // {})", Op.MOD: "({} % {})", Op.POW: "({} ** {})",
    Op.FACTORIAL: "range_product(1, {})", Op.RANGE_SUM: "range_sum({}, {})",
    Op.RANGE_PRODUCT: "range_product({}, {})", Op.INTERVAL: "interval({}, {})",
    Op.MEMBER: "({} in {})", Op.SUBSET: "({} <= {})", Op.SIZE: "len({})",
    Op.UNION: "({} | {})", Op.INTERSECTION: "({} & {})", Op.DIFFERENCE: "({} - {})",
    Op.BIG_UNION: "big_union({})", Op.BIG_INTERSECTION: "big_intersection({})", Op.RETYPE: "{}",
}  # fmt: skip
_VARIADIC_FORMS = {
    Op.SET: "frozenset(({}))", Op.TUPLE: "({})", Op.CARTESIAN: "cartesian({})",
    Op.SUBSETS: "all_subsets({})",
}  # fmt: skip
_SIGNED = {Op.DIV: "quotient({}, {})", Op.MOD: "remainder({}, {})"}
_UNBOUNDED = {Op.MUL: "times({}, {})", Op.POW: "power({}, {})"}


class Expressions:
    def __init__(self) -> None:
        self.namespace: dict[str, object] = {}
        self._names: dict[Variable, str] = {}

    def name(self, variable: Variable) -> str:
        return self._names.setdefault(variable, f"v{len(self._names)}")

    def constant(self, value: object) -> str:
        if isinstance(value, int) and value.bit_length() < 64:
            return f"({value})" if value < 0 else str(value)
        name = f"k{len(self.namespace)}"
        self.namespace[name] = value
        return name

    def listed(self, nodes: Sequence[Expr]) -> str:
        return "".join([self.text(node) + ", " for node in nodes])

    def text(self, node: Expr) -> str:
        match node:
            case tree.Ref():
                return self.name(node.variable)
            case tree.Literal():
                return self.constant(node.value)
            case tree.Apply():
                return self._apply(node)
            case tree.Junction():
                word = " and " if node.connective == "∧" else " or "
                return f"({word.join([self.text(operand) for operand in node.operands])})"
            case tree.If():
                then, otherwise = self.text(node.then), self.text(node.otherwise)
                return f"({then} if {self.text(node.condition)} else {otherwise})"
            case tree.Field():
                return f"{self.text(node.subject)}[{node.index}]"
            case tree.WithField():
                return f"store({self.text(node.subject)}, {node.index}, {self.text(node.value)})"
            case tree.Construct():
                return f"({node.constructor.tag}, {self.listed(node.arguments)})"
            case kernel.IsMadeBy():
                return f"({self.text(node.subject)}[0] == {node.constructor.tag})"
            case kernel.Argument():
                return f"{self.text(node.subject)}[{node.index + 1}]"
            case kernel.IsEmpty():
                return f"(not {self.text(node.subject)})"
        assert isinstance(node, kernel.Unset)
        return "unset"

    def _apply(self, node: tree.Apply) -> str:
        op, operands = node.op, node.operands
        if op in _VARIADIC_FORMS:
            return _VARIADIC_FORMS[op].format(self.listed(operands))
        texts = [self.text(operand) for operand in operands]
        if op in _SIGNED and min(bounds(operand).low for operand in operands) < 0:
            return _SIGNED[op].format(*texts)
        if op in _UNBOUNDED and not bounds(node).bounded:
            return _UNBOUNDED[op].format(*texts)
        if op in _FORMS:
            return _FORMS[op].format(*texts)
        if op is Op.FITS_HEIGHT:
            return f"(height({texts[0]}, {self.constant(operands[0].type)}) <= {texts[1]})"
        type = node.type if op is Op.FILL else operands[0].type
        assert isinstance(type, MapType)
        if op is Op.FILL:
            return f"(({texts[0]},) * {len(type.keys)})"
        index = self._index(type, texts[1])
        return (
            f"{texts[0]}[{index}]" if op is Op.INDEX else f"store({texts[0]}, {index}, {texts[2]})"
        )

    def _index(self, type: MapType, key: str) -> str:
        if not isinstance(type.keys, range):
            return f"{self.constant({key: index for index, key in enumerate(type.keys)})}[{key}]"
        return f"{key} - {self.constant(type.keys.start)}" if type.keys.start else key
