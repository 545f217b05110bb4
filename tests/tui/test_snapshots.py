"""After a change to the looks, read the differences and run pytest with `--snapshot-update`."""

from dataclasses import replace
from functools import cache

import pytest

from tests.tui.user import MODEL, WEAK, User
from workbench.tui.state import results

SIZES = pytest.mark.parametrize("size", [(80, 24), (200, 60)], ids=["80x24", "200x60"])
TEXT = MODEL + WEAK.partition("\n")[2]
SCENES = {
    "why": (("down", "w"), "→ 6"),
    "conditions": (("escape", "end", "right", "down"), "no run fails"),
    "condition's script": (("3",), "∀c:nat"),
    "pinned": (("2", "home", "p", "m", "m"), "z3-Q ✓"),
}


@pytest.fixture(autouse=True)
def steady_times(monkeypatch):
    measured = results._result

    @cache
    def steady(future, method):
        scale = 1 if method.engine == "eval" else 30
        return replace(
            measured(future, method), translate_ms=scale / 2, decide_ms=2 * scale, solve_ms=None
        )

    monkeypatch.setattr(results, "_result", lambda *key: measured(*key) and steady(*key))


@SIZES
def test_first_screen(snap_compare, make_app, size):
    async def wait(pilot):
        user = User(pilot)
        await user.settled()
        await user.sees("is 6")

    assert snap_compare(make_app(TEXT, engine="eval"), terminal_size=size, run_before=wait)


@SIZES
async def test_scenes(workbench, snapshot, size):
    async with workbench(TEXT, size=size, engine="eval") as user:
        await user.settled()
        await user.press("escape")
        for name, (keys, last_to_come) in SCENES.items():
            await user.press(*keys)
            await user.sees(last_to_come)
            await user.settled()
            assert user.text() == snapshot(name=name)
