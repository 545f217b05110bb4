from tests.support import load
from workbench.evaluate.engine import decide
from workbench.evaluate.explain import explain, gist, inspect, outline, whole_tree
from workbench.evaluate.tiers import PYTHON_ONLY
from workbench.goals.catalog import subjects

PRELUDE = "type D = ℕ[3]; fun any(a:D):D = choose y:D;\n"


class Explained:
    """The goal called `name`, which is the last subject's own by default."""

    def __init__(self, text, name=None, verdict="invalid"):
        self.model = load(PRELUDE + text)
        last = subjects(self.model)[-1]
        self.goal = next(g for g in [last.goal, *last.verification] if name in (None, g.name))
        self.outcome = decide(self.goal, PYTHON_ONLY)
        assert self.outcome.verdict == verdict
        inputs = None if verdict == "valid" else self.outcome.inputs or ()
        self._arguments = self.model, self.goal, inputs

    def lines(self, *texts):
        """Those under the line that is reached through lines that start with these texts."""
        return explain(*self._arguments, self.path(*texts), None)

    def path(self, *texts):
        path = ()
        for text in texts:
            siblings = explain(*self._arguments, path, None)
            path += (next(i for i, line in enumerate(siblings) if line.text.startswith(text)),)
        return path

    def inspect(self, *texts):
        return inspect(*self._arguments, self.path(*texts), None)

    def variables(self, *texts):
        return {value.name: value.abridged for value in self.inspect(*texts).variables}

    def whole_tree(self, for_paper=False):
        return whole_tree(*self._arguments, None, for_paper=for_paper)

    def shown(self, *texts):
        return [brief(line) for line in self.lines(*texts)]

    def outline(self):
        return ["  " * depth + brief(line) for depth, line in outline(*self._arguments, None)]

    def gist(self):
        return gist(*self._arguments, None)

    def source(self, line):
        return self.model.source.excerpt(line.span)


def brief(line):
    return "*" * line.deciding + line.text + (line.value and f" → {line.value}") + line.aside


def flaws(lines):
    """What is wrong with the outline of a counterexample, which must lead to the failure."""
    if not any(line.deciding for depth, line in lines if depth == 0):
        yield "nothing decides"
    for index, (depth, line) in enumerate(lines):
        is_unfolded = index + 1 < len(lines) and lines[index + 1][0] == depth + 1
        if line.value == "error" and not (line.deciding and is_unfolded):
            yield f"the error in `{line.text}` has no cause"
