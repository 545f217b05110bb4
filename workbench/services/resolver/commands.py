"""Resolves the names in commands."""

from collections.abc import Sequence

from workbench.language.syntax import Syntax
from workbench.language.types import SetType
from workbench.services.resolver import shapes
from workbench.services.resolver.expressions import ExpressionResolver
from workbench.services.resolver.scope import implicit
from workbench.services.resolver.shapes import UNKNOWN
from workbench.services.symbols import OLD, Symbol

_LOOP_SETS = {"for": "forSet", "choose": "chooseSet"}


class CommandResolver:
    def __init__(self, expressions: ExpressionResolver) -> None:
        self._expressions = expressions
        self._scope = expressions.scope

    def enclosed(self, *nodes: Syntax) -> None:
        """Commands in a scope of their own."""
        with self._scope.nested():
            for node in nodes:
                self._command(node)

    def _command(self, node: Syntax) -> None:
        expressions, parts = self._expressions, node.parts
        match node.kind:
            case "block" | "procedure_body":
                self.enclosed(*parts)
            case "simple" | "loop_part":
                for part in parts:
                    self._command(part)
            case "local":
                self._local(node)
            case "assignment":
                self._assignment(node)
            case "check_command":
                expressions.checking(node)
            case "if_command":
                expressions.expression(parts[0])
                for branch in parts[1:]:
                    self.enclosed(branch)
            case "match_command":
                expressions.cases(node, self.enclosed)
            case "choose_command":
                expressions.binder(parts[0])
            case "choose_or_else":
                with self._scope.nested():
                    expressions.binder(parts[0])
                    self.enclosed(parts[1])
                self.enclosed(parts[2])
            case "while_loop":
                self._while(*parts)
            case "do_loop":
                self._while(parts[2], parts[0], parts[1])
            case "for_loop":
                start, condition, step, spec, body = parts
                with self._scope.nested():
                    self._command(start)
                    self._while(condition, spec, body)
                    self.enclosed(step)
            case "for_each" | "choose_loop":
                self._binder_loop(node)
            case _:
                expressions.expressions(parts)

    def _local(self, node: Syntax) -> None:
        name, *rest = node.parts
        if name.word in self._scope.variables and name.word not in _LOOP_SETS.values():
            self._scope.clash(name)
        declared = [self._expressions.type(rest.pop(0))] if rest[0].kind == "type" else []
        type, *_ = declared + self._expressions.expressions(rest)
        self._scope.bind(node, "variable" if node.word == "var" else "local", type)

    def _assignment(self, node: Syntax) -> None:
        name, *path, value = node.parts
        symbol = self._scope.use(name, "value", "write")
        type = symbol.type if symbol else UNKNOWN
        for selector in path:
            type = self._expressions.selection(type, selector)
        self._expressions.expression(value)

    def _while(self, condition: Syntax, spec: Syntax, body: Syntax) -> None:
        self._expressions.expression(condition)
        self._annotations(spec, [])
        self.enclosed(body)

    def _binder_loop(self, node: Syntax) -> None:
        scope, (binder, spec, body) = self._scope, node.parts
        with scope.nested():
            variables = self._expressions.binder(binder)
        type = SetType(shapes.bundle([variable.type for variable in variables]))
        done = implicit(_LOOP_SETS[node.word], type, binder, "The values of the rounds so far.")
        self._annotations(spec, [done])
        # In the body it hides the set of an outer loop, but no name of the user's.
        outer = scope.variables.get(done.name)
        is_visible = outer.kind == "implicit" if outer else not scope.globals("value", done.name)
        with scope.nested([done, *variables] if is_visible else variables):
            self.enclosed(body)

    def _annotations(self, spec: Syntax, extra: Sequence[Symbol]) -> None:
        olds = [_old(symbol) for symbol in self._scope.variables.values() if symbol.is_assignable]
        with self._scope.nested([*olds, *extra]):
            for clause in spec.parts:
                self._expressions.expressions(clause.parts)


def _old(variable: Symbol) -> Symbol:
    name, type = OLD + variable.name, variable.type
    meaning = f"The value that {variable.name} had when this loop was entered."
    return Symbol(
        name, "implicit", "value", type, f"{name}: {type}", origin=variable, meaning=meaning
    )
