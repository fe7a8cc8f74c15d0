"""Runs `make bench` on this checkout's code, with nothing to install or warm up."""

import os
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]


def make_bench(out, *variables, check=True):
    command = ["make", "bench", f"BIN={CHECKOUT / 'bin'}", f"PYTHON={sys.executable}", "INSTALLED="]
    command += [f"BENCH_OUT={out}", "BENCH_WARM_UP=true", *variables]
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    return subprocess.run(command, cwd=CHECKOUT, env=env, capture_output=True, text=True, check=check)
