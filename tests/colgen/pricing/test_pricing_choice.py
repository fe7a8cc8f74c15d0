"""Which problems get daily pricing, and what its bound gains there."""

from dataclasses import replace

import numpy as np
import pytest
from random_instances import all_schedules, random_instance

from bdrp_tools.colgen.pricing.choice import suits_daily_pricing
from bdrp_tools.colgen.pricing.daily.pricer import DailyPricer
from bdrp_tools.colgen.pricing.daily.tuning import DailyTuning
from bdrp_tools.colgen.pricing.interface import ColumnRequest, Prices
from bdrp_tools.colgen.pricing.weekly.pricer import WeeklyPricer
from bdrp_tools.colgen.pricing.weekly.tuning import PricingTuning
from bdrp_tools.model.compiled.columns import sum_over
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.rules import Rules, Window

CORE = Rules(min_rest=660, max_consecutive_work_days=4, max_week_work=2400)
FURTHER = [{"min_consecutive_days_off": 2}, {"min_rest_over_day_off": 3000}, {"windows": (Window(3, 1100),)}]


def problem_with(seed, **rules):
    return compile_problem(replace(random_instance(seed, days=10, drivers=1), rules=replace(CORE, **rules)))


def test_the_core_rules_keep_weekly_pricing_and_patterns_never_do():
    no_room = DailyTuning(most_with_runs_off=0, most_with_windows=0)
    assert not suits_daily_pricing(problem_with(0), DailyTuning())
    assert not any(suits_daily_pricing(problem_with(0, **rules), no_room) for rules in FURTHER)
    assert suits_daily_pricing(problem_with(0, use_all=True), no_room)


@pytest.mark.parametrize("rules", FURTHER)
def test_daily_pricing_is_exact_where_weekly_pricing_relaxes_a_rule(rules):
    gains = []
    for seed in range(8):
        problem = problem_with(seed, **rules)
        assert suits_daily_pricing(problem, DailyTuning())
        prices = Prices.zero(problem)._replace(
            duty=np.random.default_rng(seed).uniform(0, 400, problem.duties)
        )
        request = ColumnRequest(np.ones(1, np.int32), np.arange(problem.duties, dtype=np.int32), 1.0, 0)
        pricers = DailyPricer(problem, DailyTuning()), WeeklyPricer(problem, 32, PricingTuning())
        daily, weekly = (pricer.price(0, prices, request).lower_bound for pricer in pricers)
        working = np.array(all_schedules(problem.instance), np.int32)[1:]
        costs = problem.schedule_costs(np.zeros(len(working), int), working) - sum_over(working, prices.duty)
        assert costs.min() - 0.05 <= daily <= costs.min()
        gains.append(daily - weekly)
    assert max(gains) > 10
