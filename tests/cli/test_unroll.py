"""`--unroll`, wherever a solver's options can be given."""

import csv
import json

import pytest

from tests.support import cli
from workbench.api_arguments import checked_options
from workbench.runner.compare.methods import labelled
from workbench.runner.settings import Settings
from workbench.tui.state.columns import is_column, methods_of

MODEL = """proc count(n:ℕ[20]): ℕ[20] ensures result = n;
{ var i:ℕ[20] ≔ 0; while i < n do i ≔ i+1; return i; }
proc early(n:ℕ[10^15]): ℕ[10^15] ensures result ≠ 2;
{ var i:ℕ[10^15] ≔ 0; while i < n do i ≔ i+1; return i; }
"""


@pytest.fixture
def model(tmp_path):
    (tmp_path / "m.txt").write_text(MODEL, encoding="utf-8")
    return tmp_path / "m.txt"


def test_too_few_rounds_refute_but_do_not_prove(model):
    done = cli("check", model, "--engine", "z3", "--unroll", "3", "--json")
    count, early = json.loads(done.stdout)["models"][0]["results"]
    assert (count["verdict"], count["counterexample"]) == ("unknown", None)
    assert "3 rounds" in count["message"]
    assert (early["verdict"], early["counterexample"]) == ("invalid", {"n": "2"})


def test_compare_has_a_label_and_a_column_for_the_rounds(model, tmp_path):
    methods = ("--method", "z3-S+u3", "--method", "z3-S")
    cli("compare", model, "--only", "count", *methods, "--csv", tmp_path / "m.csv")
    rows = csv.DictReader((tmp_path / "m.csv").read_text(encoding="utf-8").splitlines())
    found = {row["method"]: (row["unroll"], row["verdict"]) for row in rows}
    assert found == {"z3-S+u3": ("3", "unknown"), "z3-S": ("", "valid")}


def test_a_label_with_rounds_names_a_timing_column():
    assert methods_of(["z3-Q+i+u12"], Settings()) == [labelled("z3-Q+i+u12")]
    assert not any(map(is_column, ["z3-S+u0", "z3+u2", "eval-py+u2"]))


def test_the_api_takes_a_positive_number_or_none():
    assert [checked_options({"unroll": k})["unroll"] for k in (3, None)] == [3, None]
    with pytest.raises(ValueError, match="unroll must be positive"):
        checked_options({"unroll": 0})
