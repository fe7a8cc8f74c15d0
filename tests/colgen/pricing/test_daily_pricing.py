"""Pricing with patterns, against plain enumeration."""

from dataclasses import replace

import numpy as np
import pytest
from random_instances import all_schedules
from random_patterns import random_pattern_instance

from bdrp_tools.colgen.pricing.daily.pricer import DailyPricer
from bdrp_tools.colgen.pricing.daily.tuning import DailyTuning
from bdrp_tools.colgen.pricing.interface import ColumnRequest, Prices, price_classes
from bdrp_tools.model.compiled.columns import sum_over
from bdrp_tools.model.compiled.compiler import compile_problem

USUAL = DailyTuning()
STARVED = replace(USUAL, round_work=1, round_labels=1, first_width=2, rescue_width=2)
NO_TABLE = replace(USUAL, most_cells=1)


def small_instance(seed):
    """Many days, or many duties a day."""
    days, per_day = [(1 + seed % 10, 2), (7, 3), (4, 12)][seed % 3]
    return random_pattern_instance(seed, days=days, per_day=per_day, further=seed % 4 > 0)


def net_costs(problem, driver_class, schedules, prices):
    costs = problem.schedule_costs(np.full(len(schedules), driver_class), schedules)
    return costs - sum_over(schedules, prices)


def priced_and_best(instance, seed, tuning):
    """For each class, at three sets of prices: the bound, the net costs found, and the least there is."""
    problem, rng = compile_problem(instance), np.random.default_rng(seed)
    pricer, working = DailyPricer(problem, tuning), np.array(all_schedules(instance), np.int32)[1:]
    request = ColumnRequest(np.full(problem.classes, 3), np.arange(problem.duties, dtype=np.int32), 1.0, seed)
    costs = [problem.schedule_costs(np.full(len(working), each), working) for each in range(problem.classes)]
    for lowest, highest, barred in ((-50, 400, 0), (-100, 30, 0), (0, 100, 0.25)):
        prices = np.where(
            rng.random(problem.duties) < barred, -np.inf, rng.uniform(lowest, highest, problem.duties)
        )
        results = price_classes(
            pricer, range(problem.classes), Prices.zero(problem)._replace(duty=prices), request
        )
        for driver_class, priced in enumerate(results):
            assert len(np.unique(priced.legal, axis=0)) == len(priced.legal)
            best = (costs[driver_class] - sum_over(working, prices)).min(initial=np.inf)
            yield priced.lower_bound, net_costs(problem, driver_class, priced.legal, prices), best


@pytest.mark.parametrize("tuning", [USUAL, NO_TABLE])
@pytest.mark.parametrize("seed", range(60))
def test_the_bound_and_the_first_schedule_are_the_best_there_is(seed, tuning):
    for bound, found, best in priced_and_best(small_instance(seed), seed, tuning):
        assert bound <= best
        assert bound == pytest.approx(best, rel=1e-4, abs=0.2)
        assert np.isfinite(found).all()
        assert found[:1].min(initial=np.inf) == pytest.approx(best, rel=1e-4, abs=0.2)


@pytest.mark.parametrize("seed", range(60))
def test_the_bound_holds_with_a_coarse_table_and_too_few_labels(seed):
    for bound, found, best in priced_and_best(small_instance(seed), seed, STARVED):
        assert bound <= best
        assert np.isfinite(found).all()
