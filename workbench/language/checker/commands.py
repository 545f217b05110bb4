"""Turns untyped commands into typed ones."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from workbench.language import build, tree
from workbench.language.checker import operators
from workbench.language.checker.expressions import ExpressionChecker
from workbench.language.checker.operators import Component, cast_to
from workbench.language.source import NOWHERE, Span
from workbench.language.syntax import Syntax
from workbench.language.traversal import assigned_variables, walk
from workbench.language.tree import Assign, Binder, Block, Command, Declare, Expr, Variable
from workbench.language.types import UNIT, SetType, Type, compatible

_Annotations = tuple[list[Command], tuple[Expr, ...], tuple[tree.Measure, ...]]


class CommandChecker:
    """Has a method `_check_KIND` for each kind of command in the grammar. Each gives a list,
    because what a command declares stays in scope for the commands after it."""

    def __init__(self, expressions: ExpressionChecker) -> None:
        self._expressions = expressions
        self._scope = expressions.scope
        self._loop_sets: set[Variable] = set()  # each `forSet` and `chooseSet` that a loop declares

    def procedure_body(self, node: Syntax, name: str, result_type: Type) -> Expr:
        returns = bool(node.parts) and node.parts[-1].kind == "result"
        with self._scope.nested():
            commands = self._sequence(node.parts[:-1] if returns else node.parts)
            if returns:
                result = self._expressions.check(node.parts[-1].parts[0])
            elif compatible(result_type, UNIT):
                result = tree.Literal(UNIT, self._scope.span(node), ())
            else:
                end = Syntax("end", "}", (), node.end - 1, node.end)
                self._scope.reject(end, f"`{name}` must end with `return` and its result")
        result = cast_to(result, result_type, f"the result of `{name}`")
        return tree.Run(result_type, self._scope.span(node), tuple(commands), result)

    def commands(self, block: Syntax) -> list[Command]:
        """The typed commands of a block that stands by itself, as the body of an action does."""
        with self._scope.nested():
            return self._sequence(block.parts)

    def _sequence(self, nodes: Sequence[Syntax]) -> list[Command]:
        commands: list[Command] = []
        for node in nodes:
            commands += getattr(self, "_check_" + node.kind)(node, self._scope.span(node))
        return commands

    def _enclosed(self, node: Syntax) -> Command:
        """One command in a scope of its own, such as a branch or the body of a loop."""
        with self._scope.nested():
            commands = self._sequence([node])
        if len(commands) == 1 and not isinstance(commands[0], Declare):
            return commands[0]
        return Block(self._scope.span(node), tuple(commands))

    @contextmanager
    def _alternatives(self) -> Iterator[Callable[[Syntax | None], Command]]:
        """Checks commands of which one runs; a variable is assigned if each assigns it."""
        before = self._scope.unassigned
        after: dict[Variable, Variable] = {}

        def alternative(node: Syntax | None) -> Command:
            self._scope.unassigned = dict(before)
            command = self._enclosed(node) if node else Block(self._scope.declaration.span, ())
            after.update(self._scope.unassigned)
            self._scope.unassigned = before
            return command

        yield alternative
        self._scope.unassigned = after

    def _check_simple(self, node: Syntax, span: Span) -> list[Command]:
        return self._sequence(node.parts)

    def _check_block(self, node: Syntax, span: Span) -> list[Command]:
        with self._scope.nested():
            return [Block(span, tuple(self._sequence(node.parts)))]

    def _check_local(self, node: Syntax, span: Span) -> list[Command]:
        name, *rest = node.parts
        if name.word in self._scope.variables and name.word not in ("forSet", "chooseSet"):
            self._scope.reject(name, f"`{name.word}` is already a parameter or local variable")
        type = self._expressions.types.resolve(rest.pop(0)) if rest[0].kind == "type" else None
        value = self._expressions.check(rest[0]) if rest else None
        if value and type:
            value = cast_to(value, type, f"the initial value of `{name.word}`")
        elif value:
            type = value.type
        assert type is not None
        variable = self._scope.bind(name, type, mutable=node.word == "var")
        if value:
            return [Declare(span, variable, value)]
        flag = self._scope.new_flag(variable)
        return [Declare(span, variable, None), Declare(span, flag, build.FALSE)]

    def _check_assignment(self, node: Syntax, span: Span) -> list[Command]:
        name, *path, source = node.parts
        whole = self._scope.value(name)
        variable = self._scope.variables.get(name.word)
        if variable is None or not variable.mutable:
            self._scope.reject(name, f"`{name.word}` can't be assigned: only a `var` can")
        selectors = [self._expressions.selector(step) for step in path]
        value = self._expressions.check(source)
        if path:
            spans = [Span(span.start, self._scope.span(step).end) for step in path]
            keys = [selector for selector in selectors if isinstance(selector, Expr)]
            value = build.sharing(
                keys, lambda shared: _updated(whole, selectors, shared, value, spans), "index"
            )
        value = cast_to(value, variable.type, f"the new value of `{name.word}`")
        flag = self._scope.unassigned.pop(variable, None)
        return [Assign(span, variable, value), *([Assign(span, flag, build.TRUE)] if flag else [])]

    def _check_evaluation(self, node: Syntax, span: Span) -> list[Command]:
        return [tree.Evaluate(span, self._expressions.check(node.parts[0]))]

    def _check_assert_command(self, node: Syntax, span: Span) -> list[Command]:
        condition = self._expressions.formula(node.parts[0])
        return [tree.Evaluate(span, self._expressions.asserting(condition, build.NOTHING, span))]

    def _check_print_command(self, node: Syntax, span: Span) -> list[Command]:
        printing = self._expressions.printing(node.parts, lambda: build.NOTHING, span)
        return [tree.Evaluate(span, printing)]

    def _check_check_command(self, node: Syntax, span: Span) -> list[Command]:
        fault = tree.Fault(tree.FaultKind.ASSERTION, span, f"`{node.parts[0].word}` is not valid")
        valid = self._expressions.checking(node, span)
        return [tree.Evaluate(span, tree.Assert(UNIT, span, valid, fault, build.NOTHING))]

    def _check_if_command(self, node: Syntax, span: Span) -> list[Command]:
        condition = self._expressions.formula(node.parts[0])
        with self._alternatives() as alternative:
            then = alternative(node.parts[1])
            otherwise = alternative(node.parts[2] if len(node.parts) > 2 else None)
        return [tree.Branch(span, condition, then, otherwise)]

    def _check_match_command(self, node: Syntax, span: Span) -> list[Command]:
        subject = self._expressions.check(node.parts[0])
        with self._alternatives() as alternative:
            cases, _ = self._expressions.cases(subject, node.parts[1:], alternative)
        return [tree.Switch(span, subject, tuple(tree.CommandCase(*case) for case in cases))]

    def _check_choose_command(self, node: Syntax, span: Span) -> list[Command]:
        binder = self._expressions.binder(node.parts[0])
        chosen = build.bundle(binder.variables)
        choice = tree.Choose(chosen.type, span, binder, chosen, None, self._scope.model.choices)
        locals_ = [Variable(v.name, v.type, v.span) for v in binder.variables]
        self._scope.variables.update({variable.name: variable for variable in locals_})
        if len(locals_) == 1:
            return [Declare(span, locals_[0], choice)]
        together = Variable("chosen", chosen.type, span)
        values = build.unbundle(build.ref(together), len(locals_))
        declarations = (Declare(span, *pair) for pair in zip(locals_, values, strict=True))
        return [Declare(span, together, choice), *declarations]

    def _check_choose_or_else(self, node: Syntax, span: Span) -> list[Command]:
        with self._alternatives() as alternative:
            with self._scope.nested():
                binder = self._expressions.binder(node.parts[0])
                then = alternative(node.parts[1])
            otherwise = alternative(node.parts[2])
        return [tree.Pick(span, binder, then, otherwise, self._scope.model.choices)]

    def _check_while_loop(self, node: Syntax, span: Span) -> list[Command]:
        condition, spec, body = node.parts
        return [self._while(condition, spec, body, None, span)]

    def _check_do_loop(self, node: Syntax, span: Span) -> list[Command]:
        spec, body, condition = node.parts
        return [self._enclosed(body), self._while(condition, spec, body, None, span)]

    def _check_for_loop(self, node: Syntax, span: Span) -> list[Command]:
        start, condition, step, spec, body = node.parts
        with self._scope.nested():
            commands = self._sequence(start.parts)
            return [Block(span, (*commands, self._while(condition, spec, body, step, span)))]

    def _while(
        self, condition: Syntax, spec: Syntax, body: Syntax, step: Syntax | None, span: Span
    ) -> Command:
        test = self._expressions.formula(condition)
        snapshots, invariants, measures = self._annotations(spec, [])
        on_entry = dict(self._scope.unassigned)
        round_ = self._enclosed(body)
        if step and step.parts:
            round_ = Block(span, (round_, self._enclosed(step.parts[0])))
        self._scope.unassigned = on_entry
        return Block(span, (*snapshots, tree.While(span, invariants, measures, round_, test)))

    def _check_for_each(self, node: Syntax, span: Span) -> list[Command]:
        binder_node, spec, body = node.parts
        entry_only = node.word == "for"
        with self._scope.nested():
            binder = self._expressions.binder(binder_node)
        done_type = SetType(build.bundle(binder.variables).type)
        done = Variable("forSet" if entry_only else "chooseSet", done_type, span)
        self._loop_sets.add(done)
        self._withhold(binder)
        snapshots, invariants, measures = self._annotations(spec, [done])
        self._scope.withheld.clear()
        on_entry = dict(self._scope.unassigned)
        # The invariants of an inner loop may need `forSet`, but it must not hide a user's name.
        hides = done.name in self._scope.variables or done.name in self._scope.model.names.values
        is_outer_set = self._scope.variables.get(done.name) in self._loop_sets
        visible = [done] if is_outer_set or not hides else []
        with self._scope.nested([*visible, *binder.variables]):
            round_ = self._enclosed(body)
        self._scope.unassigned = on_entry
        if entry_only:
            self._warn_of_stale_filter(binder, round_)
        taking = self._scope.model.choices
        loop = tree.BinderLoop(span, invariants, measures, round_, binder, done, entry_only, taking)
        return [Block(span, (*snapshots, loop))]

    _check_choose_loop = _check_for_each

    def _warn_of_stale_filter(self, binder: Binder, body: Command) -> None:
        """RISCAL by default tests the filter anew in each round, so its result may differ."""
        if binder.filter is None:
            return
        assigned = assigned_variables(body)
        for node in walk(binder.filter):
            if isinstance(node, tree.Ref) and node.variable in assigned and node.span != NOWHERE:
                message = (
                    f"the loop assigns `{node.variable.name}`, but this filter is tested only "
                    "on entry; to test it in each round, use `if` in the body"
                )
                self._scope.warn(node.span, message)
                return

    def _withhold(self, binder: Binder) -> None:
        """Give a clear error for a use of the binder's variables in the loop's annotations."""
        reason = "a loop's annotations are checked between rounds, when its variables have no value"
        self._scope.withheld = dict.fromkeys((v.name for v in binder.variables), reason)

    def _annotations(self, spec: Syntax, extra: list[Variable]) -> _Annotations:
        """The declarations of the `old_x` that are used, the invariants and the measures."""
        scope = self._scope
        olds = {
            Variable(f"old_{name}", variable.type, variable.span): variable
            for name, variable in scope.variables.items()
            if variable.mutable
        }
        flags = {old: scope.new_flag(old) for old, now in olds.items() if now in scope.unassigned}
        invariants, measures = [], []
        with scope.nested([*olds, *extra]):
            for clause in spec.parts:
                if clause.word == "invariant":
                    invariants.append(self._expressions.formula(clause.parts[0]))
                else:
                    measures.append(self._expressions.measure(clause))
        snapshots: list[Command] = []
        for old, now in olds.items():
            if old in scope.read:
                snapshots.append(Declare(now.span, old, build.ref(now)))
                if old in flags:
                    snapshots.append(
                        Declare(now.span, flags[old], build.ref(scope.unassigned[now]))
                    )
        return snapshots, tuple(invariants), tuple(measures)


def _updated(
    subject: Expr,
    selectors: list[Expr | Component],
    keys: list[Expr],
    value: Expr,
    spans: list[Span],
) -> Expr:
    """`subject` with the part at the end of a path replaced. `keys` stand for the path's keys."""
    if not selectors:
        return value
    selector = selectors[0]
    if isinstance(selector, Expr):
        selector, keys = keys[0], keys[1:]
    part = operators.select(subject, selector, spans[0])
    changed = _updated(part, selectors[1:], keys, value, spans[1:])
    return operators.update(subject, selector, changed, spans[0])
