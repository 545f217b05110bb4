"""Standard input as the model, and standard output and error that fail."""

import json
import os
import shlex
import subprocess

import pytest

from tests.support import cli, command
from workbench.cli import engines
from workbench.cli.main import main

MODEL = "// riscal: N=3\nval N: ℕ;\ntheorem t(x:ℕ[N]) ⇔ x < 5;\n"
COMPARE = "compare m.txt --engine eval --jobs 1"
LOST = "riscal-tui: standard output can't be written: "


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "m.txt").write_text(MODEL, encoding="utf-8")
    monkeypatch.chdir(tmp_path)


def shell(line, before=""):
    line = f"{before} exec {shlex.join(command())} {line}"
    return subprocess.run(["bash", "-c", line], capture_output=True, encoding="utf-8")


@pytest.mark.parametrize(
    "line",
    [
        *("check m.txt", "check m.txt --json", "check m.txt --watch", "smt m.txt t", "run m.txt 1"),
        *(COMPARE, f"{COMPARE} --json", f"{COMPARE} --csv"),
        *("engines", "completion bash", "--help", "check --help", "--version"),
    ],
)
def test_a_full_disk_is_no_verdict(line):
    done = shell(f"{line} >/dev/full")
    assert (done.returncode, done.stderr) == (2, f"{LOST}No space left on device\n")


@pytest.mark.parametrize("line", ["check m.txt", "check m.txt <&-", "--help"])
def test_a_closed_output_is_no_verdict(line):
    done = shell(f"{line} >&-")
    assert (done.returncode, done.stderr) == (2, f"{LOST}Bad file descriptor\n")


@pytest.mark.parametrize("redirection", ["2>/dev/full", "2>&-"])
def test_lost_diagnostics_change_neither_the_results_nor_the_status(tmp_path, redirection):
    (tmp_path / "warned.txt").write_text("val c = 2^1^1;", encoding="utf-8")
    assert "warning" in shell("run warned.txt c").stderr
    done = shell(f"run warned.txt c {redirection}")
    assert (done.returncode, done.stdout) == (0, "2\n")


def test_a_non_blocking_pipe_gets_all_of_a_long_output():
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    with subprocess.Popen(command("run", "m.txt", "choose x:ℕ[30000]"), stdout=writing) as program:
        os.close(writing)
        with open(reading) as output:
            assert output.read().split() == [str(number) for number in range(30001)]
    assert program.returncode == 0


def test_a_bug_is_no_verdict(monkeypatch, capsys):
    monkeypatch.setattr(engines, "solver_entrants", lambda: 1 / 0)
    assert main(["engines"]) == 70
    assert "please report it" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("check - -", "1 valid\n- · N=3"),
        ("smt - t", "(check-sat)"),
        ("run - N+1", "4\n"),
        ("compare - --engine eval --csv", "-,t,theorem,3,N=3"),
    ],
)
def test_the_model_on_standard_input(line, words):
    done = cli(*line.split(), input=MODEL.replace("\n", "\r\n"))
    assert (done.returncode, words in done.stdout) == (0, True)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("check - --watch <m.txt", "`--watch` needs a file"),
        ("check --watch <(cat m.txt)", "is a pipe or a device"),
        ("check - <&-", "can't be read"),
        ("check - </dev/zero", "larger than the limit"),
        ("check - --junit m.txt <m.txt", "is the model"),
        ("- <m.txt", "`riscal-tui check -` reads standard input"),
    ],
)
def test_what_a_stream_can_not_do(line, words):
    done = shell(line)
    assert (done.returncode, words in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("broken", "is_meant"),
    [("val x = ;", False), ("val n: ℕ[3] = ;", False), ("val x = (;\nval n: ℕ;", True)],
)
def test_a_rejected_model_hides_no_mistyped_parameter(tmp_path, broken, is_meant):
    (tmp_path / "broken.txt").write_text(broken, encoding="utf-8")
    done = cli("check", "m.txt", "broken.txt", "-p", "n=9", "--json")
    good, bad = json.loads(done.stdout)["models"]
    messages = [diagnostic["message"] for diagnostic in good["diagnostics"]]
    assert messages == ([] if is_meant else ["the model has no parameter `n`; did you mean `N`?"])
    assert bool(good["results"]) == is_meant
    assert "expected an expression" in bad["diagnostics"][0]["message"]


def test_a_model_is_checked_in_little_address_space():
    done = shell("check m.txt", before="ulimit -v 400000;")
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(("limit", "words"), [("-v 40000", "ulimit -v"), ("-n 8", "ulimit -n")])
def test_a_shortage_is_named_in_plain_words(limit, words):
    done = shell("check m.txt", before=f"ulimit {limit};")
    assert (done.returncode, words in done.stderr, "Error" in done.stderr) == (2, True, False)
