"""The manual's models load, and its commands print what it shows."""

import re
import shlex
import shutil

import pytest

from tests.support import ROOT, cli, load, verdicts

pytestmark = pytest.mark.usefixtures("warm_templates")
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
VARYING = re.compile(r" +[a-z0-9]+ +[0-9.]+ m?s$", re.MULTILINE)
NEEDS_NO_TERMINAL = ("check", "smt", "run", "table", "compare", "engines")


def run_command(line):
    done = cli(*shlex.split(line, comments=True)[1:])
    assert done.returncode in (0, 1), f"{line}\n{done.stdout}{done.stderr}"
    assert "Traceback" not in done.stderr
    return done.stdout


def run_block(kind, name, text, folder):
    if kind == "riscal" and name:
        (folder / name).write_text(text, encoding="utf-8")
    elif kind == "riscal":
        assert set(verdicts(text).values()) == {"valid"}
    elif kind == "python":
        exec(text, {})
    elif kind == "console":
        for session in text.split("$ ")[1:]:
            line, _, shown = session.partition("\n")
            pattern = re.escape(VARYING.sub("", shown)).replace("…\\\n", "…").replace("…", ".*")
            printed = VARYING.sub("", run_command(line))
            assert re.fullmatch(pattern, printed, re.DOTALL), printed
    elif kind == "sh":
        for words in (line.split() for line in text.splitlines()):
            if words[:1] == ["riscal-tui"] and words[1:2] and words[1] in NEEDS_NO_TERMINAL:
                run_command(" ".join(words))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    for kind, name, body in BLOCK.findall(text):
        run_block(kind, name, body, tmp_path)
    for target, heading in re.findall(
        r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", text).replace("](e)", "")
    ):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if heading:
            titles = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


@pytest.mark.parametrize("page", ["CONTRIBUTING.md", "docs/architecture.md"])
def test_the_pages_for_contributors_name_real_files_and_classes(page):
    text = BLOCK.sub("", (ROOT / page).read_text(encoding="utf-8"))
    files = [*ROOT.glob("workbench/**/*"), *ROOT.glob("tests/**/*"), *ROOT.glob("*")]
    paths = [path.as_posix() for path in files]
    for name in re.findall(r"`([\w/]+(?:\.py|\.lark|\.toml|/))`", text):
        assert any(path.endswith("/" + name.rstrip("/")) for path in paths), name
    source = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("workbench/**/*.py"))
    for name in re.findall(r"`([A-Z][a-z]\w*)[`.(]", text):
        assert re.search(rf"^(class {name}\b|{name} = )", source, re.MULTILINE), name


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/**/*.txt")), ids=lambda path: path.name)
def test_each_example_loads_without_a_remark(path):
    assert load(path.read_text(encoding="utf-8")).diagnostics == []


@pytest.mark.parametrize(("name", "false"), [("tour", "sameMember"), ("gcd", "coprime")])
def test_an_introduction_has_its_one_false_theorem(name, false):
    found = verdicts((ROOT / "examples" / f"{name}.txt").read_text(encoding="utf-8"))
    assert {name: verdict for name, verdict in found.items() if verdict != "valid"} == {
        false: "invalid"
    }
