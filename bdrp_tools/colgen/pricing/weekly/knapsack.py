"""The period's cap on minutes, held exactly: labels from the last week back to the first.

A label is a choice for the last weeks. The best priced path over the weeks before it says how low
it can still end, and only labels that can end under a threshold live on.
"""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.weekly.layout import WEEK, WeekLayout
from bdrp_tools.colgen.pricing.weekly.paths import Option, Paths, week_value
from bdrp_tools.colgen.pricing.weekly.weeks import (
    EXTRA,
    IMPOSSIBLE,
    MODE,
    UNREACHED,
    UNSTARTED,
    WORK_DAYS,
    Tables,
    WeekSubproblem,
    modes,
)
from bdrp_tools.jit import lean_step
from bdrp_tools.jit.lanes import LANES, Singles, aligned, if_less, lane_numbers, least, load, splat, store
from bdrp_tools.model.compiled.forms import Ints

OPTIONS = 2 * (WEEK + 1)  # a week's mode and days, as one number


class WeekLabels(NamedTuple):
    """The labels of one search."""

    value: Singles  # [label]
    extra: Ints  # [label]
    origin: Ints  # [label]: its parent times OPTIONS, plus its first week's option
    first: Ints  # [week, days left to the weeks before, marked days off]: that state's labels
    stop: Ints
    best_value: Singles  # [extra], scratch for one state
    best_origin: Singles
    spare: int  # once there are this many labels, each further state keeps just one


class MinutesSearch(NamedTuple):
    """One search for the best weeks with a given total of days."""

    paths: Paths  # at `price`: the completion bounds
    labels: WeekLabels
    days: int  # in the whole period
    extra: int  # the most that the period's cap leaves
    price: float  # of a minute
    threshold: float  # only values under this are of interest
    width: int  # the most labels that a state keeps


def new_labels(layout: WeekLayout, paths: Paths, spare: int) -> WeekLabels:
    size, span = paths.value.size + spare, len(layout.marked_day) * (layout.span + LANES) + LANES
    return WeekLabels(
        value=aligned(size),
        extra=np.zeros(size, np.int32),
        origin=np.zeros(size, np.int32),
        first=np.zeros(paths.value.shape, np.int32),
        stop=np.zeros(paths.value.shape, np.int32),
        best_value=aligned(span, fill=IMPOSSIBLE),
        best_origin=aligned(span),
        spare=spare,
    )


@lean_step
def _useful_range(tables: Tables, search: MinutesSearch, option: Option, ceiling: float) -> tuple[int, int]:
    """The extra minutes outside which the week's priced value is above the ceiling, by its hull."""
    hull, corners = search.paths.hull[option], search.paths.corners[option]
    first, last = corners - 1, 0
    for corner in range(corners):
        extra = hull[corner]
        if week_value(tables, option, extra) + search.price * extra <= ceiling:
            first, last = min(first, max(0, corner - 1)), min(corners - 1, corner + 1)
    return hull[first], hull[last]


@lean_step
def _extend(
    tables: Tables, search: MinutesSearch, option: Option, source: tuple[int, int, int], room: float
) -> tuple[int, int]:
    """Adds one option of the week to a state's labels. Returns the range of extra minutes written."""
    paths, labels, (week, mode, days) = search.paths, search.labels, option
    lowest = np.inf
    for label in range(labels.first[source], labels.stop[source]):
        lowest = min(lowest, labels.value[label] + search.price * labels.extra[label])
    low, high = len(labels.best_value), 0
    if lowest + paths.cheapest[option] >= room:
        return low, high
    first, last = _useful_range(tables, search, option, room - lowest)
    for label in range(labels.first[source], labels.stop[source]):
        so_far = labels.extra[label]
        if labels.value[label] + search.price * so_far + paths.cheapest[option] >= room:
            continue
        value, origin = splat(labels.value[label]), splat(label * OPTIONS + 2 * days + mode)
        stop = min(last, search.extra - so_far) + 1
        for lane in range(first, stop, LANES):
            # Past `last` the table may hold weeks that are above their own cap.
            through = load(tables.table, (week, mode, 0, UNSTARTED, days, lane)) + value
            through = if_less(lane_numbers(), splat(stop - lane), through, splat(IMPOSSIBLE))
            known, at = load(labels.best_value, so_far + lane), so_far + lane
            store(labels.best_origin, at, if_less(through, known, origin, load(labels.best_origin, at)))
            store(labels.best_value, at, least(through, known))
        low, high = min(low, so_far + first), max(high, so_far + stop)
    return low, high


