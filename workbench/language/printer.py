"""Typed expressions as RISCAL text that reads back with the same meaning.

Checks that the language makes by itself (`Cast`, `Always`) have no spelling and are left out.
"""

from typing import assert_never

from workbench.language import tree
from workbench.language.build import bundle
from workbench.language.precedence import LEVELS
from workbench.language.traversal import free_variables, walk
from workbench.language.tree import Binder, Expr, Fold, Op, Variable
from workbench.language.types import BoolType, IntType, MapType, TupleType
from workbench.language.values import as_int, show

_ATOM = 0
_LOOSEST = max(LEVELS.values()) + 1
_UNSPACED = frozenset(("^", "⋅", "/", "%", "-", "+", "..", "+..+", "⋅..⋅"))
_PREFIXES = {Op.NOT: "¬", Op.NEG: "-", Op.BIG_UNION: "⋃", Op.BIG_INTERSECTION: "⋂"}
# Readers take these for something else unless they are in parentheses.
_MISREAD_INSIDE = {"^": ("^", "sign"), "⇒": ("⇒",), "/": ("⋅",), "%": ("⋅", "/"), "\\": ("∪",)}

_Printed = tuple[str, int]  # a text, and the level of its loosest operator
_KeywordForm = tree.If | tree.Let | tree.Choose | tree.Assert | tree.Fail | tree.Print | tree.Check


