"""Install the product into a clean environment outside the checkout, and use it there.

usage: try_installing.py wheel|git [EXTRAS]
"""

import json
import os
import pty
import select
import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path
from urllib.parse import quote

CHECKOUT = Path(__file__).resolve().parent.parent
FIND_EXAMPLES = "from workbench.bundled import bundled_folder; print(bundled_folder('examples'))"


def requirement(source, extras, folder):
    name = f"riscal-tui[{extras}]" if extras else "riscal-tui"
    if source == "git":
        return f"{name} @ git+file://localhost{quote(str(CHECKOUT))}"
    build = [sys.executable, "-m", "build", "--wheel", "--outdir", folder, CHECKOUT]
    subprocess.run(build, check=True, stdout=subprocess.DEVNULL)
    return f"{name} @ {next(folder.glob('*.whl')).as_uri()}"


def screen_shows(command, wanted, environment):
    """Whether the program, run on a terminal, writes `wanted` within a minute."""
    ours, theirs = pty.openpty()
    process = subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment)
    shown, deadline = b"", time.monotonic() + 60
    while wanted not in shown and time.monotonic() < deadline and process.poll() is None:
        if select.select([ours], [], [], 0.2)[0]:
            shown += os.read(ours, 65536)
    process.kill()
    process.wait()
    return wanted in shown


def main(source, extras=""):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.chdir(folder)
        venv.create(folder / "env")
        python, program = folder / "env/bin/python", folder / "env/bin/riscal-tui"
        pip = [sys.executable, "-m", "pip", "--python", python, "install", "-q", "--no-compile"]
        subprocess.run([*pip, requirement(source, extras, folder)], check=True)
        homes = {f"XDG_{kind}_HOME": f"{name}/{kind}" for kind in ("CONFIG", "STATE", "CACHE")}
        environment = os.environ | homes | {"COLUMNS": "120", "LINES": "40", "TERM": "xterm"}

        def output(*command):
            return subprocess.run(command, env=environment, stdout=subprocess.PIPE).stdout.decode()

        example = Path(output(python, "-c", FIND_EXAMPLES).strip()) / "gcd.txt"
        assert example.is_relative_to(folder), f"{example} is not the installed copy"
        assert (example.parents[2] / "py.typed").exists(), "type checkers would skip the package"
        engines = json.loads(output(program, "engines", "--json"))["engines"]
        installed = [engine["name"] for engine in engines if engine["installed"]]
        assert ("cvc5" in installed) == ("solvers" in extras), installed
        for engine in installed:
            only = ["--only", "symmetric", "--only", "coprime", "-p", "N=6"]
            report = json.loads(
                output(program, "check", example, "--json", "--engine", engine, *only)
            )
            verdicts = [result["verdict"] for result in report["models"][0]["results"]]
            assert verdicts == ["valid", "invalid"], (engine, report)
        assert screen_shows([program, example, "--theme", "light"], b"invalid", environment)
    print(f"installed from {source}; the workbench and these engines work: {', '.join(installed)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
