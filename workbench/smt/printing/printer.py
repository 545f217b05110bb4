"""Writes a problem as a script, expanding quantifiers on the way.

The body of an expanded quantifier becomes a `define-fun`, and the quantifier a junction of its
calls, one for each value. A term that is used twice gets a name. Everything is declared just
before its first use.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from pysmt import operators as op

from workbench.language.source import Span
from workbench.smt import terms
from workbench.smt.encoding import layout
from workbench.smt.printing import lines, spelling
from workbench.smt.printing.features import Features
from workbench.smt.printing.lines import Doc, Line, form, lay_out
from workbench.smt.printing.local_names import LocalNames
from workbench.smt.problem import SmtProblem
from workbench.smt.rewriting import subterms
from workbench.smt.script import QuantifierDecision
from workbench.smt.terms import TRUE, Term

_Scope = dict[Term, str]  # the names of the variables, and of the terms that a `let` has named


class ScriptPrinter:
    """Collects a script's `lines`, and the `features` that they need of a solver."""

    def __init__(self, problem: SmtProblem, keep_quantifiers: bool) -> None:
        self.lines: list[Line] = []
        self.features = Features()
        self._problem = problem
        self._keep = keep_quantifiers
        self._store = terms.store()
        self._introduced: dict[Term, str] = {}  # symbols, and terms named at the top level
        self._instances: dict[Term, str] = {}  # the function for the body of each quantifier
        self._local_names = LocalNames(problem)
        everything = subterms([a.formula for a in problem.assertions], problem.inside)
        uses = Counter(inner for term in everything for inner in term.args())
        self._top_level = {
            term
            for term, how_many in uses.items()
            if how_many > 1 and _worth_naming(term) and not problem.variables_in(term)
        }

    def print_all(self) -> None:
        for input in self._problem.inputs:
            self._symbol(input)
        for assertion in self._problem.assertions:
            doc = form("assert", [self._block(assertion.formula, {}, assertion.span)])
            self._command(assertion.comment, doc, assertion.span)

    def _command(self, comment: str, doc: Doc, span: Span) -> None:
        if comment:
            self.lines += [("", span), (lines.comment(comment), span)]
        lay_out(doc, span, self.lines)

    def _symbol(self, symbol: Term) -> str:
        """The symbol's name. If this is its first use, it is declared or defined first."""
        name = symbol.symbol_name()
        if symbol not in self._introduced:
            self._introduced[symbol] = name
            if own := self._problem.definitions.get(symbol):
                self._define(name, own.parameters, own.body, own.comment, own.span)
            elif declaration := self._problem.declarations.get(symbol):
                self._declare(symbol, declaration.comment, declaration.span)
        return name

    def _declare(self, symbol: Term, comment: str, span: Span) -> None:
        name, result = symbol.symbol_name(), spelling.sort(terms.sort_of(symbol))
        if symbol.symbol_type().is_function_type():
            self.features.unknown_functions = True
            sorts = symbol.symbol_type().param_types
            taken = " ".join(spelling.sort(s.width if s.is_bv_type() else None) for s in sorts)
            self._command(comment, f"(declare-fun {name} ({taken}) {result})", span)
        else:
            if self.lines and not self.lines[-1][0].startswith("(declare-const"):
                self.lines.append(("", span))
            self.lines.append((f"(declare-const {name} {result}) {lines.comment(comment)}", span))

    def _define(
        self, name: str, parameters: Sequence[Term], body: Term, comment: str, span: Span
    ) -> None:
        if self._keep and parameters and not self.features.quantifiers_in_functions:
            inside = subterms([body], self._problem.inside)
            self.features.quantifiers_in_functions = any(map(terms.is_quantifier, inside))
        scope = self._local_names.choose(parameters, body, {})
        taken = form("", [spelling.typed(scope[p], p) for p in parameters])
        result = spelling.sort(terms.sort_of(body))
        doc = self._block(body, scope, span, defining=True)
        head = f"define-fun {name} {taken.flat} {result}"
        if taken.flat and len(head) < lines.WIDTH:
            self._command(comment, form(head, [doc]), span)
        else:
            self._command(comment, form(f"define-fun {name}", [taken, result, doc]), span)

    def _block(self, root: Term, outer: _Scope, span: Span, defining: bool = False) -> Doc:
        """A term, inside the `let`s for what it uses twice."""

        def inside(term: Term) -> Sequence[Term]:
            is_named = term in outer or (
                term in self._top_level and not (defining and term is root)
            )
            return () if is_named or terms.is_quantifier(term) else term.args()

        everything = subterms([root], inside)
        uses = Counter(inner for term in everything for inner in inside(term))
        level: dict[Term, int] = {}  # one `let` binds the terms that don't need each other
        shared = []
        for term in everything:
            level[term] = max((level[inner] for inner in inside(term)), default=0)
            if (
                uses[term] > 1
                and _worth_naming(term)
                and not (term in outer or term in self._top_level)
            ):
                level[term] += 1
                shared.append(term)
        scope, groups = dict(outer), []
        for _, group in groupby(sorted(shared, key=level.__getitem__), level.__getitem__):
            named = {term: self._new_name(term) for term in group}
            bindings = [form(name, [self._spell(t, scope, span)]) for t, name in named.items()]
            groups.append(form("", bindings))
            scope.update(named)
        # A term that is being defined is spelt out, since `_term` would give its own name.
        write = self._spell if defining and root.args() else self._term
        doc = write(root, scope, span)
        for bindings_doc in reversed(groups):
            doc = form("let", [bindings_doc, doc])
        return doc

    def _new_name(self, term: Term) -> str:
        return self._store.names.fresh(self._store.labels.get(term, "t"))

    def _term(self, term: Term, scope: _Scope, span: Span) -> Doc:
        """The term's name if it has one, and otherwise the term spelt out."""
        if term in scope:
            return scope[term]
        if term not in self._top_level:
            return self._spell(term, scope, span)
        if term not in self._introduced:
            name = self._introduced[term] = self._new_name(term)
            self._define(name, (), term, "", self._store.origins.get(term, span))
        return self._introduced[term]

    def _spell(self, term: Term, scope: _Scope, span: Span) -> Doc:
        self._store.budget.tick()
        if terms.is_constant(term):
            return spelling.constant(int(term.constant_value()), terms.sort_of(term))
        if term.node_type() == op.SYMBOL:
            return self._symbol(term)
        span = self._store.origins.get(term, span)
        if terms.is_quantifier(term):
            return (
                self._kept(term, scope, span) if self._keep else self._expanded(term, scope, span)
            )
        function = terms.callee(term)
        head = spelling.operator(term) if function is None else self._symbol(function)
        return form(head, [self._term(inner, scope, span) for inner in term.args()], span)

    def _kept(self, term: Term, scope: _Scope, span: Span) -> Doc:
        """An SMT-LIB quantifier, which the range predicate restricts to the variable's domain."""
        self.features.quantifiers = True
        variable, universal = self._record(term)
        visible = {t: n for t, n in scope.items() if variable not in terms.free_symbols(t)}
        visible |= self._local_names.choose([variable], term.arg(0), visible)
        body = self._block(term.arg(0), visible, span)
        if (range := self._problem.domains[variable].range()) is not TRUE:
            body = form("=>" if universal else "and", [self._block(range, visible, span), body])
        word = "forall" if universal else "exists"
        return form(f"{word} ({spelling.typed(visible[variable], variable)})", [body], span)

    def _expanded(self, term: Term, scope: _Scope, span: Span) -> Doc:
        """A junction that calls the quantifier's body for each value of the domain."""
        variable, universal = self._record(term)
        domain, others = self._problem.domains[variable], self._problem.variables_in(term)
        if term not in self._instances:
            word, sign = ("all", "∀") if universal else ("some", "∃")
            name = self._instances[term] = self._store.names.fresh(f"{word}.{domain.name}")
            comment = f"an instance of {sign} {domain.name}"
            self._define(name, [*others, variable], term.arg(0), comment, span)
        start = " ".join([self._instances[term], *(scope[other] for other in others)])
        sort, calls = terms.sort_of(variable), []
        for value in domain.values():
            self._store.budget.tick()
            calls.append(f"({start} {spelling.constant(layout.encode(value, domain.type), sort)})")
        return form("and" if universal else "or", calls, span) if len(calls) > 1 else calls[0]

    def _record(self, quantifier: Term) -> tuple[Term, bool]:
        """Note what becomes of a quantifier, and give its variable and whether it is universal."""
        variable, universal = terms.bound_by(quantifier), quantifier.node_type() == op.FORALL
        domain, sign = self._problem.domains[variable], "∀" if universal else "∃"
        decision = QuantifierDecision(
            domain.span,
            f"{sign} {domain.name}",
            "kept" if self._keep else "expanded",
            domain.size(),
        )
        self._problem.decisions.setdefault((variable, sign), decision)
        return variable, universal


def _worth_naming(term: Term) -> bool:
    return terms.is_quantifier(term) or any(inner.args() for inner in term.args())
