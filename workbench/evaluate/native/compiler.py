from collections.abc import Callable

from workbench.evaluate.control import Host, NotNative
from workbench.evaluate.kernel import Program
from workbench.evaluate.lower.base import Target


class NativeTarget(Target):
    pass


def compile_natively(program: Program, host: Host) -> Callable[[int], object]:
    raise NotNative


def warm_up() -> None:
    pass
