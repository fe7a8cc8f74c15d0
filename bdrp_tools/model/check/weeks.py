"""The kind of each of a driver's weeks. It is the one that their duties fit best, so no file stores it."""

from collections.abc import Iterable, Iterator

from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.instance import Driver, Duty, Instance, PastDuty
from bdrp_tools.model.patterns import WeeksRule
from bdrp_tools.model.wording import rule_name


def places_of_weeks(
    instance: Instance, driver: Driver, rule: WeeksRule, duties: Iterable[Duty | PastDuty]
) -> list[int]:
    """[week]: its position in `rule.places`. The days already worked decide first, then the planned ones."""
    weeks, size, first_day = instance.horizon.weeks(), len(rule.places), instance.first_day_of(driver)
    known = [duty for duty in duties if duty.day >= max(weeks[0].start, -driver.history_days)]

    def misfits(places: dict[int, int]) -> tuple[int, int]:
        numbered = (((duty.day - weeks[0].start) // 7, duty) for duty in known)
        days = [d.day for week, d in numbered if week in places and not rule.fits(places[week], d.type_name)]
        return sum(day < first_day for day in days), len(days)

    if not rule.order:
        return [min(range(size), key=lambda place: misfits({week: place})) for week in range(len(weeks))]
    carried = dict(driver.places).get(rule.subject)
    rounds = (
        [(first + week) % size for week in range(len(weeks))]
        for first in (range(size) if carried is None else [carried])
    )
    return min(rounds, key=lambda places: misfits(dict(enumerate(places))))


def misfit_duties(
    instance: Instance, driver: Driver, rule: WeeksRule, duties: list[Duty | PastDuty]
) -> Iterator[Violation]:
    places, start = places_of_weeks(instance, driver, rule, duties), instance.horizon.weeks()[0].start
    for duty in (duty for duty in duties if duty.day >= instance.first_day_of(driver)):
        if not rule.fits(place := places[(duty.day - start) // 7], duty.type_name):
            what = f"{duty.name} is {duty.type_name}, in a week of the kind {rule.places[place]}"
            yield Violation(rule_name(rule), driver.name, duty.day, duty.day, what, cost=rule.weight)
