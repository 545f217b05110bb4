"""Checks a whole text, and takes over from an earlier one all that an edit has left as it was.

A declaration *sees* those above it that declare a name which it mentions, its own name included.
It takes over the `Summary` of an earlier declaration if both have the same text and `Choices`, the
same setting if they are model parameters, and see declarations with the same summaries. It also
takes over the `Trees` if neither it nor anything that it sees, directly or not, has moved.
Otherwise they are made when they are first needed, with the constants of the summary.

This is sound as long as these hold:

- The checker finds other declarations only by the names in `Parsed.mentions`, and changes none.
  There are two exceptions, and neither gets a summary, nor does anything that sees one. An error's
  hint looks at all names. A forward declaration is changed by its definition.
- Given what it sees, checking a declaration always asks the calculator the same, in the same order.
- Declarations that keep their summaries keep their order, since digests and the values of chosen
  constants depend on it.
- No message in a summary mentions a place, and nothing changes a finished tree.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

from workbench.language import directives
from workbench.language.checker.axioms import consequences
from workbench.language.checker.declarations import check_declaration
from workbench.language.checker.digests import assign_digests
from workbench.language.checker.guards import name_false_guards
from workbench.language.checker.remembered import Recording, Replaying, Summary, Trees
from workbench.language.choices import Choices
from workbench.language.diagnostics import Diagnostic, misspelling
from workbench.language.model import Calculator, Declaration, Model, with_dependencies
from workbench.language.parser import Parsed, parse
from workbench.language.references import RelativeUses, relative
from workbench.language.source import NOWHERE, Source, Span

_MOST_ERRORS = 50
_SLICED_TEXTS = 4  # once the slices add up to this many texts, the whole model is cheaper


@dataclass(eq=False, slots=True)
class TextEntry:
    """One declaration of a `CheckedText`."""

    index: int
    parsed: Parsed
    sees: list[TextEntry]
    summary: Summary | None = None
    trees: Trees | None = None
    uses: RelativeUses = ()
    digest: bytes = b""  # empty if it has a syntax error

    @property
    def has_subject(self) -> bool:
        if self.summary:
            return self.summary.has_subject
        return self.trees is not None and self.trees.has_subject

    def starts(self) -> list[int]:
        """The offsets from which its `uses` count."""
        return [entry.parsed.span.start for entry in (self, *self.sees)]

    def basis(self) -> list[Trees | None]:
        return [seen.trees for seen in self.sees]


def check_model(
    text: str, settings: Mapping[str, int], calculator: Calculator, choices: Choices = "all"
) -> Model:
    """The model of a text, with all its diagnostics. `settings` give values to its parameters, and
    those that name none are ignored."""
    return CheckedText(text, settings, calculator, None, choices).model()


def property_starts(parsed: Parsed) -> list[int]:
    """The offsets of the `ltl` clauses, if the declaration is a system."""
    parts = parsed.tree.parts if parsed.tree and parsed.tree.kind == "system" else ()
    return [parsed.span.start + part.start for part in parts if part.kind.endswith("property")]


def _pieces(parsed: Parsed) -> list[Span]:
    """The span of a declaration, or those of a system's heading, its parts and its last token."""
    if parsed.tree is None or parsed.tree.kind != "system":
        return [parsed.span]
    (name, *parts), end = parsed.tree.parts, parsed.tree.end
    inner = [Span(0, name.end), *(Span(part.start, part.end) for part in parts), Span(end - 1, end)]
    return [span.moved(parsed.span.start) for span in inner]


