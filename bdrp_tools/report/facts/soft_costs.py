"""The soft costs of several rosters, made fit to compare."""

from typing import NamedTuple

from bdrp_tools.model.check.verdict import judge
from bdrp_tools.report.facts.view import View


class SoftCosts(NamedTuple):
    """Of each file that holds a roster."""

    costs: dict[View, float]
    prices_of: View | None  # the file whose weights priced them all, if their own differ


def _what_is_rostered(view: View) -> object:
    duties = [(duty.day, duty.name, duty.start, duty.end) for duty in view.instance.duties]
    return view.horizon.start, view.horizon.days, duties, [driver.name for driver in view.instance.drivers]


def soft_costs(views: list[View]) -> SoftCosts:
    """A lower weight lowers the soft cost, and makes no roster kinder.

    So rosters of the same duties and drivers are priced alike, by the file that charges most for the first.
    """
    rosters = [view for view in views if view.has_roster]
    own = SoftCosts({view: view.verdict.soft_cost for view in rosters}, None)
    if any(view.bundle.rota for view in rosters):  # a rota has no dates on which to price it again
        return own
    differ = (_what_is_rostered(view) != _what_is_rostered(rosters[0]) for view in rosters[1:])
    if not any(own.costs.values()) or any(differ):
        return own
    dearest = max(rosters, key=lambda view: judge(view.instance, rosters[0].roster).soft_cost)
    costs = {view: judge(dearest.instance, view.roster).soft_cost for view in rosters}
    return own if costs == own.costs else SoftCosts(costs, dearest)
