"""Names for bound variables: as in the model, unless that would hide something that is needed."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from workbench.smt import terms
from workbench.smt.problem import SmtProblem
from workbench.smt.terms import Term


class LocalNames:
    """The variables that the model calls `x` have the symbols `x`, `x_2`, … and share these out."""

    def __init__(self, problem: SmtProblem) -> None:
        self._domains = problem.domains
        self._pools: dict[str, list[str]] = defaultdict(list)
        for variable, domain in problem.domains.items():
            self._pools[domain.name].append(variable.symbol_name())

    def choose(
        self, variables: Sequence[Term], body: Term, outer: Mapping[Term, str]
    ) -> dict[Term, str]:
        """Name the variables so that they hide nothing that the body uses."""
        needed = terms.free_symbols(body).difference(variables)
        taken = {outer.get(symbol, symbol.symbol_name()) for symbol in needed}
        names = {}
        for variable in variables:
            pool = self._pools[self._domains[variable].name]
            names[variable] = next(name for name in pool if name not in taken)
            taken.add(names[variable])
        return names
