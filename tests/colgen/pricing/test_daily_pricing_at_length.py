"""Pricing with patterns, over four weeks against the compact model, and over a year."""

import datetime as dt
import random
from dataclasses import replace

import numpy as np
import pytest
from random_patterns import random_pattern_instance
from scipy import optimize

from bdrp_tools.colgen.pricing.daily.pricer import DailyPricer
from bdrp_tools.colgen.pricing.daily.solve import PricingCall
from bdrp_tools.colgen.pricing.daily.tuning import DailyTuning
from bdrp_tools.colgen.pricing.interface import ColumnRequest, Prices
from bdrp_tools.model.compiled.columns import sum_over
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.instance import Driver, Duty, Horizon, Instance
from bdrp_tools.model.patterns import RunRule, SequenceRule, TotalRule
from bdrp_tools.model.rules import Rules
from bdrp_tools.search.mip.compact.model import CompactModel

WORK, OFF, MONDAY = frozenset({"work"}), frozenset({"off"}), dt.date(2027, 1, 4)
USUAL = DailyTuning()
COARSE = replace(USUAL, round_work=1, round_labels=1)


def depot(seed, per_day=5, drivers=1):
    """Four weeks of timed duties, with soft bands on each week's minutes and on the period's."""
    rng = random.Random(seed)
    times = [(rng.randint(300, 900), rng.randint(400, 580)) for _ in range(per_day)]
    duties = [
        Duty(f"R{number:02d}", day, start, start + work + 30, work, work)
        for day in range(28)
        for number, (start, work) in enumerate(times)
    ]
    rules = Rules(
        use_all=True,
        min_rest=660,
        min_days_off_per_week=2,
        contract_week=2400,
        start_tolerance=60,
        runs=(RunRule(of=OFF, min=2, weight=60),),
        totals=(
            TotalRule(measure="weekends", max=2),
            TotalRule(measure="work", per="week", min=2220, weight=1),
            TotalRule(measure="work", min=8900, max=9300, weight=1),
        ),
    )
    staff = tuple(Driver(f"D{number}") for number in range(drivers))
    instance = Instance("depot", Horizon(MONDAY, 28), rules, 0, tuple(duties), staff)
    return replace(instance, start_change_cost=0.5, duty_change_cost=5)


def year_of_shifts():
    """Its band of minutes is two shifts wide, and near the most that its other rules allow."""
    lengths = {"early": 480, "day": 480, "late": 600, "night": 720}
    duties = [
        Duty(name, day, 480, 480 + work, work, work, type=name)
        for day in range(364)
        for name, work in sorted(lengths.items())
    ]
    rules = Rules(
        use_all=True,
        runs=(RunRule(of=WORK, min=2, max=5), RunRule(of=OFF, min=2)),
        sequences=(SequenceRule(forbid=(frozenset({"late", "night"}), frozenset({"early", "day"}))),),
        totals=(
            TotalRule(measure="work", min=1984 * 60, max=2000 * 60),
            TotalRule(measure="weekends", max=26),
            TotalRule(measure="days", of=frozenset({"late"}), max=40),
            TotalRule(measure="days", of=frozenset({"night"}), max=30),
        ),
    )

    return Instance("year", Horizon(MONDAY, 364), rules, 0, tuple(duties), (Driver("D0"),))


def price(pricer, prices, count=1, repeat_penalty=0.0):
    """The first class's bound, its schedules, and their net costs."""
    problem = pricer.problem
    request = ColumnRequest(np.array([count]), np.arange(problem.duties, dtype=np.int32), repeat_penalty, 0)
    priced = pricer.price(0, Prices.zero(problem)._replace(duty=prices), request)
    costs = problem.schedule_costs(np.zeros(len(priced.legal), int), priced.legal)
    return priced.lower_bound, priced.legal, costs - sum_over(priced.legal, prices)


