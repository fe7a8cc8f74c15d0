"""The commands of the planner's walk-through, run as they stand."""

import os
import re
import subprocess
import sys
from pathlib import Path

from depots import by_name

from bdrp_tools.exchange.files import read_bundle

ROOT = Path(__file__).parents[2]


def _assignments(path):
    bundle = read_bundle(path)
    return by_name(bundle.instance, bundle.roster.assignments)


def test_the_walkthrough(tmp_path):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/walkthrough.md").read_text("utf-8"), re.DOTALL)
    path = os.pathsep.join([str(ROOT / "bin"), str(Path(sys.executable).parent), os.environ["PATH"]])
    for block in blocks:
        shell = ["bash", "-e", "-o", "pipefail", "-c", block]
        done = subprocess.run(shell, cwd=tmp_path, env={**os.environ, "PATH": path}, capture_output=True)
        assert done.returncode == 0, f"{block}\n{done.stderr.decode()}"

    first, repaired = _assignments(tmp_path / "roster.parquet"), _assignments(tmp_path / "repaired.parquet")
    assert {each for each in first if each[1] < 9} == {each for each in repaired if each[1] < 9}
    assert not [day for name, day, _ in repaired if name == "Alder" and day in (9, 10, 11)]
    assert any(driver.history for driver in read_bundle(tmp_path / "next.parquet").instance.drivers)
    assert (tmp_path / "roster.html").exists() and list((tmp_path / "calendars").glob("*.ics"))
