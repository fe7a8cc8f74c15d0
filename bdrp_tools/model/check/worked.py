"""What a repair's past days broke. No roster can mend it, so it is shown apart, and costs nothing."""

from dataclasses import replace

from bdrp_tools.model.check.verdict import Verdict, judge
from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.instance import Instance
from bdrp_tools.model.roster import Roster


def _place(found: Violation) -> tuple[str, str, int, int, int | None]:
    return found.rule, found.driver, found.first_day, found.last_day, found.limit


def broken_when_worked(instance: Instance, roster: Roster, verdict: Verdict) -> tuple[Violation, ...]:
    """The broken hard rules, then the breaches of soft ones, that `verdict` leaves out as history."""
    if instance.repair is None or (instance.first_day, instance.repair.clock) == (0, None):
        return ()
    drivers = tuple(
        replace(driver, has_left=False, employed_until=instance.first_day_of(driver) - 1)
        if driver.has_left
        else driver
        for driver in instance.drivers
    )
    whole = judge(replace(instance, repair=None, drivers=drivers, requests=()), roster)
    planned = {_place(found): found.cost for found in (*verdict.violations, *verdict.breaches)}
    worked = []
    for found in (*whole.violations, *whole.breaches):
        if _place(found) not in planned:
            worked.append(found)
        elif (past_cost := (found.cost or 0) - (planned[_place(found)] or 0)) > 0:
            worked.append(replace(found, cost=past_cost))
    return tuple(worked)
