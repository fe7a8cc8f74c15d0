"""The period's cap on minutes, held exactly: labels from the last week back to the first.

A label is a choice for the last weeks. The best priced path over the weeks before it says how low
it can still end, and only labels that can end under a threshold live on.
"""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.layout import WEEK, Layout
from bdrp_tools.colgen.pricing.paths import Paths, week_value
from bdrp_tools.colgen.pricing.weeks import IMPOSSIBLE, UNREACHED, UNSTARTED, Tables, plans
from bdrp_tools.jit import lean_step
from bdrp_tools.lanes import LANES, Singles, aligned, if_less, lane_numbers, least, load, splat, store
from bdrp_tools.model.compiled.capacity import Capacity
from bdrp_tools.model.compiled.problem import Ints

PLAN, DAYS, EXTRA = 0, 1, 2  # the columns of a week's target
SPARE_LABELS = 200_000
OPTIONS = 2 * (WEEK + 1)  # a week's plan and days, as one number


class Labels(NamedTuple):
    """One thread's memory."""

    value: Singles  # [label]
    extra: Ints  # [label]
    origin: Ints  # [label]: its parent times OPTIONS, plus its first week's option
    first: Ints  # [week, days left to the weeks before, marked days off]: that state's labels
    stop: Ints
    best_value: Singles  # [extra], scratch for one state
    best_origin: Singles


class Quest(NamedTuple):
    driver_class: int
    days: int  # in the whole period
    extra: int  # the most that the period's cap leaves
    price: float  # of a minute
    threshold: float
    width: int  # the most labels that a state keeps


def new_labels(layout: Layout, paths: Paths) -> Labels:
    size, span = paths.value.size + SPARE_LABELS, len(layout.marked_day) * (layout.span + LANES) + LANES
    return Labels(
        value=aligned(size),
        extra=np.zeros(size, np.int32),
        origin=np.zeros(size, np.int32),
        first=np.zeros(paths.value.shape, np.int32),
        stop=np.zeros(paths.value.shape, np.int32),
        best_value=aligned(span, fill=IMPOSSIBLE),
        best_origin=aligned(span),
    )


@lean_step
def _useful_range(
    tables: Tables, paths: Paths, week: int, plan: int, days: int, price: float, ceiling: float
) -> tuple[int, int]:
    """The extra minutes outside which the week's priced value is above the ceiling, by its hull."""
    corners = paths.corners[week, plan, days]
    first, last = corners - 1, 0
    for corner in range(corners):
        extra = paths.hull[week, plan, days, corner]
        if week_value(tables, week, plan, days, extra) + price * extra <= ceiling:
            first, last = min(first, max(0, corner - 1)), min(corners - 1, corner + 1)
    return paths.hull[week, plan, days, first], paths.hull[week, plan, days, last]


@lean_step
def _extend(
    tables: Tables,
    paths: Paths,
    labels: Labels,
    quest: Quest,
    week: int,
    option: int,
    source: tuple[int, int, int],
    room: float,
) -> tuple[int, int]:
    """Adds one option of the week to a state's labels. Returns the range of extra minutes written."""
    plan, days = option % 2, option // 2
    lowest = np.inf
    for label in range(labels.first[source], labels.stop[source]):
        lowest = min(lowest, labels.value[label] + quest.price * labels.extra[label])
    low, high = len(labels.best_value), 0
    if lowest + paths.cheapest[week, plan, days] >= room:
        return low, high
    first, last = _useful_range(tables, paths, week, plan, days, quest.price, room - lowest)
    for label in range(labels.first[source], labels.stop[source]):
        so_far = labels.extra[label]
        if labels.value[label] + quest.price * so_far + paths.cheapest[week, plan, days] >= room:
            continue
        value, origin = splat(labels.value[label]), splat(label * OPTIONS + option)
        stop = min(last, quest.extra - so_far) + 1
        for lane in range(first, stop, LANES):
            # Past `last` the table may hold weeks that are above their own cap.
            through = load(tables.table, (week, plan, 0, UNSTARTED, days, lane)) + value
            through = if_less(lane_numbers(), splat(stop - lane), through, splat(IMPOSSIBLE))
            known, at = load(labels.best_value, so_far + lane), so_far + lane
            store(labels.best_origin, at, if_less(through, known, origin, load(labels.best_origin, at)))
            store(labels.best_value, at, least(through, known))
        low, high = min(low, so_far + first), max(high, so_far + stop)
    return low, high


