"""`check --junit`: a suite for each model, and a test case for each goal."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from xml.etree import ElementTree as xml

from workbench.cli.outputs import writing
from workbench.language.choices import FIRST_CHOICES
from workbench.runner.report import GoalReport, ModelReport
from workbench.runner.standing import UNEXPECTEDLY_VALID, Standing

_NOT_XML = re.compile("[^\t\n\x20-\x7e\xa0-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def write_junit(reports: Sequence[ModelReport], path: Path) -> None:
    root = xml.Element("testsuites")
    root.extend(map(_suite, reports))
    xml.indent(root)
    text = _NOT_XML.sub("\ufffd", xml.tostring(root, "unicode"))
    with writing(path):
        path.write_text(f'<?xml version="1.0" encoding="utf-8"?>\n{text}\n', encoding="utf-8")


def _suite(report: ModelReport) -> xml.Element:
    suite = xml.Element("testsuite", name=report.path)
    errors = [d for d in report.diagnostics if d.severity == "error"]
    if errors:
        case = xml.SubElement(suite, "testcase", classname=report.path, name="the model loads")
        problem = xml.SubElement(case, "error", message=errors[0].message, type="rejected")
        problem.text = "\n".join(f"{d.line}:{d.column}: {d.message}" for d in errors)
    suite.extend(_case(report.path, result) for result in report.results)
    suite.set("tests", str(len(suite)))
    for attribute, tag in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
        suite.set(attribute, str(len(suite.findall(f"testcase/{tag}"))))
    suite.set("time", f"{sum(float(case.get('time', 0)) for case in suite):.3f}")
    return suite


def _case(path: str, result: GoalReport) -> xml.Element:
    seconds = f"{(result.translate_ms + result.decide_ms) / 1000:.3f}"
    case = xml.Element("testcase", classname=path, name=result.name, time=seconds)
    if result.choices == "first":
        # In the name, which every viewer shows: it is another claim than that under all choices.
        case.set("name", f"{result.name} ({FIRST_CHOICES})")
    if result.standing is Standing.UNEXPECTED:
        xml.SubElement(case, "failure", message=UNEXPECTEDLY_VALID, type=result.verdict)
    elif result.standing not in (Standing.VALID, Standing.AS_EXPECTED):
        tag = "failure" if result.verdict == "invalid" else "error"
        if result.kind == "advice":  # it never fails a build
            tag = "skipped"
        problem = xml.SubElement(case, tag, message=result.message, type=result.verdict)
        lines = [f"{name} = {value}" for name, value in (result.counterexample or {}).items()]
        lines += [f"not proved: {result.not_proved}"] if result.not_proved else []
        problem.text = "\n".join([*lines, *_trace_lines(result)])
    return case


def _trace_lines(result: GoalReport) -> Iterator[str]:
    """Each step of the trace, with the variables that it changes."""
    before: dict[str, str] = {}
    for number, step in enumerate(result.trace or ()):
        call = f"{step.action}({', '.join(step.arguments.values())})" if step.action else "start"
        changes = [
            f"{name} = {text}" for name, text in step.state.items() if before.get(name) != text
        ]
        yield f"step {number}, {call}: {', '.join(changes) or 'no change'}"
        before = step.state
    if result.loop is not None:
        yield f"from step {result.loop} on, this repeats for ever"
