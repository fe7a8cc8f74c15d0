"""Column generation with patterns and places, held to brute force."""

import numpy as np
import pytest
from enumerating_pricer import Enumeration
from random_instances import brute_force
from random_patterns import random_pattern_instance
from scipy.optimize import linprog

from bdrp_tools import Control, parse
from bdrp_tools.colgen import variants
from bdrp_tools.colgen.bound import Bounds
from bdrp_tools.colgen.generate import generate_columns
from bdrp_tools.colgen.master.scale import dearest_roster
from bdrp_tools.colgen.paper.presets import CG_PRESETS
from bdrp_tools.colgen.pricing.interface import ColumnRequest, Prices
from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.columns import Columns, incidence
from bdrp_tools.model.compiled.compiler import compile_problem
from benchmark import generate as generator


def small(seed):
    return random_pattern_instance(seed, days=2 + seed % 3, drivers=3, further=seed % 2 == 0)


def whole_lp(problem):
    """The master's value with every legal schedule, or None if it cannot cover all that it must."""
    columns, schedules = Columns(problem), Enumeration(problem).all_schedules
    for driver_class in range(problem.classes):
        columns.add(np.full(len(schedules), driver_class), schedules)
    planned = np.eye(problem.duties)[problem.first_duty :]
    cover = planned @ incidence(columns.schedules, problem.duties).T
    of_class = np.eye(problem.classes)[:, columns.driver_class]
    rows = np.block([[cover, planned, -planned], [of_class, np.zeros((problem.classes, 2 * problem.duties))]])
    cost = np.concatenate([columns.cost, *problem.places[1:]])
    right, allowed = [*planned @ problem.places.need, *problem.class_size], np.isfinite(cost)
    result = linprog(cost[allowed], A_eq=rows[:, allowed], b_eq=right) if allowed.any() else None
    return problem.past_cost + result.fun if result and result.success else None


@pytest.mark.parametrize("seed", range(24))
def test_with_exact_pricing_the_bound_lies_between_the_lp_and_the_best_roster(seed, monkeypatch):
    monkeypatch.setattr(variants, "new_pricer", lambda problem, *_: Enumeration(problem))
    instance, settings = (
        small(seed),
        CG_PRESETS["ga1"] if seed % 5 == 0 else CgSettings(iterations=200, diving=False),
    )
    best, lp = brute_force(instance), whole_lp(compile_problem(instance))
    result = generate_columns(Bundle("instance", instance), settings, Control())
    if best is not None and not best[0]:
        assert lp * 0.999 - 1e-6 <= result.bound <= best[1] + 1e-9
    elif lp is None and best is not None and settings.seeding:
        assert result.bound is None and 1 <= result.shortfall.uncovered <= best[0]
    else:
        assert lp is None or result.bound >= lp * 0.999 - 1e-6


@pytest.mark.parametrize("seed", range(40, 56))
def test_the_bound_holds_at_any_prices(seed):
    instance, rng = small(seed), np.random.default_rng(seed)
    problem, best = compile_problem(instance), brute_force(instance)
    pricer, bounds = Enumeration(problem), Bounds(problem, None)
    request = ColumnRequest(np.zeros(problem.classes, np.int32), np.arange(problem.duties), 0.0, 0)
    for spread in (1, 10, 100, 1000) * 5:
        prices = Prices.zero(problem)._replace(duty=rng.normal(spread / 2, spread, problem.duties))
        lower = [pricer.price(each, prices, request).lower_bound for each in range(problem.classes)]
        bounds.update(prices, np.array(lower))
    assert best is None or best[1] <= dearest_roster(problem)
    assert best is None or best[0] or bounds.proven <= best[1] + 1e-9


def test_first_prices_are_found_where_the_interior_point_is_imprecise(tmp_path):
    """The costs of this depot's estimate range over six powers of ten. A cold start would prove 0."""
    generator.generate(tmp_path / "salaried_36x28")
    settings = CgSettings(iterations=0, diving=False)
    assert generate_columns(parse(tmp_path / "salaried_36x28"), settings, Control()).bound > 0
