"""Values for model parameters from a comment such as `// riscal: N=8 M=3`."""

import re

from workbench.language.diagnostics import Diagnostic
from workbench.language.lexer import scan
from workbench.language.source import Span

DEFAULT_VALUE = 4
_HEADING = re.compile(r"//\s*riscal\s*:")
_SETTING = re.compile(r"([a-zA-Z]\w*)\s*=\s*([0-9]{1,2000})(?![^\s,;])|[^\s,;]+", re.ASCII)


def from_comments(text: str) -> tuple[dict[str, tuple[int, Span]], list[Diagnostic]]:
    """Each setting with its place, and a warning for what isn't a setting."""
    settings: dict[str, tuple[int, Span]] = {}
    warnings: list[Diagnostic] = []
    if not _HEADING.search(text):
        return settings, warnings
    last_heading = max(match.start() for match in _HEADING.finditer(text))
    for token in scan(text):
        if token.start > last_heading:
            break
        heading = _HEADING.match(token.text) if token.kind == "COMMENT" else None
        for match in _SETTING.finditer(token.text, heading.end()) if heading else ():
            span = Span(token.start + match.start(), token.start + match.end())
            if match[1]:
                settings[match[1]] = int(match[2]), span
            else:
                message = f"`{match[0]}` is ignored: expected a setting such as `N=8`"
                warnings.append(Diagnostic("warning", span, message))
                break
    return settings, warnings
