"""The two moves. Each edits the working rota, or leaves it untouched if what it drew is of no use."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.jit import draw, lean_step
from bdrp_tools.model.compiled.forms import Bools, Ints
from bdrp_tools.model.compiled.rota.problem import RotaProblem, WeekChoices, WeekForms
from bdrp_tools.model.instance import DAY
from bdrp_tools.model.rota import WEEK
from bdrp_tools.rota.anneal.working import Working, touch
from bdrp_tools.rota.line import short_rest


class MoveGuide(NamedTuple):
    """What a move may do, and where it is likely to gain."""

    allowed: Bools  # [row of the pattern, choice]
    after: Ints  # [choice, rank]: the duties of the next day, those that follow it best first
    before: Ints  # the same of the day before


def guide_of(problem: RotaProblem, neighbours: int) -> MoveGuide:
    choices, rng = problem.week.choices, np.random.default_rng(0)
    after, before = np.zeros((2, len(problem.day_of), neighbours), np.int32)
    for day in range(WEEK):
        today, next_day = (np.arange(*choices.first[d : d + 2]) for d in (day, (day + 1) % WEEK))
        clashes = DAY + choices.begin[next_day] - choices.finish[today, None] < choices.rest[1]
        price = np.where(clashes, np.inf, choices.change[today, : len(next_day)])
        price[0, :] = price[:, 0] = np.inf
        ties = rng.random(price.shape)
        after[today] = next_day[np.lexsort((ties, price))[:, np.arange(neighbours) % len(next_day)]]
        before[next_day] = today[np.lexsort((ties.T, price.T))[:, np.arange(neighbours) % len(today)]]
    return MoveGuide(np.ascontiguousarray(problem.allowed), after, before)


@lean_step
def cell(working: Working, line: int, day: int) -> int:
    """The day may be in the line before or in the next."""
    saved = working.saved
    if day < 0:
        return saved.cells[saved.facts[line].previous, day + WEEK]
    return saved.cells[line, day] if day < WEEK else saved.cells[saved.facts[line].next, day - WEEK]


@lean_step
def agree(working: Working, one: int, other: int, day: int) -> bool:
    return cell(working, one, day) == cell(working, other, day)


@lean_step
def crossing(choices: WeekChoices, working: Working, one: int, other: int, day: int, weight: float) -> float:
    """How the succession's cost changes if two lines cross over just before a day."""
    first, change = choices.first[day % WEEK], 0.0
    from_one, from_other = cell(working, one, day - 1), cell(working, other, day - 1)
    for after, new, old in (
        (cell(working, one, day), from_other, from_one),
        (cell(working, other, day), from_one, from_other),
    ):
        change += choices.change[new, after - first] - choices.change[old, after - first]
        change += weight * (short_rest(choices, new, after, 1) - short_rest(choices, old, after, 1))
    return change


@lean_step
def at_stake(working: Working, line: int, weight: float) -> float:
    """What a move could save in a line and the next, apart from their successions."""
    own = working.saved.facts[line]
    later = working.saved.facts[own.next]
    return own.other_cost + later.other_cost + weight * (own.broken + later.broken)


@lean_step
def partner(
    week: WeekForms, guide: MoveGuide, working: Working, rng: int, line: int, day: int, days: int
) -> tuple[int, int]:
    """A line whose run of days is likely to fit between this line's days on either side, or else any line."""
    rng, way = draw(rng, 5)
    rng, most = draw(rng, guide.after.shape[1])
    rng, rank = draw(rng, most + 1)
    day_before, morrow = cell(working, line, day - 1), cell(working, line, day + days)
    if way < 2 and day_before != week.choices.first[(day + WEEK - 1) % WEEK]:
        return rng, working.holder[guide.after[day_before, rank]]
    if way < 4 and morrow != week.choices.first[(day + days) % WEEK]:
        holder = working.holder[guide.before[morrow, rank]]
        return rng, holder if day + days <= WEEK else working.saved.facts[holder].previous
    return draw(rng, len(working.touched))


@lean_step
def exchange(guide: MoveGuide, working: Working, one: int, other: int, first_day: int, days: int) -> bool:
    """Whether the pattern allows it."""
    now, rows = working.now, len(guide.allowed)
    for at in range(first_day, first_day + days):
        if at == WEEK:
            one, other = now.facts[one].next, now.facts[other].next
        day = at - WEEK if at >= WEEK else at
        mine, theirs = now.cells[one, day], now.cells[other, day]
        if rows > 1 and not (guide.allowed[one % rows, theirs] and guide.allowed[other % rows, mine]):
            return False
        touch(working, one)
        touch(working, other)
        now.cells[one, day], now.cells[other, day] = theirs, mine
    return True


@lean_step
def swap(
    week: WeekForms, guide: MoveGuide, working: Working, rng: int, weight: float, allowance: float
) -> tuple[int, bool]:
    """Two lines swap a run of days, which may go on into the lines after them."""
    rng, one = draw(rng, len(working.touched))
    rng, day = draw(rng, WEEK)
    rng, most = draw(rng, WEEK + 2)
    rng, days = draw(rng, min(most + 1, WEEK))
    days += 1
    rng, other = partner(week, guide, working, rng, one, day, days)
    last = day + days - 1
    if agree(working, one, other, day) or agree(working, one, other, last):
        return rng, False
    if days < WEEK - 1 or len(working.touched) > 2:
        change = crossing(week.choices, working, one, other, day, weight)
        change += crossing(week.choices, working, one, other, day + days, weight)
        if change > allowance + at_stake(working, one, weight) + at_stake(working, other, weight):
            return rng, False
    return rng, exchange(guide, working, one, other, day, days)


@lean_step
def replace(week: WeekForms, guide: MoveGuide, working: Working, rng: int) -> tuple[int, bool]:
    """A line takes a run of days off, or of duties, and drops what it had. Only this changes the cover."""
    first, now, wanted = week.choices.first, working.now, working.tally[0].wanted
    rng, line = draw(rng, len(working.touched))
    rng, way = draw(rng, 4)
    rng, day = draw(rng, WEEK)
    rng, choice = draw(rng, 1 if way == 0 else first[day + 1] - first[day])
    choice += first[day]
    if way > 1 and wanted:
        rng, index = draw(rng, wanted)
        choice, day = working.wanted[index], 0
        while choice >= first[day + 1]:
            day += 1
    rng, most = draw(rng, 2 * WEEK)
    rng, days = draw(rng, max(0, most - WEEK) + 1)
    for _ in range(days + 1):
        if not guide.allowed[line % len(guide.allowed), choice]:
            break
        touch(working, line)
        now.cells[line, day] = choice
        is_off = choice == first[day]
        line, day = (line, day + 1) if day + 1 < WEEK else (now.facts[line].next, 0)
        if is_off:
            choice = first[day]
        else:
            rng, choice = with_room(week, guide, working, rng, choice, day)
    return rng, working.tally[0].touched > 0


@lean_step
def with_room(
    week: WeekForms, guide: MoveGuide, working: Working, rng: int, day_before: int, day: int
) -> tuple[int, int]:
    """The best duty to follow another that has an empty place, or else any choice of the day."""
    for choice in guide.after[day_before]:
        if working.held[choice] < week.cover.need[choice]:
            return rng, choice
    rng, choice = draw(rng, week.choices.first[day + 1] - week.choices.first[day])
    return rng, week.choices.first[day] + choice