class Printer:
    """Prints parts of the given trees, and names variables apart where they would be confused."""

    def __init__(self, *roots: Expr) -> None:
        self._names: dict[Variable, str] = {}
        self._taken = {n.name for n in walk(*roots) if isinstance(n, tree.Literal) and n.name}
        for variable in free_variables(*roots):
            self.name(variable)

    def name(self, variable: Variable) -> str:
        if variable not in self._names:
            name, number = variable.name, 1
            while name in self._taken:
                number += 1
                name = f"{variable.name}_{number}"
            self._taken.add(name)
            self._names[variable] = name
        return self._names[variable]

    def text(self, expression: Expr) -> str:
        return self._print(expression)[0]

    def operand(self, expression: Expr, level: int, misread: tuple[str, ...] = ()) -> str:
        """The expression's text, in parentheses unless it binds at least as tightly as `level`."""
        text, own = self._print(expression)
        return f"({text})" if own > level or any(own == LEVELS[m] for m in misread) else text

    def binder(self, binder: Binder) -> str:
        ranges = ", ".join(
            f"{self.name(r.variable)}∈{self._closed(r.over)}"
            if r.over
            else f"{self.name(r.variable)}:{r.variable.type}"
            for r in binder.ranges
        )
        return f"{ranges} with {self._closed(binder.filter)}" if binder.filter else ranges

    def _closed(self, expression: Expr) -> str:
        """Safe to be followed by a comma or a keyword."""
        return self.operand(expression, _LOOSEST - 1)

    def _list(self, expressions: tuple[Expr, ...]) -> str:
        return ",".join(map(self._closed, expressions))

    def _release(self, variables: tuple[Variable, ...]) -> None:
        for variable in variables:
            self._taken.discard(self._names.pop(variable, ""))

    def _print(self, node: Expr) -> _Printed:
        match node:
            case tree.Literal():
                return _literal(node)
            case tree.Ref():
                return self.name(node.variable), _ATOM
            case tree.Apply():
                return self._apply(node)
            case tree.Junction():
                return self._infix(node.connective, node.operands)
            case tree.Field():
                return self.operand(node.subject, _ATOM) + _selector(node), _ATOM
            case tree.WithField():
                return self._update(node.subject, _selector(node), node.value)
            case tree.Construct():
                name = f"{node.constructor.owner.name}!{node.constructor.name}"
                return (f"{name}({self._list(node.arguments)})" if node.arguments else name), _ATOM
            case tree.Call():
                if node.operation.kind == "subtype":
                    value = node.operation.parameters[0]
                    spelt = tree.Let(
                        node.type, node.span, value, node.arguments[0], node.operation.body
                    )
                    return self._print(spelt)
                if node.operation.bare:
                    return node.operation.name, _ATOM
                return f"{node.operation.name}({self._list(node.arguments)})", _ATOM
            case tree.Cast(value=inner) | tree.Always(formula=inner):
                return self._print(inner)
            case tree.Quantified():
                return self._quantified(node)
            case tree.Match():
                cases = " ".join(map(self._case, node.cases))
                return f"match {self._closed(node.subject)} with {{ {cases} }}", _LOOSEST
            case tree.Run():
                return "{ … }", _LOOSEST  # a procedure's body is no expression in RISCAL
        return self._keyword_form(node), _LOOSEST

    def _keyword_form(self, node: _KeywordForm) -> str:
        match node:
            case tree.If():
                condition, then = self._closed(node.condition), self._closed(node.then)
                return f"if {condition} then {then} else {self.text(node.otherwise)}"
            case tree.Let():
                value = self._closed(node.value)
                text = f"let {self.name(node.variable)} = {value} in {self.text(node.body)}"
                self._release((node.variable,))
                return text
            case tree.Choose():
                text, body = f"choose {self.binder(node.binder)}", self._closed(node.body)
                if node.otherwise or body != self.text(bundle(node.binder.variables)):
                    text += f" in {body}"
                self._release(node.binder.variables)
                return f"{text} else {self.text(node.otherwise)}" if node.otherwise else text
            case tree.Assert():
                return f"assert {self._closed(node.condition)} in {self.text(node.body)}"
            case tree.Fail():
                return f"choose none:{node.type} with ⊥"
            case tree.Print():
                template = [] if node.template is None else [f'"{node.template}"']
                items = ", ".join([*template, *map(self._closed, node.values)])
                return f"print {items} in {self.text(node.body)}"
            case tree.Check():
                text = f"check {node.operation.name}"
                return f"{text} with {self._closed(node.arguments)}" if node.arguments else text
        assert_never(node)

    def _apply(self, node: tree.Apply) -> _Printed:
        operands = node.operands
        match node.op:
            case Op.RETYPE:
                return self._print(operands[0])
            case Op.NOT | Op.NEG | Op.BIG_UNION | Op.BIG_INTERSECTION:
                level = LEVELS["¬" if node.op is Op.NOT else "sign"]
                return _PREFIXES[node.op] + self.operand(operands[0], _ATOM), level
            case Op.FACTORIAL:
                return f"({self.operand(operands[0], _ATOM)}!)", _ATOM
            case Op.SET:
                return f"{{{self._list(operands)}}}", _ATOM
            case Op.SIZE:
                return f"|{self._closed(operands[0])}|", _ATOM
            case Op.SUBSETS:
                return f"Set({self._list(operands)})", _ATOM
            case Op.TUPLE:
                assert isinstance(node.type, TupleType)
                items = node.type.labelled(map(self._closed, operands))
                return (f"⟨{','.join(items)}⟩" if items else "()"), _ATOM
            case Op.FILL:
                assert isinstance(node.type, MapType)
                shape = MapType(node.type.key, node.type.cell, node.type.keys)
                return f"{shape}({self._list(operands)})", _ATOM
            case Op.INDEX:
                return f"{self.operand(operands[0], _ATOM)}[{self.text(operands[1])}]", _ATOM
            case Op.STORE:
                return self._update(operands[0], f"[{self.text(operands[1])}]", operands[2])
            case Op.FITS_HEIGHT:
                term = Variable("term", operands[0].type)
                name, value = self.name(term), self.operand(operands[0], _ATOM)
                self._release((term,))
                return f"∃{name}:{term.type}. {name} = {value}", _LOOSEST
            case (
                Op.IFF | Op.EQ | Op.NE | Op.LT | Op.LE | Op.GT | Op.GE | Op.ADD | Op.SUB | Op.MUL
                | Op.DIV | Op.MOD | Op.POW | Op.RANGE_SUM | Op.RANGE_PRODUCT | Op.MEMBER | Op.SUBSET
                | Op.INTERVAL | Op.UNION | Op.INTERSECTION | Op.DIFFERENCE | Op.CARTESIAN
            ):  # fmt: skip
                return self._infix(node.op.value, operands)
        assert_never(node.op)

    def _infix(self, symbol: str, operands: tuple[Expr, ...]) -> _Printed:
        level, misread = LEVELS[symbol], _MISREAD_INSIDE.get(symbol, ())
        first_level = level - 1 if symbol == "×" else level  # `(A×B)×C` is not `A×B×C`
        texts = [self.operand(operands[0], first_level, misread)]
        texts += [self.operand(operand, level - 1, misread) for operand in operands[1:]]
        return (symbol if symbol in _UNSPACED else f" {symbol} ").join(texts), level

    def _update(self, subject: Expr, selector: str, value: Expr) -> _Printed:
        level = LEVELS["with"]
        old, new = self.operand(subject, level), self.operand(value, level - 1)
        return f"{old} with {selector} = {new}", level

    def _quantified(self, node: tree.Quantified) -> _Printed:
        binder = self.binder(node.binder)
        body = node.body
        if node.fold is Fold.SET:
            printed = f"{{{self._closed(body)} | {binder}}}", _ATOM
        elif node.fold is Fold.SUM and isinstance(body, tree.Literal) and _literal(body)[0] == "1":
            printed = f"#{binder}", _LOOSEST
        else:
            symbol = f"{node.fold.value} " if node.fold.value.isalpha() else node.fold.value
            reach = _LOOSEST if isinstance(node.type, BoolType) else LEVELS["binder"]
            printed = f"{symbol}{binder}. {self.operand(body, reach)}", _LOOSEST
        self._release(node.binder.variables)
        return printed

    def _case(self, case: tree.Case) -> str:
        constructor, variables = case.pattern.constructor, case.pattern.variables
        typed = ",".join(f"{self.name(variable)}:{variable.type}" for variable in variables)
        name = constructor.name if constructor else "_"
        head = f"{name}({typed})" if variables else name
        text = f"{head} -> {self.text(case.body)};"
        self._release(variables)
        return text


def _literal(node: tree.Literal) -> _Printed:
    if node.name:
        return node.name, _ATOM
    if isinstance(node.type, BoolType):
        return ("⊤" if node.value else "⊥"), _ATOM
    is_compound = isinstance(node.type, MapType) or (
        isinstance(node.type, IntType) and as_int(node.value) < 0
    )
    return show(node.value, node.type), _LOOSEST if is_compound else _ATOM


def _selector(node: tree.Field | tree.WithField) -> str:
    type = node.subject.type
    assert isinstance(type, TupleType)
    return f".{type.component_names[node.index]}"
