"""Several files side by side, a row for each."""

from bdrp_tools.report import words
from bdrp_tools.report.layout import NARROWEST, table
from bdrp_tools.report.records import Record, run_summary
from bdrp_tools.report.view import View

RUN_COLUMNS = ("best_uncovered", "best_cost", "mean_uncovered", "mean_cost", "mean_seconds")
TEXT_COLUMNS = 2  # the file and the instance; the rest are figures


def comparison_row(view: View) -> Record:
    """Plain values, for a spreadsheet. `seconds` is the time of all the stages together."""
    verdict, runs = view.verdict if view.has_roster else None, run_summary(view) or {}
    return {
        "file": view.name,
        "instance": words.title(view),
        "kind": view.bundle.kind,
        "uncovered": len(verdict.uncovered) if verdict else None,
        "violations": len(verdict.violations) if verdict else None,
        "drivers_used": verdict.drivers_used if verdict else None,
        "cost": verdict.cost if verdict else None,
        "bound": view.bundle.bound,
        "gap_percent": view.gap,
        "optimal": view.optimal,
        "seconds": round(view.seconds, 3),
        "runs": runs.get("count"),
        **{column: runs.get(column) for column in RUN_COLUMNS},
    }


def comparison_cells(views: list[View]) -> list[list[str]]:
    """A header and the rows, as people read them, without the columns that say nothing."""
    rows = [comparison_row(view) for view in views]

    def figures(key: str) -> list[str]:
        return ["-" if row[key] is None else words.number(row[key]) for row in rows]

    columns = {
        "file": [view.name for view in views],
        "instance": [words.title(view) for view in views],
        "uncovered": figures("uncovered"),
        "cost": figures("cost"),
        "bound": figures("bound"),
        "gap": [words.short_gap(view) for view in views],
        "time": [f"{view.seconds:.1f} s" for view in views],
    }
    if any(row["violations"] for row in rows):
        columns["broken rules"] = figures("violations")
    if any((row["runs"] or 0) > 1 for row in rows):
        columns["runs"] = figures("runs")
        columns |= {key.replace("_", " "): figures(key) for key in RUN_COLUMNS}
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def comparison_as_text(views: list[View], width: int) -> str:
    cells = comparison_cells(views)
    return "\n".join(table(cells, max(width, NARROWEST), right=range(TEXT_COLUMNS, len(cells[0])))) + "\n"