def least_net_cost(instance, prices):
    """By the compact model of one driver, where an open place costs the duty's price."""
    duties = [replace(duty, uncovered_cost=p) for duty, p in zip(instance.duties, prices, strict=True)]
    program = CompactModel(compile_problem(replace(instance, duties=tuple(duties)))).program
    lowest = np.where(np.arange(len(program.limit)) < program.equalities, program.limit, -np.inf)
    result = optimize.milp(
        program.cost,
        integrality=1,
        bounds=optimize.Bounds(program.lower, program.upper),
        constraints=optimize.LinearConstraint(program.matrix, lowest, program.limit),
        options={"mip_rel_gap": 0},
    )
    return result.fun + program.offset - prices.sum() if result.success else np.inf


def lone_driver(seed):
    instance = random_pattern_instance(seed, days=28, drivers=1, per_day=3)
    duties = tuple(replace(duty, count=1, extra_cost=None) for duty in instance.duties)
    return replace(instance, duties=duties, repair=None, rules=replace(instance.rules, fair=()))


@pytest.mark.parametrize(
    "instance", [*map(lone_driver, range(8)), depot(0, 3), depot(1, 3)], ids=lambda i: i.name
)
def test_four_weeks_are_priced_as_the_compact_model_prices_them(instance):
    problem = compile_problem(instance)
    prices = np.random.default_rng(0).uniform(0, 200, problem.duties).round()
    best, idle = least_net_cost(instance, prices), problem.idle_cost[0]
    pricer = DailyPricer(problem, USUAL)
    for _ in range(4):
        bound, _, found = price(pricer, prices)
        assert min(bound, idle) <= best + 1e-4
    assert min(bound, idle) == pytest.approx(best, abs=0.3)
    assert found.min(initial=idle) == pytest.approx(best, abs=0.3)
    assert min(price(DailyPricer(problem, COARSE), prices)[0], idle) <= best + 1e-4


def test_a_year_with_a_narrow_band_always_gets_a_schedule_near_its_bound():
    problem, rng = compile_problem(year_of_shifts()), np.random.default_rng(0)
    is_wanted = (problem.duty_day % 7 >= 5) | (problem.amounts[1] > 480)
    for scale in (0, 1, 100, -100):
        prices = scale * (rng.random(problem.duties) < 0.3 + 0.5 * is_wanted).astype(float)
        prices[rng.random(problem.duties) < 0.05] = -np.inf
        bound, _, found = price(DailyPricer(problem, COARSE), prices)
        assert bound <= found[0] <= bound + 0.05 * abs(bound) + 0.01


def test_the_multipliers_improve_from_call_to_call():
    problem = compile_problem(year_of_shifts())
    prices = np.random.default_rng(1).uniform(0, 50, problem.duties) + 100 * (problem.duty_day % 7 >= 5)
    pricer = DailyPricer(problem, COARSE)
    bounds, _, found = zip(*(price(pricer, prices) for _ in range(8)), strict=True)
    assert bounds[0] < bounds[-1] <= found[-1][0] <= bounds[-1] + 0.002 * abs(bounds[-1])


def test_the_repeat_penalty_spreads_the_schedules_over_the_duties():
    problem = compile_problem(depot(3, per_day=20))
    prices = np.random.default_rng(0).uniform(0, 10, problem.duties)
    alike, spread = (price(DailyPricer(problem, USUAL), prices, 10, penalty) for penalty in (0.01, 10))
    assert len(spread[1]) == 10
    assert np.isfinite(spread[2]).all()
    assert len(np.unique(spread[1])) > 2 * len(np.unique(alike[1]))


def test_the_lookahead_leads_a_narrow_search_to_cheaper_schedules(monkeypatch):
    problem = compile_problem(year_of_shifts())
    bonus = 30 * (problem.duty_day % 7 >= 5) + 10 * (problem.amounts[1] > 480)

    def total_gap():
        pricer, rng = DailyPricer(problem, replace(COARSE, most_fills=2)), np.random.default_rng(0)
        results = [price(pricer, bonus + rng.integers(0, 3, problem.duties) * 10.0) for _ in range(20)]
        return sum(found[0] - bound for bound, _, found in results)

    with_lookahead = total_gap()
    monkeypatch.setattr(PricingCall, "_guided_search", PricingCall._legal_search)
    assert with_lookahead < 0.8 * total_gap()
