import sys
from contextlib import asynccontextmanager

import pytest

from tests.tui.front import Front
from tests.tui.user import MODEL, User
from workbench.runner.session import Session
from workbench.runner.settings import Settings
from workbench.tui.app import Workbench
from workbench.tui.config import load_config
from workbench.tui.storage.model_file import ModelFile


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Nothing of the real user's is read or written."""
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    for kind in ("CONFIG", "STATE"):  # all tests share one cache, which is slow to fill
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(tmp_path / kind.lower()))
    monkeypatch.setenv("TERM", "xterm-256color")
    for name in ("NO_COLOR", "VISUAL", "EDITOR", "COLUMNS", "LINES"):
        monkeypatch.delenv(name, raising=False)
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")


@pytest.fixture
def configure(tmp_path):
    def write(text, name="config.toml"):
        file = tmp_path / "config" / "riscal-tui" / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text, encoding="utf-8")

    return write


@pytest.fixture
def path(tmp_path):
    return tmp_path / "work" / "model.txt"


@pytest.fixture(scope="package")
def session():
    with Session(2) as shared:
        yield shared


@pytest.fixture
def front(session):
    front = Front(session)
    front.open(MODEL)
    return front


@pytest.fixture
def make_app(session, path):
    def make(text=MODEL, file=path, **given):
        """With `text` None, the file is left as it is."""
        if text is not None:
            file.write_text(text, encoding="utf-8")
        config = load_config()
        settings = Settings(**{"jobs": 2} | config.defaults | given)
        session.limits = settings.limits
        return Workbench(session, settings, config, file and ModelFile(file))

    return make


@pytest.fixture
def workbench(make_app):
    @asynccontextmanager
    async def start(*arguments, size=(120, 40), **given):
        limit = sys.getrecursionlimit()
        app = make_app(*arguments, **given)
        async with app.run_test(size=size, notifications=True) as pilot:
            yield User(pilot)
        assert sys.getrecursionlimit() == limit, "deep input would now overflow the main stack"

    return start
