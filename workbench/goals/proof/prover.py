"""Works through the goals that together prove another, in turns that the caller makes longer."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Literal, NamedTuple, Protocol

from workbench.goals.catalog import Subject
from workbench.goals.conditions import ends_if_its_callees_do
from workbench.goals.goal import Goal, Outcome
from workbench.goals.proof.generalization import general_form
from workbench.goals.proof.pointwise import pointwise_form
from workbench.goals.proof.pruning import Cost, PrunedForm, is_hopeless, pruned_forms, work
from workbench.goals.proof.reliance import Reliance, call_may_fail
from workbench.goals.proof.witness import definedness, has_witnesses
from workbench.language.call_graph import CallGraph
from workbench.language.effects import Effects
from workbench.language.source import Span
from workbench.language.tree import Operation

_WORTH_PRUNING = 50_000  # steps; a goal with fewer is evaluated as soon as it is compiled


class Race(Protocol):
    """The deciding of one goal."""

    @property
    def is_over(self) -> bool:
        """Whether longer turns are of no use."""

    def turn(self, seconds: float) -> Outcome | None:
        """A valid or an invalid outcome, if one is found in this turn."""


class Verified(Protocol):
    """An operation or a system, as far as a proof by conditions needs it."""

    @property
    def name(self) -> str: ...

    @property
    def operation(self) -> Operation: ...

    @property
    def sufficient_conditions(self) -> list[Goal]: ...


class ProofStatus(NamedTuple):
    """How far a proof has got. One that is `stuck` says nothing against what it was to prove."""

    state: Literal["proved", "open", "stuck"]
    reason: str = ""


_PROVED = ProofStatus("proved")
_NOT_BY_PRUNING = ProofStatus("stuck", "it isn't proved without its costly and far hypotheses")


class Prover:
    """Each question gives every open goal that it depends on one turn of `seconds`, so that a hard
    goal doesn't keep an easy one from failing.

    `subject_at` finds an operation by the place of its name. `settled` has what this prover has
    found proved or stuck, and `known` has the same for all provers of the model. Both go by names,
    which is sound only if no two subjects, and no two goals that differ, share a name. Nothing is
    ever assumed on the way to its own proof.
    """

    def __init__(
        self,
        subject_at: Callable[[Span], Subject | None],
        race: Callable[[Goal], Race],
        cost: Cost,
        known: dict[str, ProofStatus],
    ) -> None:
        self.seconds = 0.0
        self.settled: dict[str, ProofStatus] = {}
        self._subject_at = subject_at
        self._race, self._cost, self._known = race, cost, known
        self._effects, self._graph = Effects(), CallGraph()
        self._races: dict[str, Race] = {}
        self._forms: dict[Goal, list[PrunedForm]] = {}
        self._forms_for_solvers: dict[Goal, list[Goal]] = {}
        self._last_turns: dict[str, tuple[float, ProofStatus]] = {}
        self._under_way: set[str] = set()

    def by_conditions(self, subject: Verified) -> ProofStatus:
        """Whether the subject's own goal is valid, and each call that meets its `requires` passes.

        Take the first error of a run. It is not inside a callee outside the subject's cycle, since
        that one passes, and no measure of an enclosing call bears on it. So it is at a check in the
        cycle, in a state that the steps of that check's condition allow. And each run ends.
        """
        return self._once(f"conditions of {subject.name}", lambda: _all(self._premises(subject)))

    def by_pruning(self, condition: Goal, owner: Verified) -> ProofStatus:
        """Whether a pruned form, or one for solvers, shows that a condition of `owner` is valid."""
        ways = [partial(self._decided, form) for form in self.forms_for_solvers(condition)]
        ways.append(partial(self._by_pruned_forms, condition, owner))
        status = _any(way() for way in ways)
        # That a form fails says nothing against the condition, and mustn't read as if it did.
        return _NOT_BY_PRUNING if status.state == "stuck" else status

    def has_witnesses(self, advice: Goal, subject: Subject) -> bool:
        return has_witnesses(advice, subject, self._effects)

    def by_witnesses(self, advice: Goal, subject: Subject) -> ProofStatus:
        """Whether the subject's runs show that advice which `has_witnesses` is valid."""
        assert self.has_witnesses(advice, subject)

        def premises() -> Iterator[ProofStatus]:
            if has_a_value := definedness(advice, self._effects):
                yield self._decided(has_a_value)
            ways = [partial(self._decided, subject.goal), partial(self.by_conditions, subject)]
            yield _any(way() for way in ways)

        return _all(premises())

    def _by_pruned_forms(self, condition: Goal, owner: Verified) -> ProofStatus:
        for form in self.forms(condition, owner):
            status = self._decided(form.goal)
            if status.state == "proved":
                status = _all(self._relied_on(form.relies_on))
            if status.state != "stuck":  # the later forms are harder
                return status
        return _NOT_BY_PRUNING

    def forms(self, condition: Goal, owner: Verified) -> list[PrunedForm]:
        if condition not in self._forms:
            found = pruned_forms(condition, owner.operation, self._effects, self._cost)
            self._forms[condition] = found
        return self._forms[condition]

    def forms_for_solvers(self, condition: Goal) -> list[Goal]:
        """Forms without the terms that solvers are slow at. If one is valid, the condition is."""
        if condition not in self._forms_for_solvers:
            given = condition, self._effects, self._cost
            forms = (
                general_form(*given, without_sizes=True),
                general_form(*given),
                pointwise_form(*given),
            )
            self._forms_for_solvers[condition] = [*filter(None, forms)]
        return self._forms_for_solvers[condition]

    def is_only_for_solvers(self, goal: Goal) -> bool:
        """Whether it is one of the `forms_for_solvers`, and too large to be worth compiling."""
        is_one = any(goal in forms for forms in self._forms_for_solvers.values())
        return is_one and is_hopeless(goal, self._cost)

    def is_worth_pruning(self, condition: Goal) -> bool:
        return work(condition, self._cost) > _WORTH_PRUNING

    def _premises(self, subject: Verified) -> Iterator[ProofStatus]:
        cycle = self._graph.cycle(subject.operation) or (subject.operation,)
        if not ends_if_its_callees_do(cycle):
            yield ProofStatus("stuck", f"no measure shows that `{subject.name}` ends")
            return
        for operation in cycle:
            member = subject if operation is subject.operation else self._defined(operation.span)
            yield from (self._holds(goal, member) for goal in member.sufficient_conditions)
        for callee in dict.fromkeys(c for one in cycle for c in self._graph.callees(one)):
            # The conditions evaluate those of subtypes wherever a run may.
            if callee not in cycle and callee.kind != "subtype":
                yield self._passes(callee.span)

    def _passes(self, name: Span) -> ProofStatus:
        """Whether each call of an operation passes, if it meets the `requires`. Its own runs show
        that too, unless callers see its contract, which they try on every result."""
        if (subject := self._subject_at(name)) is None:
            return ProofStatus("stuck", "an operation that it calls is never defined")
        operation = subject.operation
        if not call_may_fail(operation, self._effects):
            return _PROVED
        if operation.contract:
            return self.by_conditions(subject)
        ways = [partial(self.by_conditions, subject), partial(self._decided, subject.goal)]
        if operation.kind == "proc":  # it has many conditions, which may be too weak
            ways.reverse()
        return self._once(f"calls of {subject.name}", lambda: _any(way() for way in ways))

    def _holds(self, condition: Goal, owner: Verified) -> ProofStatus:
        def by_either() -> ProofStatus:
            if self.is_worth_pruning(condition) and self.by_pruning(condition, owner) == _PROVED:
                return _PROVED
            return self._decided(condition)

        return self._once(f"condition {condition.name}", by_either)

    def _relied_on(self, reliance: Reliance) -> Iterator[ProofStatus]:
        yield from map(self._passes, sorted(reliance.calls))
        for subject in map(self._defined, sorted(reliance.contracts)):
            yield from (self._holds(goal, subject) for goal in subject.contract_conditions)

    def _defined(self, name: Span) -> Subject:
        """The subject of an operation that has clauses or makes calls, and so has a definition."""
        subject = self._subject_at(name)
        assert subject is not None
        return subject

    def _decided(self, goal: Goal) -> ProofStatus:
        def by_a_turn() -> ProofStatus:
            race = self._races.pop(goal.name, None) or self._race(goal)
            if outcome := race.turn(self.seconds):
                is_valid = outcome.verdict == "valid"
                return _PROVED if is_valid else ProofStatus("stuck", f"`{goal.name}` fails")
            if race.is_over:
                return ProofStatus("stuck", f"no method decides `{goal.name}`")
            self._races[goal.name] = race
            return ProofStatus("open", f"`{goal.name}` is still open")

        return self._once(f"goal {goal.name}", by_a_turn)

    def _once(self, key: str, find: Callable[[], ProofStatus]) -> ProofStatus:
        """What `find` gives, which is asked once for each length of turn."""
        if known := self.settled.get(key) or self._known.get(key):
            self.settled[key] = known
            return known
        if key in self._under_way:
            return ProofStatus("stuck", "its proof would rely on itself")
        if key in self._last_turns and self._last_turns[key][0] == self.seconds:
            return self._last_turns[key][1]
        self._under_way.add(key)
        status = find()
        self._under_way.remove(key)
        if status.state == "open":
            self._last_turns[key] = self.seconds, status
        else:
            self.settled[key] = self._known[key] = status
        return status


def _all(statuses: Iterable[ProofStatus]) -> ProofStatus:
    """Stuck as soon as one is; else open if one is."""
    found = _PROVED
    for status in statuses:
        if status.state == "stuck":
            return status
        if found.state == "proved":
            found = status
    return found


def _any(statuses: Iterable[ProofStatus]) -> ProofStatus:
    """Proved as soon as one is; else open if one is."""
    others = []
    for status in statuses:
        if status.state == "proved":
            return status
        others.append(status)
    return next((status for status in others if status.state == "open"), others[0])
