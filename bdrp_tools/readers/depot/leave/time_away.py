"""Each driver's time away, as whole days of leave and as hours of absence."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from bdrp_tools.model.instance import DAY, Driver, Instance
from bdrp_tools.model.journal import EnteredDay
from bdrp_tools.readers.faults import BadValue
from bdrp_tools.readers.values.cells import plain, without_accents
from bdrp_tools.readers.values.spans import Span, united
from bdrp_tools.readers.values.times import LATEST, TimeStyle

WHOLE_DAY = (0, DAY)
_NAMED_HOURS = {
    r"a\.?m\.?|morning|vormittags?|matin": (0, DAY // 2),
    r"p\.?m\.?|afternoon|nachmittags?|apr[eè]s-midi": (DAY // 2, DAY),
    r"(all|full|whole)( day)?|ganztags": WHOLE_DAY,
}
_AWAY = re.compile(
    r"a/?l|(annual |sick |unpaid |on )?leave|hol(iday)?s?|vac(ation|aciones)?|sick|away|absent|(day )?off"
    r"|[hlsuv]|urlaub|krank|conges?|cp|ferie|ferias|verlof|ziek"
)


def is_leave_code(text: str) -> bool:
    return bool(_AWAY.fullmatch(without_accents(plain(text))))


def read_kind(text: str) -> str:
    """The kind of an absence. "Sick" and "sick " are one."""
    return " ".join(text.lower().split())


def hours_between(start: int | None, end: int | None) -> Span:
    """An end that is not after the start is on the next day. 23:59 is the end of the day."""
    since, until = start or 0, DAY if end in (None, DAY - 1) else end or 0
    return since, until + DAY * (until <= since)


def hours_of(text: str) -> Span | None:
    """The hours that a cell such as `8:00-12:00`, `am` or `AL pm` names."""
    bare = plain(text)
    if match := re.fullmatch(r"(?:\D+ )?(\d[\d:.h ]*(?:[ap]m)?) ?(?:-|to) ?(\d[\d:.h ]*(?:[ap]m)?)", bare):
        times = TimeStyle(match.groups())
        try:
            return hours_between(times.clock(match[1]), times.clock(match[2]))
        except BadValue:
            return None
    named = (span for words, span in _NAMED_HOURS.items() if re.fullmatch(rf"(\D+[ (/-])?({words})\)?", bare))
    return next(named, None)


def read_hours(text: str) -> Span:
    if hours := hours_of(text):
        return hours
    raise BadValue("is not a part of a day. Write 8:00-12:00, am or pm, or leave it empty for all day.")


def past_leave(driver: Driver) -> frozenset[int]:
    """The driver's leave on the days before the horizon that the patterns look back on."""
    return driver.leave.intersection(range(-driver.history_days, 0))


def _days_in_view(instance: Instance, driver: Driver) -> range:
    # Only with this rule can a duty of the horizon fall foul of the leave of a day next to it.
    margin = int(instance.rules_of(driver).leave_from_midnight)
    return range(-max(margin, driver.history_days), instance.horizon.days + margin)


def with_entered(instance: Instance, driver: Driver, kinds: Mapping[int, str]) -> Driver:
    """With these days of absence, entered in the file. Those that lie ahead wait for the next period."""
    view, entered = _days_in_view(instance, driver), {each.day: each for each in driver.entered}
    for day in (day for day in kinds if day >= view.start):
        was_leave = entered[day].was_leave if day in entered else day in driver.leave
        entered[day] = EnteredDay(day, kinds[day], was_leave)
    leave = driver.leave.union(day for day in entered if day in view)
    return replace(driver, leave=leave, entered=tuple(entered[day] for day in sorted(entered)))


class TimeAway:
    """Time away outside the horizon is no mistake, as one table may hold a whole year's."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.horizon = instance, instance.horizon
        last_end = max((duty.day * DAY + duty.end for duty in instance.duties), default=0)
        first_start = min((duty.day * DAY + duty.start for duty in instance.duties), default=0)
        self._reach = min(0, first_start), max(self.horizon.days * DAY, last_end)  # of the duties
        known = (driver.history_days for driver in instance.drivers)
        self.days = range(-max([1, *known]), self.horizon.days + LATEST // DAY)
        self._whole = defaultdict[str, set[int]](set)
        self._hours = defaultdict[str, list[Span]](list)
        self._kinds = defaultdict[str, dict[int, str]](dict)
        self.free_weekdays = defaultdict[str, set[int]](set)

    def is_current(self, day: int, hours: Span = WHOLE_DAY) -> bool:
        """Whether any of it lies in the horizon."""
        return day * DAY + hours[0] < self.horizon.days * DAY and day * DAY + hours[1] > 0

    def add(self, name: str, day: int, hours: Span = WHOLE_DAY, kind: str = "") -> None:
        """`hours` count from that day's midnight, and may run on for days."""
        since = max(day * DAY + hours[0], self.days.start * DAY)
        until = min(day * DAY + hours[1], self.days.stop * DAY)
        self._whole[name].update(whole := range(-(-since // DAY), until // DAY))
        self._kinds[name] |= dict.fromkeys(whole if kind else (), kind)
        since, until = max(since, self._reach[0]), min(until, self._reach[1])
        if since < until and (hours[0] % DAY or hours[1] % DAY):
            self._hours[name].append((since, until))

    def _of(self, driver: Driver) -> Driver:
        leave = self._whole[driver.name].intersection(_days_in_view(self.instance, driver))
        return replace(
            driver,
            leave=frozenset(leave | past_leave(driver)),
            leave_kinds=tuple(sorted(each for each in self._kinds[driver.name].items() if each[0] in leave)),
            absences=tuple(united(self._hours[driver.name])),
            free_weekdays=frozenset(self.free_weekdays[driver.name]),
        )

    def drivers(self) -> tuple[Driver, ...]:
        return tuple(map(self._of, self.instance.drivers))
