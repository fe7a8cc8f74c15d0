"""A file of any kind, as text for a terminal."""

from collections import Counter
from collections.abc import Iterable, Iterator

from bdrp_tools.model.instance import Duty
from bdrp_tools.model.wording import some_of
from bdrp_tools.report.facts.shares import Shares
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.terminal.grid import Grid
from bdrp_tools.report.terminal.layout import (
    NARROWEST,
    Section,
    bullets,
    indented_table,
    labelled,
    listing,
    sections_as_text,
    table,
    wrap,
)
from bdrp_tools.report.wording import (
    broken_words,
    change_words,
    cover_words,
    journal_words,
    rest_words,
    soft_words,
    summary_words,
    words,
)
from bdrp_tools.report.wording.feel_words import feel_rows
from bdrp_tools.report.wording.rule_words import rule_rows
from bdrp_tools.support.text import counted

MOST_ROWS = 10  # of a table that only gives a taste of a large file


def view_as_text(view: View, width: int) -> str:
    """No line is wider than `width` cells, and none holds a control character."""
    width, kind = max(width, NARROWEST), view.bundle.kind
    sections = opening_sections(view, summary_words.summary(view), "How it feels", width)
    if kind == "instance":
        sections.append(("Rules", labelled(rule_rows(view.instance), width, "  ")))
    if kind == "pots":
        sections.append(("", _pots(view, width)))
    if kind == "lp":
        sections.append(("", _lp(view, width)))
    if kind == "roster":
        sections += [
            ("", Grid(view, width).lines() if view.roster.assignments else ()),
            ("", listing(list(map(view.shown, view.spare)), width, "Spare: ") if view.spare else ()),
            ("Wishes", _wishes(view, width)),
            ("Changes by driver", _changes(view, width)),
            *rest_sections(view, width),
            ("Fair shares", _shares(view, width)),
            *breach_and_cover_sections(view, width),
        ]
    sections += closing_sections(view, "Why not every duty can be covered", width)
    return sections_as_text(sections, width)


def opening_sections(
    view: View, summary: list[tuple[str, str]], feel_heading: str, width: int
) -> list[Section]:
    costs = [(rule, *map(words.number, figures)) for rule, *figures in view.rule_costs]
    stages = [(stage.command, summary_words.stage_line(stage)) for stage in view.bundle.stages]
    return [
        ("", labelled([("Kind", view.bundle.kind), *summary], width)),
        (feel_heading, labelled(feel_rows(view.feel), width, "  ")),
        ("Cost by rule", indented_table(soft_words.rule_cost_header(view), costs, width, right=(1, 2, 3))),
        ("Stages", labelled(stages, width, "  ")),
    ]


def breach_and_cover_sections(view: View, width: int) -> list[Section]:
    return [
        (f"Breaches by {view.holder}", _breaches(view, width)),
        ("Open places", _places(view, [day.open for day in view.cover], width)),
        ("Extra places", _places(view, [day.extra for day in view.cover], width)),
        ("Uncovered duties", _places(view, [day.uncovered for day in view.cover], width)),
    ]


def closing_sections(view: View, why_not_heading: str, width: int) -> list[Section]:
    sentences = {
        why_not_heading: cover_words.why_not(view),
        "Broken rules": broken_words.broken_lines(view),
        broken_words.WORKED_HEADING: broken_words.worked_lines(view),
        **journal_words.journal(view),
    }
    return [(heading, bullets(lines, width)) for heading, lines in sentences.items()]


def rest_sections(view: View, width: int) -> list[Section]:
    header, *rows = rest_words.by_week(view) or [[]]
    return [
        (rest_words.heading(view), indented_table(header, rows, width, right=())),
        (rest_words.OWED_HEADING, bullets(rest_words.owed_lines(view), width)),
    ]


def _share_cell(shares: Shares, driver: str) -> str:
    if (share := shares.by_driver.get(driver)) is None:
        return ""
    value, fair = (soft_words.amount(figure, shares.unit) for figure in (share.value, share.fair))
    return f"{value} of {fair}{' !' if share.is_outside else ''}"


def _shares(view: View, width: int) -> Iterator[str]:
    """Only where the depot asks for fairness."""
    if not view.instance.rules.fair or not view.shares:
        return
    drivers = [line.driver.name for line in view.lines if line.is_used]
    rows = [(view.shown(name), *(_share_cell(shares, name) for shares in view.shares)) for name in drivers]
    yield from indented_table(["driver", *(shares.rule for shares in view.shares)], rows, width, right=())
    if any(share.is_outside for shares in view.shares for share in shares.by_driver.values()):
        yield from wrap("! outside the tolerance", width, "  ")


def _breaches(view: View, width: int) -> Iterator[str]:
    for found in view.breaches:
        yield from wrap(f"{view.shown(found.driver)}: {words.number(found.cost)}", width, "  ")
        for breach in found.listed:
            dates = soft_words.breach_dates(view, breach)
            yield from wrap(f"{dates}: {soft_words.breach_in_words(breach)}", width, "    ", " " * 6)
        if changes := [
            f"{soft_words.count_of_changes(row)} ({words.number(row.cost)})" for row in found.changes
        ]:
            yield from wrap(", ".join(changes), width, "    ", " " * 6)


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
    rows = [soft_words.wish_row(view, wish) for wish in view.wishes]
    return indented_table(soft_words.WISH_HEADER, rows, width, right=(3,))


def _changes(view: View, width: int) -> Iterator[str]:
    if view.told and not view.changes:
        yield "  none"
    for driver, changes in change_words.changes_by_driver(view):
        yield from wrap(driver, width, "  ")
        for change in changes:
            now, was = change_words.change_cells(view, change)
            said = f"{view.day_name(change.day)}: now {now}, was {was}"
            yield from wrap(
                "; ".join(filter(None, (said, change_words.change_details(change)))), width, "    ", " " * 6
            )


def _places(view: View, by_day: list[list[Duty]], width: int) -> Iterator[str]:
    for day, duties in enumerate(by_day):
        if duties:
            yield from listing(words.places(duties), width, f"  {view.day_name(day)}  ")
