"""The annealer's loop. Rules may be broken and duties dropped on the way, at weights that adapt."""

import math
from typing import Any, NamedTuple

import numpy as np

from bdrp_tools.jit import draw, kernel, lean_step
from bdrp_tools.model.compiled.forms import Floats, Ints
from bdrp_tools.model.compiled.rota.problem import WeekForms, WeekPlaces
from bdrp_tools.model.rota import WEEK
from bdrp_tools.rota.anneal import costing
from bdrp_tools.rota.anneal.costing import Delta
from bdrp_tools.rota.anneal.moves import MoveGuide, replace, swap
from bdrp_tools.rota.anneal.working import Working, copy_touched, touch
from bdrp_tools.rota.line import PARTS

# What lasts from one call to the next.
SEARCH = np.dtype(
    [(name, np.int64) for name in ("rng", "best_uncovered", "infeasible_reviews")]
    + [(name, float) for name in ("best_cost", "rule_weight", "cover_weight")]
)
EXPONENTIAL = -np.log((np.arange(1024) + 0.5) / 1024)  # its quantiles, as a logarithm for each move is slow


class Batch(NamedTuple):
    """The moves of one call."""

    moves: int
    temperature: float
    replace_percent: int
    moves_per_review: int
    rise: float
    fade: float
    least_weight: float
    most_weight: float
    adapts_cover_weight: bool
    enough_uncovered: int  # the call ends at a legal rota with so few
    tie: float  # costs closer than this are equal


@lean_step
def list_wanted(cover: WeekPlaces, working: Working) -> None:
    tally = working.tally[0]
    tally.wanted = 0
    for choice in range(len(cover.need)):
        if working.held[choice] < cover.need[choice]:
            working.wanted[tally.wanted] = choice
            tally.wanted += 1


@lean_step
def count_cover(cover: WeekPlaces, working: Working) -> Delta:
    """From nothing."""
    cost, broken, uncovered = 0.0, 0, 0
    for choice in range(len(cover.need)):
        working.held[choice] = 0
        empty = costing.place(cover, choice, 0)
        cost, uncovered = (
            cost - cover.need[choice] * empty.cost,
            uncovered - cover.need[choice] * empty.uncovered,
        )
    for line in range(len(working.touched)):
        for choice in working.now.cells[line]:
            given = costing.place(cover, choice, working.held[choice])
            cost, broken, uncovered = cost + given.cost, broken + given.broken, uncovered + given.uncovered
            working.held[choice] += 1
            working.holder[choice] = line
    list_wanted(cover, working)
    return Delta(cost, broken, uncovered)


@lean_step
def note_holders(working: Working) -> None:
    for index in range(working.tally[0].touched):
        line = working.touched[index]
        for day in range(WEEK):
            new = working.now.cells[line, day]
            working.held[working.saved.cells[line, day]] -= 1
            working.held[new] += 1
            working.holder[new] = line


@lean_step
def keep_if_best(working: Working, search: Any, best: Ints, tie: float) -> None:
    tally = working.tally[0]
    if not tally.broken and (tally.uncovered, tally.cost + tie) < (search.best_uncovered, search.best_cost):
        search.best_uncovered, search.best_cost = tally.uncovered, tally.cost
        for line in range(len(best)):
            for day in range(WEEK):
                best[line, day] = working.saved.cells[line, day]


@lean_step
def review(working: Working, search: Any, batch: Batch) -> None:
    tally = working.tally[0]
    lacks_cover = tally.uncovered > search.best_uncovered
    search.infeasible_reviews = search.infeasible_reviews + 1 if tally.broken or lacks_cover else 0
    weight = search.rule_weight * (batch.rise if tally.broken else batch.fade)
    search.rule_weight = min(max(weight, batch.least_weight), batch.most_weight)
    if batch.adapts_cover_weight:
        weight = search.cover_weight * (batch.rise if lacks_cover else batch.fade)
        search.cover_weight = min(max(weight, batch.least_weight), batch.most_weight)


