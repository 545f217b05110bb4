"""The language's diagnostics and the verdicts, as the protocol's diagnostics."""

from collections.abc import Iterator
from typing import assert_never

from lsprotocol import types
from lsprotocol.types import DiagnosticSeverity

from workbench.language.diagnostics import Diagnostic, Severity
from workbench.language.source import printable
from workbench.lsp.buffer import Buffer
from workbench.lsp.verdicts import Verdict
from workbench.runner.standing import Standing

_SOURCE = "riscal"
_SEVERITIES: dict[Severity, DiagnosticSeverity] = {
    "error": DiagnosticSeverity.Error,
    "warning": DiagnosticSeverity.Warning,
    "note": DiagnosticSeverity.Information,
}


def of_language(diagnostic: Diagnostic, buffer: Buffer) -> types.Diagnostic:
    return types.Diagnostic(
        buffer.range(diagnostic.span),
        printable(diagnostic.message),
        _SEVERITIES[diagnostic.severity],
        source=_SOURCE,
    )


def of_verdict(verdict: Verdict, buffer: Buffer, uri: str) -> Iterator[types.Diagnostic]:
    yield from (of_language(warning, buffer) for warning in verdict.warnings())
    if severity := _severity(verdict):
        related = None
        if place := verdict.place:
            location = types.Location(uri, buffer.range(place))
            related = [types.DiagnosticRelatedInformation(location, "evaluation stopped here")]
        yield types.Diagnostic(
            buffer.range(verdict.span),
            f"{verdict.word}: " + "\n".join(map(printable, verdict.details())),
            severity,
            code=verdict.goal.name,
            source=_SOURCE,
            related_information=related,
        )


def _severity(verdict: Verdict) -> DiagnosticSeverity | None:
    """None if all is as it should be."""
    match verdict.standing:
        case Standing.INVALID | Standing.UNEXPECTED | Standing.CRASHED:
            return DiagnosticSeverity.Error
        case Standing.UNPROVED:
            return DiagnosticSeverity.Warning
        case Standing.UNDECIDED:
            is_advice = verdict.goal.kind == "advice"
            return DiagnosticSeverity.Hint if is_advice else DiagnosticSeverity.Warning
        case Standing.ADVICE:
            return DiagnosticSeverity.Information
        case Standing.VALID:  # a message is a reservation
            return DiagnosticSeverity.Information if verdict.result.message else None
        case Standing.AS_EXPECTED:
            return None
        case _:
            assert_never(verdict.standing)
