"""What release 0.1.0 stored still opens, and what it printed is still printed.

The files in `released/` were written by that release, or taken from its manual and its themes.
Never regenerate them.
"""

import json
import shutil
from pathlib import Path

from tests.support import ROOT, cli
from workbench.tui.config import load_config
from workbench.tui.storage.recovery import drafts, fingerprint
from workbench.tui.themes import load_look

RELEASED = ROOT / "tests" / "released"


def test_a_config_and_its_themes(tmp_path, monkeypatch):
    shutil.copytree(RELEASED / "config", tmp_path / "riscal-tui")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    config = load_config()
    assert (config.theme, config.columns) == ("mine", ["eval", "z3", "cvc5-Q", "z3-S-e+i"])
    assert (config.defaults["timeout"], config.keys["save"]) == (20, "ctrl+s f10")
    partial, whole = (load_look(name, config.problems) for name in ("mine", "copy"))
    assert (partial.dark, partial.styles["keyword"]) == (False, "bold #875f00")
    assert (whole.dark, whole.styles["keyword"]) == (False, "#7a3ec8")
    assert config.problems == []


def test_a_recovery_copy(tmp_path, monkeypatch):
    shutil.copytree(RELEASED / "recovery", tmp_path / "riscal-tui" / "recovery")
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    (draft,) = drafts(Path("/models/é.txt"))
    assert draft.text == "theorem t ⇔ ⊤; // unsaved\n"
    assert draft.base == fingerprint("theorem t ⇔ ⊤;\n")


def assert_extends(new, old, name="the document"):
    """Fields may be added, and times, sizes, versions and wording may differ. All else stays."""
    assert type(new) is type(old), name
    if isinstance(old, dict):
        for key, value in old.items():
            assert_extends(new[key], value, key)
    elif isinstance(old, list):
        for new_item, old_item in zip(new, old, strict=True):
            assert_extends(new_item, old_item, name)
    elif not name.endswith(("_ms", "_bytes", "_version", "message", "label", "text")):
        assert new == old, name


def released(name):
    return (RELEASED / name).read_text(encoding="utf-8")


def test_the_report_of_check():
    done = cli("check", "model.txt", "--json", "--engine", "eval", "--verify", cwd=RELEASED)
    assert_extends(json.loads(done.stdout), json.loads(released("report.json")))


def test_the_reports_of_compare(tmp_path):
    words = "compare model.txt --only fails --engine eval --sweep N=2 --jobs 1 --json --csv"
    done = cli(*words.split(), tmp_path / "times.csv", cwd=RELEASED)
    assert_extends(json.loads(done.stdout), json.loads(released("compare.json")))
    columns = released("compare.csv").splitlines()[0]
    assert (tmp_path / "times.csv").read_text(encoding="utf-8").startswith(columns)