@lean_step
def recount(week: WeekForms, working: Working) -> None:
    """Sums the appraised lines from nothing, which also clears the rounding errors of earlier moves."""
    tally = working.tally[0]
    tally.cost, tally.broken, tally.uncovered = count_cover(week.cover, working)
    tally.span_cost, tally.span_broken = 0.0, 0
    costing.follow_rests(week, working)
    for line in range(len(working.touched)):
        costing.appraise_spans(week.sums, working, line)
        facts = working.now.facts[line]
        tally.span_cost += facts.span_cost + facts.rest_cost
        tally.span_broken += facts.span_broken + facts.rest_broken
        tally.cost += facts.change_cost + facts.other_cost + facts.span_cost + facts.rest_cost
        tally.broken += facts.broken + facts.span_broken + facts.rest_broken
    copy_touched(working, working.now, working.saved)


@kernel
def anneal(
    week: WeekForms,
    guide: MoveGuide,
    working: Working,
    searches: Any,
    best: Ints,
    batch: Batch,
    exponential: Floats,
) -> None:
    """Makes the moves, and keeps the best legal rota in `best`."""
    make_moves(week, guide, working, searches, best, batch, exponential)


@lean_step
def make_moves(
    week: WeekForms,
    guide: MoveGuide,
    working: Working,
    searches: Any,
    best: Ints,
    batch: Batch,
    exponential: Floats,
) -> None:
    """Move 0 only appraises every line."""
    search, tally = searches[0], working.tally[0]
    rng, until_review = search.rng, batch.moves_per_review
    for move in range(batch.moves + 1):
        if not (until_review := until_review - 1):
            review(working, search, batch)
            until_review = batch.moves_per_review
        rng, kind = draw(rng, 100)
        rng, quantile = draw(rng, len(exponential))
        weight, allowance = search.rule_weight / PARTS, batch.temperature * exponential[quantile]
        # Rests, and budgets over several lines, are the slowest to appraise. At first assume all mended.
        hope = allowance + tally.span_cost + weight * tally.span_broken
        replaces = kind < batch.replace_percent
        in_cover = Delta(0.0, 0, 0)
        if not move:
            is_made, hope = True, math.inf
            for line in range(len(working.touched)):
                touch(working, line)
        elif replaces:
            rng, is_made = replace(week, guide, working, rng)
            in_cover = costing.change_in_cover(week.cover, working)
        else:
            rng, is_made = swap(week, guide, working, rng, weight, hope)
        change = in_cover.cost + weight * in_cover.broken + search.cover_weight * in_cover.uncovered
        if is_made and costing.follow_edits(week, working, weight, hope - change):
            if not move:
                recount(week, working)
                keep_if_best(working, search, best, batch.tie)
                continue
            in_lines = costing.change_in_lines(working)
            change += in_lines.cost + weight * in_lines.broken
            if change <= hope:
                costing.follow_rests(week, working)
                costing.follow_spans(week.sums, working)
                in_spans = costing.change_in_spans(working)
                if change + in_spans.cost + weight * in_spans.broken <= allowance:
                    accept(week, working, in_cover, in_lines, in_spans, replaces)
                    keep_if_best(working, search, best, batch.tie)
                    if search.best_uncovered <= batch.enough_uncovered:
                        break
        copy_touched(working, working.saved, working.now)
    search.rng = rng


@lean_step
def accept(
    week: WeekForms, working: Working, in_cover: Delta, in_lines: Delta, in_spans: Delta, replaces: bool
) -> None:
    tally = working.tally[0]
    tally.cost += in_cover.cost + in_lines.cost + in_spans.cost
    tally.broken += in_cover.broken + in_lines.broken + in_spans.broken
    tally.uncovered += in_cover.uncovered
    tally.span_cost += in_spans.cost
    tally.span_broken += in_spans.broken
    note_holders(working)
    copy_touched(working, working.now, working.saved)
    if replaces:
        list_wanted(week.cover, working)
