import json
import os
import signal
import subprocess
from xml.etree import ElementTree

import pytest
import z3

from tests.support import cli, command

MODEL = """// riscal: N=3
val N: ℕ;
type D = ℕ[N];
fun half(x:D): D = x/2;
fun o(x:D): D ensures result = x; = x;
fun o(p:Bool): D ensures result < 1; = if p then 1 else 0;
theorem holds(x:D) ⇔ half(x) ≤ x;
theorem fails(m:D, s:Set[D]) ⇔ ∀a:Array[2,D]. m ∈ s ⇒ a[1] ≤ m;
proc endless(): () { var i:ℕ[2^60] ≔ 0; while ⊤ do i ≔ (5⋅i+1)%2^60; }
theorem vacuous(x:D) requires x > N; ⇔ ⊥;
"""


@pytest.fixture
def model(tmp_path):
    path = tmp_path / "é model.txt"
    path.write_text(MODEL, encoding="utf-8")
    return path


def report(*words, **how):
    done = cli("check", "--json", *words, **how)
    assert done.stderr == ""
    document = json.loads(done.stdout)
    assert document["schema"] == 1
    return done.returncode, document["models"][0]


def test_the_json_report_under_an_ascii_locale(model):
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    status, found = report(model, "--only", "fails", "--engine", "eval", env=ascii_only)
    (result,) = found.pop("results")
    assert (status, found) == (1, {"path": str(model), "parameters": {"N": 3}, "diagnostics": []})
    assert result.pop("translate_ms") + result.pop("decide_ms") > 0
    assert result == {
        "name": "fails",
        "kind": "theorem",
        "parent": None,
        "line": 8,
        "label": "the theorem holds",
        "verdict": "invalid",
        "engine": "eval",
        "message": "the theorem is false",
        "counterexample": {"m": "0", "s": "{0}", "a": "Array[2,D](0) with [1] = 1"},
        "counterexamples": None,
        "counterexamples_complete": None,
        "counterexamples_note": None,
        "confirmed_by": "interpreter",
        "smaller": None,
        "choices": "all",
        "expected_invalid": False,
        "not_proved": None,
        "states": None,
        "trace": None,
        "loop": None,
        "output": [],
        "explanation": [],
    }
    again = cli("run", model, f"({result['counterexample']['a']})[1] ∈ {{1}}", env=ascii_only)
    assert (again.returncode, again.stdout) == (0, "true\n")


@pytest.mark.parametrize(
    ("words", "status", "names"),
    [
        (["--only", "holds", "--only", "half"], 0, ["half", "holds"]),
        (["--only", "o"], 1, ["o(D)", "o(Bool)"]),
        (["--only", "o(D)"], 0, ["o(D)"]),
        (["--only", "endless", "--timeout", "0.2"], 3, ["endless"]),
        (["--only", "o(Bool).result-correct.1"], 1, ["o(Bool).result-correct.1"]),
        (["--only", "o(D).result-unique"], 0, ["o(D).result-unique"]),
    ],
)
def test_selection_and_exit_status(model, words, status, names):
    found_status, found = report(model, *words)
    assert (found_status, [result["name"] for result in found["results"]]) == (status, names)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--only", "hold"], "no theorem, operation or condition `hold`; did you mean `holds`?"),
        (["-p", "n=3"], "no parameter `n`; did you mean `N`?"),
        (["-p", "Size=3"], "no parameter `Size`; it has N"),
    ],
)
def test_a_wrong_call_is_a_diagnostic(model, words, message):
    status, found = report(model, *words)
    assert (status, found["results"]) == (2, [])
    assert found["diagnostics"][0]["message"].endswith(message)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["check", "{}", "-p", "N=-1"], "natural number"),
        (["check", "{}", "--timeout", "nan"], "positive number"),
        (["check", "missing.txt"], "there is no such file"),
        (["check", "."], "a folder"),
        (["chekc", "{}"], "did you mean `check`?"),
        (["check", "{}", "--\x1b[2J.txt"], "unrecognized arguments: --\ufffd[2J.txt"),
        (["{}"], "needs a terminal"),
        (["smt", "{}", "o"], "name one of o(D), o(Bool)"),
        (["run", "{}", "hlaf(1)"], "did you mean `half`?"),
        (["run", "{}", "1 2"], "expected an operator or the end"),
        (["check", "{}", "--junit", "{}"], "is the model"),
        (["check", "{}", "--only", "holds", "--junit", "/dev/full"], "can't be written"),
    ],
)
def test_refusals_name_their_cause(model, words, message):
    done = cli(*(word.format(model) for word in words))
    assert (done.returncode, message in done.stderr, "Traceback" in done.stderr) == (2, True, False)


