"""On small random instances, the default pipeline and its bound agree with brute force.

`tests/search/mip` holds the compact model to the same brute force.
"""

from dataclasses import replace

import pytest
from random_instances import brute_force, random_instance
from random_patterns import random_pattern_instance

from bdrp_tools import generate_columns, run_ga
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.instance import Repair
from bdrp_tools.support.errors import SolverError


def pipeline(instance, **limits):
    return run_ga(generate_columns(Bundle("instance", instance), **limits), **limits)


def assert_agrees(instance):
    best = brute_force(instance)
    if best is None:
        with pytest.raises(SolverError, match="no legal roster"):
            pipeline(instance)
        return
    result = pipeline(instance)
    verdict = judge(instance, result.roster)
    assert not verdict.violations
    assert verdict.rank == pytest.approx(best)
    if best[0] == 0:
        assert result.bound <= best[1] + 1e-9


@pytest.mark.parametrize("further", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_pipeline_reaches_the_optimum_and_its_bound_is_no_higher(seed, further):
    assert_agrees(random_instance(seed, drivers=3 + seed % 2, further=further))


@pytest.mark.parametrize("seed", range(100, 104))
def test_so_it_does_with_random_patterns_and_places(seed):
    assert_agrees(random_pattern_instance(seed, days=5, drivers=3, further=seed % 2 == 0))


def repaired_in_the_day(seed):
    make = random_pattern_instance if seed % 2 else random_instance
    instance = make(seed, days=5, drivers=3, further=True)
    firsts = {duty.day: index for index, duty in enumerate(instance.duties)}
    held = tuple(sorted((day % 3, index) for day, index in firsts.items()))
    wishes = tuple(request for request in instance.requests if request.weight)
    return replace(instance, repair=Repair(seed % 5, held, clock=800), requests=wishes)


@pytest.mark.parametrize("seed", range(6))
def test_so_it_does_in_a_repair_from_a_time_of_day(seed):
    assert_agrees(repaired_in_the_day(seed))


@pytest.mark.parametrize("seed", range(3))
def test_horizons_of_more_than_a_week(seed):
    assert_agrees(random_instance(seed, days=9 + seed, per_day=1, further=seed % 2 == 0))
