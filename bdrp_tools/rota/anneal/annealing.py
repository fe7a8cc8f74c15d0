"""The two annealings of a rota: one for cover under the hard rules alone, and one for cost."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bdrp_tools.model.compiled.forms import Floats, Ints
from bdrp_tools.model.compiled.rota.problem import RotaProblem
from bdrp_tools.model.rota import WEEK
from bdrp_tools.rota.anneal.kernel import EXPONENTIAL, SEARCH, Batch, anneal
from bdrp_tools.rota.anneal.moves import guide_of
from bdrp_tools.rota.anneal.tuning import TUNING, AnnealTuning
from bdrp_tools.rota.anneal.working import Lines, working_rota

NONE_YET = 2**62
TIE = 1e-9  # of the cheapest breach
FEWEST_CALLS = 50  # each has one temperature


class LegalRota(NamedTuple):
    """A legal rota. Its cost leaves out that of having the lines."""

    cells: Ints  # [line, day]
    uncovered: int
    cost: float


class MoveBudget(NamedTuple):
    moves: int
    seed: int
    time_used: Callable[[], float] = lambda: 0.0  # from 0 to 1. It hurries the cooling, and at 1 ends it
    on_progress: Callable[[LegalRota], None] = lambda _: None


def blank_cells(problem: RotaProblem) -> Ints | None:
    """Days off wherever the pattern allows them. None if some cell allows nothing."""
    assert problem.lines
    first, room = problem.week.choices.first, problem.week.cover.need.copy()
    cells = np.tile(first[:WEEK], (problem.lines, 1))
    rows = np.arange(problem.lines) % len(problem.allowed)
    for line, day in np.argwhere(~problem.allowed[rows[:, None], cells]):
        allowed = np.flatnonzero(problem.allowed[rows[line]] & (problem.day_of == day))
        if not len(allowed):
            return None
        cells[line, day] = allowed[np.argmax(room[allowed])]
        room[cells[line, day]] -= 1
    return cells


def breach_costs(problem: RotaProblem, tuning: AnnealTuning = TUNING) -> Floats:
    """What a usual breach of each soft rule costs. With none, all rotas of equal cover cost the same."""
    choices, steps, sums, cover, rests = problem.week
    changes = choices.change[choices.change > 0]
    counts_duties = sums.value[sums.measures[:, 0]] @ ~problem.is_duty == 0
    budgets = sums.price * np.minimum(sums.unit, tuning.usual_minutes)
    usual_changes = np.quantile(changes, [0.01, 0.1]) if len(changes) else changes
    costs = np.concatenate(
        [steps.cost.ravel(), budgets[counts_duties], usual_changes, rests.price, *cover[1:]]
    )
    return costs[np.isfinite(costs) & (costs > 0)]


def find_cover(
    problem: RotaProblem,
    start: Ints,
    enough_uncovered: float,
    effort: MoveBudget,
    tuning: AnnealTuning = TUNING,
) -> LegalRota | None:
    """The legal rota with the fewest uncovered places that it meets, whatever its cost."""
    batch = _batch(problem, tuning)._replace(
        replace_percent=tuning.cover_replace_percent, least_weight=1.0, enough_uncovered=int(enough_uncovered)
    )
    cooling = tuning.cover_hot, tuning.cover_cold
    found = _cool(problem.without_prices(), start, batch, cooling, 1.0, effort, tuning)
    return found and appraised(problem, found.cells)


def can_be_cheaper(problem: RotaProblem, found: LegalRota) -> bool:
    """False if all rotas of so many lines and such cover cost the same."""
    return bool(len(breach_costs(problem)) or (found.uncovered and problem.week.choices.cost.any()))


def _for_cost(
    problem: RotaProblem, heat: float, tuning: AnnealTuning
) -> tuple[Batch, tuple[float, float], float]:
    """With the temperatures and the first weight."""
    own = problem.week.choices.cost
    costs = breach_costs(problem, tuning)
    costs = costs if len(costs) else own[own > 0] if own.any() else np.ones(1)
    cold = tuning.cold * costs.min()
    hot = (
        cold
        * min(max(tuning.hot * costs.max() / cold, tuning.narrowest_cooling), tuning.widest_cooling) ** heat
    )
    batch = _batch(problem, tuning)._replace(
        most_weight=tuning.most_weight * max(costs.max(), own.max()),
        adapts_cover_weight=True,
        tie=TIE * costs.min(),
    )
    return batch, (hot, cold), tuning.first_weight * costs.max() + own.max()


def lower_cost(
    problem: RotaProblem, start: Ints, effort: MoveBudget, heat: float = 1.0, tuning: AnnealTuning = TUNING
) -> LegalRota | None:
    """From a legal start, a rota that is no worse. `heat` is the last share of the cooling that it does."""
    batch, temperatures, first_weight = _for_cost(problem, heat, tuning)
    need, open_cost, extra_cost = (column[problem.is_duty] for column in problem.week.cover)
    is_settled = problem.is_duty[start].sum() == need.sum() and np.isinf([open_cost, extra_cost]).all()
    batch = batch._replace(
        replace_percent=tuning.replace_percent if is_settled else tuning.open_replace_percent
    )
    found = _cool(problem, start, batch, temperatures, first_weight, effort, tuning)
    return found and appraised(problem, found.cells)


def appraised_lines(problem: RotaProblem, cells: Ints) -> Lines:
    working, batch = working_rota(problem, cells), _batch(problem, TUNING)
    searches = np.zeros(1, SEARCH)
    anneal(problem.week, guide_of(problem, 1), working, searches, cells.copy(), batch, EXPONENTIAL)
    return working.now


def appraised(problem: RotaProblem, cells: Ints) -> LegalRota | None:
    """None if the rota breaks a rule. It must keep the pattern."""
    return _cool(problem, cells, _batch(problem, TUNING), (1.0, 1.0), 1.0, MoveBudget(0, 0), TUNING)


def _batch(problem: RotaProblem, tuning: AnnealTuning) -> Batch:
    assert problem.lines
    return Batch(
        moves=0,
        temperature=1.0,
        replace_percent=0,
        moves_per_review=min(tuning.moves_per_review, 10 * WEEK * problem.lines),
        rise=tuning.rise,
        fade=tuning.fade,
        least_weight=0.0,
        most_weight=tuning.most_weight,
        adapts_cover_weight=False,
        enough_uncovered=-1,
        tie=0.0,
    )


def _moves_per_call(problem: RotaProblem, tuning: AnnealTuning) -> int:
    """Fewer where budgets over several lines make each slow, but enough for a review of the weights."""
    sums = problem.week.sums
    reads = sums.measures.shape[1] * int(sums.length[sums.within_line :].sum())
    return min(tuning.moves_per_call, max(tuning.reads_per_call // max(1, reads), tuning.moves_per_review))


def _cool(
    problem: RotaProblem,
    start: Ints,
    batch: Batch,
    temperatures: tuple[float, float],
    first_weight: float,
    effort: MoveBudget,
    tuning: AnnealTuning,
) -> LegalRota | None:
    guide, working = guide_of(problem, tuning.neighbours), working_rota(problem, start)
    searches, best = np.zeros(1, SEARCH), np.zeros_like(working.now.cells)
    search = searches[0]
    search["rng"], search["best_uncovered"] = np.random.default_rng(effort.seed).integers(2**62), NONE_YET
    search["rule_weight"] = search["cover_weight"] = first_weight
    (hot, cold), found = temperatures, None
    calls = max(FEWEST_CALLS, effort.moves // _moves_per_call(problem, tuning)) if effort.moves else 1
    for call in range(calls):
        temperature = float(hot * (cold / hot) ** min(1.0, max(call / calls, effort.time_used())))
        now = batch._replace(
            moves=math.ceil(effort.moves / calls),
            temperature=temperature,
            least_weight=batch.least_weight or tuning.least_weight * temperature,
            most_weight=float(batch.most_weight),
            tie=float(batch.tie),
        )
        anneal(problem.week, guide, working, searches, best, now, EXPONENTIAL)
        if search["best_uncovered"] < NONE_YET:
            found = LegalRota(best, int(search["best_uncovered"]), float(search["best_cost"]))
            if batch.adapts_cover_weight:
                effort.on_progress(found)
            if batch.adapts_cover_weight and search["infeasible_reviews"] > tuning.most_infeasible_reviews:
                working, search["infeasible_reviews"] = working_rota(problem, best), 0
        if search["best_uncovered"] <= batch.enough_uncovered or effort.time_used() >= 1:
            break
    return found
