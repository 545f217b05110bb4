"""Random sequences of a pool's events, played against a `Decision` without any process."""

import random
from collections import Counter

from workbench.evaluate.coverage import Coverage
from workbench.language.source import NOWHERE
from workbench.runner import portfolio
from workbench.runner.decision import Decision, Job
from workbench.runner.one_sided import ONE_SIDED
from workbench.runner.outline import GoalInfo, Version
from workbench.runner.protocol import Ended, EvaluatePart, Progressed, Solve
from workbench.runner.results import Result
from workbench.runner.settings import Limits, Method

POSITIONS = 60
MOST_STEPS = 5_000
ENGINES = ("auto", "auto", "auto", "eval", "eval", "z3", "random", "conditions")
SOLVERS = [portfolio.Entrant(Method("z3"), 1), portfolio.Entrant(Method("cvc5"), 2)]


class Worker:
    """A scripted worker with one task. It reads its messages late."""

    def __init__(self, attempt, task):
        self.attempt, self.task, self.inbox = attempt, task, []
        if isinstance(task, EvaluatePart):
            self.position = task.start
            self.end = POSITIONS if task.end is None else task.end

    def send(self, shorten):
        self.inbox.append(shorten)


class Play:
    """One decision. In a `faulty` one, rivals give any verdict and evaluation skips positions."""

    def __init__(self, seed, faulty):
        self.random = rng = random.Random(seed)
        self.faulty = faulty
        self.failing = rng.choice([None, rng.randrange(POSITIONS)])
        self.truth = "valid" if self.failing is None else "invalid"
        self.size, self.rival_pace = rng.choice([1, 2, 4]), rng.choice([0.0, 0.03, 0.3])
        goal = GoalInfo("t", rng.choice(["theorem", "condition"]), None, "", NOWHERE, b"")
        method = Method(rng.choice(ENGINES), cross_check=rng.random() < 0.3)
        job = Job(Version(""), goal, method, Limits(timeout=rng.choice([0.3, 3.0, 10.0])))
        self.decision = Decision(job, measured=rng.random() < 0.2, background=rng.random() < 0.2)
        self.now, self.workers = 0.0, []
        self.given, self.passed, self.was_divided = set(), set(), False

    def result(self):
        for _ in range(MOST_STEPS):
            self.assign()
            self.make_room()
            if self.decision.future.done():
                return self.decision.future.result()
            assert self.workers, "nothing runs and nothing is offered, so the pool would sleep"
            self.now += self.random.choice([0.001, 0.02, 0.1])
            self.act(self.random.choice(self.workers))
            if any(self.decision.is_overdue(w.attempt, self.now) for w in self.workers):
                self.decision.time_out(self.now)
            if self.decision.future.done():
                return self.decision.future.result()
        raise AssertionError("it doesn't conclude")

    def assign(self):
        while len(self.workers) < self.size and (attempt := self.decision.offer(self.now)):
            assert attempt.worker is None and self.decision.level(attempt, self.now) >= 0
            attempt.worker = Worker(attempt, self.decision.begin(attempt))
            self.workers.append(attempt.worker)

    def make_room(self):
        """Stop an attempt for one of a lower level. It must not get its worker straight back."""
        waiting = self.decision.offer(self.now)
        running = [worker for worker in self.workers if worker.attempt.since is not None]
        if waiting is None or not running:
            return
        last = max(running, key=lambda worker: self.decision.level(worker.attempt, self.now))
        if self.decision.level(last.attempt, self.now) > self.decision.level(waiting, self.now):
            self.end(last, "stopped", None)
            if not self.decision.future.done():
                assert self.decision.offer(self.now) is not last.attempt, "stopped for nothing"
                self.assign()

    def act(self, worker):
        attempt, dice = worker.attempt, self.random.random()
        if dice < 0.02 or (dice < 0.5 and not self.decision.wants(attempt)):
            self.end(worker, "stopped", None)
        elif dice > 0.99:
            self.end(worker, self.random.choice(["crashed", "refused"]), "scripted")
        elif attempt.since is None:
            self.decision.started(attempt, self.now)
        elif dice > 0.96:
            self.decision.paused(attempt, self.now)
        elif isinstance(worker.task, EvaluatePart):
            self.evaluate(worker)
        elif self.random.random() < self.rival_pace:
            self.answer(worker)

    def evaluate(self, worker):
        if worker.inbox and self.random.random() < 0.5:
            worker.end, self.was_divided = min(worker.end, worker.inbox.pop(0).end), True
        goal = min(worker.position + self.random.randrange(8), worker.end)
        while worker.position < goal and worker.position != self.failing:
            self.passed.add(worker.position)
            worker.position += 1
        covered = Coverage(worker.task.start, worker.position, POSITIONS)
        if worker.position < goal:
            self.give(worker, Result("invalid", "eval", covered=covered))
        elif worker.position >= worker.end or (self.faulty and self.random.random() < 0.05):
            self.give(worker, Result("valid", "eval", covered=covered))
        else:
            self.decision.progressed(worker.attempt, Progressed(covered, False, False, self.now))

    def answer(self, worker):
        task = worker.task
        engine = task.solver if isinstance(task, Solve) else task.method.engine
        verdicts = ["unknown", "unsupported"]
        if self.faulty:
            verdicts += ["valid", "invalid"]
        elif engine not in ONE_SIDED or ONE_SIDED[engine].verdict == self.truth:
            verdicts.append(self.truth)
        self.give(worker, Result(self.random.choice(verdicts), engine))

    def give(self, worker, result):
        self.given.add((result.engine, result.verdict))
        self.end(worker, "done", result)

    def end(self, worker, how, value):
        attempt = worker.attempt
        self.workers.remove(worker)
        attempt.longest, attempt.worker = attempt.longest_turn(self.now), None
        self.decision.ended(attempt, Ended(how, value, self.now))


def plays(monkeypatch, faulty):
    """Each play with its result, after the checks that hold whatever the workers say."""
    for seed in range(400):
        monkeypatch.setattr(portfolio, "solver_entrants", lambda seed=seed: SOLVERS[: seed % 3])
        play = Play(seed, faulty)
        result = play.result()
        if result.decided:
            assert (result.engine, result.verdict) in play.given, seed
        if result.decided and result.engine in ONE_SIDED:
            assert result.verdict == ONE_SIDED[result.engine].verdict, seed
        if result.verdict == "valid" and "eval" in (result.engine, result.confirmed_by):
            assert play.passed == set(range(POSITIONS)), seed
        yield seed, play, result


def test_sound_workers_give_the_true_verdict_or_none_and_never_a_bug(monkeypatch):
    seen = Counter()
    for seed, play, result in plays(monkeypatch, faulty=False):
        assert not result.is_bug, seed
        assert not result.decided or result.verdict == play.truth, seed
        seen[result.verdict, play.was_divided] += 1
    for verdict in ("valid", "invalid", "timeout", "crashed"):
        assert seen[verdict, False] and seen[verdict, True], seen


def test_faulty_workers_cannot_make_an_uncovered_evaluation_valid(monkeypatch):
    bugs = [result.message for _, _, result in plays(monkeypatch, faulty=True) if result.is_bug]
    for words in ("don't cover", "which it can't know", ", but "):
        assert any(words in message for message in bugs), words
