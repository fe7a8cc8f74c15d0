"""The most sums that the solvers take. Past these, they could keep neither a time limit nor their memory."""

from collections.abc import Iterable

from bdrp_tools.model.instance import Driver, Instance
from bdrp_tools.support.errors import InputError

MOST_SUMS = 200
MOST_ROLLING_SUMS = 30  # each is a budget from every day
MOST_ROLLING_DAYS_OF_A_ROTA = 1_000  # in a roster, the horizon cuts a long window short


def _refuse_past(most: int, count: int, what: str, instance: Instance) -> None:
    if count > most:
        raise InputError(
            f"{instance.name} is too large to solve: it has {count:,} {what}, and the limit is {most:,}."
            " Remove the rules that others imply"
        )


def _rolling_days(instance: Instance, driver: Driver) -> list[int]:
    totals = [rule.window for rule in instance.rules.totals if rule.window and driver.is_under(rule)]
    return totals + [window.days for window in instance.rules.windows]


def refuse_too_many_sums(instance: Instance, drivers: Iterable[Driver]) -> None:
    rules = instance.rules
    for driver in drivers:
        rolling = len(_rolling_days(instance, driver))
        _refuse_past(MOST_ROLLING_SUMS, rolling, "rolling totals and windows for one driver", instance)
        sums = sum(map(driver.is_under, (*rules.totals, *rules.fair)))
        _refuse_past(MOST_SUMS, sums, "totals and fair shares for one driver", instance)


def refuse_too_many_sums_for_a_rota(instance: Instance) -> None:
    line = Driver("")  # whom no rule names
    refuse_too_many_sums(instance, [line])
    what = "days in a rota's rolling totals and windows together"
    _refuse_past(MOST_ROLLING_DAYS_OF_A_ROTA, sum(_rolling_days(instance, line)), what, instance)
