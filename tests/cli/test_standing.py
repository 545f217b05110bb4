"""Results that are expected to be invalid, and conditions that are merely not proved."""

import json
from xml.etree import ElementTree

import pytest

from tests.support import cli
from workbench.evaluate.calculator import Evaluator
from workbench.goals.catalog import subjects
from workbench.goals.conditions import termination_gap
from workbench.language.checker import check_model
from workbench.runner.batch import Batch, analysed
from workbench.runner.outline import Version
from workbench.runner.report import report_of
from workbench.runner.results import Binding, Result, brief_message
from workbench.runner.session import Session
from workbench.runner.settings import Settings
from workbench.runner.worker.loaded import LoadedModel

EXPECT = "// riscal: expect invalid\n"
FALSE, TRUE = "theorem no(x:ℕ[3]) ⇔ x < 3;\n", "theorem yes(x:ℕ[3]) ⇔ x < 4;\n"
WRONG = "proc wrong(a:ℕ[3]): ℕ[3] ensures result > a; { return a; }\n"
COPY = """proc copy(n:ℕ[3]): ℕ[3] ensures result = n; {{
  var c:ℕ[3] ≔ 0; var d:ℕ[3] ≔ 0;
  while c < n do {} {{ c ≔ c+1; d ≔ c; }}
  return d;
}}
"""
CALLS = "proc f(x:ℕ[3]): ℕ[3] {} {{ return x; }}\nfun g(x:ℕ[3]): ℕ[3] ensures result = x; = f(x);"


def model_of(text):
    model = check_model(text, {}, Evaluator())
    assert not model.rejected
    return model


@pytest.mark.parametrize(
    ("text", "expected", "warning"),
    [
        (EXPECT + FALSE + TRUE, ["no"], None),
        (f"val N: ℕ;\n{FALSE}//riscal: N=2, expect  invalid\n/* a */ // b\n{TRUE}", ["yes"], None),
        (EXPECT + "fun f(x:ℕ[1]): ℕ[1] = 1/x;", ["f"], None),
        (f"{FALSE.strip()} {EXPECT}{TRUE}", [], "on a line of its own"),
        (f"{EXPECT}type T = ℕ[1];{FALSE}", [], "just before the definition"),
        (f"theorem t ⇔\n{EXPECT} ⊥;{FALSE}", [], "just before the definition"),
        (FALSE + EXPECT, [], "just before the definition"),
        (f"/*\n{EXPECT}*/{FALSE}", [], None),
        ("// riscal: expect false\n" + FALSE, [], "such as `N=8`, or `expect invalid`"),
        ("// riscal: expect invalidity\n" + FALSE, [], "`expect` is ignored: expected a setting"),
    ],
)
def test_an_expectation_is_for_the_next_definition_only(text, expected, warning):
    outline = LoadedModel(Version(text), 10, lambda: None).outline()
    assert [s.goal.name for s in outline.subjects if s.expects_invalid] == expected
    assert all(subject.checked_by_default for subject in outline.subjects)
    assert [warning in d.message for d in outline.diagnostics] == ([True] if warning else [])


def test_the_status_follows_the_comment_though_the_verdict_is_cached():
    settings = Settings(engine="eval", verify=True)
    statuses = {
        FALSE: 1,
        EXPECT + FALSE: 0,
        FALSE + " ": 1,
        EXPECT + TRUE: 1,
        TRUE: 0,
        EXPECT + WRONG: 0,
        EXPECT + WRONG + FALSE: 1,
        COPY.format(""): 1,
    }
    with Session(1) as session:
        for text, status in statuses.items():
            batch = Batch(session, analysed(session, text, settings), settings)
            list(batch)
            assert report_of("", batch).status == status, text


def test_junit_says_that_only_first_choices_were_taken(tmp_path):
    path, junit = tmp_path / "m.txt", tmp_path / "m.xml"
    path.write_text("theorem t ⇔ (choose x:ℕ[3]) = 0;", encoding="utf-8")
    cli("check", path, "--engine", "eval", "--choices", "first", "--junit", junit)
    (case,) = ElementTree.parse(junit).findall(".//testcase")
    assert (case.get("name"), list(case)) == ("t (first choices)", [])


