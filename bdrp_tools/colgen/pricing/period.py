"""Joins the weeks' tables under the period's budgets.

Each total of days has a floor of its own. The lowest is raised, first by finding the best price
for minutes (`paths`), then by holding their cap exactly (`knapsack`), until a schedule meets it.
"""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.knapsack import Labels, Quest, fit_minutes, new_labels
from bdrp_tools.colgen.pricing.layout import Layout
from bdrp_tools.colgen.pricing.paths import Paths, best_paths, new_paths
from bdrp_tools.colgen.pricing.weeks import Tables
from bdrp_tools.jit import kernel, lean_step
from bdrp_tools.model.compiled.capacity import Capacity
from bdrp_tools.model.compiled.problem import Floats, Ints

OVER, WITHIN = 0, 1  # the two sides of the cap on minutes
STEEPEST = 1e9  # a price at which only minutes count
FIRST_MARGIN = 64  # grid steps above a floor that the first quest looks; each next looks further
GROWTH = 6
FIRST_WIDTH, MOST_WIDTH = 4, 4000  # labels to a state; the most is shared by all the weeks
MOST_PRICES = 100


class Joints(NamedTuple):
    """One thread's memory. The arrays are by the total of days."""

    paths: Paths
    labels: Labels
    floor: Floats  # proven
    searched: Floats  # up to here, no quest found a schedule
    best_price: Floats
    quests: Ints
    side_value: Floats  # [side, total]: the paths nearest to the cap on either side
    side_excess: Floats
    side_price: Floats


def new_joints(layout: Layout, capacity: Capacity) -> Joints:
    paths = new_paths(layout, capacity)
    totals = paths.value.shape[1]
    return Joints(
        paths,
        new_labels(layout, paths),
        floor=np.zeros(totals),
        searched=np.zeros(totals),
        best_price=np.zeros(totals),
        quests=np.zeros(totals, np.int32),
        side_value=np.zeros((2, totals)),
        side_excess=np.zeros((2, totals)),
        side_price=np.zeros((2, totals)),
    )


@lean_step
def _learn(layout: Layout, capacity: Capacity, joints: Joints, driver_class: int, price: float) -> None:
    """Each total's floor and sides, from the best paths at one price."""
    for total in range(capacity.least_days[driver_class], capacity.most_days[driver_class] + 1):
        end = len(layout.marked_day), total, capacity.marked_off[driver_class]
        value, excess = (
            joints.paths.value[end],
            joints.paths.extra[end] + total * layout.shortest - capacity.minutes[driver_class],
        )
        side = OVER if excess > 0 else WITHIN
        floor = value + price * excess if price < STEEPEST else np.inf if side == OVER else -np.inf
        if floor > joints.floor[total]:
            joints.floor[total], joints.best_price[total] = floor, price
            joints.searched[total] = max(floor, joints.searched[total])
        known = joints.side_price[side, total]
        if price > known if side == OVER else price < known:
            joints.side_price[side, total] = price
            joints.side_value[side, total], joints.side_excess[side, total] = value, excess


@lean_step
def _next_price(joints: Joints, total: int, grid: float) -> float:
    """The price that may raise this total's floor most, or -1 if none can."""
    if joints.side_price[WITHIN, total] == 0:
        return -1.0
    if joints.side_price[WITHIN, total] == np.inf:
        return STEEPEST
    # The two sides are lines in the price, and no floor can be above their crossing.
    value, excess = joints.side_value[OVER, total], joints.side_excess[OVER, total]
    price = (joints.side_value[WITHIN, total] - value) / (excess - joints.side_excess[WITHIN, total])
    return price if value + price * excess > joints.floor[total] + grid else -1.0


@kernel
def join_weeks(
    layout: Layout,
    capacity: Capacity,
    tables: Tables,
    joints: Joints,
    driver_class: int,
    grid: float,
    targets: Ints,
) -> float:
    """A value that no schedule with a duty is below. Writes good `targets` [week, 3] if it is finite."""
    for total in range(len(joints.floor)):
        is_allowed = capacity.least_days[driver_class] <= total <= capacity.most_days[driver_class]
        joints.floor[total] = joints.searched[total] = -np.inf if is_allowed else np.inf
        joints.side_price[OVER, total], joints.side_price[WITHIN, total], joints.quests[total] = -1, np.inf, 0
    weeks, found, paths_price, prices_tried = len(targets), np.inf, -1.0, 0
    margin = FIRST_MARGIN * grid
    rounding = weeks * weeks * grid  # of the labels' sums, which leave the grid
    while True:
        total = 0
        for other in range(len(joints.floor)):
            total = other if joints.searched[other] < joints.searched[total] else total
        if joints.searched[total] >= found - margin:
            break
        price = _next_price(joints, total, grid) if prices_tried else 0.0
        is_priced = price < 0 or (prices_tried > MOST_PRICES and price < STEEPEST)
        price = joints.best_price[total] if is_priced else price
        if price != paths_price:
            best_paths(layout, capacity, tables, joints.paths, driver_class, price)
            paths_price = price
        if not is_priced:
            _learn(layout, capacity, joints, driver_class, price)
            prices_tried += 1
            continue
        growth = float(GROWTH) ** joints.quests[total]
        threshold = min(found, joints.searched[total] + margin * growth)
        extra = capacity.minutes[driver_class] - total * layout.shortest
        quest = Quest(
            driver_class, total, extra, price, threshold, int(min(FIRST_WIDTH * growth, MOST_WIDTH / weeks))
        )
        value, floor = fit_minutes(layout, capacity, tables, joints.paths, joints.labels, quest, targets)
        found = min(found, value)
        joints.floor[total] = max(joints.floor[total], floor - rounding)
        joints.quests[total] += 1
        # A quest that left labels out is tried again, wider, as long as it can be.
        is_final = floor >= min(threshold, found) - margin or FIRST_WIDTH * growth >= MOST_WIDTH / weeks
        joints.searched[total] = threshold if is_final else max(joints.searched[total], floor)
    lowest = np.inf
    for total in range(len(joints.floor)):
        lowest = min(lowest, joints.floor[total])
    return lowest