@lean_step
def _collect(
    labels: Labels, quest: Quest, count: int, low: int, high: int, room: float, is_whole: bool
) -> tuple[int, float]:
    """Turns the scratch into labels. Returns their new count, and the least priced value of any left out."""
    hopeful, lowest = 0, UNREACHED
    for extra in range(low, high):
        value = labels.best_value[extra]
        is_hopeful = value < lowest and value + quest.price * extra < room
        lowest = min(lowest, value)
        labels.best_value[extra] = value if is_hopeful else IMPOSSIBLE
        hopeful += is_hopeful
    width = max(1, min(quest.width, SPARE_LABELS - count))
    stride, seen, left_out = -(-hopeful // width), 0, np.inf
    for extra in range(low, high if hopeful else low):
        value = labels.best_value[extra]
        if value >= UNREACHED:
            continue
        labels.best_value[extra] = IMPOSSIBLE
        # Of whole periods only the last matters, as its value is the lowest.
        if seen + 1 < hopeful if is_whole else seen % stride > 0:
            left_out = left_out if is_whole else min(left_out, value + quest.price * extra)
        else:
            labels.value[count], labels.extra[count] = value, extra
            labels.origin[count] = labels.best_origin[extra]
            count += 1
        seen += 1
    return count, left_out


@lean_step
def _write_targets(labels: Labels, label: int, targets: Ints) -> None:
    for week in range(len(targets)):
        parent, option = divmod(labels.origin[label], OPTIONS)
        targets[week, PLAN], targets[week, DAYS] = option % 2, option // 2
        targets[week, EXTRA] = labels.extra[label] - labels.extra[parent]
        label = parent


@lean_step
def fit_minutes(
    layout: Layout,
    capacity: Capacity,
    tables: Tables,
    paths: Paths,
    labels: Labels,
    quest: Quest,
    targets: Ints,
) -> tuple[float, float]:
    """The value of the `targets` written, or infinity if none ended under the threshold, and a floor."""
    weeks, needed_off, count, floor = (
        len(targets),
        capacity.marked_off[quest.driver_class],
        1,
        quest.threshold,
    )
    labels.value[0], labels.extra[0] = 0, 0
    for week in range(weeks, -1, -1):
        for before in range(quest.days + 1):
            for off in range(needed_off + 1):
                state = week, before, off
                labels.first[state], labels.stop[state] = (
                    0,
                    week == weeks and before == quest.days and off == 0,
                )
                outlook = np.inf
                for other in range(needed_off - off, needed_off + 1):
                    path = week, before, other
                    outlook = min(
                        outlook, paths.value[path] + quest.price * (paths.extra[path] - quest.extra)
                    )
                if week == weeks or outlook == np.inf:
                    continue
                room, low, high = quest.threshold - outlook, len(labels.best_value), 0
                for days in range(min(capacity.week_days[quest.driver_class, week], quest.days - before) + 1):
                    for plan in range(min(plans(layout, capacity, quest.driver_class, week), off + 1)):
                        source = week + 1, before + days, off - plan
                        written = _extend(tables, paths, labels, quest, week, 2 * days + plan, source, room)
                        low, high = min(low, written[0]), max(high, written[1])
                labels.first[state] = count
                count, left_out = _collect(labels, quest, count, low, high, room, week == 0)
                labels.stop[state], floor = count, min(floor, left_out + outlook)
    best = labels.stop[0, 0, needed_off] - 1
    if best < labels.first[0, 0, needed_off] or labels.value[best] >= quest.threshold:
        return np.inf, floor
    _write_targets(labels, best, targets)
    return labels.value[best], min(floor, labels.value[best])
