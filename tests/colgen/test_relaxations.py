"""The bounds beside the LP's: from whole duties, from work days, and from single days."""

import math
from dataclasses import replace

import pytest
from pot_fixtures import plain_instance
from random_instances import brute_force, random_instance

from bdrp_tools import generate_columns, parse
from bdrp_tools.colgen import generate
from bdrp_tools.colgen.single_days import single_day_bounds
from bdrp_tools.colgen.whole_duties import count_duties
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.instance import Request
from bdrp_tools.model.pots import Crew
from bdrp_tools.model.rules import Rules
from bdrp_tools.model.stopping import Stop
from bdrp_tools.search.anneal.crews import CrewSelector
from bdrp_tools.search.anneal.tuning import CrewTuning


@pytest.fixture(scope="module")
def solved():
    """Problems that can be covered, with their least costs."""
    instances = (random_instance(300 + seed, days=5, drivers=4, further=seed % 2 == 0) for seed in range(40))
    ranked = ((compile_problem(instance), *brute_force(instance)) for instance in instances)
    return [(problem, cost) for problem, uncovered, cost in ranked if not uncovered]


def by_whole_duties(problem):
    bounds = (count_duties(problem, drivers, 0, 1000, bool) for drivers in range(problem.drivers + 1))
    return min(filter(math.isfinite, bounds))  # too few drivers give no bound


def by_single_days(problem):
    return single_day_bounds(problem)[problem.busiest_day]


@pytest.mark.parametrize(("bound_of", "least_met"), [(by_whole_duties, 5), (by_single_days, 1)])
def test_a_bound_never_exceeds_brute_force_and_sometimes_meets_it(solved, bound_of, least_met):
    pairs = [(bound_of(problem), cost) for problem, cost in solved]
    assert len(pairs) >= 15
    assert all(bound <= cost + 1e-9 for bound, cost in pairs)
    assert sum(bound == pytest.approx(cost, rel=1e-5) for bound, cost in pairs) >= least_met


def test_no_crew_that_can_cover_all_is_ruled_out():
    covered = 0
    for seed in range(25):
        instance = random_instance(500 + seed, days=5, drivers=4, further=seed % 2 == 0)
        instance = replace(instance, rules=replace(instance.rules, min_consecutive_days_off=2 + seed % 2))
        uncovered, cost = brute_force(instance)
        if not uncovered:
            covered += 1
            assert generate_columns(Bundle("instance", instance), iterations=0).bound <= cost + 1e-9
    assert covered >= 8


def clashing_wishes():
    """Two drivers want one duty on the same day."""
    wishes = tuple(Request(driver, 0, 0, 70) for driver in range(2))
    instance = plain_instance(days=7, per_day=2, drivers=2, requests=wishes)
    return Bundle("instance", instance)


@pytest.mark.parametrize(
    ("step", "bundle", "settings", "bound"),
    [
        ("raise_to_whole_duties", lambda: parse("P80_1"), {}, 25_742),
        (
            "plan_work_days",
            lambda: parse("P80_5", overrides={"rules.min_consecutive_days_off": 2}),
            {"iterations": 0},
            24_400,
        ),
        ("raise_to_single_days", clashing_wishes, {"iterations": 0, "seeding": False}, 1140),
    ],
)
def test_each_proves_more_than_is_proven_without_it(monkeypatch, step, bundle, settings, bound):
    assert generate_columns(bundle(), diving=False, **settings).bound >= bound
    monkeypatch.setattr(generate, step, lambda *_: None)
    assert generate_columns(bundle(), diving=False, **settings).bound < bound


def test_whole_duties_are_counted_after_rounds_that_ran_out_of_time(monkeypatch):
    spared = []

    def use_up_the_time(variant):
        variant.start(variant.state)
        spared.append(variant.state.spared_seconds)
        variant.state.spared_seconds = variant.state.watch.seconds_left
        return Stop.TIME_LIMIT

    monkeypatch.setattr(generate, "converge", use_up_the_time)
    assert generate_columns(parse("P80_1"), diving=False, time_limit=1000).bound == 25_742
    assert spared[0] > 0


@pytest.mark.parametrize(("days_off", "step"), [(None, 1), (2, 4)])
def test_with_paired_days_off_the_safer_crew_grows_with_each_failure(days_off, step):
    problem = compile_problem(plain_instance(14, 6, 30, Rules(min_consecutive_days_off=days_off)))
    crews = CrewSelector(problem, [Crew(9, 5000, tuple(range(30)))], CrewTuning())
    assert crews.sizes(2, math.inf) == [9, 10]
    for size in 9, 10:
        crews.learn(size, math.inf, short=100)
    assert crews.sizes(2, math.inf) == [9, 9 + step]
