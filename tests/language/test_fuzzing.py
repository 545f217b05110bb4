"""Any text gives a model or diagnostics.

For a long run: `python -m tests.language.test_fuzzing HOW_MANY`.
"""

import random
import sys
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import conformance_cases, printed
from workbench.evaluate.calculator import Evaluator
from workbench.goals.catalog import subjects
from workbench.language.checker import check_model
from workbench.language.files import UnreadableFile, decode
from workbench.language.lexer import code_tokens
from workbench.language.limits import LimitExceeded, with_deep_stack

SAMPLES = [
    code_tokens(path.read_text(encoding="utf-8"))
    for folder in ("language", "stated", "models")
    for path, _ in conformance_cases(folder)
]
WORDS = sorted({token.text for tokens in SAMPLES for token in tokens})


def survives(text):
    deadline = time.monotonic() + 2

    def watch():
        if time.monotonic() > deadline:
            raise LimitExceeded("too long")

    model = check_model(text, {}, Evaluator(watch))
    for diagnostic in model.diagnostics:
        assert 0 <= diagnostic.span.start <= diagnostic.span.end <= len(text)
        assert diagnostic.message in diagnostic.render(
            model.source, "m"
        ) or "\ufffd" in diagnostic.render(model.source, "m")
    assert model.rejected or model.declarations
    for subject in () if model.rejected else subjects(model):
        assert printed(subject.goal.claim)
    return model


def mutated(generator):
    tokens = generator.choice(SAMPLES)
    words = [token.text for token in tokens]
    for _ in range(generator.choice([1, 1, 2, 8])):
        at = generator.randrange(len(tokens) - 20)
        like = [token.text for token in tokens if token.kind == tokens[at].kind]
        new = generator.choice([[], [generator.choice(WORDS)], *[[generator.choice(like)]] * 3])
        words[at : at + generator.choice([0, 1, 1, 1, 2])] = new
    return " ".join(words).replace(" . ", ".")


@pytest.mark.parametrize("seed", range(4))
def test_damaged_models(seed):
    generator = random.Random(seed)
    models = [with_deep_stack(lambda: survives(mutated(generator))) for _ in range(60)]
    assert {model.rejected for model in models} == {True, False}


@given(
    st.lists(st.sampled_from(WORDS), max_size=25), st.sampled_from(["", "val c =", "proc p():() {"])
)
def test_any_tokens(words, start):
    survives(" ".join([start, *words]))


# `st.text` would first spend seconds on classifying all of Unicode.
CODE_POINTS = st.integers(0, 0x7F) | st.integers(0x80, 0xD7FF) | st.integers(0xE000, 0x10FFFF)
UTF_8 = st.lists(CODE_POINTS.map(chr), max_size=60).map("".join).map(str.encode)


@given(st.binary(max_size=60) | UTF_8)
def test_any_bytes(data):
    try:
        text, _ = decode(data)
    except UnreadableFile as problem:
        assert "binary" in str(problem)
    else:
        survives(text)


if __name__ == "__main__":
    for seed in range(int(sys.argv[1])):
        with_deep_stack(lambda seed=seed: survives(mutated(random.Random(seed))))
