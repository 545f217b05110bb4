"""What the workbench does without, since each import delays its first frame."""

import subprocess
import sys


def test_the_workbench_imports_no_typed_tree():
    program = "import sys, workbench.tui.launch, workbench.tui.app; print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    modules = done.stdout.split()
    assert "workbench.tui.screen" in modules and "workbench.language.tree" not in modules
