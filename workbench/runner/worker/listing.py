"""Lists a table's rows or a goal's counterexamples, a page at a time."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property

from workbench import clock
from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.listing.walk import Found, Walk
from workbench.evaluate.tiers import AS_IT_PAYS, PYTHON_ONLY
from workbench.goals.goal import Goal, Outcome
from workbench.goals.tables import TableGoals, result_sources
from workbench.language.checker import check_expression
from workbench.language.diagnostics import Rejection
from workbench.language.limits import LimitExceeded
from workbench.language.model import EvaluationError
from workbench.language.source import Span
from workbench.language.tree import Expr, Operation
from workbench.language.types import BoolType, Value
from workbench.language.values import show, show_briefly
from workbench.runner.listing import InputPage, ListedInput, ListInputs, TableHead, TableQuery
from workbench.runner.portable import PortableValues
from workbench.runner.results import Binding, Result
from workbench.runner.worker.confirmation import confirmed
from workbench.runner.worker.first_choices import under_first_choices
from workbench.runner.worker.link import Link, OutOfBudget, Refusal
from workbench.runner.worker.loaded import LoadedModel
from workbench.runner.worker.recent import keep_recent

_PAGE_SECONDS = 0.15  # after which a page that isn't empty is given as it is
_KEPT_LISTS = 6


class Listings:
    """Keeps the compiled code of the last few lists, since their next pages may come here."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self._lists: dict[object, _Counterexamples | _Rows] = {}
        self._deadline = 0.0

    def _watch(self) -> None:
        self._link.watch()
        if clock.now() > self._deadline:
            raise OutOfBudget

    def page(self, loaded: LoadedModel, task: ListInputs, seconds: float) -> InputPage:
        """The next input may take `seconds` to find. Further ones must come soon."""
        began = clock.now()
        self._deadline = began + seconds
        try:
            source = self._list(loaded, task)
        except Rejection as rejection:
            error, base = rejection.diagnostic, len(loaded.version.text) + 1
            span = Span(max(error.span.start - base, 0), max(error.span.end - base, 0))
            return InputPage(filter_error=replace(error, span=span))
        except EvaluationError as error:
            raise Refusal(f"the inputs can't be listed: {error.message}") from None
        except OutOfBudget:
            return InputPage(problem=_too_slow(seconds))
        page = InputPage(head=source.head)
        if task.most is None and source.walk.finds_every_input:
            return page._replace(total=source.walk.inputs.size)
        listed: list[ListedInput] = []
        found, resume, problem = 0, None, ""
        try:
            # A count begins one by one, so that there is a number to show meanwhile.
            if task.most is None and task.start != 0 and source.walk.count is not None:
                return page._replace(total=source.walk.count)
            for one in _onwards(source.walk, task):
                if task.most is not None and (described := source.described(one, task)):
                    listed.append(described)
                elif task.most is not None:
                    continue
                elif one.outcome.verdict == "unknown":
                    raise LimitExceeded(one.outcome.message)
                found += 1
                resume = one.number if task.backwards else one.number + 1
                if found == task.most:
                    break
                self._deadline = began + _PAGE_SECONDS
            else:
                resume = None
        except OutOfBudget:
            problem = "" if found else _too_slow(seconds)
        except LimitExceeded as limit:
            resume, problem = None, str(limit)
        return page._replace(listed=tuple(listed), found=found, resume=resume, problem=problem)

    def _list(self, loaded: LoadedModel, task: ListInputs) -> "_Counterexamples | _Rows":
        key = loaded, task.goal.name, task.table, task.native
        source = self._lists.pop(key, None)
        if source is None:
            evaluator = Evaluator(self._watch)
            if task.table is None:
                source = _Counterexamples(loaded, task, evaluator, self._link)
            else:
                source = _Rows(loaded, task, task.table, evaluator)
        keep_recent(self._lists, key, source, _KEPT_LISTS)
        return source


def _too_slow(seconds: float) -> str:
    return f"the next one was not found within {seconds:.3g} s"


