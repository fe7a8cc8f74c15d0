"""The four forms that solvers read say the same as the plain checker."""

import numpy as np
import pytest
from random_instances import all_schedules, legal_schedules, random_instance
from random_patterns import random_pattern_instance

from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.compiler import compile_problem


def assert_agrees(instance):
    problem, schedules = compile_problem(instance), all_schedules(instance)
    some_roster = []
    for driver, driver_class in enumerate(problem.class_of):
        costs = problem.schedule_costs(np.full(len(schedules), driver_class), np.array(schedules, np.int32))
        compiled = {s: cost for s, cost in zip(schedules, costs, strict=True) if np.isfinite(cost)}
        plain = legal_schedules(instance, driver)
        assert compiled.keys() == plain.keys()
        assert len({round(compiled[s] - plain[s], 6) for s in plain}) <= 1
        some_roster += list(plain)[:1]
    if len(some_roster) == problem.drivers:
        held = np.array(some_roster, np.int32)
        uncovered, cover_cost = problem.cover_rank(np.bincount(held[held >= 0], minlength=problem.duties))
        verdict = judge(instance, problem.roster_of(held))
        assert np.isinf(cover_cost) == bool(verdict.violations)
        own_costs = problem.past_cost + problem.schedule_costs(problem.class_of, held).sum()
        assert verdict.violations or verdict.rank == pytest.approx((uncovered, own_costs + cover_cost))


@pytest.mark.parametrize("further", [False, True])
@pytest.mark.parametrize("seed", range(24))
def test_forms_allow_and_cost_what_the_checker_does(seed, further):
    assert_agrees(random_instance(seed, further=further))


@pytest.mark.parametrize("seed", range(80))
def test_so_they_do_with_patterns(seed):
    assert_agrees(random_pattern_instance(seed, drivers=2, days=1 + seed % 6))


@pytest.mark.parametrize("seed", range(12))
def test_patterns_over_two_weekends(seed):
    assert_agrees(random_pattern_instance(seed, drivers=1, days=11, per_day=1))
