"""Pricing against plain enumeration."""

from dataclasses import replace

import numpy as np
import pytest
from random_instances import all_schedules, random_instance, without_clock

from bdrp_tools.colgen.pricing.interface import ColumnRequest, Prices, price_classes
from bdrp_tools.colgen.pricing.weekly.pricer import WeeklyPricer
from bdrp_tools.colgen.pricing.weekly.tuning import PricingTuning
from bdrp_tools.model.check.checker import broken_rules
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.rules import Rules


def priced_and_best(instance, seed, *, levels=4, multipliers=False, **tuning):
    """For each class: pricing's result, its schedules' values, and the least value of any legal schedule."""
    problem, rng = compile_problem(instance), np.random.default_rng(seed)
    on_budgets = rng.random(problem.caps.shape) * (rng.random(problem.caps.shape) < 0.2) * multipliers
    prices = Prices(rng.uniform(-50, 400, problem.duties), on_budgets)
    request = ColumnRequest(np.full(problem.classes, 2), np.arange(problem.duties, dtype=np.int32), 1.0, seed)
    pricer = WeeklyPricer(problem, levels, PricingTuning(**tuning))
    results = price_classes(pricer, range(problem.classes), prices, request)
    working = np.array(all_schedules(instance), np.int32)[1:]

    def values(driver_class, schedules):
        earned = np.where(schedules >= 0, prices.duty[schedules], 0).sum(axis=1)
        return problem.schedule_costs(np.full(len(schedules), driver_class), schedules) - earned

    for driver_class, priced in enumerate(results):
        yield (
            problem.members[driver_class][0],
            priced,
            values(driver_class, priced.legal),
            values(driver_class, working).min(initial=np.inf),
        )


@pytest.mark.parametrize("further", [False, True])
@pytest.mark.parametrize("seed", range(80))
def test_schedules_are_legal_and_the_bound_is_never_too_high(seed, further):
    instance = without_clock(random_instance(seed, days=1 + seed % 12, further=further))
    for driver, priced, found, best in priced_and_best(
        instance, seed, levels=1 + seed % 4, multipliers=seed % 3 == 0
    ):
        assert priced.lower_bound <= best + 1e-9
        assert np.isfinite(found).all()
        for schedule in priced.legal if not instance.repair else ():
            duties = [instance.duties[duty] for duty in schedule if duty >= 0]
            assert not broken_rules(instance, instance.drivers[driver], duties)


@pytest.mark.parametrize("seed", range(30))
def test_with_as_few_label_searches_as_a_year_gets_the_bound_holds_and_schedules_are_found(seed):
    instance = random_instance(seed, days=8 + seed % 4)
    instance = replace(instance, rules=replace(instance.rules, max_period_work=1500 + 40 * seed))
    hurried, thorough = (priced_and_best(instance, seed, most_searches=most) for most in (0, 10**6))
    for (_, priced, found, best), (_, _, wanted, _) in zip(hurried, thorough, strict=True):
        assert priced.lower_bound <= best + 1e-9
        assert np.isfinite(found).all()
        assert len(found) or not len(wanted)


@pytest.mark.parametrize("seed", range(40))
def test_one_week_is_priced_exactly(seed):
    rules = Rules(
        min_rest=660,
        min_days_off_per_week=2,
        min_sundays_off=1,
        max_week_work=1900,
        contract_day=480,
        min_consecutive_days_off=2 if seed % 2 else None,
    )
    instance = replace(random_instance(seed, days=7, per_day=3), rules=rules)
    for _, priced, found, best in priced_and_best(instance, seed):
        assert priced.lower_bound == pytest.approx(best, abs=0.01)
        assert found.min(initial=np.inf) == pytest.approx(best, abs=0.02)


def test_the_beam_nearly_always_finds_the_best_schedule_across_weeks():
    hits = [
        found.min(initial=np.inf) <= best + 0.02
        for seed in range(30)
        for _, _, found, best in priced_and_best(random_instance(seed, days=11), seed)
    ]
    assert np.mean(hits) > 0.8
