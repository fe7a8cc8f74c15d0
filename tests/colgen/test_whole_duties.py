"""The bound from whole numbers of duties."""

import math

import pytest
from random_instances import brute_force, random_instance

from bdrp_tools import generate_columns, parse
from bdrp_tools.colgen import generate
from bdrp_tools.colgen.whole_duties import count_duties
from bdrp_tools.model.compiled.compiler import compile_problem


def test_it_never_exceeds_brute_force_and_often_meets_it():
    is_met = []
    for seed in range(40):
        instance = random_instance(300 + seed, days=5, drivers=4, further=seed % 2 == 0)
        problem = compile_problem(instance)
        uncovered, cost = brute_force(instance)
        if uncovered or problem.has_patterns:
            continue
        bounds = [count_duties(problem, drivers, 0, 1000, bool) for drivers in range(problem.drivers + 1)]
        least = min(filter(math.isfinite, bounds))  # too few drivers give no bound
        assert least <= cost + 1e-9
        is_met.append(least == pytest.approx(cost, rel=1e-5))
    assert len(is_met) >= 15
    assert sum(is_met) >= 5


def test_it_proves_an_optimum_that_the_lp_cannot(monkeypatch):
    instance = parse("P80_1")
    assert generate_columns(instance, diving=False).bound == 25_742
    monkeypatch.setattr(generate, "raise_to_whole_duties", lambda state: None)
    assert generate_columns(instance, diving=False).bound < 25_742
