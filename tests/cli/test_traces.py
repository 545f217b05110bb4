"""What the commands other than a plain `check` make of a system."""

from xml.etree import ElementTree

import pytest

import workbench
from tests.support import cli

MODEL = """val N: ℕ;
axiom enough ⇔ N ≥ 2;
shared system S {
  var x:ℕ[N] = 0;
  var y:Bool = ⊥;
  invariant x < 3;
  ltl ∀k:ℕ[1]. ◇⟦ x > k ⟧;
  action rest() { ; }
  action up(d:ℕ[1]) with x+d ≤ N; { x ≔ x+d; }
}
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "m.txt").write_text(MODEL, encoding="utf-8")
    return lambda command, *more: cli(command, "m.txt", *more, cwd=tmp_path)


def test_a_handout_and_junit_have_the_traces(run, tmp_path):
    run("check", "-p", "N=3", "--engine", "eval", "--export-why", "w.txt", "--junit", "j.xml")
    handout = " ".join((tmp_path / "w.txt").read_text(encoding="utf-8").split())
    assert "3 up(1) x = 3 After step 3 x = 3 y = false Evaluation" in handout
    assert "● x < 3 → false" in handout
    assert "repeats for ever After step 1 x = 0 y = false k = 0" in handout
    system, ltl = (one.text for one in ElementTree.parse(tmp_path / "j.xml").iter("failure"))
    assert system.endswith("step 2, up(1): x = 2\nstep 3, up(1): x = 3")
    assert ltl.endswith("no change\nfrom step 1 on, this repeats for ever")


def test_a_sweep_skips_what_an_axiom_excludes(run):
    done = run("compare", "--only", "S", "--sweep", "N=0..3", "--engine", "eval")
    said = " ".join(done.stdout.split())
    assert "N=0..1 skipped, since an axiom is false there" in said
    assert "fails at N=3 (x = 3, y = false), and at no smaller value that the axioms allow" in said
    assert (done.returncode, "rejected" in said) == (1, False)


def test_a_system_has_no_table(run):
    done = run("table", "S")
    assert (done.returncode, "`S` is a system" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("name", "meaning"),
    [
        ("S", "`sat` means only that induction doesn't show it"),
        ("S.up.reachable", "`unsat` means that `up` is enabled in no reachable state"),
        ("S.ltl.1", "`unsat` proves nothing"),
    ],
)
def test_a_script_says_what_its_answers_mean(name, meaning):
    script = workbench.translate(workbench.load(text=MODEL), name)
    assert meaning in " ".join(script.partition("(set-info")[0].replace(";", "").split())
