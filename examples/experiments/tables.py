"""Prints the experiments' tables as Markdown.

Usage:
  tables.py FOLDER...
"""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import mean

from docopt import docopt
from results import METHODS, Result, Results, read_results

from bdrp_tools.model.bundle import Stage
from bdrp_tools.model.stopping import Stop

Cells = dict[str, str]  # by heading


def figure(value: float | None, decimals: int = 0, unit: str = "") -> str:
    return "-" if value is None else f"{value:,.{decimals}f}{unit}"


def markdown(rows: Sequence[Cells], align: str = "---:") -> str:
    rule = ["---", *[align] * (len(rows[0]) - 1)]
    lines: list[Iterable[str]] = [rows[0], rule, *(row.values() for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def above_the_bound(results: Results, method: str) -> float | None:
    """The percentage by which that method's master is above the best bound that any method proved."""
    master, bound = results[method].master, max(result.bound or 0 for result in results.values())
    return 100 * (master / bound - 1) if master is not None and bound else None


def pots_row(results: Results) -> Cells:
    cells = {}
    for method in ("ga1", "ga2"):
        generation = results[method].generation
        cells |= {
            f"{method} master above the bound": figure(above_the_bound(results, method), 2, "%"),
            f"{method} rounds": figure(generation.iterations),
            f"{method} time": figure(generation.seconds, 0, " s"),
        }
    return cells


def mipsearch_row(results: Results) -> Cells:
    mip = results["mip"]
    return {
        "uncovered": figure(mip.uncovered),
        "cost": figure(mip.cost),
        "search time": figure(mip.search.seconds, 1, " s"),
        "CG time": figure(mip.generation.seconds, 1, " s"),
    }


def ga_cells(name: str, result: Result) -> Cells:
    runs = result.search.runs
    return {
        f"{name} uncovered, best": figure(result.uncovered),
        f"{name} uncovered, mean": figure(mean(run.uncovered for run in runs), 1),
        f"{name} cost, best": figure(result.cost),
        f"{name} cost, mean": figure(mean(run.cost for run in runs)),
        f"{name} time": figure(run_seconds(result), 1, " s"),
    }


def ga_row(results: Results) -> Cells:
    return ga_cells("GA1", results["ga1"]) | ga_cells("GA2", results["ga2"])


def beyond_row(results: Results) -> Cells:
    loop, default = results["loop"], results["default"]
    return {
        "SearchCol uncovered, first search": figure(loop.first_search_uncovered),
        "SearchCol uncovered, end": figure(loop.uncovered),
        "SearchCol cost": figure(loop.cost),
        "SearchCol time": figure(loop.search.seconds, 1, " s"),
        "default uncovered": figure(default.uncovered),
        "default cost": figure(default.cost),
        "default bound": figure(default.bound),
        "default gap": figure(default.gap, 2, "%"),
        "default time, with CG": figure(default.generation.seconds + default.search.seconds, 1, " s"),
    }


def run_seconds(result: Result) -> float:
    return mean(run.seconds for run in result.search.runs)


def pattern_rows(experiments: Sequence[Results]) -> list[Cells]:
    """What section 5 of the paper concludes from, beside our own figures."""

    def count(holds: Callable[[Results], bool]) -> str:
        return f"{sum(map(holds, experiments))} of {len(experiments)}"

    def covered(method: str) -> str:
        return count(lambda results: not results[method].uncovered)

    def fewer(method: str, than: str) -> str:
        return count(lambda results: results[method].uncovered < results[than].uncovered)

    def average(percentages: list[float]) -> str:
        return f"{mean(percentages):.1f}%, over {len(percentages)}" if percentages else "-"

    pairs = [(results["ga2"], results["mip"]) for results in experiments]
    # A roster that leaves duties uncovered does not pay for them, so only full ones compare in cost.
    dearer = [
        100 * (ga.cost / mip.cost - 1) for ga, mip in pairs if mip.cost and not ga.uncovered + mip.uncovered
    ]
    quicker = [100 * run_seconds(ga) / mip.search.seconds for ga, mip in pairs if mip.search.seconds]
    gained = count(lambda results: results["loop"].uncovered < results["loop"].first_search_uncovered)
    converged = count(lambda results: results["ga2"].generation.stopped_by == Stop.CONVERGED)
    timed_out = count(lambda results: results["mip"].search.stopped_by == Stop.TIME_LIMIT)
    slower = count(lambda results: run_seconds(results["ga1"]) > run_seconds(results["ga2"]))
    rows = [
        ("The ga2 master converges within its time", "2 of 11", converged),
        ("MipSearch uses all its time", "11 of 11", timed_out),
        ("MipSearch covers every duty", "8 of 11", covered("mip")),
        ("GA1 covers every duty", "3 of 11", covered("ga1")),
        ("GA2 covers every duty", "7 of 11", covered("ga2")),
        ("GA2 covers more than GA1", "5 of 11", fewer("ga2", than="ga1")),
        ("GA1 covers more than GA2", "3 of 11", fewer("ga1", than="ga2")),
        ("MipSearch covers more than GA2", "4 of 11", fewer("mip", than="ga2")),
        ("GA2 covers more than MipSearch", "0 of 11", fewer("ga2", than="mip")),
        ("GA1 covers more than MipSearch", "1 of 11", fewer("ga1", than="mip")),
        ("A GA1 run takes longer than a GA2 run", "11 of 11", slower),
        ("GA2's cost above MipSearch's, where both cover all", "17%", average(dearer)),
        ("A GA2 run's time, of MipSearch's", "1.8%", average(quicker)),
        ("SearchCol covers more than its first search", "not run", gained),
        ("The default covers every duty", "not run", covered("default")),
    ]
    return [dict(zip(("finding", "the paper", "here"), row, strict=True)) for row in rows]


def settings_rows(results: Results) -> list[Cells]:
    """The variables of make are the same for all instances, so one instance tells them."""

    def described(stage: Stage) -> str:
        names = "gap", "time_limit", "iterations", "runs", "seed", "jobs"
        given = [f"{name} {stage.settings[name]}" for name in names if stage.settings.get(name) is not None]
        return f"`{stage.command}`: {', '.join(given)}"

    return [
        {"method": METHODS[method], "pots": described(result.generation), "search": described(result.search)}
        for method, result in results.items()
    ]


def document(experiments: Sequence[Results]) -> str:
    def table(row_of: Callable[[Results], Cells]) -> str:
        return markdown([{"instance": results["mip"].instance} | row_of(results) for results in experiments])

    notes = sorted({results["mip"].note for results in experiments} - {""})
    versions = experiments[0]["default"].search.versions
    parts = [
        *(f"Note on the instances: {note}." for note in notes),
        "## The pots",
        table(pots_row),
        "## Table 1: MipSearch on the ga2 pots",
        table(mipsearch_row),
        "## Table 2: the paper's GA on the ga1 and the ga2 pots",
        "Best is the run that covers most, and of those the cheapest. Time is the mean of a run.",
        table(ga_row),
        "## The SearchCol loop on the ga2 pots, and the default pipeline",
        table(beyond_row),
        "## The paper's pattern",
        markdown(pattern_rows(experiments)),
        "## Settings",
        markdown(settings_rows(experiments[0]), align="---"),
        f"Each roster file holds all its settings. Versions: {', '.join(map(' '.join, versions.items()))}.",
    ]
    return "\n\n".join(parts)


if __name__ == "__main__":
    print(document([read_results(Path(folder)) for folder in docopt(str(__doc__))["FOLDER"]]))
