"""Checks the declaration of a transition system."""

from collections.abc import Collection, Sequence

from workbench.language import build, tree
from workbench.language.checker.commands import CommandChecker
from workbench.language.checker.expressions import ExpressionChecker
from workbench.language.checker.operations import typed_parameters
from workbench.language.checker.operators import cast_to
from workbench.language.checker.temporal import TemporalChecker, refuse_choices
from workbench.language.checker.type_syntax import distinct_names
from workbench.language.diagnostics import Rejection, misspelling
from workbench.language.source import Span
from workbench.language.syntax import Syntax
from workbench.language.systems import FAIRNESS_KINDS, Action, Fairness, Property, System, tuple_of
from workbench.language.traversal import walk
from workbench.language.tree import Command, Declare, Expr, Fault, FaultKind, Run, Variable

SKIPPED = "a `distributed system` is not supported, and is skipped"


def declare_system(checker: ExpressionChecker, node: Syntax) -> None:
    scope, name = checker.scope, node.parts[0]
    if node.kind == "distributed_system":
        scope.warn(scope.span(name), SKIPPED)
        system = System(name.word, scope.span(name), is_distributed=True)
    else:
        system = _SystemChecker(checker).system(name, node.parts[1:])
    scope.add(scope.model.names.systems, name, system)


class _SystemChecker:
    """Checks one system. Its state variables stay in scope from their declarations on."""

    def __init__(self, checker: ExpressionChecker) -> None:
        self._checker = checker
        self._scope = checker.scope
        self._variables: list[Variable] = []
        self._without_value: list[Variable] = []  # those that an `init` must assign

    def system(self, name: Syntax, parts: Sequence[Syntax]) -> System:
        scope, span = self._scope, self._scope.span(name)
        declared = [part for part in parts if part.kind == "state_variable"]
        distinct_names(scope, declared, "variable")
        distinct_names(scope, [part for part in parts if part.kind == "action"], "action")
        initial = [pair for part in declared if (pair := self._variable(part))]
        inits, actions, invariants, properties = [], [], [], []
        for part in parts[len(declared) :]:
            if part.kind == "init":
                inits.append(self._init(part))
            elif part.kind == "action":
                actions.append(self._action(part))
            elif part.kind == "invariant":
                invariants.append(self._checker.formula(part.parts[0]))
            else:
                formula = TemporalChecker(self._checker, self._variables).check(part.parts[0])
                is_fair = part.kind == "fair_property"
                properties.append(Property(scope.span(part.parts[0]), formula, is_fair))
        if not inits:
            effect = self._effect(None, span, (), self._without_value)
            inits.append(Action("", span, (), build.TRUE, effect))
        return System(
            name.word,
            span,
            variables=tuple(self._variables),
            initial=tuple(initial),
            inits=tuple(inits),
            actions=tuple(actions),
            invariants=tuple(invariants),
            properties=tuple(properties),
        )

    def _variable(self, node: Syntax) -> tuple[Variable, Expr] | None:
        """Declares a state variable. Gives it with its initial value, if it has one."""
        name, type_node, *given = node.parts
        type = self._checker.types.resolve(type_node)
        value = self._checker.check(given[0]) if given else None
        if value:
            self._refuse_early_reads(value, "an initial value")
            value = cast_to(value, type, f"the initial value of `{name.word}`")
        variable = self._scope.bind(name, type)
        self._variables.append(variable)
        if value is None:
            self._without_value.append(variable)
        return (variable, value) if value else None

    def _refuse_early_reads(self, expression: Expr, what: str) -> None:
        for node in walk(expression):
            if isinstance(node, tree.Ref) and node.variable in self._without_value:
                message = f"{what} can't read `{node.variable.name}`, which has no initial value"
                raise Rejection(node.span, message)

    def _init(self, node: Syntax) -> Action:
        parameters = self._parameters(node.parts[0])
        guard = self._guard(node, parameters)
        self._refuse_early_reads(guard, "the guard of an `init`")
        start = self._scope.span(node).start
        span = Span(start, start + len("init"))
        effect = self._effect(node.parts[-1], span, parameters, self._without_value)
        return Action("init", span, parameters, guard, effect)

    def _action(self, node: Syntax) -> Action:
        name, span = node.parts[0].word, self._scope.span(node.parts[0])
        parameters = self._parameters(node.parts[1])
        guard, fairness = self._guard(node, parameters), self._fairness(node)
        effect = self._effect(node.parts[-1], span, parameters, ())
        return Action(name, span, parameters, guard, effect, fairness)

    def _parameters(self, node: Syntax) -> tuple[Variable, ...]:
        parameters = typed_parameters(self._checker, node)
        for parameter in parameters:
            if parameter.name in self._scope.variables:
                message = f"the parameter `{parameter.name}` hides the state variable of that name"
                self._scope.warn(parameter.span, message)
        return parameters

    def _guard(self, action: Syntax, parameters: Sequence[Variable]) -> Expr:
        node = next((part for part in action.parts if part.kind == "guard"), None)
        if node is None:
            return build.TRUE
        with self._scope.nested(parameters):
            return refuse_choices(self._checker.formula(node.parts[0]), "a guard")

    def _fairness(self, action: Syntax) -> Fairness | None:
        kind = next((part.parts[0] for part in action.parts if part.kind == "fairness"), None)
        if kind and kind.word not in FAIRNESS_KINDS:
            known = "; the kinds are " + ", ".join(f"`{word}`" for word in FAIRNESS_KINDS)
            hint = misspelling(kind.word, self._scope.span(kind), FAIRNESS_KINDS)
            message = f"`{kind.word}` is no kind of fairness{hint.text or known}"
            self._scope.reject(kind, message, hint.fixes)
        return FAIRNESS_KINDS[kind.word] if kind else None

    def _effect(
        self,
        body: Syntax | None,
        span: Span,
        parameters: Sequence[Variable],
        without_value: Collection[Variable],
    ) -> Run:
        """The state after a body, which assigns to copies of the variables."""
        scope = self._scope
        copies = [Variable(v.name, v.type, v.span, mutable=True) for v in self._variables]
        commands: list[Command] = []
        for variable, copy in zip(self._variables, copies, strict=True):
            if variable in without_value:
                flag = scope.new_flag(copy)
                commands += [Declare(copy.span, copy, None), Declare(copy.span, flag, build.FALSE)]
            else:
                commands.append(Declare(copy.span, copy, build.ref(variable, variable.span)))
        if body:
            with scope.nested([*copies, *parameters]):
                commands += CommandChecker(self._checker).commands(body)
        state = tuple_of([self._final_value(copy) for copy in copies], span)
        scope.unassigned = {}
        return Run(state.type, scope.span(body) if body else span, tuple(commands), state)

    def _final_value(self, variable: Variable) -> Expr:
        value, flag = build.ref(variable, variable.span), self._scope.unassigned.get(variable)
        if flag is None:
            return value
        message = f"`{variable.name}` is left without a value"
        fault = Fault(FaultKind.UNASSIGNED, variable.span, message)
        return tree.Assert(variable.type, variable.span, build.ref(flag), fault, value)
