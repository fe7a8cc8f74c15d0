import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from bdrp_tools.exchange.files import read_bundle
from bdrp_tools.model.check.verdict import judge

CHECKOUT = Path(__file__).parents[2]
DEPOT = {
    "instance.toml": "[horizon]\nstart = 2027-01-04\ndays = 7\n",
    "duties.csv": "duty,days,start,end\nearly,Mon-Sat,06:00,14:30\nlate,Mon-Fri,14:00,23:00\n",
    "drivers.csv": "driver,overtime_rate\nD1,1\nD2,1\nD3,2\nD4,4\n",
}
LIMITS = {
    "RUNS": "2",
    "CG1_LIMIT": "--iterations 5",
    "CG2_LIMIT": "--iterations 12",
    "GA_LIMIT": "--iterations 50",
    "SEARCHCOL_LIMIT": "--iterations 1 --search-iterations 50",
}


@pytest.mark.skipif(shutil.which("make") is None, reason="needs make")
def test_make_builds_the_tables_and_then_only_what_is_out_of_date(tmp_path):
    pytest.importorskip("matplotlib")
    depot, results = tmp_path / "depot", tmp_path / "results"
    depot.mkdir()
    for name, text in DEPOT.items():
        (depot / name).write_text(text)

    def make(**changes):
        variables = {"BIN": "bin", "PYTHON": sys.executable, "INSTALLED": "", "INSTANCES": depot}
        variables |= {"RESULTS": results} | LIMITS | changes
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        environment = os.environ | {"PATH": path, "PYTHONPATH": str(CHECKOUT), "MAKEFLAGS": ""}
        command = ["make", "-j2", "experiments", *(f"{name}={value}" for name, value in variables.items())]
        done = subprocess.run(command, cwd=CHECKOUT, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return {path.stem: path.stat().st_mtime_ns for path in (results / "depot").iterdir()}

    made = make()
    tables = (results / "tables.md").read_text()
    rows = [line for line in tables.splitlines() if line.startswith("| depot |")]
    for method, row in (("mip", 1), ("ga1", 2), ("ga2", 2), ("loop", 3), ("default", 3)):
        bundle = read_bundle(results / "depot" / f"roster-{method}.parquet")
        verdict = judge(bundle.instance, bundle.roster)
        assert not verdict.violations
        assert f"| {verdict.cost:,.0f} |" in rows[row]
        assert f"roster-{method}" in (results / "comparison.txt").read_text()
    assert "| The default covers every duty | not run | 1 of 1 |" in tables
    pots = read_bundle(results / "depot" / "pots-ga1.parquet")
    assert f"| {100 * (pots.lp.value / bundle.bound - 1):,.2f}% |" in rows[0]
    assert "numba" in tables
    assert (results / "convergence.png").read_bytes().startswith(b"\x89PNG")

    assert make() == made
    remade = make(RUNS=3)
    assert {name for name in made if remade[name] != made[name]} == {"roster-ga1", "roster-ga2"}
