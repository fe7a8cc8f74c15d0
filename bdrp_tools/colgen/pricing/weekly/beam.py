"""Legal schedules: a beam search that obeys all three forms and steers by the weeks' tables."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.weekly.layout import WeekLayout
from bdrp_tools.colgen.pricing.weekly.weeks import (
    EXTRA,
    IMPOSSIBLE,
    MARKED_OFF,
    MODE,
    RECENT,
    UNREACHED,
    UNSTARTED,
    WORK_DAYS,
    WeekSubproblem,
    state_after,
)
from bdrp_tools.jit import draw, kernel, lean_step
from bdrp_tools.model.compiled.forms import NEVER, Floats, Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.pots import OFF

OFF_TARGET = 1e9  # the penalty for missing the targets: more than any schedule, less than no schedule
# A label is a schedule so far. These are its fields, and its budgets' sums follow them.
STATE, LAST_DAY, LAST_FINISH, WEEK_DAYS, WEEK_MINUTES, DAYS_SO_FAR, MINUTES_SO_FAR, SPENT = range(8)


class BeamBudgets(NamedTuple):
    day_start: Ints  # [day + 1]
    of_day: Ints  # the budgets that count each day
    amount: Ints  # [budget]
    amounts: Ints  # [amount, duty]
    caps: Ints  # [class, budget]
    floors: Ints  # [class, budget]


class Beam(NamedTuple):
    """The best labels of each day."""

    labels: Ints  # [day % 2, label, field]
    value: Floats  # [day % 2, label]
    parent: Ints  # [day, label]
    choice: Ints  # [day, label]
    score: Floats  # [label]: of the next day's labels, best first
    room: Ints  # [amount]
    level_score: Floats  # [level]
    level_choice: Ints  # [level]
    surcharge: Floats  # [duty]: breaks ties, and turns each pass away from those before
    row_uses: Ints  # [row]


def build_budgets(problem: Problem) -> BeamBudgets:
    day, budget = np.nonzero(problem.budget_days.T)
    day_start = np.searchsorted(day, np.arange(problem.days + 1)).astype(np.int32)
    return BeamBudgets(
        day_start,
        budget.astype(np.int32),
        problem.budget_amount,
        problem.amounts,
        problem.caps,
        problem.floors,
    )


def new_beam(layout: WeekLayout, budgets: BeamBudgets, width: int) -> Beam:
    (days, levels), duties = layout.level_finish.shape, len(layout.begin)
    return Beam(
        labels=np.zeros((2, width, SPENT + len(budgets.amount)), np.int32),
        value=np.zeros((2, width)),
        parent=np.zeros((days, width), np.int32),
        choice=np.zeros((days, width), np.int32),
        score=np.zeros(width),
        room=np.zeros(len(budgets.amounts), np.int32),
        level_score=np.zeros(levels),
        level_choice=np.zeros(levels, np.int32),
        surcharge=np.zeros(duties),
        row_uses=np.zeros(duties + 1, np.int32),
    )


class BeamGuide(NamedTuple):
    """What steers the passes of one search."""

    targets: Ints  # [week, field]
    row: Ints  # [duty]: its cover row in the master
    repeat_penalty: float  # on a duty, for each time that an earlier pass covered its row
    seed: int


class _Step(NamedTuple):
    """Where a pass is, and what the targets allow up to the end of this week."""

    week: int
    mode: int
    day: int
    days: int
    minutes: int


@lean_step
def _cost_to_go(subproblem: WeekSubproblem, step: _Step, state: int, days: int, minutes: int) -> float:
    """The value of the rest of the week, with at most so many days and minutes."""
    layout, capacity, tables, driver_class = subproblem
    position, best = step.day + 1 - layout.week_start[step.week], OFF_TARGET
    shortfall = OFF_TARGET / 16 if capacity.least_days[driver_class] > 1 else 0.0
    for fewer in range(days + 1):
        extra = min(layout.span - 1, minutes - (days - fewer) * layout.shortest)
        if extra >= 0:
            value = tables.table[
                step.week, step.mode, position, np.uintp(state), np.uintp(days - fewer), np.uintp(extra)
            ]
            best = min(best, value + fewer * shortfall)
        if fewer and best < OFF_TARGET:
            break
    return best


@lean_step
def _offer(beam: Beam, count: int, day: int, parent: int, choice: int, score: float) -> int:
    """Puts a child in its place among the best. Returns how many there now are."""
    if score >= UNREACHED or (count == len(beam.score) and score >= beam.score[count - 1]):
        return count
    place = min(count, len(beam.score) - 1)
    while place and beam.score[place - 1] > score:
        beam.score[place] = beam.score[place - 1]
        beam.parent[day, place] = beam.parent[day, place - 1]
        beam.choice[day, place] = beam.choice[day, place - 1]
        place -= 1
    beam.score[place], beam.parent[day, place], beam.choice[day, place] = score, parent, choice
    return min(count + 1, len(beam.score))


@lean_step
def _expand(
    subproblem: WeekSubproblem, budgets: BeamBudgets, beam: Beam, step: _Step, parent: int, count: int
) -> int:
    """Offers a label's day off, and its best duty of each level: the tables do not see the next week."""
    layout, capacity, tables, driver_class = subproblem
    day, now = step.day, step.day % 2
    days = capacity.week_days[driver_class, step.week] - beam.labels[now, parent, WEEK_DAYS]
    days = min(days, step.days - beam.labels[now, parent, DAYS_SO_FAR])
    minutes = capacity.week_minutes[driver_class, step.week] - beam.labels[now, parent, WEEK_MINUTES]
    minutes = min(minutes, step.minutes - beam.labels[now, parent, MINUTES_SO_FAR])
    so_far, resting = beam.value[now, parent], state_after(layout, beam.labels[now, parent, STATE], OFF)
    score = so_far + tables.off_value[day] + _cost_to_go(subproblem, step, resting, days, minutes)
    count = _offer(beam, count, day, parent, OFF, score)

    for amount in range(len(beam.room)):
        beam.room[amount] = NEVER
    for entry in range(budgets.day_start[day], budgets.day_start[day + 1]):
        budget = budgets.of_day[entry]
        left = budgets.caps[driver_class, budget] - beam.labels[now, parent, SPENT + budget]
        beam.room[budgets.amount[budget]] = min(beam.room[budgets.amount[budget]], left)
    apart, earliest = day - beam.labels[now, parent, LAST_DAY], -NEVER
    if apart < capacity.rest.shape[1]:
        earliest = beam.labels[now, parent, LAST_FINISH] + capacity.rest[driver_class, apart]
    if step.mode == MARKED_OFF and day == layout.marked_day[step.week]:
        so_far += OFF_TARGET

    for level in range(len(beam.level_score)):
        beam.level_score[level] = IMPOSSIBLE
    for position in range(layout.day_start[day], layout.day_start[day + 1] if beam.room[0] > 0 else 0):
        duty = np.uintp(layout.latest_first[position])
        if layout.begin[duty] < earliest:
            break
        fits = tables.value[duty] < UNREACHED
        for amount in range(1, len(beam.room)):
            fits &= budgets.amounts[amount, duty] <= beam.room[amount]
        if fits:
            left, level = minutes - layout.shortest - layout.extra[duty], layout.level[duty]
            score = so_far + tables.value[duty] + beam.surcharge[duty]
            score += _cost_to_go(subproblem, step, RECENT + level, days - 1, left)
            if score < beam.level_score[level]:
                beam.level_score[level], beam.level_choice[level] = score, duty
    for level in range(len(beam.level_score)):
        count = _offer(beam, count, day, parent, beam.level_choice[level], beam.level_score[level])
    return count


