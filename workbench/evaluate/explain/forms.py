"""Why an expression has a result: its parts, with choices made so that they lead to it."""

from dataclasses import replace
from typing import assert_never

from workbench.evaluate.explain.binders import Binders
from workbench.evaluate.explain.calls import Calls
from workbench.evaluate.explain.commands import CommandTracer, case_for
from workbench.evaluate.explain.entries import Role, TreeEntry
from workbench.evaluate.explain.evaluation import Evaluated, OutOfReach, RunError, agree
from workbench.evaluate.explain.focusing import deciding_parts
from workbench.evaluate.explain.frames import ValueFrame
from workbench.evaluate.explain.subtypes import failing_condition
from workbench.evaluate.explain.terms import Terms, is_plain, operand_results, role_of, with_results
from workbench.evaluate.explain.texts import pattern_text
from workbench.language import build, tree
from workbench.language.traversal import children
from workbench.language.tree import Expr, FaultKind


class Forms:
    """Unfolds the simple forms itself, and hands binders and calls to their own modules."""

    def __init__(self) -> None:
        self.terms = Terms(self._unfold)
        self.binders = Binders(self.terms)
        self._calls = Calls(self.terms, CommandTracer(self.terms, self.binders))

    def _unfold(self, frame: ValueFrame, node: Expr, result: Evaluated) -> list[TreeEntry]:
        match node:
            case tree.Quantified():
                return self.binders.quantified(frame, node, result)
            case tree.Choose():
                return self.binders.choice(frame, node, result)
            case tree.Call():
                return self._calls.entered(frame, node, result)
            case tree.Run():
                return self._calls.procedure_body(frame, node, result)
            case tree.Junction():
                return self._junction(frame, node, result)
            case tree.If():
                return self._conditional(frame, node, result)
            case tree.Let():
                return self._let(frame, node, result)
            case tree.Match():
                return self._match(frame, node, result)
            case tree.Assert():
                return self._assertion(frame, node, result)
            case tree.Cast():
                return self._cast(frame, node, result)
            case tree.Literal() | tree.Ref() | tree.Fail():
                return []
            case (
                tree.Apply() | tree.Field() | tree.WithField() | tree.Construct() | tree.Always()
                | tree.Print() | tree.Check()
            ):  # fmt: skip
                return self._operator(frame, node, result)
        assert_never(node)

    def _junction(
        self, frame: ValueFrame, node: tree.Junction, result: Evaluated
    ) -> list[TreeEntry]:
        """The operands as far as they are evaluated."""
        short_circuit = node.connective != "∧"  # the result that one operand is enough for
        # Of a formula that is out of reach, what would make it false is the most telling.
        wanted = False if isinstance(result, OutOfReach) else result
        entries = []
        for index, operand in enumerate(node.operands):
            is_premise = node.connective == "⇒" and index == 0
            settling = False if is_premise else short_circuit  # the operand's value that gives it
            value = frame.closest(operand, settling if wanted is short_circuit else not settling)
            ends = isinstance(value, RunError) or value is settling
            needs_all_operands = result is (not short_circuit) and not is_premise
            deciding = ends or needs_all_operands or isinstance(value, OutOfReach)
            entries.append(self.terms.entry(frame, operand, value, deciding))
            if ends:
                return _without_missing_causes(entries)
        return entries

    def _operator(self, frame: ValueFrame, node: Expr, result: Evaluated) -> list[TreeEntry]:
        operands = [part for part in children(node) if isinstance(part, Expr)]
        values = operand_results(frame, node, operands, result)
        passes_on = role_of(node) is Role.CONNECTIVE and not isinstance(result, RunError)
        foci, differences = deciding_parts(node, operands, values)
        entries = [
            self.terms.entry(frame, operand, value, passes_on).focused(foci.get(position, ()))
            for position, (operand, value) in enumerate(zip(operands, values, strict=False))
            if not is_plain(operand) or isinstance(value, RunError)
        ]
        return entries + differences

    def _cast(self, frame: ValueFrame, node: tree.Cast, result: Evaluated) -> list[TreeEntry]:
        """A cast is shown only if it, or the expression in it, stops with an error."""
        (value,) = operand_results(frame, node, [node.value], result)
        if isinstance(value, RunError | OutOfReach):
            return self.terms.parts(frame, node.value, value)
        entries = [self.terms.entry(frame, node.value, value)]
        if isinstance(result, RunError) and result.span != node.span:
            entries += failing_condition(self.terms, frame, node.type, value)
        return entries

    def _conditional(self, frame: ValueFrame, node: tree.If, result: Evaluated) -> list[TreeEntry]:
        tests = frame.options(node.condition)
        if isinstance(tests[0], RunError | OutOfReach):
            return [self.terms.entry(frame, node.condition, tests[0], True, "if ")]
        test = bool(tests[0])
        if len(tests) > 1:
            test = agree(frame.closest(node.then, result), result)
        lead, arm = ("then ", node.then) if test else ("else ", node.otherwise)
        return [
            self.terms.entry(frame, node.condition, test, is_plain(arm), "if "),
            self.terms.entry(frame, arm, frame.known(arm, result), True, lead),
        ]

    def _let(self, frame: ValueFrame, node: tree.Let, result: Evaluated) -> list[TreeEntry]:
        def inside(value: Evaluated) -> ValueFrame:
            return with_results(frame, [node.variable], [value])

        first, *others = frame.options(node.value)
        value = next((other for other in others if inside(other).allows(node.body, result)), first)
        definition = self.terms.entry(frame, node.value, value, lead=f"let {node.variable.name} = ")
        if isinstance(value, RunError):
            return [definition]
        inner = inside(value)
        if isinstance(node.body, tree.Let):
            return [definition, *self._let(inner, node.body, result)]
        return [
            definition,
            self.terms.entry(inner, node.body, inner.known(node.body, result), True),
        ]

    def _match(self, frame: ValueFrame, node: tree.Match, result: Evaluated) -> list[TreeEntry]:
        def subject(value: Evaluated) -> TreeEntry:
            return self.terms.entry(frame, node.subject, value, lead="match ")

        values = frame.options(node.subject)
        for value in values:
            if isinstance(value, RunError | OutOfReach):
                break
            found = case_for(frame, node.cases, value)
            if found is None and isinstance(result, RunError):
                return [subject(value)]
            if found and (len(values) == 1 or found[1].allows(found[0].body, result)):
                case, inner = found
                lead, outcome = f"{pattern_text(case.pattern)} -> ", inner.known(case.body, result)
                return [subject(value), self.terms.entry(inner, case.body, outcome, True, lead)]
        return [subject(values[0])]

    def _assertion(
        self, frame: ValueFrame, node: tree.Assert, result: Evaluated
    ) -> list[TreeEntry]:
        if node.fault.kind is FaultKind.UNASSIGNED:
            return []
        condition = self.terms.clause(frame, node.condition, "assert ")
        if condition.deciding or node.body is build.NOTHING:
            return [condition]
        return [condition, self.terms.entry(frame, node.body, frame.known(node.body, result), True)]


def _without_missing_causes(entries: list[TreeEntry]) -> list[TreeEntry]:
    """The last operand settles a junction, so one that is out of reach needn't be blamed."""
    return [replace(entry, deciding=False) if entry.is_missing else entry for entry in entries]
