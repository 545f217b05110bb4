"""Kernel functions and their statements as Python source. A bag is the keys of a dictionary."""

from collections.abc import Mapping, Sequence
from typing import assert_never

from workbench.evaluate import activities, kernel
from workbench.evaluate.kernel import Bag, Function, Statement
from workbench.evaluate.python.enumeration import aborting, values_of
from workbench.evaluate.python.expressions import SourceNames, source, with_commas
from workbench.language.intervals import element
from workbench.language.tree import Variable
from workbench.language.types import BoolType, IntType, Type
from workbench.language.values import Members, enumerate_values

_QUICK_ROUNDS = 512
MARK = "  # "
_POLL = "if not tick(): poll()"
# Python allows 20 loops inside each other, and 100 levels of indentation.
_DEEPEST_LOOP, _DEEPEST_INDENT = 16, 60


class FunctionWriter:
    """Writes the source of one function. An `Abort` in it reports the `watched` variables."""

    def __init__(
        self,
        names: SourceNames,
        functions: Mapping[Function, str],
        members: Members,
        watched: Sequence[Variable],
    ) -> None:
        self._names = names
        self._functions = functions
        self._members = members
        self._watched = watched
        self._activity: activities.Activity | None = None  # of the block that is being written
        self._closures: list[list[str]] = []  # for the blocks that nest too deeply

    def lines(self, function: Function) -> list[str]:
        name = self._names.of
        self._activity = activities.of_function(function)
        body = [f"  {_POLL}{self._mark()}"] if function.recursive else []
        body += self._block(function.body, indent=2, loops=0)
        parameters = [name(parameter) for parameter in function.parameters]
        lines = [f"def {self._functions[function]}({', '.join(parameters)}):"]
        if self._closures:
            lines += [f" {n} = None" for n in self._assigned(function.body) if n not in parameters]
            lines += [line for closure in self._closures for line in closure]
        if self._watched:
            values = "".join(name(variable) + ", " for variable in self._watched)
            handler = [" except Aborted as error:", f"  error.watched = ({values})", "  raise"]
            lines += [" try:", *body, *handler]
        else:
            lines += [" if True:", *body]  # for the same indentation
        return [*lines, f" return {name(function.result)}"]

    def _assigned(self, block: Sequence[Statement]) -> list[str]:
        places = (place for statement in kernel.statements(block) for place in _targets(statement))
        return [self._names.of(place) for place in dict.fromkeys(places)]

    def _block(self, block: Sequence[Statement], indent: int, loops: int) -> list[str]:
        """`loops` counts the loops around the block, within the innermost Python function."""
        margin = " " * indent
        if indent > _DEEPEST_INDENT or loops > _DEEPEST_LOOP:
            return [f"{margin}if {self._closure(block)}(): {_break(loops)}"]
        lines: list[str] = []
        for statement in block:
            if isinstance(statement, kernel.Compound):
                lines += self._compound(statement, indent, loops)
            else:
                lines += [margin + line for line in self._simple(statement, loops)]
        return lines or [margin + "pass"]

    def _closure(self, block: Sequence[Statement]) -> str:
        """The name of a new closure that runs the block, and gives true if the block breaks."""
        shared, body = self._assigned(block), self._block(block, indent=2, loops=0)
        name = f"part{len(self._closures)}"
        declaration = [f"  nonlocal {', '.join(shared)}"] if shared else []
        self._closures.append([f" def {name}():", *declaration, *body])
        return name

    def _compound(self, statement: kernel.Compound, indent: int, loops: int) -> list[str]:
        margin, names = " " * indent, self._names
        match statement:
            case kernel.If():
                lines = [f"{margin}if {source(names, statement.condition)}:"]
                lines += self._block(statement.then, indent + 1, loops)
                if statement.otherwise:
                    lines.append(f"{margin}else:")
                    lines += self._block(statement.otherwise, indent + 1, loops)
                return lines
            case kernel.For():
                head = f"for {names.of(statement.variable)} in {self._iterable(statement)}:"
                return [margin + head, *self._loop_body(statement, indent + 1, loops + 1)]
            case kernel.Loop():
                return [margin + "while True:", *self._loop_body(statement, indent + 1, loops + 1)]
            case kernel.Switch():
                term = source(names, statement.subject)
                lines = [f"{margin}match {term}[0]:"]
                for case in statement.cases:
                    tested = None if case is statement.cases[-1] else case.constructor
                    lines.append(f"{margin} case {tested.tag if tested else '_'}:")
                    for index, variable in enumerate(case.variables, start=1):
                        lines.append(f"{margin}  {names.of(variable)} = {term}[{index}]")
                    lines += self._block(case.body, indent + 2, loops)
                return lines
        assert_never(statement)

    def _loop_body(self, loop: kernel.For | kernel.Loop, indent: int, loops: int) -> list[str]:
        outer = self._activity
        if not (isinstance(loop, kernel.For) and loop.variable in self._watched):
            self._activity = activities.foremost([outer, activities.of_loop(loop)])
        polls = kernel.may_take_long(loop, _QUICK_ROUNDS)
        lines = [" " * indent + _POLL + self._mark()] if polls else []
        lines += self._block(loop.body, indent, loops)
        self._activity = outer
        return lines

    def _mark(self) -> str:
        """A comment for a line that a run may be stopped in, which names its activity."""
        return MARK + self._names.constant(self._activity) if self._activity else ""

    def _simple(self, statement: kernel.Simple, loops: int) -> list[str]:
        names, name = self._names, self._names.of
        match statement:
            case kernel.Assign():
                return [f"{name(statement.variable)} = {source(names, statement.value)}"]
            case kernel.Havoc():
                return [f"{name(statement.variable)} = None"]
            case kernel.Break():
                return [_break(loops)]
            case kernel.BreakIfEmpty():
                return [f"if not {name(statement.bag)}: {_break(loops)}"]
            case kernel.Abort(fault):
                shown = with_commas(names, fault.shown if fault else ())
                return [f"raise Aborted({names.constant(fault)}, ({shown}))"]
            case kernel.Invoke():
                result, arguments = name(statement.result), with_commas(names, statement.arguments)
                call = f"{result} = {self._functions[statement.function]}({arguments})"
                call += self._mark()
                if statement.catching:
                    return [f"try: {call}", f"except Aborted: {result} = False"]
                return [call]
            case kernel.BeginSet(place) | kernel.ClearBag(place):
                return [f"{name(place)} = {{}}"]  # a new one, because a memo may hold the old one
            case kernel.AddToSet(place, value) | kernel.AddToBag(place, value):
                return [f"{name(place)}[{source(names, value)}] = None"]
            case kernel.EndSet():
                return [f"{name(statement.variable)} = frozenset({name(statement.variable)})"]
            case kernel.SwapBags():
                first, second = name(statement.first), name(statement.second)
                return [f"{first}, {second} = {second}, {first}"]
            case kernel.Enter(variable, table):
                given = with_commas(names, [statement.value, statement.origin])
                return [f"{name(variable)} = {name(table)}.enter({given})"]
            case kernel.Append():
                return [f"{name(statement.log)}.append({source(names, statement.number)})"]
            case kernel.Output():
                values = with_commas(names, statement.values)
                return [f"output({names.constant(statement)}, ({values}))"]
            case kernel.Reseed():
                return [f"randomness.reseed({source(names, statement.seed)})"]
            case kernel.Draw():
                return [f"{name(statement.variable)} = randomness.draw()"]
            case kernel.Reached():
                return [f"position[0] = {source(names, statement.position)}"]
        assert_never(statement)

    def _iterable(self, loop: kernel.For) -> str:
        names, domain = self._names, loop.domain
        match domain:
            case kernel.Whole():
                return self._whole(domain.type, is_input=loop.variable in self._watched)
            case kernel.Between():
                return f"range({source(names, domain.low)}, {source(names, domain.high)} + 1)"
            case kernel.Subsets():
                return f"each_subset({with_commas(names, [domain.whole, *(domain.sizes or ())])})"
            case kernel.Elements():
                collection = source(names, domain.collection)
                if not domain.ordered:
                    return collection
                is_scalar = isinstance(element(domain.collection), IntType | BoolType)
                return f"{'sorted' if is_scalar else 'ascending'}({collection})"
            case kernel.Contents():
                return names.of(domain.bag)
            case kernel.Entries():
                return f"{names.of(domain.table)}.entries({source(names, domain.first)})"
        assert_never(domain)

    def _whole(self, type: Type, is_input: bool) -> str:
        if isinstance(type, IntType | BoolType):
            return self._names.constant(enumerate_values(type, self._members))
        # An abort would name an input, but none is to blame if listing the inputs fails.
        members = self._members if is_input else aborting(self._members)
        return f"{self._names.constant(values_of(type, members))}()"


def _break(loops: int) -> str:
    """Without a loop around it, a `Break` is in a closure, whose caller has to leave the loop."""
    return "break" if loops else "return True"


def _targets(statement: Statement) -> Sequence[Variable | Bag]:
    """The Python variables that a statement itself binds."""
    match statement:
        case kernel.Assign() | kernel.Havoc() | kernel.For() | kernel.BeginSet() | kernel.EndSet():
            return [statement.variable]
        case kernel.Draw() | kernel.Enter():
            return [statement.variable]
        case kernel.Switch():
            return [variable for case in statement.cases for variable in case.variables]
        case kernel.Invoke():
            return [statement.result]
        case kernel.ClearBag():
            return [statement.bag]
        case kernel.SwapBags():
            return [statement.first, statement.second]
        case (
            kernel.If() | kernel.Loop() | kernel.Break() | kernel.BreakIfEmpty() | kernel.Abort()
            | kernel.AddToSet() | kernel.AddToBag() | kernel.Output() | kernel.Reached()
            | kernel.Reseed() | kernel.Append()
        ):  # fmt: skip
            return []
    assert_never(statement)