@lean_step
def _extend(subproblem: WeekSubproblem, budgets: BeamBudgets, beam: Beam, step: _Step, label: int) -> None:
    layout, tables = subproblem.layout, subproblem.tables
    day, now, then, labels = step.day, step.day % 2, (step.day + 1) % 2, beam.labels
    parent, duty = beam.parent[day, label], beam.choice[day, label]
    for field in range(labels.shape[2]):
        labels[then, label, field] = labels[now, parent, field]
    labels[then, label, STATE] = state_after(layout, labels[now, parent, STATE], duty)
    value = tables.off_value[day] if duty == OFF else tables.value[duty] + beam.surcharge[duty]
    beam.value[then, label] = beam.value[now, parent] + value
    if duty != OFF:
        labels[then, label, LAST_DAY], labels[then, label, LAST_FINISH] = day, layout.finish[duty]
        labels[then, label, WEEK_DAYS] += 1
        labels[then, label, DAYS_SO_FAR] += 1
        labels[then, label, WEEK_MINUTES] += layout.shortest + layout.extra[duty]
        labels[then, label, MINUTES_SO_FAR] += layout.shortest + layout.extra[duty]
        for entry in range(budgets.day_start[day], budgets.day_start[day + 1]):
            budget = budgets.of_day[entry]
            labels[then, label, SPENT + budget] += budgets.amounts[budgets.amount[budget], duty]
    if day + 1 == layout.week_start[step.week + 1]:
        labels[then, label, STATE] = UNSTARTED
        labels[then, label, WEEK_DAYS] = 0
        labels[then, label, WEEK_MINUTES] = 0