@pytest.mark.parametrize("words", [("check", "--junit"), ("compare", "--csv")])
def test_results_never_replace_the_first_of_several_models(model, words):
    first = model.with_name("first.txt")
    first.write_text(homework := f"Name: Ada\n{MODEL}", encoding="utf-8")
    done = cli(*words, first, model, "--only", "holds")
    assert (done.returncode, "first.txt holds a model" in done.stderr) == (2, True)
    assert first.read_text(encoding="utf-8") == homework


def test_earlier_results_are_replaced_even_if_named_like_a_model(model):
    results = model.with_name("results.txt")
    for name, status in (("fails", 1), ("holds", 0)):
        assert cli("check", model, "--only", name, "--junit", results).returncode == status
    assert ElementTree.parse(results).find(".//testcase").get("name") == "holds"


def test_text_output_explains_and_warns(model):
    done = cli("check", model, "--only", "fails", "--only", "vacuous", "--explain")
    assert "m = 0, s = {0}, a = [0,1]" in done.stdout
    assert "a[1] ≤ m  →  false" in done.stdout
    assert done.stdout.endswith("1 invalid, 1 valid\n")
    assert ":10:" in done.stderr
    assert "warning" in done.stderr


def test_escape_sequences_do_not_reach_the_terminal(tmp_path):
    path = tmp_path / "\x1b[1m.txt"
    path.write_text('proc p(): () { print "\x1b]0;x\x07"; /* \x1b[2J */ assert false; }')
    done = cli("check", path, "--explain")
    assert (done.returncode, "]0;x" in done.stdout) == (1, True)
    assert not {"\x1b", "\x07"} & set(done.stdout + done.stderr)


def test_run_prints_each_value_or_the_error(model):
    assert cli("run", model, "choose x:D with x > 1", "-p", "N=4").stdout == "2\n3\n4\n"
    failed = cli("run", model, "o(⊤)")
    assert failed.returncode == 1
    assert ":6:26: error: the postcondition of `o` is false" in failed.stderr


@pytest.mark.parametrize(("name", "answer"), [("holds", z3.unsat), ("fails", z3.sat)])
def test_smt_prints_a_script_that_a_solver_takes(model, name, answer):
    solver = z3.Solver()
    solver.from_string(cli("smt", model, name).stdout)
    assert solver.check() == answer


def test_junit(model, tmp_path):
    broken, junit = tmp_path / "broken.txt", tmp_path / "report.xml"
    broken.write_text("val x = \x01;")
    assert cli("check", model, broken, "--timeout", "0.5", "--junit", junit).returncode == 2
    suites = ElementTree.parse(junit).getroot()
    counts = [[suite.get(key) for key in ("tests", "failures", "errors")] for suite in suites]
    assert counts == [["6", "2", "1"], ["1", "0", "1"]]
    assert "s = {0}" in suites.find(".//testcase[@name='fails']/failure").text


def test_watch_checks_again_on_a_save(model):
    words = command("check", model, "--watch", "--only", "holds")
    with subprocess.Popen(words, stdout=subprocess.PIPE, encoding="utf-8") as program:
        summaries = (line for line in program.stdout if line.startswith("1 "))
        assert next(summaries) == "1 valid\n"
        model.write_text(MODEL.replace("half(x) ≤ x", "half(x) < x"), encoding="utf-8")
        assert next(summaries) == "1 invalid\n"
        program.send_signal(signal.SIGINT)
    assert program.returncode == 130


def test_a_closed_pipe_is_quiet(model):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(command("run", model, "1"), stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


def test_engines_version_and_help():
    engines = json.loads(cli("engines", "--json").stdout)["engines"]
    assert [engine["name"] for engine in engines if engine["installed"]][:3] == [
        "auto",
        "eval",
        "z3",
    ]
    assert cli("--version").stdout == f"riscal-tui {engines[0]['version']}\n"
    assert "riscal-tui run gcd.txt 'gcd(12,8)'" in cli("--help").stdout


def test_methods_that_cannot_give_both_verdicts_are_listed_apart_from_the_engines():
    listed = json.loads(cli("engines", "--json").stdout)
    engines = [engine["name"] for engine in listed["engines"]]
    assert engines == ["auto", "eval", "z3", "cvc5", "yices", "bitwuzla", "boolector"]
    verdicts = {method["name"]: method["verdict"] for method in listed["methods"]}
    assert verdicts == {
        "random": "invalid",
        "pruned": "valid",
        "conditions": "valid",
        "smaller": None,
    }


def test_bash_completion():
    ask = "COMP_WORDS=(riscal-tui check --engine b); COMP_CWORD=3;"
    ask += "_shtab_riscal_tui; echo ${COMPREPLY[@]}"
    script = cli("completion", "bash").stdout + ask
    done = subprocess.run(["bash", "-c", script], capture_output=True, text=True)
    assert done.stdout.split() == ["bitwuzla", "boolector"]
