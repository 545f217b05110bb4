"""A goal as RISCAL text, laid out for reading."""

import re
from dataclasses import replace
from typing import Any, assert_never

from workbench.goals.goal import Assume, Define, Goal, Step
from workbench.language import build, tree
from workbench.language.precedence import LEVELS
from workbench.language.printer import Printer
from workbench.language.traversal import map_children
from workbench.language.tree import Binder, Expr, Fold, Range, Variable

_WIDTH = 76
_INDENT = "  "
_DEEPEST_INDENT = 4


def render(goal: Goal) -> str:
    """The goal as a theorem that can be added to the model.

    RISCAL can't say "under all choices" within a formula, "only by its contract" for a call inside
    a function, or "for some value" of a chosen constant that a function reads. Where a goal needs
    those, the theorem may be stricter or laxer than it.
    """
    constants = frozenset(goal.constants)
    steps = [_unlifted(step, constants) for step in goal.steps if not _binds(step, constants)]
    claim = _unlifted(goal.claim, constants)
    layout = _Layout(Printer(*goal.expressions()))
    name = re.sub(r"[^a-zA-Z0-9]+", "_", goal.name).strip("_")
    heading = f"theorem {name if goal.parent else name + '_goal'} ⇔"
    return "\n".join([f"// {goal.label}", heading, *_indented(layout.goal(steps, claim))]) + ";\n"


def _binds(step: Step, constants: frozenset[Variable]) -> bool:
    return isinstance(step, Range) and step.variable in constants


def _unlifted(node: Any, constants: frozenset[Variable]) -> Any:
    """The tree without the arguments that hand chosen constants to operations. In the text,
    operations read them directly."""
    node = map_children(node, lambda child: _unlifted(child, constants))
    if isinstance(node, tree.Call):
        handed = len(constants.intersection(node.operation.parameters))
        return replace(node, arguments=node.arguments[handed:])
    return node


def _indented(lines: list[str]) -> list[str]:
    return [_INDENT + line for line in lines]


def _followed(lines: list[str], suffix: str) -> list[str]:
    return [*lines[:-1], lines[-1] + suffix]


class _Layout:
    """Breaks a goal into lines."""

    def __init__(self, printer: Printer) -> None:
        self._printer = printer

    def goal(self, steps: list[Step], claim: Expr) -> list[str]:
        """Each step has a line of its own, and what follows from premises is indented."""
        lines: list[str] = []
        depth = 0
        for index, step in enumerate(steps):
            following = steps[index + 1] if index + 1 < len(steps) else None
            own = self._step(step, following)
            if index > 0 and isinstance(step, Range) and isinstance(steps[index - 1], Range):
                lines[-1] = f"{lines[-1].removesuffix('.')}, {own[0].removeprefix('∀')}"
            else:
                lines += [_INDENT * depth + line for line in own]
            if own[-1].endswith("⇒"):
                depth = min(depth + 1, _DEEPEST_INDENT)
        after_premise = bool(steps) and isinstance(steps[-1], Assume)
        last = self._operand(claim, "⇒") if after_premise else self._formula(claim)
        return lines + [_INDENT * depth + line for line in last]

    def _step(self, step: Step, following: Step | None) -> list[str]:
        match step:
            case Range():
                return [f"∀{self._printer.binder(Binder((step,)))}."]
            case Define():
                value = self._printer.operand(step.value, max(LEVELS.values()))
                return [f"let {self._printer.name(step.variable)} = {value} in"]
            case Assume():
                connective = "∧" if isinstance(following, Assume) else "⇒"
                parts = build.junction_operands(step.formula, "∧")
                return _followed(self._chain(parts, "∧"), f" {connective}")
        assert_never(step)

    def _formula(self, formula: Expr) -> list[str]:
        """The formula on one line if it fits, else broken at its outermost connective or binder."""
        printer, text = self._printer, self._printer.text(formula)
        if len(text) <= _WIDTH:
            return [text]
        match formula:
            case tree.Junction():
                return self._chain(list(formula.operands), formula.connective)
            case tree.Quantified(fold=Fold.FORALL | Fold.EXISTS):
                heading = f"{formula.fold.value}{printer.binder(formula.binder)}."
                return [heading, *_indented(self._formula(formula.body))]
            case tree.Always():
                return self._formula(formula.formula)
        return [text]

    def _chain(self, operands: list[Expr], connective: str) -> list[str]:
        blocks = [self._operand(operand, connective) for operand in operands]
        joined = [line for block in blocks[:-1] for line in _followed(block, f" {connective}")]
        return joined + blocks[-1]

    def _operand(self, formula: Expr, connective: str) -> list[str]:
        text, lines = self._printer.operand(formula, LEVELS[connective] - 1), self._formula(formula)
        if len(lines) == 1:
            return [text]
        if text == self._printer.text(formula):
            return lines
        return _followed([f"({lines[0]}", *(f" {line}" for line in lines[1:])], ")")
