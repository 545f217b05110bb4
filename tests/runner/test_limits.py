"""Each limit that docs/limits.md states holds at its value, and is named just past it."""

import pytest

import workbench
from workbench.runner.batch import Batch, analysed
from workbench.runner.report import report_of
from workbench.runner.session import Session
from workbench.runner.settings import Settings

SETTINGS = Settings(only=("t",), engine="eval")
RECURSIVE = "fun f(n:ℕ[10^7]): ℕ[0] decreases n; = if n = 0 then 0 else f(n-1);"


@pytest.fixture(scope="module")
def check():
    def report(text, explain=False):
        batch = Batch(session, analysed(session, text, SETTINGS), SETTINGS)
        list(batch)
        return report_of("model", batch, explain)

    with Session(1) as session:
        yield report


def claim(formula):
    return f"theorem t(x:ℕ[3]) ⇔ {formula};"


def nested(depth, opening, core, closing):
    return opening * depth + core + closing * depth


def cases(count):
    return "".join(f"if x = {number + 4} then ⊥ else " for number in range(count))


# The greatest size that is allowed, a true theorem of a given size, and the words of the refusal.
OF_A_MODEL = {
    "brackets": (1000, lambda n: claim(nested(n, "(", "x ≤ 3", ")")), "1,000"),
    "tuples": (1000, lambda n: claim(" = ".join([nested(n, "⟨", "x", "⟩")] * 2)), "1,000"),
    "sum": (4999, lambda n: claim("+".join("x" * n) + " ≥ 0"), "5,000"),
    "else if": (4998, lambda n: claim(cases(n) + "⊤"), "5,000"),
    "digits": (2000, lambda n: claim(f"x < {'9' * n}"), "2,000"),
    "upper bound": (0, lambda n: claim(f"∀y:ℤ[2^8192-1,2^8192+{n}]. y > x"), "2^8192"),
    "lower bound": (0, lambda n: claim(f"∀y:ℤ[0-2^8192-{n},1-2^8192]. y < x"), "2^8192"),
    "elements": (8192, lambda n: f"type T = Set[Set[ℤ[1,{n}]]];" + claim("⊤"), "2^8192"),
    "cells": (2**22, lambda n: claim(f"Array[{n},Bool](⊤)[x]"), "4,194,304"),
    "height": (1000, lambda n: f"rectype({n}) L = z | s(L);" + claim("∃l:L. l ≠ L!z"), "1,000"),
    "chosen": (2**16, lambda n: f"val c = choose y:ℤ[1,{n}];" + claim("c > 0"), "65,536"),
}


@pytest.mark.parametrize("name", OF_A_MODEL)
def test_a_limit_of_a_model(check, name):
    size, model, words = OF_A_MODEL[name]
    assert [result.verdict for result in check(model(size)).results] == ["valid"]
    (error,) = [d for d in check(model(size + 1)).diagnostics if d.severity == "error"]
    assert words in error.message


@pytest.mark.parametrize(
    ("within", "past", "words"),
    [
        ("2^(2^20-1+x-x) > 0", "2^(2^20+1+x-x) > 0", "1,048,576 bits"),
        ("x > 0 ∨ |(1..2^22+x) ∪ {1}| > 0", "|(0..2^22+x) ∪ {1}| > 0", "4,194,304 elements"),
        ("f(99999) = 0", "f(10^6) = 0", "100,000"),
    ],
)
def test_a_limit_of_evaluation(check, within, past, words):
    assert check(RECURSIVE + claim(within)).results[0].verdict == "valid"
    (result,) = check(RECURSIVE + claim(past)).results
    assert (result.verdict, words in result.message) == ("unknown", True)


def test_the_deepest_counterexample_is_explained(check):
    term = nested(1000, "L!s(", "L!z", ")")
    (result,) = check(f"rectype(1000) L = z | s(L); theorem t(l:L) ⇔ l ≠ {term};", True).results
    assert result.counterexample == {"l": term}
    assert result.explanation[0].endswith("false")


def test_printed_lines_are_cut(check):
    def printed(lines):
        loop = f"for var i:ℕ[2000] ≔ 0; i < {lines}; i ≔ i+1 do print 0;"
        return check(f"proc t(): () {{ {loop} }}").results[0].output

    assert printed(1000) == ["0"] * 1000
    *kept, remark = printed(1500)
    assert (kept, remark != "0") == (["0"] * 1000, True)


def test_errors_are_cut(check):
    found = check("".join(f"val c{number} = y;\n" for number in range(51))).diagnostics
    assert [diagnostic.severity for diagnostic in found].count("error") == 50


def test_the_size_of_a_file(tmp_path):
    path = tmp_path / "model.txt"
    path.write_text("val c = 1; //".ljust(4 * 2**20))
    assert workbench.load(path).diagnostics == []
    path.write_text("val c = 1; //".ljust(4 * 2**20 + 1))
    with pytest.raises(workbench.ModelError, match="limit of 4 MB"):
        workbench.load(path)
