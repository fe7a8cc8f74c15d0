"""Prints the benchmark's tables as Markdown, and saves them with a plot as STEM.md and STEM.png.

Usage:
  summary.py RECORD... -o STEM [--reference CSV]

Options:
  -o STEM          Where to save, without a suffix.
  --reference CSV  Known bounds, in the columns instance and lower_bound. An instance that is not
                   there is set against the best bound that any run proved. With a column best_known,
                   the costs are also set against that, and averaged by the column group.
"""

import csv
import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

from docopt import docopt

from benchmark.plot import draw

Record = dict[str, Any]


def known_of(reference: Path | None) -> dict[str, dict[str, str]]:
    """Each instance's row."""
    if reference is None:
        return {}
    with reference.open(newline="", encoding="utf-8-sig") as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


def lower_bounds(records: list[Record], reference: Path | None) -> dict[str, float]:
    bounds: dict[str, float] = {}
    for record in records:
        if (record.get("bound") or 0) > bounds.get(record["instance"], 0):
            bounds[record["instance"]] = record["bound"]
    known = {instance: float(row.get("lower_bound") or 0) for instance, row in known_of(reference).items()}
    return bounds | {instance: bound for instance, bound in known.items() if bound > 0}


def grouped(records: list[Record], *keys: str) -> dict[tuple[Any, ...], list[Record]]:
    groups = defaultdict(list)
    for record in records:
        groups[tuple(record[key] for key in keys)].append(record)
    return groups


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def mean(values: Sequence[float], form: str) -> str:
    return form.format(fmean(values)) if values else "-"


FIGURES = ("full rosters", "above bound", "at worst", "reported gap", "optimal", "seconds", "peak MB")


def figures(runs: list[Record], bounds: dict[str, float]) -> list[str]:
    full = [run for run in runs if run.get("uncovered") == 0]
    above = [100 * (run["cost"] / bounds[run["instance"]] - 1) for run in full if run["instance"] in bounds]
    gaps = [100 * (run["cost"] / run["bound"] - 1) for run in full if (run["bound"] or 0) > 0]
    return [
        f"{len(full)} of {len(runs)}",
        mean(above, "{:.3f}%"),
        f"{max(above):.3f}%" if above else "-",
        mean(gaps, "{:.3f}%"),
        str(sum(run["optimal"] for run in full)),
        mean([run["seconds"] for run in runs], "{:.1f}"),
        str(max(run["peak_mb"] for run in runs)),
    ]


def cover_and_cost(runs: list[Record]) -> list[str]:
    uncovered = [run["uncovered"] for run in runs if "uncovered" in run]
    without = "failed" if any("error" in run for run in runs) else "no roster"
    return [
        mean(uncovered, "{:.1f}") if uncovered else without,
        mean([run["cost"] for run in runs if run.get("uncovered") == 0], "{:,.0f}"),
        mean([run["bound"] for run in runs if run.get("bound") is not None], "{:,.0f}"),
    ]


def against_the_best(records: list[Record], known: dict[str, dict[str, str]]) -> list[str]:
    """A section with a row for each instance whose best cost is known, and then one for each group."""
    rows = {name: row for name, row in known.items() if float(row.get("best_known") or 0) > 0}
    best = {name: float(row["best_known"]) for name, row in rows.items()}
    runs = [
        run | {"group": rows[name].get("group") or "all"}
        for run in records
        if (name := run["instance"]) in rows
    ]
    groups = grouped(runs, "instance", "method") | grouped(runs, "group", "method")
    header = ("instances", "method", FIGURES[0], "above best", *FIGURES[2:])
    body = ([*key, *figures(own, best)] for key, own in groups.items())
    return ["## Against the best known costs", table(header, body)] if runs else []


def report(records: list[Record], bounds: dict[str, float], known: dict[str, dict[str, str]]) -> str:
    by_method, by_instance = grouped(records, "method"), grouped(records, "instance", "method")
    failures = {f"- {r['method']} on {r['instance']}: {r['error']}": None for r in records if "error" in r}
    sections = [
        "## By method",
        "Costs and gaps are over the runs that cover every duty. Time includes start-up.",
        table(("method", *FIGURES), ([*key, *figures(runs, bounds)] for key, runs in by_method.items())),
        "## By instance",
        "Means over the seeds. The P80 instances are synthetic look-alikes of the paper's.",
        table(
            ("instance", "method", "uncovered", "cost", "bound", *FIGURES),
            ([*key, *cover_and_cost(runs), *figures(runs, bounds)] for key, runs in by_instance.items()),
        ),
        *against_the_best(records, known),
        *(["## Failed runs", "\n".join(failures)] if failures else []),
        "## Commands",
        "\n".join(f"- {method}: `{runs[0]['command']}`" for (method,), runs in by_method.items()),
        f"Measured on {'; '.join(sorted({record['machine'] for record in records}))}.",
    ]
    return "\n\n".join(sections) + "\n"


def main() -> None:
    arguments = docopt(__doc__)
    records = [json.loads(Path(path).read_text()) for path in arguments["RECORD"]]
    reference = Path(arguments["--reference"]) if arguments["--reference"] else None
    bounds = lower_bounds(records, reference)
    text = report(records, bounds, known_of(reference))
    print(text, end="")
    Path(f"{arguments['-o']}.md").write_text(text)
    bounded = [record for record in records if record["instance"] in bounds]
    by_method = {method: runs for (method,), runs in grouped(bounded, "method").items()}
    draw(by_method, bounds, Path(f"{arguments['-o']}.png"))


if __name__ == "__main__":
    main()
