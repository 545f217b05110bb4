"""Sets a model up as the user left it, and stores each change of that setup."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path

from workbench.language.directives import DEFAULT_VALUE, from_comments
from workbench.tui.state.arrangement import Arrangement
from workbench.tui.state.controller import Controller
from workbench.tui.state.texts import NO_OUTLINE
from workbench.tui.storage.setups import Setup, SetupFile


class Recall:
    """Only a parameter that was set in the workbench is remembered.

    One from the command line wins for that start. A remembered one is dropped when the model's
    `// riscal:` comment gives it a new value, or when the model no longer declares it.
    """

    def __init__(self, controller: Controller, arrangement: Arrangement) -> None:
        self._controller, self._bench, self._arrangement = controller, controller.bench, arrangement
        self._given = dict(self._bench.settings.parameters)  # on the command line
        self._usual_columns = self._bench.columns
        self._file: SetupFile | None = None
        self._stored = Setup()
        self._chosen: dict[str, int] = {}
        self._in_force: Mapping[str, int] = {}  # the settings' parameters when last looked at
        self._text = ""
        self._commented: Mapping[str, int] = {}  # what that text's comments say

    def open(self, path: Path, text: str) -> dict[str, int]:
        """Opens the model. Gives the remembered parameters that differ from the model's own."""
        if self._bench.outline is not NO_OUTLINE:
            self._given = {}  # they were meant for the first model
        self._file = SetupFile(path)
        self._stored = setup = self._file.load()
        self._text, self._commented = text, _commented_in(text)
        self._chosen = {
            name: value
            for name, value in setup.parameters.items()
            if setup.commented.get(name) == self._commented.get(name)
        }
        self._in_force = self._chosen | self._given
        self._arrangement.choose(setup.layout)
        self._arrangement.shares = dict(setup.borders)
        self._controller.wrap_scripts(setup.wraps_scripts)
        columns = self._usual_columns if setup.columns is None else setup.columns
        self._controller.opened(text, self._in_force, columns)
        return {
            name: value
            for name, value in self._chosen.items()
            if name not in self._given and value != self._commented.get(name, DEFAULT_VALUE)
        }

    def move_to(self, path: Path) -> None:
        """Takes the setup along to the model's new name."""
        self._file = SetupFile(path)
        self._stored = self._file.load()

    def follow(self) -> None:
        """Is called after each change of the bench or the arrangement."""
        if self._file is None or self._arrangement.dragged:
            return
        self._follow_parameters()
        bench = self._bench
        setup = Setup(
            self._arrangement.chosen,
            dict(self._arrangement.shares),
            bench.wraps_scripts,
            dict(self._chosen),
            {name: value for name, value in self._commented.items() if name in self._chosen},
            None if bench.columns == self._usual_columns else bench.columns,
        )
        if setup != self._stored:
            self._stored = setup
            self._file.store(setup)

    def _follow_parameters(self) -> None:
        bench, before = self._bench, self._in_force
        self._in_force = bench.settings.parameters
        changed = {name: v for name, v in self._in_force.items() if before.get(name) != v}
        self._chosen |= changed
        self._given = {name: v for name, v in self._given.items() if name not in changed}
        if not self._chosen:
            return
        if (text := bench.texts.saved_text or "") != self._text:
            old, self._text, self._commented = self._commented, text, _commented_in(text)
            if edited := self._chosen.keys() - changed.keys():
                self._drop({name for name in edited if old.get(name) != self._commented.get(name)})
        if not (bench.texts.is_loading or bench.texts.is_halted):
            self._drop(self._chosen.keys() - bench.outline.parameters.keys())

    def _drop(self, names: Collection[str]) -> None:
        if not names:
            return
        self._chosen = {name: v for name, v in self._chosen.items() if name not in names}
        self._in_force = self._chosen | self._given
        self._controller.configure(replace(self._bench.settings, parameters=self._in_force))


def _commented_in(text: str) -> dict[str, int]:
    return {name: value for name, (value, _) in from_comments(text)[0].items()}
