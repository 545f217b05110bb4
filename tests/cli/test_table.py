"""`table` and `--counterexamples`, as a user meets them."""

import csv
import json

import pytest

import workbench
from tests.support import cli

MODEL = """
val c = choose x:ℕ[2] with x > 0;
type Even = ℕ[6] with value % 2 = 0;
fun plus(x:ℕ[1]): ℕ[3] = x + c;
fun ratio(x:Even, y:ℤ[-1,1]): ℤ[-6,6] requires x > 2; = x / y;
fun root(x:ℕ[4]): ℕ[4] ensures result⋅result ≤ x; = 0;
fun total(x:ℕ[2999], y:ℕ[2999]): ℕ[6000] requires x ≠ y; = x + y;
theorem rare(x:ℕ[999], y:ℕ[999]) ⇔ x⋅y ≠ 500000;
theorem often(x:ℕ[10^9]) ⇔ x = 0;
theorem fine(x:ℕ[3]) ⇔ x ≤ 3;
"""


def table(*words):
    return cli("table", "-", *words, input=MODEL)


def results(*words):
    rows = json.loads(table(*words, "--json").stdout)["rows"]
    return [(*row["input"].values(), *row["results"]) for row in rows]


def test_text_marks_errors_and_counts_only_values_of_the_subtype():
    done = table("ratio", "--where", "x = 4")
    assert done.returncode == 1
    assert done.stdout.splitlines() == [
        "ratio",
        "  x  y   result",
        "  4  -1  -4",
        "✗ 4  0   error: division by zero",
        "  4  1   4",
        "6 admitted, 6 left out, 3 matching",
    ]


def test_csv_has_a_line_for_each_result_and_keeps_numbers():
    lines = list(csv.reader(table("ratio", "--csv", "--limit", 1).stdout.splitlines()))
    assert lines == [["x", "y", "result", "error"], ["4", "-1", "-4", ""]]


def test_a_specification_s_results_chosen_constants_and_first_choices():
    allowed = results("root", "--results", "specification", "--where", "result = 2")
    assert allowed == [("4", "0", "1", "2")]
    assert results("plus", "--where", "x = 1") == [("1", "1", "2"), ("2", "1", "3")]
    assert results("plus", "--choices", "first") == [("0", "1"), ("1", "2")]


def test_a_few_rows_are_found_among_millions():
    document = json.loads(table("total", "--where", "result = 5997", "--json").stdout)
    assert [row["input"]["x"] for row in document["rows"]] == ["2998", "2999"]
    counts = [document[key] for key in ("schema", "admitted", "left_out", "matching", "complete")]
    assert counts == [1, 8_997_000, 3_000, 2, True]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--where", "x > z"], "filter:1:5: error:"),
        (["--where", "x + 1"], "a filter is a formula"),
        (["--where", "x = c"], "`c` is chosen"),
        (["--results", "specification"], "`ratio` has no `ensures`"),
    ],
)
def test_a_wrong_call_is_refused(words, message):
    done = table("ratio", *words)
    assert (done.returncode, done.stdout) == (2, "") and message in done.stderr


def listed(name, **options):
    (result,) = workbench.check(workbench.load(text=MODEL), only=name, jobs=1, **options).results
    values = [int(one["x"]) for one in result.counterexamples]
    return values, result.counterexamples_complete, result.counterexamples_note


def test_counterexamples_come_in_order_and_say_whether_they_are_all():
    assert listed("rare", counterexamples="all") == ([625, 800], True, None)
    assert listed("rare", counterexamples=2) == ([625, 800], True, None)
    assert listed("often", counterexamples=3, engine="eval") == ([1, 2, 3], False, None)
    assert listed("fine", counterexamples="all") == ([], True, None)


def test_a_list_that_is_cut_short_says_why():
    values, *rest = listed("often", counterexamples="all", engine="eval", timeout=1)
    assert values == list(range(1, len(values) + 1))
    assert rest == [False, "time was up after 1 s"]
    values, is_complete, note = listed("often", counterexamples=3, engine="z3")
    assert (len(values), is_complete) == (1, False) and note.startswith("z3 can't list them")
