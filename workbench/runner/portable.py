"""Values that can pass between processes however deeply they are nested."""

import pickle
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from workbench.language.types import Value


class PortableValues(tuple["Value", ...]):
    """A tuple that is pickled once, by the worker that makes it, and then carries its pickle along.

    Pickling recurses, and only a worker has the stack for a term of height 1,000. Unpickling
    doesn't, so the main process can receive such a counterexample, and send it on to be explained.
    """

    _pickled: bytes

    def __new__(cls, values: Iterable["Value"], pickled: bytes | None = None) -> Self:
        portable = super().__new__(cls, values)
        portable._pickled = pickled or pickle.dumps(tuple(portable))
        return portable

    def __reduce__(self) -> tuple[Callable[[bytes], "PortableValues"], tuple[bytes]]:
        return _unpickled, (self._pickled,)


def _unpickled(pickled: bytes) -> PortableValues:
    return PortableValues(pickle.loads(pickled), pickled)
