"""The dynamic program over one week, backwards from its last day.

    table[week, mode, position, state, days, extra]

is the least value of the week from `position` on, with exactly `days` duties and at most `extra`
minutes above `days` shortest duties. `state` is what succession knows of the last duty. Under
the mode MARKED_OFF, the week's marked day is off.
"""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.weekly.layout import WEEK, WeekLayout
from bdrp_tools.jit import kernel, lean_step
from bdrp_tools.jit.lanes import LANES, Singles, aligned, least, load, padded, splat, store
from bdrp_tools.model.compiled.capacity import Capacity
from bdrp_tools.model.compiled.forms import NEVER, Ints
from bdrp_tools.model.pots import OFF

IMPOSSIBLE = 1e30
UNREACHED = IMPOSSIBLE / 2  # any sum with IMPOSSIBLE in it is above this
ANY_DAYS, MARKED_OFF = 0, 1  # modes
UNSTARTED, RESTED, RECENT = 0, 1, 2  # states; from RECENT on, one for each days apart and level
TARGET_FIELDS = 3
MODE, WORK_DAYS, EXTRA = range(TARGET_FIELDS)  # of a week's target: the table entry that the period chose


class Tables(NamedTuple):
    value: Singles  # [duty]: cost less dual
    off_value: Singles  # [day]
    table: Singles
    running: Singles  # [days, extra]: the best that begins with one of the duties seen so far
    kept: Ints  # the duties seen so far that no other dominates


class WeekSubproblem(NamedTuple):
    """One class's subproblem, as the kernels take it."""

    layout: WeekLayout
    capacity: Capacity
    tables: Tables
    driver_class: int


def table_shape(layout: WeekLayout, capacity: Capacity) -> tuple[int, ...]:
    states = RECENT + layout.reach * layout.level_finish.shape[1]
    days = int(capacity.week_days.max(initial=0)) + 1
    return len(layout.marked_day), 2, WEEK + 1, states, days, padded(layout.span) + LANES


def new_tables(layout: WeekLayout, capacity: Capacity) -> Tables:
    shape, duties = table_shape(layout, capacity), len(layout.begin)
    table = aligned(*shape, fill=IMPOSSIBLE)
    for week, length in enumerate(np.diff(layout.week_start)):
        table[week, :, length, :, 0] = 0
    days = len(layout.day_start) - 1
    return Tables(aligned(duties), aligned(days), table, aligned(*shape[-2:]), np.zeros(duties + 1, np.int32))


@lean_step
def state_after(layout: WeekLayout, state: int, duty: int) -> int:
    if duty != OFF:
        return RECENT + layout.level[duty]
    levels = layout.level_finish.shape[1]
    if state < RECENT:
        return state
    return state + levels if state + levels < RECENT + layout.reach * levels else RESTED


@lean_step
def modes(subproblem: WeekSubproblem, week: int) -> int:
    layout, capacity, _, driver_class = subproblem
    return 2 if capacity.marked_off[driver_class] > 0 and layout.marked_day[week] >= 0 else 1


@lean_step
def _earliest_begin(subproblem: WeekSubproblem, week: int, day: int, state: int) -> int:
    """When a duty may begin in this state. Above NEVER if the state cannot occur."""
    layout, capacity, _, driver_class = subproblem
    if state == UNSTARTED:
        apart = day - capacity.last_day[driver_class]
        binds = week == 0 and apart < capacity.rest.shape[1]
        return (
            min(NEVER, capacity.last_finish[driver_class] + capacity.rest[driver_class, apart])
            if binds
            else -NEVER
        )
    levels = layout.level_finish.shape[1]
    apart = layout.reach + 1 if state == RESTED else 1 + (state - RECENT) // levels
    if day - apart < layout.week_start[week]:
        return NEVER + 1
    if state == RESTED:
        return -NEVER
    finish = layout.level_finish[day - apart, (state - RECENT) % levels]
    return NEVER + 1 if finish == NEVER else min(NEVER, finish + capacity.rest[driver_class, apart])


