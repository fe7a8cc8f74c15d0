"""Joins the weeks' tables under the period's budgets.

Each total of days has a lower bound of its own. The lowest is raised, first by finding the best
price for minutes (`paths`), then by holding their cap exactly (`knapsack`), until a schedule meets it.
"""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.weekly.knapsack import MinutesSearch, WeekLabels, fit_minutes, new_labels
from bdrp_tools.colgen.pricing.weekly.layout import WeekLayout
from bdrp_tools.colgen.pricing.weekly.paths import Paths, best_paths, new_paths
from bdrp_tools.colgen.pricing.weekly.tuning import PricingTuning
from bdrp_tools.colgen.pricing.weekly.weeks import WeekSubproblem
from bdrp_tools.jit import kernel, lean_step
from bdrp_tools.model.compiled.capacity import Capacity
from bdrp_tools.model.compiled.forms import Floats, Ints

OVER, WITHIN = 0, 1  # the two sides of the cap on minutes
STEEPEST = 1e9  # a price at which only minutes count


class PeriodBounds(NamedTuple):
    """What is known of each total of days, by which the arrays go."""

    tuning: PricingTuning
    paths: Paths
    labels: WeekLabels
    bound: Floats  # proven
    searched: Floats  # up to here, no search found a schedule
    best_price: Floats
    searches: Ints  # how many label searches there have been
    side_value: Floats  # [side, total]: the paths nearest to the cap on either side
    side_excess: Floats
    side_price: Floats


def new_period_bounds(layout: WeekLayout, capacity: Capacity, tuning: PricingTuning) -> PeriodBounds:
    paths = new_paths(layout, capacity)
    totals = paths.value.shape[1]
    return PeriodBounds(
        tuning,
        paths,
        new_labels(layout, paths, tuning.spare_labels),
        bound=np.zeros(totals),
        searched=np.zeros(totals),
        best_price=np.zeros(totals),
        searches=np.zeros(totals, np.int32),
        side_value=np.zeros((2, totals)),
        side_excess=np.zeros((2, totals)),
        side_price=np.zeros((2, totals)),
    )


@lean_step
def _update_bounds(subproblem: WeekSubproblem, period: PeriodBounds, price: float) -> None:
    """Each total's bound and sides, from the best paths at one price."""
    layout, capacity, _, driver_class = subproblem
    for total in range(capacity.least_days[driver_class], capacity.most_days[driver_class] + 1):
        end = len(layout.marked_day), total, capacity.marked_off[driver_class]
        value = period.paths.value[end]
        excess = period.paths.extra[end] + total * layout.shortest - capacity.minutes[driver_class]
        side = OVER if excess > 0 else WITHIN
        bound = value + price * excess if price < STEEPEST else np.inf if side == OVER else -np.inf
        if bound > period.bound[total]:
            period.bound[total], period.best_price[total] = bound, price
            period.searched[total] = max(bound, period.searched[total])
        known = period.side_price[side, total]
        if price > known if side == OVER else price < known:
            period.side_price[side, total] = price
            period.side_value[side, total], period.side_excess[side, total] = value, excess


@lean_step
def _next_price(period: PeriodBounds, total: int, grid: float) -> float:
    """The price that may raise this total's bound most, or -1 if none can."""
    if period.side_price[WITHIN, total] == 0:
        return -1.0
    if period.side_price[WITHIN, total] == np.inf:
        return STEEPEST
    # The two sides are lines in the price, and no bound can be above their crossing.
    value, excess = period.side_value[OVER, total], period.side_excess[OVER, total]
    price = (period.side_value[WITHIN, total] - value) / (excess - period.side_excess[WITHIN, total])
    return price if value + price * excess > period.bound[total] + grid else -1.0


@kernel
def join_weeks(subproblem: WeekSubproblem, period: PeriodBounds, grid: float, targets: Ints) -> float:
    """A value that no schedule with a duty is below. Writes good `targets` [week, field] if it is finite."""
    layout, capacity, _, driver_class = subproblem
    tuning = period.tuning
    for total in range(len(period.bound)):
        is_allowed = capacity.least_days[driver_class] <= total <= capacity.most_days[driver_class]
        period.bound[total] = period.searched[total] = -np.inf if is_allowed else np.inf
        period.side_price[OVER, total] = -1
        period.side_price[WITHIN, total] = np.inf
        period.searches[total] = 0
    weeks, found, paths_price, prices_tried = len(targets), np.inf, -1.0, 0
    margin = tuning.first_margin * grid
    rounding = weeks * weeks * grid  # of the labels' sums, which leave the grid
    searches_left = tuning.most_searches / weeks**3
    while searches_left > 0 or found == np.inf:
        total = 0
        for other in range(len(period.bound)):
            total = other if period.searched[other] < period.searched[total] else total
        if period.searched[total] >= found - margin:
            break
        price = _next_price(period, total, grid) if prices_tried else 0.0
        is_priced = price < 0 or (prices_tried > tuning.most_minute_prices and price < STEEPEST)
        price = period.best_price[total] if is_priced else price
        if price != paths_price:
            best_paths(subproblem, period.paths, price)
            paths_price = price
        if not is_priced:
            _update_bounds(subproblem, period, price)
            prices_tried += 1
            continue
        growth = float(tuning.growth) ** period.searches[total]
        threshold = min(found, period.searched[total] + margin * growth)
        extra = capacity.minutes[driver_class] - total * layout.shortest
        width = int(min(tuning.first_width * growth, tuning.most_width / weeks))
        search = MinutesSearch(period.paths, period.labels, total, extra, price, threshold, width)
        value, bound = fit_minutes(subproblem, search, found, targets)
        found = min(found, value)
        period.bound[total] = max(period.bound[total], bound - rounding)
        period.searches[total] += 1
        searches_left -= 1
        # A search that left labels out is tried again, wider, as long as it can be.
        is_widest = tuning.first_width * growth >= tuning.most_width / weeks
        is_final = is_widest or bound >= min(threshold, found) - margin
        period.searched[total] = threshold if is_final else max(period.searched[total], bound)
    lowest = np.inf
    for total in range(len(period.bound)):
        lowest = min(lowest, period.bound[total])
    return lowest
