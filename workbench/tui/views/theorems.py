"""The rows of the theorem list."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from rich.text import Text

from workbench.language.source import shorten
from workbench.runner.outline import GoalInfo, SubjectInfo
from workbench.runner.standing import Standing
from workbench.tui.state.bench import Bench
from workbench.tui.views import findings
from workbench.tui.views.goal_details import details, proof_gaps
from workbench.tui.views.listing import PROPERTIES, Groups, listed
from workbench.tui.views.status import Status, spinner, status
from workbench.tui.views.text import Row, arrow, fitted, note, styled

_MODERATE, _ROOMY, _WIDE = 46, 60, 90  # columns
_FIXED = 20  # columns for a row's marks, its verdict and its time
_SHORT_COUNT, _LONG_COUNT = 7, 18  # columns for ` 6/7 ✗`, and for ` 6/7 conditions ✗`
_WIDE_ENGINES = 18  # columns
_SHORTEST_NAME, _SHORTEST_QUOTE = 6, 8
_NOTHING_YET = "Nothing to check yet: write a theorem, a procedure or an `ensures`, and save."


def theorem_rows(bench: Bench, spell: Callable[[str], str] = str) -> list[Row]:
    """Gives the rows of the whole list.

    `spell` gives a piece of the source as the terminal is to show it.
    """
    longest = max(map(len, bench.subjects), default=0)
    has_counts = any(map(bench.verifies, bench.subjects.values()))
    engine_room = partial(_engine_room, longest_name=longest, has_counts=has_counts)
    is_loaded = bool(bench.outline.version.text)
    rows = [note(f"△ {words}", style="undecided") for words in bench.misfits() if is_loaded]
    for subject, groups in listed(bench):
        rows.append(Row(partial(_subject_line, bench, subject, engine_room), subject.goal.name))
        rows += details(bench, subject.goal, 4)
        rows += proof_gaps(bench, subject, 4)
        for goal in groups.pop(PROPERTIES, ()):
            formula = spell(bench.outline.version.text[goal.span.start : goal.span.end])
            rows.append(Row(partial(_property_line, bench, goal, formula, engine_room), goal.name))
            rows += details(bench, goal, 6)
        if subject.goal.name in bench.unfolded:
            rows += _part_rows(bench, subject, groups)
    return rows or [note(_why_empty(bench))]


def summary(bench: Bench, width: int = _WIDE) -> str:
    """Counts the goals with each mark, for the border of a pane of that width."""
    draft = bench.texts.draft
    if bench.subjects and draft and draft.rejected:
        return "stale: the text has an error"
    goals = (goal for s in bench.subjects.values() for goal in (s.goal, *s.properties))
    states = [status(bench, goal) for goal in goals]
    if draft and any(state.word == "stale" for state in states):
        return "stale: save to check"
    counts = Counter(state.mark for state in states if state.result)
    parts = [f"{counts[mark]} {mark}" for mark in "✓✗?!" if counts[mark]]
    if unproved := sum(len(findings.unproved(bench, s)) for s in bench.subjects.values()):
        parts.append(f"{unproved} ◇ not proved" if width >= _MODERATE else f"{unproved} ◇")
    if confirmed := sum(1 for state in states if findings.second_method(state.result)):
        parts.append(f"{confirmed} confirmed")
    left = sum(not state.result and state.word != "stale" for state in states)
    return "  ".join([*parts, *([f"{left} open"] if left else [])])


def _why_empty(bench: Bench) -> str:
    draft = bench.texts.draft
    if bench.subjects:
        return f"No goal matches `{bench.filter}`."
    if not bench.texts.text.strip():
        return _NOTHING_YET
    if draft and draft.rejected:
        return "Nothing is checked while the text has an error."
    if draft is None and not bench.outline.version.text:
        return "Reading the model…"
    if bench.texts.text != bench.outline.version.text:
        return "Save to check."
    return _NOTHING_YET


def _subject_line(
    bench: Bench, subject: SubjectInfo, engine_room: Callable[[int], int], width: int
) -> Text:
    goal, state = subject.goal, status(bench, subject.goal)
    is_unfolded = goal.name in bench.unfolded
    lead = arrow(bench.can_unfold(subject), is_unfolded) + styled(f"{state.mark} ", state.style)
    count = _count(bench, bench.checked_parts(subject), width >= _ROOMY)
    facts = _facts(state, width, engine_room(width))
    room = width - lead.cell_len - facts.cell_len
    name = fitted(
        goal.name, min(len(goal.name), max(room - count.cell_len, _SHORTEST_NAME)), kept_end=4
    )
    middle = styled(name, "muted" if state.word == "stale" else "none") + count
    middle.truncate(max(room, 0), pad=True)
    return lead + middle + facts


def _property_line(
    bench: Bench, goal: GoalInfo, formula: str, engine_room: Callable[[int], int], width: int
) -> Text:
    """Gives the property's number, and as much of its formula as fits."""
    state = status(bench, goal)
    lead, facts = (
        styled(f"    {state.mark} ", state.style),
        _facts(state, width, engine_room(width)),
    )
    middle = styled(goal.name.partition(".")[2], "muted" if state.word == "stale" else "none")
    fairness = ["fair"] if goal.label.endswith("fair run") else []
    middle += styled(" ".join(["", *fairness, *formula.split()]), "muted")
    middle.truncate(max(width - lead.cell_len - facts.cell_len, 0), overflow="ellipsis", pad=True)
    return lead + middle + facts


