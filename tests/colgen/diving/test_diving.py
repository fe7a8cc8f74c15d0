"""Whole rosters from column generation: by ADMM, by a dive, and by dives on a part."""

from dataclasses import replace

import numpy as np
import pytest
from enumerating_pricer import Enumeration
from random_instances import brute_force, random_instance
from random_patterns import random_pattern_instance

from bdrp_tools import Control, parse, run_ga
from bdrp_tools.colgen import variants
from bdrp_tools.colgen.diving.best import BestRoster
from bdrp_tools.colgen.diving.plan import Diver
from bdrp_tools.colgen.generate import generate_columns
from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.pots import OFF


def solved(bundle, **settings):
    return generate_columns(bundle, CgSettings(**settings), Control())


def rank(bundle):
    verdict = judge(bundle.instance, bundle.roster)
    assert not verdict.violations
    return verdict.rank


@pytest.fixture(scope="module")
def depot():
    return solved(parse("P80_6"))


def test_by_default_the_pots_hold_a_full_roster_near_the_bound(depot):
    uncovered, cost = rank(depot)
    assert not uncovered
    assert cost <= 1.02 * depot.bound
    pots = depot.pots
    held = {
        (d, row.tobytes()) for g, row in zip(pots.group, pots.duties, strict=True) for d in pots.groups[g]
    }
    schedules = compile_problem(depot.instance).schedules_of(depot.roster)
    assert all((driver, row.tobytes()) in held for driver, row in enumerate(schedules) if (row != OFF).any())


def test_the_papers_ga_covers_every_duty_only_after_a_dive(depot):
    plain = solved(parse("P80_6"), diving=False)
    assert (plain.roster, plain.bound) == (None, depot.bound)
    assert rank(run_ga(plain, preset="paper", iterations=20))[0]
    assert rank(run_ga(depot, preset="paper", iterations=20)) <= rank(depot)


def test_the_roster_does_not_depend_on_the_cores(depot):
    assert solved(parse("P80_6"), jobs=1).roster == depot.roster


def test_dives_on_a_part_improve_the_roster_that_came_in(monkeypatch):
    monkeypatch.setattr(Diver, "dive_from_the_root", lambda _: None)
    bundle = parse("tiny_week")
    poor = run_ga(solved(bundle, iterations=0), preset="paper", iterations=0)
    assert rank(solved(poor, iterations=600)) == (0, 2422) < rank(poor)


@pytest.mark.parametrize("left_out", ["alternate", "dive_from_the_root"])
def test_either_way_alone_finds_a_full_roster(left_out, monkeypatch):
    monkeypatch.setattr(Diver, left_out, lambda *_: None)
    assert not rank(solved(parse("tiny_week")))[0]


def test_small_random_instances_get_a_legal_roster_and_nearly_always_the_best(monkeypatch):
    monkeypatch.setattr(variants, "new_pricer", lambda problem, *_: Enumeration(problem))
    instances = [random_pattern_instance(seed, days=3, further=seed % 2 == 0) for seed in range(100, 120)]
    instances += [replace(random_instance(seed, days=4, further=True), repair=None) for seed in range(3)]
    is_best = []
    for instance in instances:
        best, result = brute_force(instance), solved(Bundle("instance", instance), iterations=50)
        if best is None:
            assert result.roster is None
        elif not best[0]:
            is_best.append(result.roster is not None and rank(result) == pytest.approx(best))
    assert len(is_best) >= 8
    assert np.mean(is_best) >= 0.85


def test_the_best_roster_does_not_give_way_to_a_worse_one(depot):
    problem = compile_problem(depot.instance)
    best = BestRoster(problem, depot.roster, depot.bound)
    best.consider(np.full_like(best.schedules, OFF))
    assert problem.roster_of(best.schedules) == depot.roster