@lean_step
def _is_dominated(layout: WeekLayout, tables: Tables, kept: int, duty: int) -> bool:
    """Whether a duty that starts no earlier also ends no later, is no longer and is worth no less."""
    for index in range(kept):
        other = np.uintp(tables.kept[index])
        if (
            (tables.value[other] <= tables.value[duty])
            & (layout.extra[other] <= layout.extra[duty])
            & (layout.level[other] <= layout.level[duty])
        ):
            return True
    return False


@lean_step
def _fill_day(subproblem: WeekSubproblem, week: int, mode: int, day: int) -> None:
    layout, capacity, tables, driver_class = subproblem
    table, running = tables.table, tables.running
    position = day - layout.week_start[week]
    most_days = min(capacity.week_days[driver_class, week], layout.week_start[week + 1] - day)
    for days in range(most_days + 1):
        for lane in range(0, layout.span, LANES):
            store(running, (days, lane), splat(IMPOSSIBLE))
    seen, kept, off_value = layout.day_start[day], 0, splat(tables.off_value[day])
    end = seen if mode == MARKED_OFF and day == layout.marked_day[week] else layout.day_start[day + 1]
    # The states take turns from the most restricted, so each adds duties to those of the one before.
    begin = NEVER + 1
    while begin > -NEVER:
        above, begin = begin, -NEVER
        for state in range(table.shape[3]):
            earliest = _earliest_begin(subproblem, week, day, state)
            begin = max(begin, earliest) if earliest < above else begin
        while seen < end and layout.begin[layout.latest_first[seen]] >= begin:
            duty = layout.latest_first[seen]
            seen += 1
            if tables.value[duty] >= IMPOSSIBLE or _is_dominated(layout, tables, kept, duty):
                continue
            tables.kept[kept] = duty
            kept += 1
            value, extra, after = splat(tables.value[duty]), layout.extra[duty], state_after(layout, 0, duty)
            for days in range(1, most_days + 1):
                for lane in range(0, layout.span - extra, LANES):
                    through = load(table, (week, mode, position + 1, after, days - 1, lane)) + value
                    store(running, (days, lane + extra), least(through, load(running, (days, lane + extra))))
        for state in range(table.shape[3]):
            if max(-NEVER, _earliest_begin(subproblem, week, day, state)) != begin:
                continue
            after = state_after(layout, state, OFF)
            for days in range(most_days + 1):
                for lane in range(0, layout.span, LANES):
                    resting = load(table, (week, mode, position + 1, after, days, lane)) + off_value
                    best = least(least(resting, load(running, (days, lane))), splat(IMPOSSIBLE))
                    store(table, (week, mode, position, state, days, lane), best)


@kernel
def fill_tables(subproblem: WeekSubproblem) -> None:
    layout = subproblem.layout
    for week in range(len(layout.marked_day)):
        for mode in range(modes(subproblem, week)):
            for day in range(layout.week_start[week + 1] - 1, layout.week_start[week] - 1, -1):
                _fill_day(subproblem, week, mode, day)


@kernel
def backtrack(subproblem: WeekSubproblem, targets: Ints, schedule: Ints) -> None:
    """Reads from the tables the schedule with each week's mode, days and extra minutes. It may be illegal."""
    layout, tables = subproblem.layout, subproblem.tables
    for week in range(len(targets)):
        mode, days, extra = targets[week, MODE], targets[week, WORK_DAYS], targets[week, EXTRA]
        state = UNSTARTED
        for day in range(layout.week_start[week], layout.week_start[week + 1]):
            following = day - layout.week_start[week] + 1
            choice, after = OFF, state_after(layout, state, OFF)
            best = tables.off_value[day] + tables.table[week, mode, following, after, days, extra]
            earliest = _earliest_begin(subproblem, week, day, state)
            may_work = days > 0 and not (mode == MARKED_OFF and day == layout.marked_day[week])
            for duty in range(layout.day_start[day], layout.day_start[day + 1] if may_work else 0):
                left, after = extra - layout.extra[duty], state_after(layout, state, duty)
                if left >= 0 and layout.begin[duty] >= earliest:
                    value = tables.value[duty] + tables.table[week, mode, following, after, days - 1, left]
                    if value < best:
                        choice, best = duty, value
            schedule[day], state = choice, state_after(layout, state, choice)
            if choice != OFF:
                days, extra = days - 1, extra - layout.extra[choice]
