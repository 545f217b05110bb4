import csv
import io
import json
import signal
import subprocess
import sys
from dataclasses import replace

import pytest

from tests.runner.compare.samples import ENDLESS, MODEL
from tests.support import ROOT
from workbench.cli.main import main
from workbench.runner.compare import comparison

BOTH = ["--method", "eval-py", "--method", "z3-S"]


@pytest.fixture
def model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.txt").write_text(MODEL, encoding="utf-8")
    return tmp_path / "m.txt"


@pytest.fixture
def compare(model, capsys):
    def call(*words):
        try:
            status = main(["compare", "--jobs", "1", *words])
        except SystemExit as exit:
            status = exit.code
        return status, *capsys.readouterr()

    return call


def test_a_sweep_gives_a_table_a_plot_and_both_answers(compare, model):
    status, out, _ = compare("m.txt", *BOTH, "--sweep", "N=0..4", "--ascii", "--plot", "t.png")
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert status == 1
    assert lines[:2] == ["m.txt, timeout 60 s", "eval-py z3-S"]
    assert lines[8].startswith("N=4 small invalid")
    assert lines[8].count("*") == 1
    assert any(line.startswith("N=0 is rejected") for line in lines)
    assert lines.count("A eval-py B z3-S (time against N)") == 2
    assert "small: fails at N=4 (x = 3), the least found; rejected at N=0; valid at N=1..3" in lines
    assert any(line.startswith("z3-S N=4 in") for line in lines)
    assert model.with_name("t.png").read_bytes().startswith(b"\x89PNG")


def test_csv_has_a_row_for_each_engine_and_option(compare):
    options = "--engine z3 --engine eval --quantifiers keep --quantifiers expand"
    more = "--vary inline-definitions --no-eliminate-choices --only square --repeat 3 -p N=5"
    status, out, error = compare("--csv", "m.txt", *options.split(), *more.split())
    rows = {row["method"]: row for row in csv.DictReader(io.StringIO(out))}
    assert (status, error) == (0, "")
    assert list(rows) == ["z3-Q-e", "z3-Q-e+i", "z3-E-e", "z3-E-e+i", "eval"]
    row = rows["z3-E-e+i"]
    expected = {"goal": "square", "parameters": "N=5", "verdict": "valid", "runs": "3"}
    expected |= {"quantifiers": "expand", "inline_definitions": "true", "line": "5"}
    assert expected.items() <= row.items()
    assert float(row["min_ms"]) <= float(row["total_ms"]) <= float(row["max_ms"])
    assert 0 < float(row["solve_ms"]) <= float(row["decide_ms"])
    assert float(row["translate_ms"]) > 0
    assert int(row["script_bytes"]) > 0
    assert row["solver_version"][0].isdigit()
    assert rows["eval"]["script_bytes"] == rows["eval"]["quantifiers"] == ""


def test_choices_as_quantifiers_can_be_varied(compare):
    options = "--engine z3 --vary quantify-choices --only square"
    rows = csv.DictReader(io.StringIO(compare("--csv", "m.txt", *options.split())[1]))
    found = {row["method"]: row["quantify_choices"] for row in rows}
    assert found == {"z3-S": "false", "z3-S+q": "true"}


def test_a_timeout_is_a_cell_and_a_path_is_no_formula(compare, model):
    model.with_name("=1+1.txt").write_text(ENDLESS + MODEL, encoding="utf-8")
    words = "--method eval-py --timeout 0.5 -p N=2 --csv out.csv --json"
    status, out, _ = compare("=1+1.txt", *words.split())
    document = json.loads(out)
    assert (status, document["complete"]) == (3, True)
    assert [row["verdict"] for row in document["measurements"]] == ["timeout", "valid", "valid"]
    assert document["measurements"][0]["translate_ms"] is None
    assert model.with_name("out.csv").read_text().splitlines()[1].startswith("'=1+1.txt,endless,")


def test_a_disagreement_is_an_error(compare, monkeypatch):
    def flipped_for_z3(runs):
        return replace(runs[0], verdict="invalid") if runs[0].engine == "z3" else runs[0]

    monkeypatch.setattr(comparison, "median_of", flipped_for_z3)
    status, out, error = compare("m.txt", *BOTH, "--only", "square")
    assert status == 4
    assert "square disputed valid invalid" in " ".join(out.split())
    assert "engines disagree on square: valid by eval-py, but invalid by z3-S" in error


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_keeps_its_results(model, number):
    model.write_text(MODEL + ENDLESS, encoding="utf-8")
    start = f"import signal, sys; sys.path.append({str(ROOT)!r}); "
    start += "signal.signal(signal.SIGINT, signal.default_int_handler); "
    start += "from workbench.cli.main import main; sys.exit(main())"
    words = "compare m.txt --method eval-py --jobs 1 --json --csv out.csv"
    command = [sys.executable, "-c", start, *words.split()]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        out = process.stdout.readline() + process.stdout.readline()  # ends as the second row begins
        assert len(model.with_name("out.csv").read_text().splitlines()) >= 2
        process.send_signal(number)
        document = json.loads(out + process.stdout.read())
    assert (process.returncode, document["complete"]) == (128 + number, False)
    assert [row["goal"] for row in document["measurements"]] == ["small", "square"]
    assert len(model.with_name("out.csv").read_text().splitlines()) == 3


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "name a model"),
        ("gone.txt", "no such file"),
        ("m.txt --sweep N=8..2", "empty range"),
        ("m.txt --sweep N=0..999999999999", "more than 10,000 values"),
        ("m.txt --sweep N", "not of the form N=2..8"),
        ("m.txt --sweep M=1..2", "no parameter `M`"),
        ("m.txt --sweep N=1..2 -p N=3", "`N` is swept"),
        ("m.txt --sweep N=0", "m.txt was rejected"),
        ("m.txt --only smal", "did you mean `small`"),
        ("m.txt --method z3-X", "names no method"),
        ("m.txt --preset paper --inline-definitions", "need an `--engine`"),
        ("m.txt --csv --json", "can't both be printed"),
        ("m.txt --csv ./m.txt", "is the model"),
        ("m.txt --csv no/out.csv", "there is no folder no"),
        ("m.txt --csv .", "it is a folder"),
        ("m.txt --plot out.pdf", ".svg or .png"),
    ],
)
def test_a_wrong_call_is_refused_and_overwrites_nothing(compare, model, words, cause):
    kept = model.with_name("kept.csv")
    kept.write_text("earlier results")
    status, out, error = compare(*(["--csv", "kept.csv"] if words else []), *words.split())
    assert (status, out) == (2, "")
    assert cause in error
    assert (model.read_text(encoding="utf-8"), kept.read_text()) == (MODEL, "earlier results")
