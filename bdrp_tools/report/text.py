"""A file of any kind, as text for a terminal."""

from collections import Counter
from collections.abc import Iterable, Iterator

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.rules import RULE_UNITS, format_minutes
from bdrp_tools.model.wording import named_date, some_of
from bdrp_tools.report import words
from bdrp_tools.report.grid import Grid
from bdrp_tools.report.layout import NARROWEST, labelled, listing, table, wrap
from bdrp_tools.report.view import View
from bdrp_tools.text import counted

MOST_ROWS = 10  # of a table that only gives a taste of a large file


def render_text(bundle: Bundle, width: int = 80) -> str:
    """No line is wider than `width` cells, and none holds a control character."""
    return view_as_text(View(bundle), width)


def view_as_text(view: View, width: int) -> str:
    width, kind = max(width, NARROWEST), view.bundle.kind
    stages = [(stage.command, words.stage_line(stage)) for stage in view.bundle.stages]
    sections: list[tuple[str, Iterable[str]]] = [
        ("", labelled([("Kind", kind), *words.summary(view)], width)),
        ("Stages", labelled(stages, width, "  ")),
    ]
    if kind == "instance":
        sections.append(("Rules", labelled(_rules(view), width, "  ")))
    if kind == "pots":
        sections.append(("", _pots(view, width)))
    if kind == "lp":
        sections.append(("", _lp(view, width)))
    if kind == "roster":
        sections += [
            ("", Grid(view, width).lines() if view.roster.assignments else ()),
            ("", listing(view.spare, width, "Spare: ") if view.spare else ()),
            ("Wishes", _wishes(view, width)),
            ("Changes by driver", _changes(view, width)),
            ("Uncovered duties", _uncovered(view, width)),
        ]
    violations = view.verdict.violations if view.has_roster else ()
    sections += [
        ("Why not every duty can be covered", _bullets(words.why_not(view), width)),
        ("Broken rules", _bullets([words.violation_line(view.horizon, v) for v in violations], width)),
    ]
    filled = [(heading, lines) for heading, body in sections if (lines := list(body))]
    blocks = [[*(wrap(heading, width) if heading else ()), *lines] for heading, lines in filled]
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"


def _bullets(sentences: list[str], width: int) -> Iterator[str]:
    for sentence in sentences:
        yield from wrap(sentence, width, "  - ")


def _rules(view: View) -> list[tuple[str, str]]:
    instance, rows = view.instance, []
    for name, unit in RULE_UNITS.items():
        if (limit := getattr(instance.rules, name)) is not None:
            rows.append((name, format_minutes(limit) if unit == "minutes" else str(limit)))
    for window in instance.rules.windows:
        rows.append(("window", f"{format_minutes(window.max)} of {window.of} in any {window.days} days"))
    if own := [driver.name for driver in instance.drivers if driver.own_rules]:
        rows.append(("with their own limits", some_of(own)))
    return [*rows, ("cost of a driver", words.number(instance.driver_cost))]


def _pots(view: View, width: int) -> Iterator[str]:
    pots = view.bundle.pots
    sizes = Counter(pots.group.tolist() if pots else ())
    yield from wrap(
        f"The pots hold {counted(sizes.total(), 'schedule')} for {counted(len(sizes), 'driver group')}.",
        width,
    )
    if not pots:
        return
    rows = [("group", "schedules", "cheapest", "dearest")]
    for group, size in sizes.most_common(MOST_ROWS):
        costs = pots.cost[pots.group == group]
        drivers = some_of([view.instance.drivers[driver].name for driver in pots.groups[group]], most=2)
        rows.append((drivers, f"{size:,}", words.number(costs.min()), words.number(costs.max())))
    yield from table(rows, width, right=(1, 2, 3))
    if len(sizes) > MOST_ROWS:
        yield f"and {len(sizes) - MOST_ROWS} more"


def _lp(view: View, width: int) -> Iterator[str]:
    if (lp := view.bundle.lp) is None:
        return
    size = f"{counted(len(lp.weights), 'weighted schedule')} and {counted(len(lp.duals), 'cover row')}"
    yield from wrap(
        f"The master's value is {words.number(lp.value)}, which is no bound. It has {size}.", width
    )
    dates = Counter(lp.row.tolist())
    duty_of = dict(zip(lp.row.tolist(), view.instance.duties, strict=True))
    dearest = sorted(duty_of.keys() - {-1}, key=lambda row: -lp.duals[row])[:MOST_ROWS]
    rows = [(words.with_times(duty_of[row]), str(dates[row]), words.number(lp.duals[row])) for row in dearest]
    yield from table([("dearest duties", "dates", "dual"), *rows], width, right=(1, 2))


def _wishes(view: View, width: int) -> Iterable[str]:
    rows = [words.wish_row(view, wish) for wish in view.wishes]
    return (f"  {line}" for line in table([words.WISH_HEADER, *rows], width - 2, right=(3,))) if rows else ()


def _changes(view: View, width: int) -> Iterator[str]:
    if view.instance.repair and not view.changes:
        yield "  none"
    for driver, changes in words.changes_by_driver(view):
        yield from wrap(driver, width, "  ")
        for change in changes:
            now, was = words.change_cells(change)
            yield from wrap(
                f"{named_date(view.horizon, change.day)}: now {now}, was {was}", width, "    ", " " * 6
            )


def _uncovered(view: View, width: int) -> Iterator[str]:
    for day in view.cover:
        if day.uncovered:
            date = named_date(view.horizon, day.day)
            yield from listing([words.with_times(duty) for duty in day.uncovered], width, f"  {date}  ")