@lean_step
def _collect(
    search: MinutesSearch, count: int, written: tuple[int, int], room: float, is_whole: bool
) -> tuple[int, float]:
    """Turns the scratch into labels. Returns their new count, and the least priced value of any left out."""
    labels, (low, high) = search.labels, written
    survivors, lowest = 0, UNREACHED
    for extra in range(low, high):
        value = labels.best_value[extra]
        survives = value < lowest and value + search.price * extra < room
        lowest = min(lowest, value)
        labels.best_value[extra] = value if survives else IMPOSSIBLE
        survivors += survives
    width = max(1, min(search.width, labels.spare - count))
    stride, seen, left_out = -(-survivors // width), 0, np.inf
    for extra in range(low, high if survivors else low):
        value = labels.best_value[extra]
        if value >= UNREACHED:
            continue
        labels.best_value[extra] = IMPOSSIBLE
        # Of whole periods only the last matters, as its value is the lowest.
        if seen + 1 < survivors if is_whole else seen % stride > 0:
            left_out = left_out if is_whole else min(left_out, value + search.price * extra)
        else:
            labels.value[count], labels.extra[count] = value, extra
            labels.origin[count] = labels.best_origin[extra]
            count += 1
        seen += 1
    return count, left_out


@lean_step
def _write_targets(labels: WeekLabels, label: int, targets: Ints) -> None:
    for week in range(len(targets)):
        parent, option = divmod(labels.origin[label], OPTIONS)
        targets[week, MODE], targets[week, WORK_DAYS] = option % 2, option // 2
        targets[week, EXTRA] = labels.extra[label] - labels.extra[parent]
        label = parent


@lean_step
def fit_minutes(
    subproblem: WeekSubproblem, search: MinutesSearch, to_beat: float, targets: Ints
) -> tuple[float, float]:
    """The value of the `targets` written, infinite if none is under `to_beat`, and a lower bound."""
    _, capacity, tables, driver_class = subproblem
    paths, labels = search.paths, search.labels
    weeks = len(targets)
    needed_off = capacity.marked_off[driver_class]
    count = 1
    bound = search.threshold
    labels.value[0], labels.extra[0] = 0, 0
    for week in range(weeks, -1, -1):
        for before in range(search.days + 1):
            for off in range(needed_off + 1):
                state = week, before, off
                labels.first[state] = 0
                labels.stop[state] = week == weeks and before == search.days and off == 0
                completion = np.inf
                for other in range(needed_off - off, needed_off + 1):
                    path = week, before, other
                    completion = min(
                        completion, paths.value[path] + search.price * (paths.extra[path] - search.extra)
                    )
                if week == weeks or completion == np.inf:
                    continue
                room, low, high = search.threshold - completion, len(labels.best_value), 0
                for days in range(min(capacity.week_days[driver_class, week], search.days - before) + 1):
                    for mode in range(min(modes(subproblem, week), off + 1)):
                        source = week + 1, before + days, off - mode
                        written = _extend(tables, search, (week, mode, days), source, room)
                        low, high = min(low, written[0]), max(high, written[1])
                labels.first[state] = count
                count, left_out = _collect(search, count, (low, high), room, week == 0)
                labels.stop[state], bound = count, min(bound, left_out + completion)
    best = labels.stop[0, 0, needed_off] - 1
    if best < labels.first[0, 0, needed_off] or labels.value[best] >= to_beat:
        return np.inf, bound
    _write_targets(labels, best, targets)
    return labels.value[best], min(bound, labels.value[best])
