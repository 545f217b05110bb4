"""The services against the checker, on generated models and on damaged ones."""

import random
from contextlib import suppress

import pytest

from tests.differential.generator import THEMES, generate
from tests.support import ROOT, conformance_cases, verdicts
from workbench.evaluate.calculator import Evaluator
from workbench.language.checker.texts import CheckedText
from workbench.language.edits import edited
from workbench.language.lexer import code_tokens, scan
from workbench.language.references import absolute
from workbench.services.answers import RenameRefused
from workbench.services.classification import classify
from workbench.services.completion import complete
from workbench.services.description import describe, enclosing_call
from workbench.services.document import Document
from workbench.services.navigation import definition, uses
from workbench.services.outline import outline
from workbench.services.renaming import rename

SEEDS = range(len(THEMES))
QUICK_SEEDS = [1, 2, 4, 5, 7, 8]  # whose models take little time to decide
EXAMPLES = sorted((ROOT / "examples").glob("*.txt"))
RENAMES = 8
TRICKY_NAMES = ["result", "value", "forSet", "chooseSet", "action", "init", "U"]


def references(text, **parameters):
    """For each use, the number of its token and that of its declaration's, by the checker."""
    checked = CheckedText(text, parameters, Evaluator())
    assert not checked.rejected, checked.diagnostics
    numbers = {token.start: number for number, token in enumerate(code_tokens(text))}
    found = (pair for entry in checked.entries for pair in absolute(entry.uses, entry.starts()))
    return {numbers[use.start]: numbers[target.start] for use, target in found}


def assert_agrees_with_checker(text, **parameters):
    document, tokens = Document(text), code_tokens(text)
    assert not [token for token in classify(document) if token.kind == "unknown"]
    assert not any(document.resolution(i).clashes for i in range(len(document.chunks)))
    for use, target in references(text, **parameters).items():
        here = document.occurrence_at(tokens[use].start)
        symbol = here.occurrence.symbol
        if symbol.root.kind == "implicit":
            assert tokens[target].text != symbol.name or tokens[target].start > here.span.start
        elif symbol.kind == "type":  # the checker points at the first type of a `rectype`
            found = definition(document, here.span.start)
            assert document.index_at(found.start) == document.index_at(tokens[target].start)
        else:
            declared = document.occurrence_at(tokens[target].start).occurrence
            assert declared.access == "declaration"
            assert symbol.is_same(declared.symbol)


@pytest.mark.parametrize("seed", SEEDS)
def test_names_mean_what_the_checker_says_in_generated_models(seed):
    assert_agrees_with_checker(generate(seed), N=1)


def test_names_mean_what_the_checker_says_in_written_models():
    for path in [*EXAMPLES, *(path for path, _ in conformance_cases("language"))]:
        assert_agrees_with_checker(path.read_text(encoding="utf-8"))


def renamed_at_random(text, dice):
    """The text after one rename that isn't refused. Most new names are in use nearby."""
    document = Document(text)
    names = [token for token in code_tokens(text) if token.kind == "NAME"]
    while True:
        index = dice.randrange(len(names))
        near = dice.choice(names[max(index - 15, 0) : index + 15]).text
        name = dice.choice([near, near, near, f"old_{near}", dice.choice(TRICKY_NAMES)])
        with suppress(RenameRefused):
            if names[index].text != "N" and (edits := rename(document, names[index].start, name)):
                return edited(text, edits)


@pytest.mark.parametrize("seed", QUICK_SEEDS)
def test_a_rename_changes_no_reference_and_no_verdict(seed):
    dice, text = random.Random(seed), generate(seed)
    expected, renamed = references(text, N=1), text
    for _ in range(RENAMES):
        renamed = renamed_at_random(renamed, dice)
        assert references(renamed, N=1) == expected
    assert list(verdicts(renamed, N=1).values()) == list(verdicts(text, N=1).values())


@pytest.mark.parametrize("name", ["bridge", "ticket-lock"])
def test_a_rename_changes_no_reference_in_a_system(name):
    dice, text = (
        random.Random(name),
        (ROOT / "examples" / f"{name}.txt").read_text(encoding="utf-8"),
    )
    expected = references(text)
    for _ in range(RENAMES):
        text = renamed_at_random(text, dice)
        assert references(text) == expected


def damaged(text, dice):
    """The text without a stretch of it, and where that was."""
    start = dice.randrange(len(text))
    return text[:start] + text[start + dice.choice([1, 3, 20, 200, len(text)]) :], start


def answers(document, offset):
    at_cursor = (complete, describe, enclosing_call, definition, uses)
    return [outline(document), classify(document), *(ask(document, offset) for ask in at_cursor)]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_after_damage_a_document_answers_like_a_fresh_one(path):
    dice, text = random.Random(path.stem), path.read_text(encoding="utf-8")
    document = Document(text)
    for _ in range(5):
        broken, offset = damaged(text, dice)
        document = Document(broken, document)
        assert answers(document, offset) == answers(Document(broken), offset)
        assert [token.span for token in classify(document)] == [t[2:] for t in scan(broken)]


def test_a_formula_that_is_too_deep_leaves_the_rest_alone():
    text = f"val a = 1; val b = {'(' * 900}a{')' * 900}; val c = a;"
    assert definition(Document(text), len(text) - 1) == (4, 5)