@lean_step
def _one_pass(subproblem: WeekSubproblem, budgets: BeamBudgets, beam: Beam, targets: Ints) -> int:
    """Returns the best last label that meets the floors, or -1."""
    layout, capacity, _, driver_class = subproblem
    now, count, days, minutes = layout.week_start[0] % 2, 1, 0, 0
    for field in range(beam.labels.shape[2]):
        beam.labels[now, 0, field] = 0
    beam.labels[now, 0, LAST_DAY] = capacity.last_day[driver_class]
    beam.labels[now, 0, LAST_FINISH] = capacity.last_finish[driver_class]
    beam.value[now, 0] = 0
    for week in range(len(targets)):
        days += targets[week, WORK_DAYS]
        minutes += targets[week, WORK_DAYS] * layout.shortest + targets[week, EXTRA]
        for day in range(layout.week_start[week], layout.week_start[week + 1]):
            allowed = capacity.minutes[driver_class] if week + 1 == len(targets) else minutes
            step, parents, count = _Step(week, targets[week, MODE], day, days, allowed), count, 0
            for parent in range(parents):
                count = _expand(subproblem, budgets, beam, step, parent, count)
            for label in range(count):
                _extend(subproblem, budgets, beam, step, label)
    now = len(beam.parent) % 2
    for label in range(count):
        reaches = beam.labels[now, label, DAYS_SO_FAR] > 0
        for budget in range(len(budgets.amount)):
            reaches &= beam.labels[now, label, SPENT + budget] >= budgets.floors[driver_class, budget]
        if reaches:
            return label
    return -1


@kernel
def beam_search(
    subproblem: WeekSubproblem, budgets: BeamBudgets, beam: Beam, guide: BeamGuide, schedules: Ints
) -> int:
    """Makes one pass for each of `schedules`, fills the first of them, and returns how many."""
    found, state, row = 0, guide.seed, guide.row
    beam.row_uses.fill(0)
    for _ in range(len(schedules)):
        for duty in range(len(row)):
            state, noise = draw(state, 1024)
            repeats = beam.row_uses[row[duty]] + noise * (1e-4 if found else 1e-6)
            beam.surcharge[duty] = guide.repeat_penalty * repeats
        label = _one_pass(subproblem, budgets, beam, guide.targets)
        if label < 0:
            continue
        for day in range(len(beam.parent) - 1, subproblem.layout.week_start[0] - 1, -1):
            schedules[found, day], label = beam.choice[day, label], beam.parent[day, label]
            if schedules[found, day] != OFF:
                beam.row_uses[row[schedules[found, day]]] += 1
        found += 1
    return found
