"""What stands above and below a script: its options, its size and its times."""

import re

from rich.text import Text

from workbench.runner.results import duration
from workbench.smt.options import Options
from workbench.smt.script import Statistics, in_bytes
from workbench.tui.state.columns import TOGGLES
from workbench.tui.views.highlighting import riscal
from workbench.tui.views.status import Status
from workbench.tui.views.text import Row, clickable, styled
from workbench.tui.views.timing import solving_ms

_LONGEST_LABELS_FIRST = (
    ("Skolem heuristic", "Eliminate choices", "Inline definitions", "Quantify choices"),
    tuple(TOGGLES.values()),
    ("Heur", "Elim", "Inline", "Quant"),
)


def options_lines(options: Options, statistics: Statistics | None, width: int) -> list[Text]:
    """Gives the two lines above a script: the toggles, and the quantifier mode with statistics."""
    facts = clickable(styled(f"‹{options.quantifiers}›", "key"), "quantifiers")
    if statistics:
        size = in_bytes(statistics.size)
        parts = [size, *(part for part in statistics.summary().split(" · ") if part != size)]
        while parts and len(" · ".join(parts)) >= width - len(facts):
            parts.pop()
        facts += clickable(styled(" " + " · ".join(parts), "muted"), "statistics")
    return [_toggles(options, width), facts]


def _toggles(options: Options, width: int) -> Text:
    """Gives the toggles with the longest labels that fit."""
    for labels in _LONGEST_LABELS_FIRST:
        line = Text("  ").join(
            clickable(_switch(getattr(options, name), label), name)
            for name, label in zip(TOGGLES, labels, strict=True)
        )
        if len(line) <= width:
            break
    return line


def rendering_rows(rendering: str, height: int | None = None) -> list[Row]:
    """Shows a goal's RISCAL text. If its lines don't fit, the formula alone is run together."""
    lines = [line for line in rendering.splitlines() if not line.startswith("//")]
    if height is not None and len(lines) > height:
        formula = [line.strip() for line in lines if not re.fullmatch(r"theorem \w+ ⇔", line)]
        return [Row(riscal(" ".join(formula)))]
    return [Row(riscal(line), hang=6) for line in lines]


def _switch(is_on: bool, label: str) -> Text:
    return styled("◉ ", "key") + styled(label) if is_on else styled(f"○ {label}", "muted")


def times(label: str, state: Status) -> str:
    """Gives a solver's state for the pane's border, with its times to translate and to solve."""
    result = state.result
    if result is None or not result.decided:
        return f"{label} {state.mark} {state.word} {'' if result else state.time}".strip()
    return f"{label} {state.mark} {duration(result.translate_ms)} + {duration(solving_ms(result))}"
