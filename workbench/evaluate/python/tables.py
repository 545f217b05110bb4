"""The tables and logs of a program that runs in Python."""

from array import array
from collections.abc import Iterator, Sequence
from itertools import islice

from workbench.language.types import Value


class PythonTable:
    bytes_taken = 0  # its values share their parts, so there is no telling

    def __init__(self) -> None:
        self._numbers: dict[Value, int] = {}
        self._values: list[Value] = []
        self._origins = array("I")

    def enter(self, value: Value, origin: int) -> int:
        number = self._numbers.setdefault(value, len(self._values))
        if number == len(self._values):
            self._values.append(value)
            self._origins.append(origin)
        return number

    def entries(self, first: int) -> Iterator[Value]:
        return islice(self._values, first, None)  # it sees what is appended meanwhile

    def __len__(self) -> int:
        return len(self._values)

    def value(self, number: int) -> Value:
        return self._values[number]

    def origin(self, number: int) -> int:
        return self._origins[number]

    def clear(self) -> None:
        self._numbers.clear()
        del self._values[:], self._origins[:]


class PythonLog:
    def __init__(self) -> None:
        self._numbers = array("I")
        self.append = self._numbers.append

    @property
    def bytes_taken(self) -> int:
        return self._numbers.itemsize * len(self._numbers)

    def numbers(self) -> Sequence[int]:
        return self._numbers

    def cut(self, length: int) -> None:
        del self._numbers[length:]

    def clear(self) -> None:
        self.cut(0)
