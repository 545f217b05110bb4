"""Messages between two of our processes. `multiprocessing` has the like, but is slow to import."""

import fcntl
import pickle
import socket

_LENGTH_BYTES = 8


class Channel:
    """One end of a connection. It reads no further than one message, so `select` sees the next."""

    def __init__(self, end: socket.socket) -> None:
        self._socket = end

    def fileno(self) -> int:
        return self._socket.fileno()

    def close(self) -> None:
        self._socket.close()

    def send(self, message: object) -> None:
        data = pickle.dumps(message)
        self._socket.sendall(len(data).to_bytes(_LENGTH_BYTES) + data)

    def receive(self) -> object:
        """Raises `EOFError` once the other end is closed."""
        return pickle.loads(self._read(int.from_bytes(self._read(_LENGTH_BYTES))))

    def _read(self, size: int) -> bytes:
        data = b""
        while len(data) < size:
            more = self._socket.recv(size - len(data), socket.MSG_WAITALL)
            if not more:
                raise EOFError
            data += more
        return data


def socket_pair() -> tuple[socket.socket, socket.socket]:
    """Two connected sockets that block, whatever default timeout a caller of the API has set.

    Neither takes the number of a closed standard stream, which a worker would lose as it starts.
    """

    def plain(end: socket.socket) -> socket.socket:
        with end:
            copy = socket.socket(fileno=fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 3))
        copy.setblocking(True)
        return copy

    first, second = socket.socketpair()
    return plain(first), plain(second)
