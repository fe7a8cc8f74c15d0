"""From the relaxation to whole lines: fix the heaviest columns, generate again for the rest, and so on."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from bdrp_tools.model.compiled.problem import Ints
from bdrp_tools.rota.anneal.annealing import appraised_lines
from bdrp_tools.rota.flow.columns import LineColumns
from bdrp_tools.rota.flow.pricing import Pricer
from bdrp_tools.rota.flow.relaxation import Relaxation
from bdrp_tools.rota.flow.tours import cells_in_order
from bdrp_tools.rota.flow.tuning import TUNING


def _heaviest(relaxation: Relaxation, weights: np.ndarray, count: int) -> np.ndarray:
    """Columns that fit together, as many lines of each as it nearly has, and at least `count` lines."""
    master, columns, chosen = relaxation.master, relaxation.columns, list[int]()
    is_limited = np.isinf(master.problem.week.cover.extra_cost)
    room = np.where(is_limited, relaxation.rows.need[master.duty_rows], np.inf)
    kind_room = relaxation.rows.need[master.most_rows].copy()
    for column in np.argsort(-weights, kind="stable")[: relaxation.lines_left]:
        whole = int(relaxation.amounts[column] + 1 - TUNING.nearly_whole)
        for _ in range(max(whole, int(len(chosen) < count and (weights[column] > 0 or not chosen)))):
            if (room[columns.cells[column]] > 0.5).all() and kind_room[columns.kind[column]] > 0.5:
                room[columns.cells[column]] -= 1
                kind_room[columns.kind[column]] -= 1
                chosen.append(column)
    return np.array(chosen, int)


def _settled(relaxation: Relaxation, pricer: Pricer, rng: Generator) -> Relaxation:
    for number in range(TUNING.most_dive_rounds + 1):
        relaxation.solve(pricer, TUNING.dive_stiffness, TUNING.dive_radius, TUNING.dive_boost)
        is_settled = relaxation.imbalance < TUNING.dive_settled * (relaxation.lines_left + 5)
        if number == TUNING.most_dive_rounds or (number >= TUNING.fewest_dive_rounds and is_settled):
            break
        relaxation.price(
            pricer, relaxation.some_choices(TUNING.choices_priced, rng), TUNING.most_pricing_work
        )
    return relaxation


def _deeper(relaxation: Relaxation, pricer: Pricer, rng: Generator) -> Relaxation:
    weights = relaxation.amounts * rng.uniform(1, 1 + TUNING.dive_noise, len(relaxation.amounts))
    chosen = _heaviest(relaxation, weights, max(1, round(TUNING.fixed_share * relaxation.lines_left)))
    return _settled(relaxation.with_lines(relaxation.columns.take(chosen), chosen), pricer, rng)


def dive(
    relaxation: Relaxation,
    pricer: Pricer,
    rng: Generator,
    must_stop: Callable[[], object],
    beat: float = np.inf,
) -> Ints | None:
    """The cells of a rota, whose last lines may leave gaps or fit badly. None if it cannot beat that cost.

    Lines that it finds no column for are left empty.
    """
    while relaxation.lines_left and len(relaxation.amounts):
        has_lost = relaxation.value > beat + TUNING.hopeless * relaxation.usual_cost
        if must_stop() or (has_lost and relaxation.lines_left > TUNING.lines_left_to_polish):
            return None
        relaxation = _deeper(relaxation, pricer, rng)
    if relaxation.lines_left and len(pricer.kinds.allowed) > 1:
        return None
    empty = np.tile(pricer.problem.week.choices.first[:-1], (relaxation.lines_left, 1))
    return np.vstack([cells_in_order(relaxation.fixed, pricer.kinds), empty])


def _columns_of(pricer: Pricer, cells: Ints) -> LineColumns:
    endings, (_, totals, facts) = pricer.endings, appraised_lines(pricer.problem, cells)
    key = np.column_stack([facts["state"], facts["last"], facts["days_since"]]) @ np.array(
        endings.key_weights
    )
    end = np.searchsorted(endings.key, key).astype(np.int32) * (not pricer.problem.is_fixed)
    ends, cost = np.column_stack([np.roll(end, 1), end]), facts["change_cost"] + facts["other_cost"]
    return LineColumns(cells, ends, totals, cost, pricer.kinds.of_line)


def keeping_most(
    relaxation: Relaxation, pricer: Pricer, cells: Ints, freed: int, rng: Generator
) -> Relaxation:
    """A legal rota's lines are fixed, but for some that start alike and are dear at these prices."""
    problem, lines = pricer.problem, _columns_of(pricer, cells)
    loss = relaxation.reduced_costs(lines).clip(0) + 1e-3 * relaxation.usual_cost
    works = problem.is_duty[cells]
    start = (problem.week.choices.begin[cells] * works).sum(axis=1) / works.sum(axis=1).clip(1)
    apart = (start - start[rng.choice(len(loss), p=loss / loss.sum())]) / TUNING.kindred_minutes
    order = np.argsort(rng.exponential(size=len(loss)) * (1 + apart**2) / (loss + loss.mean()), kind="stable")
    relaxation = relaxation.with_lines(lines.take(order[freed:]), order[:0])
    for _ in range(TUNING.rounds_to_dive_again):
        relaxation = _settled(relaxation, pricer, rng)
    return relaxation
