"""What a move changes. Each function brings a part of the working rota's `now` up to date."""

import math
from typing import NamedTuple

from bdrp_tools.jit import lean_step
from bdrp_tools.model.compiled.rota.problem import Cover, Sums, Week
from bdrp_tools.model.rota import WEEK
from bdrp_tools.rota.anneal.working import Working, touch
from bdrp_tools.rota.line import PARTS, appraise, ending, outside


class Change(NamedTuple):
    cost: float
    broken: int
    uncovered: int


@lean_step
def penalised(working: Working, line: int, weight: float) -> float:
    facts = working.saved.facts[line]
    return facts.change_cost + facts.other_cost + weight * facts.broken


@lean_step
def follow_edits(week: Week, working: Working, weight: float, allowance: float) -> bool:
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
        has_changed = now.facts[line].next != saved.facts[line].next
        for measure in range(len(sums.value)):
            has_changed |= now.totals[line, measure] != saved.totals[line, measure]
        for _ in range(sums.measures.shape[1] if has_changed else 0):
            touch(working, line)
            appraise_spans(sums, working, line)
            line = now.facts[line].previous


@lean_step
def change_in_lines(working: Working) -> Change:
    cost, broken = 0.0, 0
    for index in range(working.tally[0].touched):
        now, old = working.now.facts[working.touched[index]], working.saved.facts[working.touched[index]]
        cost += now.change_cost + now.other_cost - old.change_cost - old.other_cost
        broken += now.broken - old.broken
    return Change(cost, broken, 0)


@lean_step
def change_in_spans(working: Working) -> Change:
    cost, broken = 0.0, 0
    for index in range(working.tally[0].touched):
        now, old = working.now.facts[working.touched[index]], working.saved.facts[working.touched[index]]
        cost += now.span_cost - old.span_cost
        broken += now.span_broken - old.span_broken
    return Change(cost, broken, 0)


@lean_step
def place(cover: Cover, choice: int, held: int) -> Change:
    """What it changes to give a choice to one more line, if so many hold it."""
    if held < cover.need[choice]:
        price = cover.open_cost[choice]
        return Change(0.0, 0, -1) if math.isinf(price) else Change(-price, 0, 0)
    price = cover.extra_cost[choice]
    return Change(0.0, PARTS, 0) if math.isinf(price) else Change(price, 0, 0)


@lean_step
def change_in_cover(cover: Cover, working: Working) -> Change:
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
    return Change(cost, broken, uncovered)
