"""Does each kind of task. What only some of them need is imported when they first come."""

from typing import TYPE_CHECKING, assert_never

from workbench.evaluate.tiers import Tier
from workbench.goals.goal import Goal
from workbench.runner import protocol
from workbench.runner.listing import ListInputs
from workbench.runner.outline import Version
from workbench.runner.results import Result
from workbench.runner.worker import one_sided
from workbench.runner.worker.computing import compute
from workbench.runner.worker.evaluating import Evaluations
from workbench.runner.worker.first_choices import under_first_choices
from workbench.runner.worker.libraries import load_llvm, load_solver
from workbench.runner.worker.link import Link, Refusal
from workbench.runner.worker.listing import Listings
from workbench.runner.worker.loaded import LoadedModel
from workbench.runner.worker.memory import without_collecting
from workbench.runner.worker.recent import keep_recent
from workbench.runner.worker.rehearsal import rehearse_python
from workbench.smt.solvers.catalog import install_hint, installed_version

if TYPE_CHECKING:
    from workbench.runner.worker.systems.tasks import SystemTasks

_KEPT_MODELS = 2  # the saved text, and the one being typed


class Tasks:
    def __init__(self, link: Link) -> None:
        self._link = link
        self._version = Version("")
        self._models: dict[Version, LoadedModel] = {}
        self._rejected: LoadedModel | None = None  # the last model, if it has an error
        self._evaluations = Evaluations(link)
        self._listings = Listings(link)
        self._systems: SystemTasks | None = None

    @property
    def holds_states(self) -> bool:
        """Whether it keeps the states of a search that was stopped, which may be very many."""
        return self._systems is not None and bool(self._systems.searches)

    def forget_states(self) -> None:
        if self._systems:
            self._systems.searches.forget()

    def forget(self) -> None:
        self.forget_states()
        self._models.clear()
        self._rejected = None
        self._evaluations = Evaluations(self._link)
        self._listings = Listings(self._link)

    def prepare(self, run: protocol.Perform) -> None:
        """Load the libraries that the task needs, outside its limits of time and memory."""
        self._version = run.version or self._version
        if isinstance(run.task, protocol.Deciding) and run.task.goal.is_about_runs:
            self._system_tasks()
        match run.task:
            case protocol.EvaluatePart(tiers=tiers) if tiers.first > Tier.PYTHON:
                load_llvm()
            case protocol.EvaluatePart():
                rehearse_python()
            case protocol.Solve(solver=solver):
                if not installed_version(solver):
                    raise Refusal(f"{solver} is not installed; get it with {install_hint(solver)}")
                load_solver(solver)
            case protocol.TryOneSided(method=method):
                if method.native and method.engine != "random":  # which seldom needs it
                    load_llvm()
                one_sided.load(method.engine)
            case protocol.Translate():
                import workbench.runner.worker.solving  # noqa: F401

    def perform(self, run: protocol.Perform) -> object:
        task, link = run.task, self._link
        loaded = self._loaded(run.limits.timeout)
        if isinstance(task, protocol.Analyse):
            return loaded.outline()
        if isinstance(task, protocol.ListVerification):
            link.start_clock()
            return loaded.verification(task.subject)
        if isinstance(task, protocol.Compute):
            link.start_clock()
            return compute(loaded, task, link, run.limits.timeout)
        if isinstance(task, ListInputs):
            link.start_clock()
            return self._listings.page(loaded, task, run.limits.timeout)
        if isinstance(task, protocol.Explain | protocol.Inspect):
            goal, inputs = loaded.explained(task.goal, task.inputs)
            task = task._replace(inputs=inputs)
        elif isinstance(task, protocol.Walking) or task.goal.is_about_runs:
            return self._system_tasks().perform(loaded, task, run.limits.memory)
        else:
            goal = loaded.goal(task.goal)
        link.start_clock()
        answer = self._about_goal(loaded, goal, task, run.limits.timeout)
        is_doubtful = goal.kind == "condition" and loaded.version.choices == "first"
        if is_doubtful and isinstance(answer, Result):
            return under_first_choices(answer, goal, loaded.subject(task.goal.subject), link)
        return answer

    def _system_tasks(self) -> "SystemTasks":
        if self._systems is None:
            from workbench.runner.worker.systems.tasks import SystemTasks

            self._systems = SystemTasks(self._link)
        return self._systems

    def _about_goal(
        self, loaded: LoadedModel, goal: Goal, task: protocol.AboutGoal, timeout: float
    ) -> object:
        link = self._link
        match task:
            case protocol.EvaluatePart():
                return self._evaluations.evaluate(loaded, goal, task)
            case protocol.TryOneSided():
                return one_sided.load(task.method.engine)(loaded, goal, task, link)
            case protocol.Explain():
                return self._explain(loaded, goal, task, timeout)
            case protocol.Inspect():
                from workbench.evaluate.explain import inspect

                model = loaded.model_of(task.goal)
                return inspect(model, goal, task.inputs, task.path, link.watch, timeout)
            case protocol.Render():
                from workbench.goals.rendering import render

                return render(goal)
            case protocol.Solve():
                from workbench.runner.worker.solving import solve

                return solve(loaded, goal, task, link)
            case protocol.Translate():
                from workbench.runner.worker.solving import translate

                return translate(goal, task, link)
        assert_never(task)

    def _loaded(self, timeout: float) -> LoadedModel:
        version = self._version
        loaded = self._models.pop(version, None)
        if loaded is None:
            earlier = next(reversed(self._models.values()), self._rejected)
            with without_collecting():
                loaded = LoadedModel(version, timeout, self._link.watch, earlier)
        self._rejected = loaded if loaded.rejected else None
        if not loaded.rejected:  # with more time or memory it might load
            keep_recent(self._models, version, loaded, _KEPT_MODELS)
        return loaded

    def _explain(
        self, loaded: LoadedModel, goal: Goal, task: protocol.Explain, seconds: float
    ) -> object:
        from workbench.evaluate.explain import explain, gist, outline, whole_tree

        model = loaded.model_of(task.goal)
        if isinstance(task.what, tuple):
            return explain(model, goal, task.inputs, task.what, self._link.watch, seconds)
        if task.what in ("everything", "handout"):
            for_paper = task.what == "handout"
            return whole_tree(model, goal, task.inputs, self._link.watch, seconds, for_paper)
        summarize = gist if task.what == "gist" else outline
        return summarize(model, goal, task.inputs, self._link.watch, seconds)