def _onwards(walk: Walk, task: ListInputs) -> Iterator[Found]:
    start = walk.inputs.size if task.start is None else task.start
    if isinstance(start, tuple):
        start = walk.number_of(start) + (0 if task.backwards else 1)
    return walk.backwards(start) if task.backwards else walk.forwards(start)


def _walk(goal: Goal, task: ListInputs, evaluator: Evaluator) -> Walk:
    return Walk(goal, evaluator, AS_IT_PAYS if task.native else PYTHON_ONLY)


def _portable(result: Result) -> Result:
    return replace(result, inputs=PortableValues(result.inputs or ()))


class _Counterexamples:
    head = None

    def __init__(
        self, loaded: LoadedModel, task: ListInputs, evaluator: Evaluator, link: Link
    ) -> None:
        self._loaded, self._link = loaded, link
        self.walk = _walk(loaded.goal(task.goal), task, evaluator)

    def described(self, found: Found, task: ListInputs) -> ListedInput | None:
        """None for the counterexample of a condition that first choices don't lead to."""
        loaded, goal = self._loaded, self.walk.goal
        if found.outcome.verdict == "unknown":
            raise LimitExceeded(found.outcome.message)
        result = confirmed(loaded.result(goal, found.outcome, "eval"), goal, 0.0, self._link)
        if result.is_bug:
            raise Refusal(result.message)
        if goal.kind == "condition" and loaded.version.choices == "first":
            result = under_first_choices(
                result, goal, loaded.subject(task.goal.subject), self._link
            )
        return ListedInput(found.number, _portable(result)) if result.decided else None


class _Rows:
    def __init__(
        self, loaded: LoadedModel, task: ListInputs, query: TableQuery, evaluator: Evaluator
    ) -> None:
        self._loaded, self._evaluator = loaded, evaluator
        model = loaded.model if query.where else loaded.model_of(task.goal)
        operation = loaded.operation_subject(task.goal.subject).operation
        sources = result_sources(operation)
        source = query.source if query.source in sources else sources[0]
        goals = TableGoals(operation, model, source)
        self._results = goals.results
        if query.where:
            where = self._filter(operation, query.where)
            goals = TableGoals(operation, model, source, where)
            if foreign := [c.name for c in goals.results.inputs if c not in self._results.inputs]:
                problem = f"`{foreign[0]}` is chosen, and `{operation.name}` doesn't depend on it"
                raise Rejection(where.span, problem)
        self.walk = _walk(goals.selecting(query.selected), task, evaluator)
        first = self._result(Outcome("valid", inputs=self.walk.inputs.value(0)))
        self.head = TableHead(tuple(b.name for b in first.counterexample or ()), source, sources)

    def _filter(self, operation: Operation, text: str) -> Expr:
        variables = list({v.name: v for v in (operation.result, *operation.parameters)}.values())
        where = check_expression(self._loaded.model, text, self._evaluator, variables)
        if not isinstance(where.type, BoolType):
            raise Rejection(where.span, f"a filter is a formula, but this is of type {where.type}")
        return where

    @cached_property
    def _values(self) -> Callable[..., list[Value]]:
        return self._evaluator.compile(self._results.claim, self._results.inputs)

    def _result(self, outcome: Outcome) -> Result:
        return _portable(self._loaded.result(self._results, outcome, "eval"))

    def described(self, found: Found, task: ListInputs) -> ListedInput:
        outcome, values = found.outcome, []
        if outcome.place and outcome.place.start > len(self._loaded.version.text):
            outcome = replace(outcome, message=f"in the filter: {outcome.message}")
        elif outcome.verdict == "invalid" and outcome.place is None:
            try:
                values = self._values(*outcome.inputs or ())
                outcome = replace(outcome, verdict="valid")
            except EvaluationError as error:
                outcome = replace(outcome, message=error.message, place=error.span)
            except LimitExceeded as limit:
                outcome = replace(outcome, verdict="unknown", message=str(limit))
        type = self._results.claim.type
        results = [
            Binding("result", show(value, type), show_briefly(value, type))
            for value in values[: task.most_results]
        ]
        return ListedInput(found.number, self._result(outcome), tuple(results), len(values))
