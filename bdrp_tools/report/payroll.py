"""What payroll needs: a row for each driver and week."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from bdrp_tools.model.check.patterns import PatternChecker
from bdrp_tools.model.check.worked import as_a_contract
from bdrp_tools.model.instance import DAY, SATURDAY, SUNDAY, Duty, Horizon
from bdrp_tools.model.patterns import EVERY_WEEKDAY, WORK_DAY
from bdrp_tools.model.presence import creditable_leave, least_total, workable_days
from bdrp_tools.report.csv_text import as_csv
from bdrp_tools.report.facts.lines import DriverLine
from bdrp_tools.report.facts.view import View
from bdrp_tools.support.errors import InputError

HOURS = ("work", "overtime", "top_up", "paid", "saturday", "sunday", "holiday", "night")
USUAL_NIGHT = "22:00-06:00"


class PayStyle(NamedTuple):
    decimal: bool = False
    night: tuple[int, int] = (22 * 60, 30 * 60)

    @classmethod
    def of(cls, decimal: bool, night: str | None) -> "PayStyle":
        clock = r"([01]?\d|2[0-4])(?::([0-5]\d))?"
        if not (match := re.fullmatch(rf"{clock} ?- ?{clock}", (night or USUAL_NIGHT).strip())):
            raise InputError(f"--night must be two times, such as {USUAL_NIGHT}, not '{night}'")
        since, until = (60 * int(match[at]) + int(match[at + 1] or 0) for at in (1, 3))
        return cls(decimal, (since, until + DAY * (until <= since)))


USUAL_STYLE = PayStyle()


def _at_night(horizon: Horizon, duty: Duty, night: tuple[int, int]) -> int:
    """Minutes, by the duty's start and end, as the file does not say which of its breaks are paid."""
    minutes = 0
    for midnight in range(-DAY, duty.end, DAY):
        since, until = max(duty.start, midnight + night[0]), min(duty.end, midnight + night[1])
        if since < until:
            minutes += horizon.elapsed(duty.day, until, is_end=True) - horizon.elapsed(
                duty.day, since, is_end=False
            )
    return min(max(0, minutes), duty.work)


def _top_ups(view: View, line: DriverLine) -> Iterator[int]:
    """What each week lacks of a guaranteed minimum. One that two periods share is settled in the later."""
    driver = as_a_contract(view.instance, line.driver)
    rules = [
        rule
        for rule in filter(driver.is_under, line.rules.totals)
        if (rule.measure, rule.per) == ("work", "week") and WORK_DAY in rule.of and rule.on >= EVERY_WEEKDAY
    ]
    checker = PatternChecker(view.instance, driver, line.duties)
    for week in view.horizon.weeks():
        known = range(max(week.start, -driver.history_days), week.stop)
        is_due = line.is_used and (
            week.stop <= view.horizon.days or not driver.is_employed(view.horizon.days)
        )
        short = (
            least_total(view.instance, driver, rule, known) - checker.measure(rule, known) for rule in rules
        )
        yield max([0, *short]) if is_due else 0


def _days_away(view: View, line: DriverLine) -> Iterator[Counter[str]]:
    """By week and kind. They are working days, so a whole week away is five days, and not seven."""
    driver, most = as_a_contract(view.instance, line.driver), 7 - (line.rules.min_days_off_per_week or 0)
    days = [day for day in creditable_leave(view.instance, driver) if not line.days[day]]
    for week in view.horizon.weeks():
        past = workable_days(view.instance, driver, range(week.start, 0), EVERY_WEEKDAY)
        left = max(0, most - len(driver.leave.intersection(past)))
        yield Counter(map(driver.kind_of_leave, [day for day in days if day in week][:left]))


def _minutes(view: View, line: DriverLine, week: range, top_up: int, style: PayStyle) -> list[int]:
    """In the order of `HOURS`. A duty belongs to its service day."""
    horizon, duties = view.horizon, [duty for duty in line.duties if duty.day in week]
    work = sum(duty.work for duty in duties)
    return [
        work,
        sum(line.rules.overtime(duty.work) + line.weekly_overtime.get(duty, 0) for duty in duties),
        top_up,
        work + top_up,
        *(sum(duty.work for duty in duties if horizon.weekday(duty.day) == on) for on in (SATURDAY, SUNDAY)),
        sum(duty.work for duty in duties if horizon.date(duty.day) in horizon.holidays),
        sum(_at_night(horizon, duty, style.night) for duty in duties),
    ]


def payroll(view: View, style: PayStyle) -> tuple[list[str], list[list[object]]]:
    """The header and the rows."""
    away = [list(_days_away(view, line)) for line in view.lines]
    kinds = sorted({kind for weeks in away for week in weeks for kind in week} | {"leave", "sick"})
    rows: list[list[object]] = []
    for line, own in zip(view.lines, away, strict=True):
        for week, top_up, days in zip(view.horizon.weeks(), _top_ups(view, line), own, strict=True):
            minutes = _minutes(view, line, week, top_up, style)
            hours = [round(each / 60, 2) if style.decimal else dt.timedelta(minutes=each) for each in minutes]
            label = [line.driver.label] if view.labels else []
            first_date = view.horizon.date(week.start)
            rows.append([line.driver.name, first_date, *hours, *(days[kind] for kind in kinds), *label])
    header = ["driver", "week", *HOURS, *(f"{kind}_days" for kind in kinds)]
    return [*header, "label"] if view.labels else header, rows


def payroll_as_csv(view: View, style: PayStyle) -> str:
    header, rows = payroll(view, style)
    return as_csv([header, *([f"{it:.2f}" if isinstance(it, float) else it for it in row] for row in rows)])