def _facts(state: Status, width: int, engine_room: int) -> Text:
    """Gives the columns at the right of a row: verdict, engine and time."""
    word_room = 9 if width >= _ROOMY else 8
    room = word_room + engine_room
    word = styled(" " + fitted(state.word, room - 1).rstrip().ljust(word_room - 1), state.style)
    left = room - len(word)  # a long word takes some of the engine's room
    engine = fitted(f" {_engines(state, left - 1)}", left) if left > 3 else ""
    return word + styled(engine.ljust(left) + state.time.rjust(7), "muted")


def _engines(state: Status, room: int) -> str:
    """Gives `eval+z3` for a verdict that z3 has confirmed, or `eval+` if that doesn't fit."""
    second = findings.second_method(state.result)
    if second is None:
        return state.engine
    both = f"{state.engine}+{second}"
    return both if len(both) <= room else f"{state.engine[: room - 1]}+"


def _engine_room(width: int, longest_name: int, has_counts: bool) -> int:
    """Gives the width of the engine's column, which also takes what the names leave over."""
    if width >= _WIDE:
        return _WIDE_ENGINES
    if width < min(longest_name, 10) + 26:
        return 0
    spare = width - longest_name - _FIXED
    if has_counts:
        spare -= _LONG_COUNT if width >= _ROOMY else _SHORT_COUNT
    return max(9 if width >= _MODERATE else 6, min(spare, _WIDE_ENGINES))


def _count(
    bench: Bench, parts: Sequence[GoalInfo], in_words: bool, kind: str = "condition"
) -> Text:
    """Says how many parts of that kind hold, followed by the worst mark among them."""
    states = [status(bench, goal) for goal in parts if goal.kind == kind]
    if not states or states[0].word == "stale":
        return Text()
    holding = sum(state.standing is Standing.VALID for state in states)
    words = f" {holding}/{len(states)}{' conditions' if in_words else ''}"
    if worst := next((s for mark in "✗!◇△?" for s in states if s.mark == mark), None):
        return styled(f"{words} {worst.mark}", worst.style)
    is_running = any(not state.result and state.word != "stopped" for state in states)
    return styled(f"{words} {spinner()}" if is_running else words, "muted")


def _part_rows(bench: Bench, subject: SubjectInfo, groups: Groups) -> Iterator[Row]:
    name = subject.goal.name
    if not groups and not bench.filter:
        waiting = "stopped" if bench.results.is_stopped(subject.goal) else "listing its conditions…"
        empty = waiting if bench.parts.of(name) is None else "it has no conditions"
        yield note(bench.parts.problem(name) or empty, 4)
    places = _places(bench, bench.checked_parts(subject))
    for group, goals in groups.items():
        yield Row(styled(f"    {group}", "heading") + _count(bench, goals, False, goals[0].kind))
        for goal in goals:
            yield Row(partial(_part_line, bench, goal, places.get(goal.name, "")), goal.name)
            yield from details(bench, goal, 6)


def _places(bench: Bench, parts: Sequence[GoalInfo]) -> dict[str, str]:
    """Gives each condition's line, and its column too if another of its topic is on that line."""
    found = [
        (goal.name, goal.name.rpartition(".")[0], *bench.outline.source.position(goal.span.start))
        for goal in parts
        if goal.kind == "condition"
    ]
    on_line = Counter((topic, line) for _, topic, line, _ in found)
    return {
        name: f"{line}:{column}" if on_line[topic, line] > 1 else str(line)
        for name, topic, line, column in found
    }


def _part_line(bench: Bench, goal: GoalInfo, place: str, width: int) -> Text:
    state = status(bench, goal)
    if width >= _WIDE:
        facts = _facts(state, width, _WIDE_ENGINES)
    elif state.result and state.result.decided:  # the mark says it
        facts = styled(state.time.rjust(7) if width >= _ROOMY else "", "muted")
    else:
        facts = styled(f" {state.word}", state.style)
    words = goal.label.removeprefix("the ")
    room, where = width - 6 - facts.cell_len, ""
    if place:
        where = f" (line {place})" if width >= _MODERATE else f" :{place}"
    elif len(words) > room:  # the labels of advice differ only in their middles
        words = goal.name.partition(".")[2]
    label = _fitted_label(words, room - len(where))
    style = "muted" if state.word == "stale" else "none"
    middle = styled(label, style) + styled(where, "muted")
    middle.truncate(max(room, 0), pad=True)
    return styled(f"    {state.mark} ", state.style) + middle + facts


def _fitted_label(label: str, room: int) -> str:
    """Shortens the source that a label quotes, and only if that isn't enough, its own words."""
    quote = max(label.split("`")[1::2], key=len, default="")
    words = label.replace("`", "")
    kept = len(quote) - max(len(words) - room, 0)
    if kept >= _SHORTEST_QUOTE:
        return label.replace(f"`{quote}`", shorten(quote, kept), 1).replace("`", "")
    return fitted(words, min(len(words), room), kept_end=20)
