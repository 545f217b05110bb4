"""What stands at the cursor, with its verdict and Why; and each subject's verdict beside it."""

import asyncio
import contextlib

from lsprotocol import types

from workbench.language.source import Span
from workbench.lsp.checking import belongs_to
from workbench.lsp.features.markup import FencedText, declaration, markup
from workbench.lsp.model import OpenModel
from workbench.lsp.verdicts import Verdict
from workbench.lsp.waiting import settled
from workbench.runner.batch import chosen_subjects
from workbench.runner.outline import Outline, SubjectInfo
from workbench.runner.report import explanation_lines, has_explanation
from workbench.runner.results import JobFailed, duration
from workbench.runner.standing import Standing
from workbench.services.description import describe

_PATIENCE = 2.0  # seconds that a hover waits for Why
_MOST_VERDICTS = 3  # in one hover
_DERIVED = ("condition", "advice")  # kinds of goal that the text doesn't state
_UNREMARKABLE = (Standing.VALID, Standing.AS_EXPECTED)


async def hover(model: OpenModel, params: types.HoverParams) -> types.Hover | None:
    buffer = model.buffer
    offset = buffer.offset(params.position)
    found = describe(model.document, offset)
    blocks = [declaration(found.comment, found.heading, *found.contract)] if found else []
    if draft := await model.draft():
        verdicts = _verdicts_at(model, offset)
        blocks += await asyncio.gather(*(_in_full(model, verdict) for verdict in verdicts))
        blocks += [
            FencedText("text", [state])
            for span, state in _without_verdict(model, draft)
            if _touches(span, offset)
        ]
    if model.buffer.text != buffer.text:  # what was found may no longer be true
        return None
    contents = markup(blocks, model.connection.capability("text_document.hover.content_format"))
    return types.Hover(contents, found and buffer.range(found.span)) if contents else None


async def inlay_hints(model: OpenModel, params: types.InlayHintParams) -> list[types.InlayHint]:
    """A valid goal has no diagnostic, and neither has one that is not checked. These tell."""
    draft, buffer = await model.draft(), model.buffer
    if draft is None:
        return []
    labels = [(v.span, v.label) for v in model.verdicts() if v.goal.kind not in _DERIVED]
    labels += _without_verdict(model, draft)
    ends = ((buffer.line_end(span.start), label) for span, label in labels)
    shown = buffer.span(params.range)
    return [
        types.InlayHint(buffer.position(end), label, padding_left=True)
        for end, label in sorted(ends)
        if _touches(shown, end)
    ]


def _touches(span: Span, offset: int) -> bool:
    return span.start <= offset <= span.end


def _verdicts_at(model: OpenModel, offset: int) -> list[Verdict]:
    """A subject's verdict is at its name, a property's at its formula, and that of a condition
    only if it needs attention. Each is also at the place of its error."""
    return [
        verdict
        for verdict in model.verdicts()
        if not (verdict.goal.kind in _DERIVED and verdict.standing in _UNREMARKABLE)
        and any(span and _touches(span, offset) for span in (verdict.span, verdict.place))
    ][:_MOST_VERDICTS]


def _without_verdict(model: OpenModel, draft: Outline) -> list[tuple[Span, str]]:
    """The places of the subjects and properties that lack a verdict, each with the reason."""
    checker = model.checker
    judged = {verdict.goal.name for verdict in model.verdicts()}

    def reason(subject: SubjectInfo) -> str:
        wanted = checker.wanted.get(subject.goal.name)
        return "· checking" if wanted and belongs_to(wanted, subject) else "~ save to check"

    return [
        (goal.span, reason(subject))
        for subject in chosen_subjects(draft, checker.settings)
        for goal in (subject.goal, *subject.properties)
        if goal.name not in judged
    ]


async def _in_full(model: OpenModel, verdict: Verdict) -> FencedText:
    result = verdict.result
    lines = [
        f"{verdict.label} · {verdict.goal.name} · {result.engine}, {duration(result.total_ms)}"
    ]
    lines += [*verdict.details(), *(f"△ {warning.message}" for warning in verdict.warnings())]
    if has_explanation(verdict.goal, result) and (why := await _why(model, verdict)):
        lines += ["", "Why", *why]
    if result.output:
        lines += ["", "Printed", *result.output]
    return FencedText("text", lines)


async def _why(model: OpenModel, verdict: Verdict) -> list[str]:
    future = model.checker.explain(verdict.finding)
    with contextlib.suppress(TimeoutError):
        await asyncio.wait_for(settled(future), _PATIENCE)
    if future.cancelled() or not future.done():
        return ["this is still being worked out; look again in a moment"]
    try:
        return explanation_lines(future.result())
    except JobFailed as failure:
        return [f"no explanation: {failure}"]
