"""Code for kernel expressions.

It computes every operand of a junction and both arms of a conditional, without branches. That is
sound because a kernel expression has no effect, and `operators` never trap. The exception is an arm
with a listed set: if it is not taken it may make any code for one, which leads out of the arena.
"""

from collections.abc import Callable, Sequence
from typing import assert_never

from workbench.evaluate.control import NotNative
from workbench.evaluate.native.conversion import construct, convert, pack
from workbench.evaluate.native.emitter import Code
from workbench.evaluate.native.ir import Word, constant
from workbench.evaluate.native.operators import operate
from workbench.evaluate.native.packing import Held, literal, unpack
from workbench.evaluate.native.vectors import Locals, VectorLoop
from workbench.language import tree
from workbench.language.traversal import Node, children
from workbench.language.tree import Expr, Variable
from workbench.language.types import BOOL, TermType, Type


class ExpressionWriter:
    """`read` emits the load of a variable, and `poll` what lets a long loop be cancelled."""

    def __init__(
        self, code: Code, read: Callable[[Variable], Held], poll: Callable[[Variable], None]
    ) -> None:
        self._code = code
        self._read = read
        self._poll = poll

    def value(self, node: Expr, local: Locals) -> Held:
        """Emit an expression, and give its value in the layout of its own type."""
        return convert(self._code, self._unconverted(node, local), node.type)

    def _all(self, nodes: Sequence[Expr], local: Locals) -> list[Held]:
        return [self.value(node, local) for node in nodes]

    def _junction(self, node: tree.Junction, local: Locals) -> Word:
        instruction = {"∧": "and", "∨": "or"}[node.connective]
        word = self.value(node.operands[0], local).word
        for operand in node.operands[1:]:
            following = self._arm(operand, BOOL, local, word, taken_on=instruction == "and")
            word = self._code.op(instruction, word, following)
        return word

    def _arm(self, node: Expr, type: Type, local: Locals, test: Word, taken_on: bool) -> Word:
        """A value that counts only if `test` is `taken_on`. In a vector loop all is pure, and so
        has a proper value even where it doesn't count."""
        code = self._code
        if local or not self._has_listed_sets(node):
            return convert(code, self.value(node, local), type).word
        bits = code.layouts.register(type)
        result = code.cell(bits, constant(0, bits))
        with code.when(test if taken_on else code.invert(test)):
            code.store(result, convert(code, self.value(node, local), type).word)
        return code.load(result)

    def _has_listed_sets(self, node: Node) -> bool:
        if isinstance(node, tree.ExprNode) and self._code.layouts.holds_listed(node.type):
            return True
        return any(map(self._has_listed_sets, children(node)))

    def _unconverted(self, node: Expr, local: Locals) -> Held:
        code, layouts = self._code, self._code.layouts
        match node:
            case tree.Ref():
                return local.get(node.variable) or self._read(node.variable)
            case tree.Literal():
                return literal(code, node.value, node.type)
            case tree.Apply():
                return operate(code, node.op, self._all(node.operands, local), node.type)
            case tree.Junction():
                return Held(self._junction(node, local), BOOL)
            case tree.If():
                condition = self.value(node.condition, local).word
                then = self._arm(node.then, node.type, local, condition, taken_on=True)
                otherwise = self._arm(node.otherwise, node.type, local, condition, taken_on=False)
                return Held(code.select(condition, then, otherwise), node.type)
            case tree.Field():
                subject = self.value(node.subject, local)
                return unpack(code, subject.word, layouts.slots(subject.type)[node.index])
            case tree.WithField():
                subject, new = self._all((node.subject, node.value), local)
                values = [unpack(code, subject.word, slot) for slot in layouts.slots(subject.type)]
                values[node.index] = new
                return pack(code, values, layouts.slots(node.type), node.type)
            case tree.Construct():
                assert isinstance(node.type, TermType)
                arguments = self._all(node.arguments, local)
                return construct(code, node.constructor, arguments, node.type)
            case tree.Let():
                value = convert(code, self.value(node.value, local), node.variable.type)
                return self.value(node.body, {**local, node.variable: value})
            case tree.Quantified() if not local:
                return VectorLoop(code, node, self.value, self._poll).result()
            case (
                tree.Quantified() | tree.Cast() | tree.Call() | tree.Choose() | tree.Always()
                | tree.Match() | tree.Assert() | tree.Fail() | tree.Print() | tree.Check()
                | tree.Run()
            ):  # fmt: skip
                # Lowering makes statements of these, except in the body of a vector loop.
                raise NotNative("no vector instruction does this")
        assert_never(node)
