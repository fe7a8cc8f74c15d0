"""The best choice for each week when minutes have a price instead of the period's cap.

Days and marked days are counted exactly. Only the corners of a week's convex hull can be best.
"""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.weekly.layout import WeekLayout
from bdrp_tools.colgen.pricing.weekly.weeks import UNREACHED, UNSTARTED, Tables, WeekSubproblem, modes
from bdrp_tools.jit import kernel, lean_step
from bdrp_tools.model.compiled.capacity import Capacity
from bdrp_tools.model.compiled.forms import Floats, Ints

Option = tuple[int, int, int]  # a week, its mode and its work days


class Paths(NamedTuple):
    """A path is a mode, days and extra minutes for each of the first weeks."""

    hull: Ints  # [week, mode, days, corner]: the extra minutes at the corners of the lower convex hull
    corners: Ints  # [week, mode, days]
    cheapest: Floats  # [week, mode, days]: the least value, with the price of the extra minutes
    value: Floats  # [weeks so far, days, marked days off]: of the best path, without that price
    extra: Ints  # the same path's extra minutes


def new_paths(layout: WeekLayout, capacity: Capacity) -> Paths:
    weeks = len(layout.marked_day)
    options = weeks, 2, int(capacity.week_days.max(initial=0)) + 1
    states = (
        weeks + 1,
        int(capacity.most_days.max(initial=0)) + 1,
        int(capacity.marked_off.max(initial=0)) + 1,
    )
    hull, corners = np.zeros((*options, layout.span), np.int32), np.zeros(options, np.int32)
    return Paths(hull, corners, np.zeros(options), np.zeros(states), np.zeros(states, np.int32))


@lean_step
def week_value(tables: Tables, option: Option, extra: int) -> float:
    week, mode, days = option
    return np.float64(tables.table[week, mode, 0, UNSTARTED, np.uintp(days), np.uintp(extra)])


@lean_step
def _find_hull(tables: Tables, paths: Paths, option: Option, most_extra: int) -> None:
    hull, count, lowest = paths.hull[option], 0, UNREACHED
    for extra in range(most_extra + 1):
        value = week_value(tables, option, extra)
        if value >= lowest:
            continue
        while count > 1:
            first, second = hull[count - 2], hull[count - 1]
            origin = week_value(tables, option, first)
            rise = week_value(tables, option, second) - origin
            if rise * (extra - first) < (value - origin) * (second - first):
                break
            count -= 1
        hull[count] = extra
        count, lowest = count + 1, value
    paths.corners[option] = count


@kernel
def find_hulls(subproblem: WeekSubproblem, paths: Paths) -> None:
    layout, capacity, tables, driver_class = subproblem
    for week in range(len(layout.marked_day)):
        for mode in range(modes(subproblem, week)):
            for days in range(capacity.week_days[driver_class, week] + 1):
                most_extra = min(
                    layout.span - 1, capacity.week_minutes[driver_class, week] - days * layout.shortest
                )
                _find_hull(tables, paths, (week, mode, days), most_extra)


@lean_step
def _best_corner(tables: Tables, paths: Paths, option: Option, price: float) -> int:
    hull, best, lowest = paths.hull[option], -1, np.inf
    for index in range(paths.corners[option]):
        extra = hull[index]
        value = week_value(tables, option, extra) + price * extra
        if value >= lowest:
            break
        best, lowest = extra, value
    paths.cheapest[option] = lowest
    return best


@lean_step
def best_paths(subproblem: WeekSubproblem, paths: Paths, price: float) -> None:
    layout, capacity, tables, driver_class = subproblem
    most_days, needed_off = capacity.most_days[driver_class], capacity.marked_off[driver_class]
    for week in range(len(paths.value)):
        for days in range(most_days + 1):
            for off in range(needed_off + 1):
                paths.value[week, days, off] = np.inf
    paths.value[0, 0, 0], paths.extra[0, 0, 0] = 0, 0
    reached = 0
    for week in range(len(layout.marked_day)):
        for mode in range(modes(subproblem, week)):
            for days in range(capacity.week_days[driver_class, week] + 1):
                option = week, mode, days
                corner = _best_corner(tables, paths, option, price)
                if corner < 0:
                    continue
                added = week_value(tables, option, corner)
                for before in range(min(reached, most_days - days) + 1):
                    for off in range(min(week, needed_off) + 1):
                        value = paths.value[week, before, off] + added
                        extra = paths.extra[week, before, off] + corner
                        to = week + 1, before + days, min(needed_off, off + mode)
                        if value + price * (extra - paths.extra[to]) < paths.value[to]:
                            paths.value[to], paths.extra[to] = value, extra
        reached += capacity.week_days[driver_class, week]
