"""Full expansion of the goal's inputs."""

from dataclasses import replace

from workbench.smt import terms, vectors
from workbench.smt.problem import SmtProblem, for_some
from workbench.smt.rewriting import substitute


def expand_inputs(problem: SmtProblem) -> None:
    """Turn what is asserted of the inputs into a disjunction with a case for each of their values.

    Each case also says that the inputs have its values. So the assertions mean the same as before,
    and a model still gives the counterexample.
    """
    inputs = set(problem.inputs)
    last = problem.assertions[-1]
    mentioning = [
        assertion
        for assertion in problem.assertions
        if not assertion.axioms and not inputs.isdisjoint(terms.free_symbols(assertion.formula))
    ]
    if not mentioning:
        return
    together = terms.all_(assertion.formula for assertion in mentioning)
    twins = {v: problem.twin(v) for v in problem.inputs if v in terms.free_symbols(together)}
    cases = substitute(together, twins)
    for input, twin in reversed(twins.items()):
        cases = for_some([twin], terms.and_(vectors.same(input, twin), cases))
    problem.assertions = [a for a in problem.assertions if a not in mentioning]
    problem.assertions.append(
        replace(last, formula=cases, comment=f"{last.comment}, for some inputs")
    )
