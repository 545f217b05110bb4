"""Forks the command line, and sessions' templates, from a process that has done the imports.

Each is still a process with its own streams, workers and exit status. What it can't show is how
the program starts and loads its libraries, so the tests of that execute it anew.
"""

import gc
import importlib
import json
import os
import pkgutil
import socket
import subprocess
import sys
import tempfile
import threading
from contextlib import ExitStack

_PACKAGES = ("language", "goals", "interpreter", "evaluate", "smt", "runner.worker")
_MODULES = ("workbench.cli.main", "workbench.cli.arguments", "workbench.cli.check")
_REQUEST_BYTES = 2**16


def _environment():
    return {name: value for name, value in os.environ.items() if name != "PYTEST_CURRENT_TEST"}


class WarmProgram:
    def __init__(self):
        self._environment = _environment()
        self._server = self._socket = None
        self._lock = threading.Lock()  # each session asks from a thread of its own

    def can_run(self):
        """Python reads some variables only as it starts, so none may have changed."""
        return sys.platform == "linux" and self._environment == _environment()

    def run(self, command, input="", cwd="."):
        with ExitStack() as stack:
            files = [stack.enter_context(tempfile.TemporaryFile()) for _ in range(3)]
            os.pwrite(files[0].fileno(), input.encode(), 0)
            request = ["run", command, os.path.abspath(cwd)]
            status = self.wait(self._ask(request, [file.fileno() for file in files]))
            return subprocess.CompletedProcess(command, status, *map(_text, files[1:]))

    def start_template(self, inherited):
        """The id of a new template for a session's workers."""
        return self._ask(["template"], inherited)

    def wait(self, pid):
        return self._ask(["wait", pid])

    def _ask(self, request, descriptors=()):
        with self._lock:
            if self._server is None:
                self._start()
            try:
                socket.send_fds(self._socket, [json.dumps(request).encode()], descriptors)
                return int(self._socket.recv(_REQUEST_BYTES))
            except BaseException:  # or the next request would get this one's answer
                self.close()
                raise

    def _start(self):
        self._socket, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with theirs:
            self._server = subprocess.Popen(
                [sys.executable, "-P", __file__, str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
            )

    def close(self):
        if self._server:
            self._socket.close()
            self._server.kill()
            self._server.wait()
            self._server = None


def _text(file):
    file.seek(0)
    return file.read().decode().replace("\r\n", "\n")


def _import_ahead():
    from workbench import generated_methods

    gc.disable()
    generated_methods.use_cache()
    for name in _MODULES:
        importlib.import_module(name)
    for name in _PACKAGES:
        package = importlib.import_module(f"workbench.{name}")
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            importlib.import_module(module.name)
    importlib.import_module("workbench.language.tables").tables()
    importlib.import_module("z3")
    generated_methods.store_cache()
    gc.freeze()
    gc.enable()


def _serve(tests):
    while True:
        request, descriptors, _, _ = socket.recv_fds(tests, _REQUEST_BYTES, 3)
        if not request:
            return
        kind, *arguments = json.loads(request)
        if kind == "wait":
            answer = os.waitstatus_to_exitcode(os.waitpid(*arguments, 0)[1])
        elif (answer := os.fork()) == 0:
            tests.close()
            if kind == "template":
                importlib.import_module("workbench.runner.spawning")._become_template(descriptors)
            _be_the_program(*arguments, descriptors)
        for descriptor in descriptors:
            os.close(descriptor)
        tests.send(b"%d" % answer)


def _be_the_program(command, folder, streams):
    from workbench.cli.main import main

    for number, stream in enumerate(streams):
        os.dup2(stream, number)
        os.close(stream)
    os.chdir(folder)
    sys.argv = command
    sys.exit(main())


if __name__ == "__main__":
    _import_ahead()
    _serve(socket.socket(fileno=int(sys.argv[1])))
