"""A roster or a rota as the page draws it. Rows, days and duties go by their positions."""

from collections.abc import Iterable, Iterator
from typing import Any

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.rota import LineViolation
from bdrp_tools.model.check.verdict import judge_driver, roster_gaps, unaccepted
from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.instance import SATURDAY, Instance
from bdrp_tools.model.journal import Accepted
from bdrp_tools.model.locks import locked_days
from bdrp_tools.model.rota import WEEK, week_duties
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.model.wording import named_date, rule_name, weekday
from bdrp_tools.report.facts.breaches import CHANGES
from bdrp_tools.report.facts.duty_types import looks_of
from bdrp_tools.report.facts.lines import LEAVE, absence_on
from bdrp_tools.report.rotas.view import RotaView
from bdrp_tools.report.wording import soft_words, words

Plain = dict[str, Any]
Rows = tuple[list[Plain], tuple[int, ...], tuple[int, ...]]  # with the uncovered places and the open ones


def layout(bundle: Bundle) -> Plain:
    """What no edit changes."""
    instance, horizon = bundle.instance, bundle.instance.horizon
    duties = week_duties(instance) if bundle.rota else instance.duties
    looks = looks_of(duties)
    days = [
        {
            "key": weekday(horizon, day) if bundle.rota else horizon.date(day).isoformat(),
            "name": weekday(horizon, day) if bundle.rota else named_date(horizon, day),
            "weekday": weekday(horizon, day),
            "date": "" if bundle.rota else words.day_and_month(horizon.date(day)),
            "weekend": horizon.weekday(day) >= SATURDAY,
            "holiday": not bundle.rota and horizon.date(day) in horizon.holidays,
            "first": horizon.weekday(day) == horizon.first_weekday,
        }
        for day in range(WEEK if bundle.rota else horizon.days)
    ]
    types = {name: number for number, name in enumerate(looks)}
    return {
        "title": instance.name,
        "rota": bool(bundle.rota),
        "days": days,
        "types": [look._asdict() for look in looks.values()],
        "duties": [
            {"name": duty.name, "day": duty.day, "type": types[duty.type_name]}
            | {"times": f"{words.clock(duty.start)}-{words.clock(duty.end)}", "details": words.details(duty)}
            for duty in duties
        ],
    }


def _mark(row: int, first: int, last: int, kind: str, text: str) -> Plain:
    return {"row": row, "first": first, "last": last, "kind": kind, "text": text}


def marks(bundle: Bundle, found: Iterable[Violation]) -> Iterator[Plain]:
    """The cells of each. In a rota, a breach may run on through several lines."""
    for each in found:
        kind, text = "broken", f"{each.what} ({each.rule})"
        if each.cost is not None:
            kind, text = "soft", soft_words.breach_in_words(each)
        if bundle.rota and isinstance(each, LineViolation):
            for line, days in each.days_by_line(bundle.rota):
                yield _mark(line, days[0], days[-1], kind, text)
        else:
            yield _mark(bundle.instance.driver_index[each.driver], each.first_day, each.last_day, kind, text)


def _accepted(row: int, breach: Accepted, last: int) -> Plain:
    return _mark(
        row, breach.first_day, last, "accepted", f"{breach.what} ({breach.rule}). Reason: {breach.reason}"
    )


def _row(name: str, duties: list[int], instance: Instance, **more: Any) -> Plain:
    work = sum(instance.duties[duty].work for duty in duties)
    usual = {"label": "", "group": "", "skills": [], "away": {}, "entered": [], "locked": []}
    return {"name": name, "duties": duties, "hours": format_minutes(work)} | usual | more


def _driver_row(bundle: Bundle, position: int, duties: list[int]) -> Plain:
    """Without the fair shares, which one driver's absence would change in every row."""
    instance, driver = bundle.instance, bundle.instance.drivers[position]
    verdict = judge_driver(instance, position, duties)
    unshown = {*CHANGES, *map(rule_name, instance.rules.fair)}
    found = [
        *unaccepted(instance, verdict.violations),
        *(it for it in verdict.breaches if it.rule not in unshown),
    ]
    away = {day: absence_on(instance, driver, day) for day in range(instance.horizon.days)}
    away |= {day: "has left" for day in away if driver.has_left and day >= instance.first_day}
    away |= {day: "free day" for day in away if not away[day] and not instance.is_available(driver, day)}
    return _row(
        driver.name,
        duties,
        instance,
        label=driver.label,
        group=driver.group,
        skills=sorted(driver.skills),
        away={day: driver.kind_of_leave(day) if why == LEAVE else why for day, why in away.items() if why},
        entered=[each.day for each in driver.entered],
        locked=sorted(locked_days(instance, position)),
        marks=[
            *marks(bundle, found),
            *(_accepted(position, it, it.last_day) for it in instance.accepted_of(driver.name)),
        ],
    )


class GridRows:
    """Works out again only the rows that a step has changed. An unchanged row stays the same object."""

    def __init__(self) -> None:
        self._known: dict[int, tuple[object, Plain, Instance]] = {}

    def of(self, bundle: Bundle) -> Rows:
        if bundle.rota:
            return _lines(bundle)
        assert bundle.roster is not None
        instance, rows = bundle.instance, []
        common = id(instance.duties), id(instance.repair)  # `_known` keeps both alive, so no id comes again
        for position, duties in enumerate(bundle.roster.by_driver(len(instance.drivers))):
            driver = instance.drivers[position]
            key = common, driver, duties, instance.requests_of[position], instance.accepted_of(driver.name)
            if position not in self._known or self._known[position][0] != key:
                self._known[position] = key, _driver_row(bundle, position, duties), instance
            rows.append(self._known[position][1])
        gaps = roster_gaps(instance, bundle.roster)
        return rows, gaps.uncovered, gaps.open


def _lines(bundle: Bundle) -> Rows:
    view = RotaView(bundle)
    found = [*view.verdict.violations, *(each for each in view.verdict.breaches if each.rule not in CHANGES)]
    all_marks, rows = list(marks(bundle, found)), []
    for at, (days, line) in enumerate(zip(view.rota.lines, view.rota_lines, strict=True)):
        own = [mark for mark in all_marks if mark["row"] == at]
        for each in bundle.instance.accepted_of(f"line {line.name}"):
            own.append(_accepted(at, each, each.last_day if each.first_day <= each.last_day else WEEK - 1))
        duties = [duty for duty in days if duty is not None]
        rows.append(
            _row(line.name, duties, bundle.instance, label=line.driver, skills=line.skills, marks=own)
        )
    return rows, view.verdict.uncovered, view.verdict.open
