"""The bundled models. They open as copies, so saving one never changes the installation."""

from itertools import count
from pathlib import Path
from typing import NamedTuple

from workbench.bundled import bundled_folder
from workbench.language.files import read_model


class Example(NamedTuple):
    name: str  # its path among the examples
    text: str

    @property
    def summary(self) -> str:
        comments = (line.strip("/ =-") for line in self.text.split("\n") if line.startswith("//"))
        return next(filter(None, comments), "")

    def free_path(self) -> Path:
        """Gives a path for its copy: in the current folder, under a name that isn't taken."""
        path = Path(Path(self.name).name)
        numbered = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
        return next(other for other in numbered if not other.exists()) if path.exists() else path


def starter() -> str:
    return read_model(bundled_folder("examples") / "starter.txt")[0]


def examples() -> list[Example]:
    """Gives all the bundled models, those for newcomers first."""
    folder = bundled_folder("examples")
    paths = sorted(
        folder.rglob("*.txt"),
        key=lambda path: (path.stem != "starter", path.stem != "tour", len(path.parts), path),
    )
    return [Example(str(path.relative_to(folder)), read_model(path)[0]) for path in paths]
