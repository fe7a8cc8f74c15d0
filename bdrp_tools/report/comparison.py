"""Several files side by side, a row for each."""

from pathlib import PurePath
from typing import NamedTuple

from bdrp_tools.report.facts.breaches import RuleCost
from bdrp_tools.report.facts.soft_costs import SoftCosts, soft_costs
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.records import Record, run_summary
from bdrp_tools.report.terminal.layout import NARROWEST, table, wrap
from bdrp_tools.report.wording import summary_words, words
from bdrp_tools.report.wording.feel_words import NOTHING, feel_figures, from_to, measures, percent

RUN_COLUMNS = ("best_uncovered", "best_cost", "mean_uncovered", "mean_cost", "mean_seconds")
PUBLIC_COLUMNS = (
    *("file", "instance", "kind", "uncovered", "violations", "drivers_used", "open"),
    *("worked_violations", "recounted"),
)

Column = tuple[str, list[str]]


class ComparisonTable(NamedTuple):
    """One table of the text or the page, with its figures already in words."""

    heading: str
    cells: list[list[str]]  # the header, then the rows
    text_columns: int = 1  # the rest are figures


def _outcome(view: View) -> Record:
    verdict, runs = view.verdict if view.has_roster else None, run_summary(view) or {}
    return {
        "file": view.name,
        "instance": words.title(view),
        "kind": view.bundle.kind,
        "uncovered": len(verdict.uncovered) if verdict else None,
        "violations": view.broken.planned if verdict else None,
        "drivers_used": verdict.drivers_used if verdict else None,
        "cost": verdict.cost if verdict else None,
        "bound": view.bundle.bound,
        "gap_percent": view.gap,
        "optimal": view.optimal,
        "seconds": round(view.seconds, 3),
        "runs": runs.get("count"),
        **{column: runs.get(column) for column in RUN_COLUMNS},
        "open": len(verdict.open) if verdict else None,
        "pay": view.verdict.pay if verdict else None,
        "soft_cost": view.verdict.soft_cost if verdict else None,
        "worked_violations": view.broken.worked if verdict else None,
        "recounted": view.bundle.is_recounted,
    }


def _by_rule_and_type(view: View) -> Record:
    row: Record = {}
    for rule in view.rule_costs:
        row |= {f"breaches:{rule.rule}": rule.breaches, f"cost:{rule.rule}": rule.cost}
    for name, days in view.feel.types.items():
        row |= {f"least_days:{name}": days.least, f"most_days:{name}": days.most}
    return row


def comparison_rows(views: list[View]) -> list[Record]:
    """Plain values under the same keys, for a spreadsheet. `seconds` is the time of all the stages."""
    alike = soft_costs(views).costs
    rows = []
    for view in views:
        outcome = _outcome(view) | {"soft_cost_alike": alike.get(view)}
        shown = outcome if view.is_private else {key: outcome[key] for key in PUBLIC_COLUMNS}
        rows.append(shown | feel_figures(view.feel) | _by_rule_and_type(view))
    empty = dict.fromkeys(key for row in rows for key in row)
    return [empty | row for row in rows]


def short_names(views: list[View]) -> dict[View, str]:
    """Without the folder and the suffix, if the files differ even so."""
    stems = {view: PurePath(view.name).stem for view in views}
    return stems if len(set(stems.values())) == len(views) else {view: view.name for view in views}


def _table(heading: str, columns: list[Column], text_columns: int = 1) -> ComparisonTable:
    rows = zip(*(cells for _, cells in columns), strict=True)
    return ComparisonTable(heading, [[title for title, _ in columns], *map(list, rows)], text_columns)


def _outcomes(views: list[View]) -> ComparisonTable:
    """Without the columns that say nothing."""
    rows = list(map(_outcome, views))

    def figures(key: str, title: str = "") -> Column:
        cells = [NOTHING if row[key] is None else words.number(row[key]) for row in rows]
        return title or key.replace("_", " "), cells

    columns = [
        ("file", [view.name for view in views]),
        ("instance", [words.title(view) for view in views]),
        figures("uncovered"),
    ]
    if views[0].is_private:
        columns += [
            *map(figures, ("cost", "bound")),
            ("gap", [summary_words.short_gap(view) for view in views]),
            ("time", [f"{view.seconds:.1f} s" for view in views]),
        ]
    if any(view.bundle.rota for view in views):
        columns.insert(
            2, ("lines", [str(len(v.bundle.rota.lines)) if v.bundle.rota else NOTHING for v in views])
        )
    if any(row["open"] for row in rows):
        columns.append(figures("open"))
    if any(row["violations"] for row in rows):
        columns.append(figures("violations", "broken rules"))
    if any(row["worked_violations"] for row in rows):
        columns.append(figures("worked_violations", "broken when worked"))
    if any(row["recounted"] for row in rows):
        columns.append(("leave recounted", ["yes" if row["recounted"] else NOTHING for row in rows]))
    if any((row["runs"] or 0) > 1 for row in rows):
        columns += map(figures, ("runs", *RUN_COLUMNS))
    return _table("", columns, text_columns=2)


def _pay(soft: SoftCosts, names: dict[View, str]) -> list[Column]:
    columns = [
        ("pay", [words.number(view.verdict.pay) for view in soft.costs]),
        ("soft cost", [words.number(view.verdict.soft_cost) for view in soft.costs]),
    ]
    if soft.prices_of:
        columns.append(
            (f"at the weights of {names[soft.prices_of]}", [*map(words.number, soft.costs.values())])
        )
    return columns if any(soft.costs.values()) else []


def _feels(rosters: list[View]) -> list[Column]:
    by_measure = zip(*(measures(view.feel) for view in rosters), strict=True)
    columns = [(same[0].label.lower(), [measure.figure for measure in same]) for same in by_measure]
    columns.insert(1, ("over 2 h", [percent(view.feel.big_moves_percent) for view in rosters]))
    return columns


def _types(rosters: list[View]) -> list[Column]:
    names = dict.fromkeys(name for view in rosters for name in view.feel.types)
    return [(name, [from_to(view.feel.types.get(name)) for view in rosters]) for name in names]


def _breaches(row: RuleCost) -> str:
    return f"{row.breaches:,} ({words.number(row.cost)})" if row.breaches else "0"


def _rules(rosters: list[View]) -> list[Column]:
    cells = [{row.rule: _breaches(row) for row in view.rule_costs} for view in rosters]
    rules = dict.fromkeys(rule for by_rule in cells for rule in by_rule)
    return [(rule, [by_rule.get(rule, NOTHING) for by_rule in cells]) for rule in rules]


def comparison_tables(views: list[View], soft: SoftCosts) -> list[ComparisonTable]:
    """The first has every file, and the others those that hold a roster."""
    rosters, names = list(soft.costs), short_names(views)
    further = {
        "Pay and soft cost": _pay(soft, names),
        "How they feel": _feels(rosters) if rosters else [],
        "Breaches by rule, and their cost": _rules(rosters),
        "A driver's days by type": _types(rosters),
    }
    files = ("file", [names[view] for view in rosters])
    return [
        _outcomes(views),
        *(_table(heading, [files, *found]) for heading, found in further.items() if found),
    ]


def comparison_as_text(views: list[View], width: int) -> str:
    width, lines = max(width, NARROWEST), []
    for heading, cells, text_columns in comparison_tables(views, soft_costs(views)):
        lines += ["", *wrap(heading, width)] if heading else []
        lines += table(cells, width, right=range(text_columns, len(cells[0])))
    return "\n".join(lines) + "\n"
