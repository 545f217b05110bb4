"""Plain words for the ways in which the system refuses memory, threads, processes or files."""

import errno
import resource

_NO_THREAD = "can't start new thread"
_NO_ROOM_FOR_LIBRARY = ("failed to map segment", "cannot map zero-fill", "Cannot allocate memory")
_SHORTAGES = {
    errno.EAGAIN: "the system allows no more processes (see `ulimit -u`)",
    errno.EMFILE: "the system allows no more open files (see `ulimit -n`)",
    errno.ENFILE: "the system allows no more open files",
}


def is_shortage(error: BaseException) -> bool:
    return _shortage(error) is not None


def plain_cause(error: BaseException) -> str:
    """Why something couldn't be started, without the name of an exception's class."""
    return _shortage(error) or getattr(error, "strerror", None) or str(error) or repr(error)


def memory_cap() -> str:
    """A remark on the limit that the user's shell sets on memory, or nothing if there is none."""
    for kind, flag in ((resource.RLIMIT_AS, "-v"), (resource.RLIMIT_DATA, "-d")):
        allowed = resource.getrlimit(kind)[0]
        if allowed != resource.RLIM_INFINITY:
            return f" (`ulimit {flag}` allows each process {allowed >> 20} MB)"
    return ""


def _shortage(error: BaseException) -> str | None:
    number = error.errno if isinstance(error, OSError) else None
    if number in _SHORTAGES:
        return _SHORTAGES[number]
    is_unmapped = any(words in str(error) for words in _NO_ROOM_FOR_LIBRARY)
    if isinstance(error, MemoryError) or number == errno.ENOMEM or is_unmapped:
        return f"there is too little memory{memory_cap()}"
    if str(error) == _NO_THREAD:
        return f"the system allows no more threads{memory_cap() or ' (see `ulimit -u`)'}"
    inner = error.__cause__ or error.__context__  # libraries wrap a failure to load
    return _shortage(inner) if inner else None
