"""Times the editor's page in Chromium: how soon it opens, and how soon an edit shows its verdict.

Usage:
  editor.py ROSTER [--edits N]

ROSTER is a Parquet file. A copy of it is edited.

Options:
  --edits N  Of each kind. [default: 20]
"""

import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from docopt import docopt
from playwright.sync_api import Page, sync_playwright

BDRP_EDIT = str(Path(__file__).parents[1] / "bin" / "bdrp-edit")

# From the orders to the frame that shows their verdict.
_TIMED_EDIT = """async ([verb, one, other, day]) => {
  const [{ edit }, { state }] = await Promise.all([import("./actions.js"), import("./state.js")]);
  const [first, second] = [one, other].map((at) => state.rows[Math.floor(at * state.rows.length)]);
  const duty = state.layout.duties[second.duties[Math.floor(day * second.duties.length)] ?? 0];
  const date = state.layout.days[duty.day].key;
  const words = { give: [date, duty.name], swap: [second.name, date], away: [date, date, "sick"] }[verb];
  const began = performance.now();
  await edit([[verb, first.name, ...words]]);
  await new Promise(requestAnimationFrame);
  return performance.now() - began;
}"""


def _time_edits(page: Page, edits: int) -> None:
    rng = random.Random(0)
    for verb in ("give", "swap", "away"):
        times = [page.evaluate(_TIMED_EDIT, [verb, *(rng.random() for _ in range(3))]) for _ in range(edits)]
        print(f"{verb}: median {statistics.median(times):.0f} ms, at most {max(times):.0f} ms")


def main() -> None:
    arguments = docopt(__doc__)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        copy, began = shutil.copy(arguments["ROSTER"], Path(folder) / "roster.parquet"), time.monotonic()
        command = [sys.executable, BDRP_EDIT, "open", copy, "--no-browser", "--quiet"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                address, ready = server.stdout.readline().strip(), time.monotonic()
                page.goto(address)
                page.locator("#cell_0_0").wait_for()
                print(f"it starts in {ready - began:.2f} s, the page in {time.monotonic() - ready:.2f} s")
                _time_edits(page, int(arguments["--edits"]))
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