class CheckedText:
    """A text with all its diagnostics and digests. Its typed trees may not all be made yet."""

    def __init__(
        self,
        text: str,
        settings: Mapping[str, int],
        calculator: Calculator,
        earlier: CheckedText | None = None,
        choices: Choices = "all",
    ) -> None:
        declarations = parse(text)
        spans = [parsed.span for parsed in declarations]
        commented, self.diagnostics = directives.from_comments(text, spans)
        self.parameters: dict[str, int] = {}
        self.entries: list[TextEntry] = []
        self._values = {name: value for name, (value, _) in commented.items()} | dict(settings)
        self._summarized: dict[Hashable, TextEntry] = {}
        self._whole = Model(Source(text), choices, self.diagnostics)
        self._in_whole = 0  # how many entries it has, from the top
        self._in_slices = 0
        self._failures = 0
        self._value_errors: dict[Diagnostic, Declaration] = {}
        self._false_axioms: list[Diagnostic] = []
        self._check_all(declarations, calculator, earlier._summarized if earlier else {})
        for name, (_, span) in commented.items():
            if name not in self.parameters and not self._failures:
                hint = misspelling(name, Span(span.start, span.start + len(name)), self.parameters)
                message = f"there is no model parameter `{name}`{hint.text}"
                self.diagnostics.append(Diagnostic("warning", span, message, hint.fixes))
        self.expected_invalid = self._expectations(text)  # the offsets at which they start
        if self._false_axioms:
            for error in consequences(self.model(), self._false_axioms, self._value_errors):
                self.diagnostics.remove(error)
        elif self._value_errors:
            name_false_guards(self.model(), self._value_errors, calculator)
        self._assign_digests()
        self.diagnostics.sort(key=lambda diagnostic: diagnostic.span.start)

    @property
    def rejected(self) -> bool:
        return self._whole.rejected

    @property
    def is_excluded(self) -> bool:
        """Whether an axiom says that the model is not meant for these parameters."""
        return bool(self._false_axioms)

    def model(self) -> Model:
        """The model of the whole text."""
        return self._whole_above(len(self.entries))

    def model_with(self, entry: TextEntry) -> Model:
        """A model that has at least this declaration and all that it depends on."""
        if entry.index < self._in_whole or not self._slicing_pays():
            return self._whole_above(entry.index + 1)
        return self._slice([entry])

    def _expectations(self, text: str) -> set[int]:
        """Where the goals start that are expected to be invalid. Comments say that, which no digest
        covers, so it is never taken over from an earlier text."""
        if self._failures or "expect" not in text:
            return set()
        starts = {entry.parsed.span.start for entry in self.entries if entry.has_subject}
        starts.update(start for entry in self.entries for start in property_starts(entry.parsed))
        pieces = [piece for entry in self.entries for piece in _pieces(entry.parsed)]
        expected, warnings = directives.expectations(text, pieces, starts)
        self.diagnostics += warnings
        return expected

    def _check_all(
        self,
        declarations: list[Parsed],
        calculator: Calculator,
        known: Mapping[Hashable, TextEntry],
    ) -> None:
        if not declarations:
            message = "the model is empty: it declares nothing"
            self.diagnostics.append(Diagnostic("error", NOWHERE, message))
        self._whole.names.later = {name for d in declarations if d.tree for name in d.names}
        declaring: dict[str, list[TextEntry]] = {}
        last_taken = -1
        for index, parsed in enumerate(declarations):
            sees = [seen for name in parsed.mentions for seen in declaring.get(name, ())]
            self.entries.append(entry := TextEntry(index, parsed, sees))
            self.diagnostics += parsed.diagnostics
            setting = self._values.get(parsed.names[0]) if parsed.is_parameter else None
            key = parsed.text, setting, self._whole.choices, *[seen.summary for seen in sees]
            if (old := known.get(key)) and old.index > last_taken:
                last_taken = old.index
                self._take_over(entry, old)
            else:
                self._check(entry, calculator)
            if entry.summary:
                self._summarized[key] = entry
            for name in parsed.names:
                declaring.setdefault(name, []).append(entry)
            if self._failures == _MOST_ERRORS:
                message = f"checking stops here, after {_MOST_ERRORS} errors"
                self.diagnostics.append(Diagnostic("note", parsed.span, message))
                break

    def _take_over(self, entry: TextEntry, old: TextEntry) -> None:
        entry.summary = summary = old.summary
        assert summary
        entry.uses, entry.digest = old.uses, old.digest
        if old.trees and old.parsed.span == entry.parsed.span and old.trees.basis == entry.basis():
            entry.trees = old.trees
        self.diagnostics += [found.moved(entry.parsed.span.start) for found in summary.diagnostics]
        if summary.parameter is not None:
            self.parameters[entry.parsed.names[0]] = summary.parameter

    def _check(self, entry: TextEntry, calculator: Calculator) -> None:
        """Check a declaration in its slice if that gives it a summary, or else in the whole."""
        if not entry.parsed.tree:
            self._failures += 1
            if self._in_whole == entry.index:
                self._whole_above(entry.index + 1)
            return
        may_slice = self._in_whole < entry.index and self._slicing_pays()
        if may_slice and all(seen.summary for seen in entry.sees):
            self._check_in(self._slice(entry.sees), entry, calculator)
        if not entry.summary:
            self._check_in(self._whole_above(entry.index), entry, calculator)
            self._in_whole += 1

    def _check_in(self, model: Model, entry: TextEntry, calculator: Calculator) -> None:
        parsed, recording, undefined = entry.parsed, Recording(calculator), len(model.undefined)
        checked = check_declaration(model, parsed, self._values, recording)
        is_final = checked.is_accepted and len(model.undefined) == undefined
        if not is_final and model is not self._whole:
            return
        entry.trees = trees = Trees.of_last(model, parsed.names, entry.basis())
        entry.uses = relative(checked.references, [e.parsed.span for e in (entry, *entry.sees)])
        self.diagnostics += checked.diagnostics
        self.parameters |= trees.parameters
        if not checked.is_accepted:
            self._failures += 1
        if checked.value_error:
            self._value_errors[checked.value_error] = trees.declaration
            if checked.is_false_axiom:
                self._false_axioms.append(checked.value_error)
        if is_final and all(seen.summary for seen in entry.sees):
            entry.summary = Summary(
                [found.moved(-parsed.span.start) for found in checked.diagnostics],
                recording.answers,
                trees.parameters.get(parsed.names[0]),
                trees.has_subject,
            )

    def _slicing_pays(self) -> bool:
        return self._in_slices < _SLICED_TEXTS * len(self.entries)

    def _slice(self, entries: list[TextEntry]) -> Model:
        """The model of these entries and of all that they see, directly or not."""
        reached, pending = set(entries), list(entries)
        while pending:
            fresh = set(pending.pop().sees) - reached
            reached |= fresh
            pending += fresh
        self._in_slices += len(reached)
        model = Model(self._whole.source, self._whole.choices)
        for entry in sorted(reached, key=lambda entry: entry.index):
            self._add(entry, model)
        return model

    def _whole_above(self, index: int) -> Model:
        while self._in_whole < index:
            self._add(self.entries[self._in_whole], self._whole)
            self._in_whole += 1
        return self._whole

    def _add(self, entry: TextEntry, model: Model) -> None:
        """Add an entry that has a summary or a syntax error to a model with all that it sees."""
        parsed = entry.parsed
        if entry.summary is None:
            model.names.broken.update(parsed.names)
        elif entry.trees:
            entry.trees.add_to(model)
            model.names.later.difference_update(parsed.names)
        else:
            replaying = Replaying(entry.summary.answers)
            checked = check_declaration(model, parsed, self._values, replaying)
            assert checked.is_accepted, "a declaration has an error that it didn't have before"
            entry.trees = Trees.of_last(model, parsed.names, entry.basis())
            entry.trees.declaration.digest = entry.digest

    def _assign_digests(self) -> None:
        new = {e.trees.declaration: e for e in self.entries if e.trees and not e.digest}
        assign_digests(sorted(with_dependencies(new), key=lambda declaration: declaration.span))
        for declaration, entry in new.items():
            entry.digest = declaration.digest
