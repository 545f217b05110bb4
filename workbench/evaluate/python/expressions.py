"""Kernel expressions as Python source.

No text of the user's gets into the source: variables are numbered, and constants other than
numbers are handed over in the namespace.
"""

from collections.abc import Sequence
from typing import assert_never

from workbench.evaluate.kernel import Bag, Log, Table
from workbench.language import tree
from workbench.language.intervals import bounds
from workbench.language.tree import Expr, Op, Variable
from workbench.language.types import MapType, Type


class SourceNames:
    """The names that generated source uses for variables, bags, tables, logs and constants."""

    def __init__(self) -> None:
        self.constants: dict[str, object] = {}
        self._locals: dict[Variable | Bag | Table | Log, str] = {}

    def of(self, place: Variable | Bag | Table | Log) -> str:
        if place not in self._locals:
            self._locals[place] = f"v{len(self._locals)}"
        return self._locals[place]

    def constant(self, value: object) -> str:
        """Source that gives this very object."""
        if isinstance(value, int) and value.bit_length() < 64:
            return f"({value})" if value < 0 else str(value)
        name = f"k{len(self.constants)}"
        self.constants[name] = value
        return name


def with_commas(names: SourceNames, nodes: Sequence[Expr]) -> str:
    """The expressions with a comma after each, as the inside of a tuple or of a call."""
    return "".join([source(names, node) + ", " for node in nodes])


def source(names: SourceNames, node: Expr) -> str:
    match node:
        case tree.Ref():
            return names.of(node.variable)
        case tree.Literal():
            return names.constant(node.value)
        case tree.Apply():
            return _apply(names, node, [source(names, operand) for operand in node.operands])
        case tree.Junction():
            word = {"∧": " and ", "∨": " or "}[node.connective]
            return f"({word.join([source(names, operand) for operand in node.operands])})"
        case tree.If():
            then, otherwise = source(names, node.then), source(names, node.otherwise)
            return f"({then} if {source(names, node.condition)} else {otherwise})"
        case tree.Field():
            return f"{source(names, node.subject)}[{node.index}]"
        case tree.WithField():
            subject, value = source(names, node.subject), source(names, node.value)
            return f"store({subject}, {node.index}, {value})"
        case tree.Construct():
            return f"({node.constructor.tag}, {with_commas(names, node.arguments)})"
        case (
            tree.Cast() | tree.Call() | tree.Quantified() | tree.Choose() | tree.Always()
            | tree.Let() | tree.Match() | tree.Assert() | tree.Fail() | tree.Print() | tree.Check()
            | tree.Run()
        ):  # fmt: skip
            raise AssertionError("lowering makes statements of these")
    assert_never(node)


def _apply(names: SourceNames, node: tree.Apply, texts: list[str]) -> str:
    """`texts` are the sources of the operands. The functions called are those of `runtime`."""
    match node.op:
        case Op.RETYPE:
            return texts[0]
        case Op.NOT:
            return f"(not {texts[0]})"
        case Op.EQ | Op.IFF:
            return _infix("==", texts)
        case Op.NE:
            return _infix("!=", texts)
        case Op.LT:
            return _infix("<", texts)
        case Op.LE | Op.SUBSET:
            return _infix("<=", texts)
        case Op.GT:
            return _infix(">", texts)
        case Op.GE:
            return _infix(">=", texts)
        case Op.ADD:
            return _infix("+", texts)
        case Op.SUB | Op.DIFFERENCE:
            return _infix("-", texts)
        case Op.INDEX:
            return f"{texts[0]}[{_index(names, node.operands[0].type, texts[1])}]"
        case Op.STORE:
            index = _index(names, node.operands[0].type, texts[1])
            return f"store({texts[0]}, {index}, {texts[2]})"
        case Op.FILL:
            assert isinstance(node.type, MapType)
            return f"(({texts[0]},) * {len(node.type.keys)})"
        case Op.NEG:
            return f"(-{texts[0]})"
        case Op.MUL:  # without a bound, the size of the result needs a check
            return _infix("*", texts) if bounds(node).bounded else _call("times", texts)
        case Op.POW:
            return _infix("**", texts) if bounds(node).bounded else _call("power", texts)
        case Op.DIV:  # Python rounds down, which is truncating only for natural numbers
            return _infix("//", texts) if _on_naturals(node) else _call("quotient", texts)
        case Op.MOD:
            return _infix("%", texts) if _on_naturals(node) else _call("remainder", texts)
        case Op.FACTORIAL:
            return _call("range_product", ["1", *texts])
        case Op.RANGE_SUM:
            return _call("range_sum", texts)
        case Op.RANGE_PRODUCT:
            return _call("range_product", texts)
        case Op.TUPLE:
            return _tuple(texts)
        case Op.SET:
            return f"frozenset({_tuple(texts)})"
        case Op.MEMBER:
            return _infix("in", texts)
        case Op.SIZE:
            return _call("len", texts)
        case Op.UNION:
            return _infix("|", texts)
        case Op.INTERSECTION:
            return _infix("&", texts)
        case Op.INTERVAL:
            return _call("interval", texts)
        case Op.CARTESIAN:
            return _call("cartesian", texts)
        case Op.SUBSETS:
            return _call("all_subsets", texts)
        case Op.BIG_UNION:
            return _call("big_union", texts)
        case Op.BIG_INTERSECTION:
            return _call("big_intersection", texts)
        case Op.FITS_HEIGHT:
            return f"(height({texts[0]}, {names.constant(node.operands[0].type)}) <= {texts[1]})"
    assert_never(node.op)


def _infix(symbol: str, texts: list[str]) -> str:
    left, right = texts
    return f"({left} {symbol} {right})"


def _call(function: str, texts: list[str]) -> str:
    return f"{function}({', '.join(texts)})"


def _tuple(texts: list[str]) -> str:
    return f"({''.join([text + ', ' for text in texts])})"


def _on_naturals(node: tree.Apply) -> bool:
    return all(bounds(operand).low >= 0 for operand in node.operands)


def _index(names: SourceNames, type: Type, key: str) -> str:
    """The place of a key's cell in the tuple that stands for a map."""
    assert isinstance(type, MapType)
    if not isinstance(type.keys, range):
        return f"{names.constant({key: index for index, key in enumerate(type.keys)})}[{key}]"
    return f"{key} - {names.constant(type.keys.start)}" if type.keys.start else key
