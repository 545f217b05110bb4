"""What is known of a goal that no method has decided, in words."""

from collections.abc import Sequence
from dataclasses import replace

from workbench.language.source import shorten
from workbench.runner.division import Division
from workbench.runner.results import Result, duration, listed
from workbench.runner.rival import Rival
from workbench.smt.solvers.catalog import caveat

_LONGEST_VALUE = 60  # characters


def with_findings(result: Result, evaluation: Division | None, rivals: Sequence[Rival]) -> Result:
    """An undecided result, with a note on how far each of the other methods got."""
    notes = _of_rivals(result, rivals)
    smaller = next((r.result.smaller for r in rivals if r.result and r.result.smaller), None)
    place = result.place
    if evaluation and (ended := evaluation.result()):
        if ended.message != result.message:
            notes.append(f"eval: {ended.message}")
    elif evaluation:
        notes.append(_of_evaluation(evaluation))
        place = evaluation.whereabouts.loop if evaluation.whereabouts else None
    return replace(result, notes=tuple(notes), smaller=smaller, place=place)


def _of_evaluation(evaluation: Division) -> str:
    if evaluation.searched:
        return f"eval searched {evaluation.searched.in_words()}"
    note = f"eval covered {_percentage(evaluation.share or 0.0)} of the inputs"
    whereabouts = evaluation.whereabouts
    if whereabouts is None:
        return note
    inputs = [one._replace(brief=shorten(one.brief, _LONGEST_VALUE)) for one in whereabouts.inputs]
    at = f"at {listed(inputs)}" if inputs else ""
    doings = ", ".join(words for words in (at, whereabouts.activity) if words)
    return f"{note}, and was {doings}" if doings else note


def _percentage(share: float) -> str:
    """Rounded down, since it says how much is sure."""
    if share < 0.001:
        return "less than 0.1%"
    return f"{int(share * 1000) / 10:g}%" if share < 0.1 else f"{min(int(share * 100), 99)}%"


def _of_rivals(result: Result, rivals: Sequence[Rival]) -> list[str]:
    """Methods that have dropped out for one reason share a note."""
    names_by_words: dict[str, list[str]] = {}
    for rival in rivals:
        words = _of_rival(rival)
        if words and words != result.message:
            names_by_words.setdefault(words, []).append(rival.method.label)
    return [f"{', '.join(names)}: {words}" for words, names in names_by_words.items()]


def _of_rival(rival: Rival) -> str:
    if rival.result:
        is_inapplicable = not rival.is_solver and rival.result.verdict == "unsupported"
        return "" if is_inapplicable or rival.result.smaller else rival.result.message
    if rival.advance:
        return rival.advance.note
    if not rival.in_race:  # what is known of the mode goes with each of its results
        return caveat(rival.method.engine, rival.method.options) if rival.is_solver else ""
    if rival.is_solver and rival.longest:
        return f"no answer in its longest turn, of {duration(1000 * rival.longest)}"
    return ""
