"""How the server starts and ends. These tests write the messages themselves, some of them wrong."""

import json
import os
import signal
import subprocess
import sys

import pytest

from tests.lsp.editor import ENDLESS
from tests.support import ROOT, cli, command, descendants, eventually, is_alive
from workbench.cli.main import main

INITIALIZE = {"id": 0, "method": "initialize", "params": {"capabilities": {}}}
ITEM = {"uri": "untitled:a", "languageId": "riscal", "version": 1}


def framed(*messages):
    bodies = (m if isinstance(m, str) else json.dumps({"jsonrpc": "2.0", **m}) for m in messages)
    return "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in bodies).encode()


def received(stream):
    """Each message. Anything else in the stream fails."""
    while header := stream.readline():
        length = int(header.removeprefix(b"Content-Length: "))
        assert stream.readline().startswith(b"Content-Type") and stream.readline() == b"\r\n"
        yield json.loads(stream.read(length))


def opening(text):
    return {"method": "textDocument/didOpen", "params": {"textDocument": ITEM | {"text": text}}}


@pytest.fixture
def server():
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command("lsp", "--jobs", "1", "--engine", "eval"), **pipes) as process:
        yield process
        process.kill()


def send(server, *messages):
    server.stdin.write(framed(*messages))
    server.stdin.flush()


def close_output(server):
    server.stdout.close()
    send(server, {"id": 1, "method": "unknown"})


ENDINGS = {
    "exit": (lambda s: send(s, {"id": 1, "method": "shutdown"}, {"method": "exit"}), 0),
    "closed input": (lambda server: server.stdin.close(), 1),
    "closed output": (close_output, 128 + signal.SIGPIPE),
    "SIGTERM": (subprocess.Popen.terminate, -signal.SIGTERM),
    "SIGKILL": (subprocess.Popen.kill, -signal.SIGKILL),
}


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize("ending", ENDINGS)
def test_no_process_is_left_behind(server, ending):
    send(server, INITIALIZE, opening('theorem no ⇔ print "{1}", 1 in ⊥;\n' + ENDLESS))
    assert any("the theorem is false" in str(message) for message in received(server.stdout))
    processes = descendants(server.pid)
    assert len(processes) == 2  # the template, and a worker that is busy
    end, status = ENDINGS[ending]
    end(server)
    assert server.wait() == status
    eventually(lambda: not any(map(is_alive, processes)))
    assert server.stderr.read() == b""


def test_each_request_is_answered_however_wrong(server):
    place = {"textDocument": {"uri": ITEM["uri"]}, "position": {"line": 0, "character": 9}}
    hover = {"method": "textDocument/hover", "params": place}
    send(server, hover | {"id": "early"}, INITIALIZE, "{not JSON", hover | {"id": "not open"})
    send(server, opening("theorem t ⇔ ⊤;"), hover | {"id": "bad", "params": {"position": 1}})
    send(server, {"id": "unknown", "method": "unknown"}, hover | {"id": "good"})
    answers, messages = {}, received(server.stdout)
    while "good" not in answers:
        message = next(messages)
        answers[message.get("id")] = message
    send(server, {"id": 1, "method": "shutdown"}, hover | {"id": "late"}, {"method": "exit"})
    answers |= {message.get("id"): message for message in messages}
    errors = {
        name: answer["error"]["code"] for name, answer in answers.items() if "error" in answer
    }
    assert errors == {"early": -32002, "bad": -32602, "unknown": -32601, "late": -32600}
    assert answers["not open"]["result"] is None
    assert answers["good"]["result"]["contents"]["value"].startswith("theorem t")  # no Markdown
    assert (server.wait(), server.stderr.read()) == (0, b"")


def test_it_does_not_wait_silently_on_a_terminal(monkeypatch, capsys):
    monkeypatch.setattr(os, "isatty", lambda descriptor: descriptor == 0)
    assert main(["lsp"]) == 2
    assert "for an editor to start" in capsys.readouterr().err


def test_other_commands_load_nothing_of_it():
    done = cli(
        "check", ROOT / "examples/gcd.txt", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    )
    assert "workbench.runner.session" in done.stderr
    assert not any(name in done.stderr for name in ("lsp", "pygls", "asyncio"))
