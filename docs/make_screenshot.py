"""Makes docs/screenshot.svg from the running workbench: `python docs/make_screenshot.py`."""

import asyncio
import os
import re
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from workbench.bundled import bundled_folder
from workbench.runner.session import Session
from workbench.runner.settings import Settings
from workbench.tui.app import Workbench
from workbench.tui.config import Config
from workbench.tui.storage.model_file import ModelFile

EXAMPLE = "gcd.txt"
SIZE = 150, 42


async def until(condition: Callable[[], object]) -> None:
    async with asyncio.timeout(120):
        while not condition():
            await asyncio.sleep(0.1)


async def screenshot(session: Session, path: Path) -> str:
    """With the first false theorem selected, and the procedure unfolded."""
    app = Workbench(session, Settings(), Config(theme="dark"), ModelFile(path))
    async with app.run_test(size=SIZE) as pilot:
        bench, controller = app.main.bench, app.main.controller
        await until(lambda: bench.subjects and controller.is_idle)
        await pilot.press("escape", "end", "right", "home")
        while bench.result(bench.selected).verdict != "invalid":
            await pilot.press("down")
        await pilot.pause(1)
        await until(lambda: bench.script.value and controller.is_idle)
        await pilot.pause(1)
        return app.export_screenshot(simplify=True)


def main() -> None:
    os.environ.pop("NO_COLOR", None)
    with tempfile.TemporaryDirectory() as folder, Session(2) as session:
        os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_STATE_HOME"] = folder
        path = Path(shutil.copy(bundled_folder("examples") / EXAMPLE, folder))
        picture = asyncio.run(screenshot(session, path))
    picture = re.sub(r"@font-face \{.*?\}", "", picture, flags=re.DOTALL)  # it would fetch a font
    picture = picture.replace("Fira Code,", "DejaVu Sans Mono, Menlo, Consolas,")
    picture = picture.replace("<svg ", '<svg xml:space="preserve" ', 1)
    Path(__file__).with_name("screenshot.svg").write_text(picture, encoding="utf-8")


if __name__ == "__main__":
    main()
