"""The controller with no screen, and with the workers' answers given by hand."""

from collections import defaultdict
from concurrent.futures import Future
from types import SimpleNamespace

from workbench.runner.results import Progress, Result
from workbench.runner.session import Wanted
from workbench.runner.settings import Settings
from workbench.tui.state.controller import Controller
from workbench.tui.state.requests import EventLoop
from workbench.tui.views.status import status
from workbench.tui.views.theorems import theorem_rows


class HeldSession:
    """Notes each request, and leaves its future for the test to complete."""

    def __init__(self):
        self.asked = defaultdict(list)
        self.checks = {}
        self.order = []

    def __getattr__(self, kind):
        def ask(*arguments):
            self.asked[kind].append((arguments, Future()))
            return self.asked[kind][-1][1]

        return ask

    def open(self, kind):
        return [(arguments, future) for arguments, future in self.asked[kind] if not future.done()]

    def check(self, outline, wanted):
        keys = [(item.goal.digest, item.goal.name, item.method.engine) for item in wanted]
        self.checks = {key: self.checks.get(key) or Future() for key in keys}
        self.order = list(dict.fromkeys(item.goal.name for item in wanted))
        return [self.checks[key] for key in keys]

    def progress(self, future):
        return Progress(0, None, ())


class Front:
    """An event loop that moves only when the test says so."""

    def __init__(self, real_session, **given):
        self.real, self.session = real_session, HeldSession()
        self.posted, self.timers = [], []
        loop = EventLoop(self.posted.append, self.set_timer)
        self.controller = Controller(
            self.session, Settings(**given), ["eval", "z3"], loop, lambda: None
        )
        self.bench = self.controller.bench
        self.controller.set_visible(["script", "timing"])

    def open(self, text):
        self.controller.typed(text)
        self.controller.opened(text, {}, self.bench.columns)
        self.finish_analyses()

    def set_timer(self, _seconds, action):
        self.timers.append(action)
        return SimpleNamespace(stop=lambda: self.timers.remove(action))

    def run(self):
        while self.posted:
            self.posted.pop(0)()

    def pause(self):
        while self.timers:
            self.timers.pop(0)()
        self.run()

    def analysing(self):
        return [text for (text, *_), _ in self.session.open("analyse")]

    def finish_analyses(self):
        self.answer("analyse")

    def answer(self, kind):
        """Has the real session answer the open requests of that kind."""
        while waiting := self.session.open(kind):
            for arguments, future in waiting:
                future.set_result(getattr(self.real, kind)(*arguments).result())
            self.run()

    def decide_all(self):
        """Has evaluation give the verdict of each goal in the theorem list."""
        self.answer("verification")
        goals = [g for s in self.bench.subjects.values() for g in self.bench.family(s.goal)]
        method = Settings(engine="eval").method
        futures = self.real.check(self.bench.outline, [Wanted(goal, method) for goal in goals])
        for goal, future in zip(goals, futures, strict=True):
            if not (held := self.session.checks[goal.digest, goal.name, "auto"]).done():
                held.set_result(future.result())
        self.run()

    def save(self, text):
        self.controller.typed(text)
        self.controller.saved(text)
        self.finish_analyses()

    def decide(self, name, verdict, engine="auto", message="", **more):
        answered = "eval" if engine == "auto" else engine
        label = {"z3": "z3-S"}.get(answered, answered)
        key = self.goal(name).digest, name, engine
        self.session.checks[key].set_result(
            Result(verdict, answered, message, method=label, **more)
        )
        self.run()

    def goal(self, name):
        return self.bench.subjects[name].goal

    def word(self, name):
        return status(self.bench, self.goal(name)).word

    def rows(self, width=70):
        lines = [row.content for row in theorem_rows(self.bench)]
        return " ".join(" ".join(str(x(width) if callable(x) else x) for x in lines).split())

    def goals_of(self, kind):
        return [arguments[1].name for arguments, _ in self.session.open(kind)]
