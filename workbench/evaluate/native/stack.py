"""Where the stack of the running thread ends, so that recursion can stop before it gets there."""

import ctypes
import sys
import threading

from workbench.evaluate.control import NotNative

_ATTRIBUTES_BYTES = 256  # more than any system's `pthread_attr_t`
_of_thread = threading.local()


def lowest_stack_address() -> int:
    """The address that the stack grows down to. Raises `NotNative` if it can't be found out."""
    if not hasattr(_of_thread, "lowest"):
        try:
            _of_thread.lowest = _ask_system()
        except AttributeError:
            raise NotNative("this system doesn't tell where the stack ends") from None
    return int(_of_thread.lowest)


def _ask_system() -> int:
    libc = ctypes.CDLL(None)
    libc.pthread_self.restype = ctypes.c_void_p
    thread = ctypes.c_void_p(libc.pthread_self())
    if sys.platform == "darwin":
        libc.pthread_get_stackaddr_np.restype = ctypes.c_size_t
        libc.pthread_get_stacksize_np.restype = ctypes.c_size_t
        return int(libc.pthread_get_stackaddr_np(thread) - libc.pthread_get_stacksize_np(thread))
    attributes = ctypes.create_string_buffer(_ATTRIBUTES_BYTES)
    if libc.pthread_getattr_np(thread, attributes) != 0:
        raise NotNative("the system didn't tell where the stack ends")
    lowest, size = ctypes.c_size_t(), ctypes.c_size_t()
    libc.pthread_attr_getstack(attributes, ctypes.byref(lowest), ctypes.byref(size))
    libc.pthread_attr_destroy(attributes)
    return lowest.value
