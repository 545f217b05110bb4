"""The settings as a form: numbers to type, and rows of options to pick or to tick."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from workbench.language.choices import Choices
from workbench.runner.one_sided import ONE_SIDED
from workbench.runner.settings import ENGINES, Method, Settings
from workbench.smt.options import Options
from workbench.smt.solvers.catalog import SOLVERS, install_hint, installed_version, supports
from workbench.tui.state.bench import Bench
from workbench.tui.state.columns import QUANTIFIER_MODES, TOGGLES

_DIGITS = frozenset("0123456789")
_MOST_DIGITS = 12
_MOST_VALUES = 1_000  # of a sweep
_CHOICES: tuple[Choices, ...] = ("all", "first")


@dataclass(eq=False)
class NumberEntry:
    """A number that is typed, or stepped with the arrow keys."""

    label: str
    text: str
    is_whole: bool = True
    is_fresh: bool = True  # the first digit typed replaces what it has

    def step(self, step: int) -> None:
        self.text, self.is_fresh = str(max(0, int(self.value or 0) + step)), True

    def type(self, key: str) -> None:
        if key == "backspace":
            self.text, self.is_fresh = self.text[:-1], False
        elif key in _DIGITS or (key == "." and not self.is_whole):
            self.text = (key if self.is_fresh else self.text + key)[:_MOST_DIGITS]
            self.is_fresh = False

    @property
    def value(self) -> float | None:
        try:
            return int(self.text) if self.is_whole else float(self.text)
        except ValueError:
            return None


@dataclass(eq=False)
class OptionEntry:
    """A row of options. One of them is picked, or any number are ticked if it `is_multiple`."""

    label: str
    names: Sequence[str]
    chosen: set[str] = field(default_factory=set)
    is_multiple: bool = False
    words: Mapping[str, str] = field(default_factory=dict)  # shown in place of a name

    def __post_init__(self) -> None:
        self.at = next((i for i, name in enumerate(self.names) if name in self.chosen), 0)

    def step(self, step: int) -> None:
        self.at = (self.at + step) % len(self.names)
        if not self.is_multiple:
            self.press(self.at)

    def press(self, index: int) -> None:
        self.at = index
        pressed = {self.names[index]}
        self.chosen = self.chosen ^ pressed if self.is_multiple else pressed

    @property
    def value(self) -> str:
        return self.names[self.at]


FormEntry = NumberEntry | OptionEntry


class RangeForm:
    """The values that a sweep goes through."""

    def __init__(self, last: int) -> None:
        self._first, self._last = NumberEntry("From", "0"), NumberEntry("To", str(last))
        self._step = NumberEntry("Step", "1")
        self._growth = OptionEntry("Each step", ["adds", "multiplies"], {"adds"})
        self.entries: list[FormEntry] = [self._first, self._last, self._step, self._growth]

    def complaint(self) -> str:
        """Says why there are no values, or gives "" if there are."""
        first, last, step = self._first.value, self._last.value, self._step.value
        if first is None or last is None or first > last:
            return "From and To need natural numbers, the smaller one first."
        least = 1 if self._growth.value == "adds" else 2
        return "" if step and step >= least else f"The step must be at least {least}."

    def values(self) -> list[int]:
        """Gives the values at which to measure.

        The last value is always among them. Too many are thinned out evenly.
        """
        first, last, step = (int(entry.text) for entry in (self._first, self._last, self._step))
        if self._growth.value == "adds":
            stride = step * ((last - first) // step // _MOST_VALUES + 1)
            return [*range(first, last, stride), last]
        values = [first]
        while values[-1] < last:
            values.append(min(max(values[-1] * step, 1), last))
        return values


class SettingsForm:
    """The entries of the settings dialog, and the settings that they amount to."""

    def __init__(self, bench: Bench) -> None:
        self._settings = settings = bench.settings
        self._declared = bench.parameters
        self._columns = bench.columns
        self.missing = [solver for solver in SOLVERS if not installed_version(solver)]
        engines = [name for name in ENGINES if name not in self.missing]
        self.parameters = [NumberEntry(name, str(value)) for name, value in self._declared.items()]
        self.engine = OptionEntry("Engine", engines, {settings.engine})
        self.mode = OptionEntry("Quantifiers", QUANTIFIER_MODES, {settings.quantifiers})
        self.choices = OptionEntry("Choices", _CHOICES, {settings.choices})
        self.timeout = NumberEntry("Timeout (s)", f"{settings.timeout:g}", is_whole=False)
        on = {name for name in TOGGLES if getattr(settings, name)}
        self.toggles = OptionEntry("Toggles", list(TOGGLES), on, is_multiple=True, words=TOGGLES)
        self.columns = [
            self._column_row(engine) for engine in engines if engine in ("eval", *SOLVERS)
        ]
        ticked = set(self._columns) & set(ONE_SIDED)
        self.columns.append(OptionEntry("one-sided", list(ONE_SIDED), ticked, is_multiple=True))

    def _column_row(self, engine: str) -> OptionEntry:
        words = {engine: "as toggled" if engine in SOLVERS else "shown"}
        for mode in QUANTIFIER_MODES:
            if engine in SOLVERS and supports(engine, Options(mode)):
                words[Method(engine, Options(mode)).label] = mode
        others = [n for n in self._columns if n.startswith(f"{engine}-") and n not in words]
        names = [*words, *others]
        return OptionEntry(engine, names, set(self._columns) & set(names), True, words)

    @property
    def hint(self) -> str:
        if not self.missing:
            return ""
        return f"Not installed: {', '.join(self.missing)}. Try {install_hint(self.missing[0])}."

    def complaint(self) -> str:
        """Says why the form can't be applied, or gives "" if it can."""
        for number in self.parameters:
            if number.value is None:
                return f"{number.label} needs a natural number."
        is_positive = 0 < (self.timeout.value or 0) < math.inf
        return "" if is_positive else "The timeout needs a positive number of seconds."

    def outcome(self) -> tuple[Settings, tuple[str, ...]]:
        """Gives the new settings and timing columns.

        A parameter that was left alone goes on following the model's `// riscal:` comment.
        """
        changed = {
            number.label: int(number.text)
            for number in self.parameters
            if number.value != self._declared[number.label]
        }
        kept = {n: v for n, v in self._settings.parameters.items() if n in self._declared}
        toggles: dict[str, Any] = {name: name in self.toggles.chosen for name in TOGGLES}
        settings = replace(
            self._settings,
            parameters=kept | changed,
            choices=_CHOICES[self.choices.at],
            engine=self.engine.value,
            quantifiers=QUANTIFIER_MODES[self.mode.at],
            timeout=float(self.timeout.text),
            **toggles,
        )
        return settings, tuple(n for row in self.columns for n in row.names if n in row.chosen)
