"""Code for kernel expressions.

It computes every operand of a junction and both arms of a conditional, and so needs no branches.
That is sound because a kernel expression has no effect, and `operators` never trap.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import assert_never

from workbench.evaluate.control import NotNative
from workbench.evaluate.native.conversion import construct, convert, pack
from workbench.evaluate.native.emitter import Code
from workbench.evaluate.native.operators import operate
from workbench.evaluate.native.packing import Held, literal, unpack
from workbench.evaluate.native.vectors import Locals, VectorLoop
from workbench.language import tree
from workbench.language.tree import Expr, Variable
from workbench.language.types import BOOL, TermType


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
                instruction = {"∧": "and", "∨": "or"}[node.connective]
                words = [operand.word for operand in self._all(node.operands, local)]
                return Held(reduce(partial(code.op, instruction), words), BOOL)
            case tree.If():
                condition, *arms = self._all((node.condition, node.then, node.otherwise), local)
                then, otherwise = (convert(code, arm, node.type).word for arm in arms)
                return Held(code.select(condition.word, then, otherwise), node.type)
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
