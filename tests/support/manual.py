"""Runs the commands that the docs show."""

import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def blocks_of(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)


def run_block(block, folder, status=0):
    """Gives its standard output."""
    path = os.pathsep.join([str(ROOT / "bin"), str(Path(sys.executable).parent), os.environ["PATH"]])
    shell = ["bash", "-e", "-o", "pipefail", "-c", block]
    done = subprocess.run(shell, cwd=folder, env={**os.environ, "PATH": path}, capture_output=True)
    assert done.returncode == status, f"{block}\n{done.stderr.decode()}"
    return done.stdout.decode()
