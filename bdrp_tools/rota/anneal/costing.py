"""What a move changes. Each function brings a part of the working rota's `now` up to date."""

import math
from typing import NamedTuple

from bdrp_tools.jit import lean_step, shared_step
from bdrp_tools.jit.records import whole
from bdrp_tools.model.compiled import rests as rest_forms
from bdrp_tools.model.compiled.rest_kernel import day_at, form_at, shifted, state_at, step
from bdrp_tools.model.compiled.rota.problem import Sums, WeekForms, WeekPlaces
from bdrp_tools.model.instance import DAY
from bdrp_tools.model.rota import WEEK
from bdrp_tools.rota.anneal.working import Lines, Working, touch
from bdrp_tools.rota.line import PARTS, appraise, ending, outside


class Delta(NamedTuple):
    cost: float
    broken: int
    uncovered: int


@lean_step
def penalised(working: Working, line: int, weight: float) -> float:
    facts = working.saved.facts[line]
    return facts.change_cost + facts.other_cost + weight * facts.broken


@lean_step
def follow_edits(week: WeekForms, working: Working, weight: float, allowance: float) -> bool:
    """Appraises the edited lines, and the next ones until one ends as it did.

    It gives up, with False, on a line that costs more than the allowance and all that the move could save.
    """
    now, edited = working.now, working.tally[0].touched
    for index in range(edited):
        line = working.touched[index]
        allowance += penalised(working, line, weight) + penalised(working, now.facts[line].next, weight)
    for index in range(edited):
        line, has_changed = working.touched[index], True
        while has_changed:
            facts = now.facts[line]
            before = now.facts[facts.previous]
            start = ending(before.state, before.last, before.days_since)
            found = appraise(week, now.cells[line], start, now.totals[line])
            if not working.is_touched[facts.previous]:
                allowance -= found.change_cost + found.other_cost + weight * found.broken
                if allowance < 0:
                    return False
            has_changed = found.ending != ending(facts.state, facts.last, facts.days_since)
            facts.change_cost, facts.other_cost, facts.broken = found[:3]
            facts.state, facts.last, facts.days_since = found.ending
            line = facts.next
            if has_changed:
                touch(working, line)
    return True


@shared_step
def _appraise_rests(week: WeekForms, now: Lines, line: int) -> bool:
    """Says whether the line now ends in another state."""
    rests, choices, facts, has_changed = week.rests, week.choices, now.facts[line], False
    facts.rest_cost, facts.rest_broken, too_early = 0.0, 0, -(rests.cycle + 1) * WEEK * DAY
    for rule in range(len(rests.forms)):
        form, state, units = form_at(rests.forms, rule), state_at(now.rests, facts.previous, rule), 0.0
        for day in range(WEEK):
            choice = now.cells[line, day]
            begin = rest_forms.NO_DUTY if choice == choices.first[day] else day * DAY + choices.begin[choice]
            state, more = step(
                form, state, day_at(rests.days, day, begin, day * DAY + choices.finish[choice])
            )
            units += more
        state = shifted(form, state, WEEK * DAY, too_early)
        facts.rest_broken += PARTS * int(units) * form.is_hard
        # A stretch of work that fills the cycle never begins, so its lines share its price.
        facts.rest_cost += rests.price[rule] * (units + (state[1] == too_early) / rests.cycle)
        has_changed |= state != state_at(now.rests, line, rule)
        now.rests[line, rule, 0], now.rests[line, rule, 1], now.rests[line, rule, 2] = state
    return has_changed


@lean_step
def follow_rests(week: WeekForms, working: Working) -> None:
    """Appraises the touched lines' rests, and those of the next ones until one ends as it did."""
    for index in range(working.tally[0].touched * (len(week.rests.forms) > 0)):
        line = whole(working.touched[index])
        while _appraise_rests(week, working.now, line):
            line = whole(working.now.facts[line].next)
            touch(working, line)


@lean_step
def appraise_spans(sums: Sums, working: Working, first: int) -> None:
    """The budgets that begin in a line, and read later ones too."""
    now, cost, broken = working.now, 0.0, 0
    for budget in range(sums.within_line, len(sums.length)):
        line, total = first, 0
        for later in range(sums.length[budget]):
            total += now.totals[line, sums.measures[budget, later]]
            line = now.facts[line].next
        price, parts = outside(sums, budget, total)
        cost, broken = cost + price, broken + parts
    now.facts[first].span_cost, now.facts[first].span_broken = cost, broken


@lean_step
def follow_spans(sums: Sums, working: Working) -> None:
    now, saved = working.now, working.saved
    for index in range(working.tally[0].touched if sums.within_line < len(sums.length) else 0):
        line = working.touched[index]
        has_changed = False
        for measure in range(len(sums.value)):
            has_changed |= now.totals[line, measure] != saved.totals[line, measure]
        for _ in range(sums.measures.shape[1] if has_changed else 0):
            touch(working, line)
            appraise_spans(sums, working, line)
            line = now.facts[line].previous


@lean_step
def change_in_lines(working: Working) -> Delta:
    cost, broken = 0.0, 0
    for index in range(working.tally[0].touched):
        now, old = working.now.facts[working.touched[index]], working.saved.facts[working.touched[index]]
        cost += now.change_cost + now.other_cost - old.change_cost - old.other_cost
        broken += now.broken - old.broken
    return Delta(cost, broken, 0)


@lean_step
def change_in_spans(working: Working) -> Delta:
    cost, broken = 0.0, 0
    for index in range(working.tally[0].touched):
        now, old = working.now.facts[working.touched[index]], working.saved.facts[working.touched[index]]
        cost += now.span_cost + now.rest_cost - old.span_cost - old.rest_cost
        broken += now.span_broken + now.rest_broken - old.span_broken - old.rest_broken
    return Delta(cost, broken, 0)


@lean_step
def place(cover: WeekPlaces, choice: int, held: int) -> Delta:
    """What it changes to give a choice to one more line, if so many hold it."""
    if held < cover.need[choice]:
        price = cover.open_cost[choice]
        return Delta(0.0, 0, -1) if math.isinf(price) else Delta(-price, 0, 0)
    price = cover.extra_cost[choice]
    return Delta(0.0, PARTS, 0) if math.isinf(price) else Delta(price, 0, 0)


@lean_step
def change_in_cover(cover: WeekPlaces, working: Working) -> Delta:
    """Of a move that edits each weekday in one line at most."""
    cost, broken, uncovered = 0.0, 0, 0
    for index in range(working.tally[0].touched):
        line = working.touched[index]
        for day in range(WEEK):
            new, old = working.now.cells[line, day], working.saved.cells[line, day]
            if new != old:
                given, taken = place(cover, new, working.held[new]), place(cover, old, working.held[old] - 1)
                cost += given.cost - taken.cost
                broken += given.broken - taken.broken
                uncovered += given.uncovered - taken.uncovered
    return Delta(cost, broken, uncovered)
