"""How the user has set the workbench up for each model, kept from one start to the next."""

import contextlib
import json
import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path

from workbench.folders import user_folder
from workbench.saving import write_atomically
from workbench.tui.state.arrangement import LAYOUTS, LayoutName
from workbench.tui.state.columns import is_column
from workbench.tui.storage.recovery import fingerprint

FORMAT = 1


@dataclass(frozen=True)
class Setup:
    """Its fields are those of format 1. None stands for the default."""

    layout: LayoutName | None = None
    borders: Mapping[str, float] = field(default_factory=dict)
    wraps_scripts: bool = False
    parameters: Mapping[str, int] = field(default_factory=dict)
    commented: Mapping[str, int] = field(default_factory=dict)  # the model's own values for them
    columns: tuple[str, ...] | None = None


class SetupFile:
    """The file for one model. One of a later format is neither used nor overwritten."""

    def __init__(self, model: Path) -> None:
        self._model = os.path.realpath(model)
        self.path = user_folder("state") / "setups" / f"{fingerprint(self._model)}.json"

    def load(self) -> Setup:
        """Gives the defaults if the file is missing, damaged or of another format."""
        return _setup(self._record()) or Setup()

    def store(self, setup: Setup) -> None:
        """Does nothing if it can't: the workbench is as useful without."""
        match self._record():
            case {"format": int(number)} if number > FORMAT:
                return
        record = {"format": FORMAT, "model": self._model, **asdict(setup)}
        with contextlib.suppress(OSError):
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            write_atomically(self.path, json.dumps(record).encode(), 0o600, durable=False)

    def _record(self) -> object:
        with contextlib.suppress(OSError, ValueError, RecursionError):
            return json.loads(self.path.read_bytes())
        return None


def _setup(record: object) -> Setup | None:
    """Reads a setup from its JSON record, or gives None if that is damaged or of another format.

    A layout or a column that this release lacks is left out, and the rest is kept.
    """
    match record:
        case {
            "format": 1,
            "layout": str() | None as layout,
            "borders": dict(borders),
            "wraps_scripts": bool(wraps_scripts),
            "parameters": dict(parameters),
            "commented": dict(commented),
            "columns": list() | None as columns,
        }:
            values = [*parameters.values(), *commented.values()]
            if not all(type(value) is int and value >= 0 for value in values):
                return None
            if not all(type(share) is float and 0 <= share <= 1 for share in borders.values()):
                return None
            known = tuple(name for name in columns or () if type(name) is str and is_column(name))
            return Setup(
                next((name for name in LAYOUTS if name == layout), None),
                borders,
                wraps_scripts,
                parameters,
                commented,
                None if columns is None else known,
            )
    return None