def test_text_json_and_junit_tell_the_standings_apart(tmp_path):
    path, junit = tmp_path / "m.txt", tmp_path / "m.xml"
    path.write_text(EXPECT + FALSE + EXPECT + TRUE + WRONG + COPY.format(""), encoding="utf-8")
    words = "check", path, "--verify", "--engine", "eval"
    text = " ".join(cli(*words, "--junit", junit).stdout.split())
    for said in (
        "✓ no invalid",
        "as expected: the theorem is false x = 3",
        "✗ yes valid",
        "✗ wrong.result-correct.1 invalid",
        "is false for result = 0 a = 0 5 | proc",
        "◇ copy.result-correct.1 not proved",
        "no run of `copy` fails, but the loop `while c < n` has no invariant",
        "the loop `while c < n` has no `decreases`",
        "2 invalid, 2 valid, 1 invalid as expected, 1 valid against expectation, 1 not proved (◇)",
    ):
        assert said in text
    failed = [c.get("name") for c in ElementTree.parse(junit).findall(".//failure/..")]
    assert failed == ["yes", "wrong", "wrong.result-correct.1", "copy.result-correct.1"]
    results = json.loads(cli(*words, "--json").stdout)["models"][0]["results"]
    expected = [(r["name"], r["verdict"]) for r in results if r["expected_invalid"]]
    assert expected == [("no", "invalid"), ("yes", "valid")]
    unproved = [(r["name"], r["verdict"]) for r in results if r["not_proved"]]
    assert unproved == [("copy.result-correct.1", "invalid")]


@pytest.mark.parametrize(
    ("text", "gap"),
    [
        (COPY.format(""), "the loop `while c < n` has no invariant"),
        (COPY.format("invariant c ≤ n;"), "no invariant of the loop `while c < n` mentions `d`"),
        (COPY.format("invariant d = c;"), "the invariant of the loop `while c < n` is too weak"),
        (CALLS.format(""), "`f` has no `ensures`"),
        (CALLS.format("ensures result ≥ x;"), "the `ensures` of `f` is too weak"),
        (
            "proc s(): ℕ[3] ensures result = 2; { var t:ℕ[3] ≔ 0;"
            " for var i:ℕ[3] ≔ 0; i < 3; i ≔ i+1 do t ≔ i; return t; }",
            "the loop `for var i:ℕ[3] ≔ 0; i < 3; i ≔ …` has no invariant",
        ),
    ],
)
def test_a_condition_names_what_the_annotations_lack(text, gap):
    goals = subjects(model_of(text))[-1].verification
    assert [goal.gap for goal in goals if "result-correct" in goal.name] == [gap]


@pytest.mark.parametrize(
    ("text", "gap"),
    [
        (COPY.format("decreases n-c;"), ""),
        ("proc p(): () { for x:ℕ[1] do ; }", ""),
        ("fun f(n:ℕ[3]): ℕ[3] decreases n; = if n = 0 then 0 else f(n-1);", ""),
        (COPY.format(""), "the loop `while c < n` has no `decreases`"),
    ],
)
def test_a_missing_measure_is_named(text, gap):
    model = model_of(text)
    assert termination_gap(subjects(model)[-1].operation, model.source) == gap


@pytest.mark.parametrize(
    ("subject", "arguments", "is_repeated"),
    [
        ("f", "a = 10, s = {1,2}", True),
        ("f(Bool)", "a = 10, s = {1,…", True),
        ("f", "a = 1, s = {1,2}", False),
        ("g", "a = 10, s = {1,2}", False),
    ],
)
def test_a_postcondition_keeps_only_arguments_that_are_not_the_input(
    subject, arguments, is_repeated
):
    head = "the postcondition of `f` is false for result = 0"
    inputs = Binding("a", "10", "10"), Binding("s", "{1,2}", "{1,2}")
    result = Result("invalid", "eval", f"{head}, {arguments}", counterexample=inputs)
    assert brief_message(result, subject) == (head if is_repeated else result.message)
