"""`check --export-why`."""

from xml.etree import ElementTree

import pytest
from PIL import Image

from tests.support import cli
from workbench.runner.handout.pages import PageRow
from workbench.runner.handout.pictures import as_png, as_svg
from workbench.runner.results import Refused

MODEL = """val N: ℕ;
theorem fine ⇔ ∃x:ℕ[N]. x = N;
theorem some(a:Array[2,ℕ[N]]) // <b> & \x1b[2J $x$
  ⇔ ∃i:ℕ[1]. i > 0 ∧ a[i] > 0;
"""


@pytest.fixture
def export(tmp_path):
    (tmp_path / "m.txt").write_text(MODEL, encoding="utf-8")

    def run(name, *more):
        words = "check", "m.txt", "-p", "N=2", "--engine", "eval", "--export-why", name, *more
        return cli(*words, cwd=tmp_path)

    return run


def test_the_text_has_the_goal_the_parameters_the_counterexample_and_the_tree(export, tmp_path):
    assert export("why.txt").returncode == 1
    assert (tmp_path / "why.txt").read_text(encoding="utf-8").splitlines() == [
        "some is invalid: the theorem is false",
        "m.txt, line 3 · N=2",
        "",
        "Goal",
        "  theorem some(a:Array[2,ℕ[N]]) // <b> & \ufffd[2J $x$",
        "    ⇔ ∃i:ℕ[1]. i > 0 ∧ a[i] > 0;",
        "",
        "Counterexample",
        "  a = [0,0]",
        "",
        "Evaluation  ● marks what decides",
        "  ● ∃i:ℕ[1]. i > 0 ∧ a[i] > 0  →  false",
        "  ├─ i = 0  →  false  (fails: i > 0)",
        "  │  └─ ● i > 0 ∧ a[i] > 0  →  false",
        "  │     └─ ● i > 0  →  false",
        "  │        └─ i  →  0",
        "  └─ i = 1  →  false  (fails: a[i] > 0)",
        "     └─ ● i > 0 ∧ a[i] > 0  →  false",
        "        ├─ i > 0  →  true",
        "        │  └─ i  →  1",
        "        └─ ● a[i] > 0  →  false",
        "           └─ a[i]  →  0",
        "              ├─ a  →  [0,0]",
        "              └─ i  →  1",
    ]


def test_a_file_is_replaced_only_on_request_and_the_model_never(export, tmp_path):
    picture = tmp_path / "why.png"
    picture.write_text("mine")
    refused = export("why.png")
    assert (refused.returncode, picture.read_text()) == (2, "mine")
    assert "exists already" in refused.stderr
    assert "is the model" in export("m.txt", "--overwrite").stderr
    assert "no known format" in export("why.pdf").stderr
    assert export("why.png", "--overwrite", "--only", "fine").returncode == 0
    with Image.open(picture) as image:
        assert image.getpixel((0, 0)) == (255, 255, 255)
        assert image.convert("L").getextrema()[0] < 64


def test_models_of_one_name_are_told_apart_by_their_folders(tmp_path):
    paths = ["ada/m.txt", "bob/m.txt"]
    for path in paths:
        (tmp_path / path).parent.mkdir()
        (tmp_path / path).write_text("theorem t <=> false;")
    cli("check", *paths, "--export-why", "all.txt", cwd=tmp_path)
    cli("check", paths[0], "--export-why", "one.txt", cwd=tmp_path)
    for name, shown in (("all.txt", paths), ("one.txt", ["m.txt"])):
        lines = (tmp_path / name).read_text(encoding="utf-8").splitlines()
        assert [line for line in lines if "m.txt" in line] == [f"{s}, line 1" for s in shown]


def test_text_stays_text_in_a_picture_and_long_lines_wrap():
    words = '</text><script a="1">&amp; \uffff' + "x" * 300
    root = ElementTree.fromstring(as_svg([PageRow([(words, "plain")])]).encode())
    assert [node.tag.partition("}")[2] for node in root] == ["rect", "path", *["text"] * 3]
    assert "".join(node.text or "" for node in root) == words.replace("\uffff", "\ufffd")


def test_a_picture_that_no_viewer_would_open_is_refused():
    with pytest.raises(Refused, match=r"export it as \.svg"):
        as_png([PageRow([("x" * 110, "plain")]), *[PageRow()] * 3_000])
