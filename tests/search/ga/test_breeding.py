"""The default GA: different parents, a crossover where it pays, and a population that suits the time."""

from dataclasses import replace

import numpy as np
import pytest
from pot_fixtures import plain_instance, random_pots, rank

from bdrp_tools import generate_columns, parse, run_ga
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.incumbent import Incumbent
from bdrp_tools.model.control import Control, Watch
from bdrp_tools.model.pots import OFF
from bdrp_tools.model.rules import Rules
from bdrp_tools.search.anneal.step import AnnealingStep
from bdrp_tools.search.fitness import Fitness
from bdrp_tools.search.ga import operators, population
from bdrp_tools.search.ga.paper.presets import GA_PRESETS
from bdrp_tools.search.ga.recombination import Recombination
from bdrp_tools.search.ga.settings import GaSettings
from bdrp_tools.search.ga.variants import assemble, crossover_for
from bdrp_tools.search.mip.stretches import Stretches
from bdrp_tools.search.space import build_space

QUICK = {"moves": 200}


@pytest.fixture(scope="module")
def pots():
    return generate_columns(parse("P80_3"), iterations=2)


@pytest.fixture(scope="module")
def priced():
    """Pots of random schedules, for duties that take two drivers, and may have fewer or more at a price."""
    plain = plain_instance(days=14, per_day=3, drivers=9, rules=Rules(contract_day=480), rates=(1, 2, 4))
    duties = tuple(replace(duty, count=2, uncovered_cost=300, extra_cost=1) for duty in plain.duties)
    instance = replace(plain, duties=duties, driver_cost=0)
    return Bundle("pots", instance, random_pots(compile_problem(instance), 300, np.random.default_rng(0)))


class Clock(Watch):
    seconds = 0.0


@pytest.mark.parametrize("size", [2, 3, 10])
def test_the_two_of_a_couple_differ_and_the_fitter_breed_more(size):
    rng, individuals = np.random.default_rng(size), np.arange(size, dtype=np.int32)[:, None]
    fitness = Fitness(np.zeros(size, np.int32), np.arange(size, dtype=float))
    pool = np.concatenate([operators.select_couples(individuals, fitness, rng) for _ in range(200)])
    mothers, fathers = pool.reshape(-1, 2).T
    assert (mothers != fathers).all()
    assert (mothers == 0).sum() > (mothers == size - 1).sum()


def test_a_copy_of_the_best_gives_way_to_a_dearer_roster_that_differs(priced):
    space = build_space(compile_problem(priced.instance), priced)
    best, other = operators.survivors(space, population.uniform(space, 2, np.random.default_rng(0)))
    swapped = best[[3, 1, 2, 0, *range(4, 9)]]  # the first and the fourth driver are alike
    kept = operators.survivors(space, np.array([best, other]), np.array([swapped, best]))
    assert kept.tolist() == [swapped.tolist(), other.tolist()]


def test_the_default_anneals_the_fittest_again_and_so_improves_on_its_first_population(pots):
    first, later = (run_ga(pots, iterations=count, options=QUICK) for count in (0, 3))
    assert rank(later) < rank(first)


def test_the_crossover_suits_the_instance(pots, priced):
    steady = replace(priced.instance, start_change_cost=0.1)
    kinds = [crossover_for(each, GaSettings()) for each in (pots.instance, priced.instance, steady)]
    assert kinds == [None, "mip", None]
    assert crossover_for(pots.instance, GaSettings(crossover_rate=50)) == "two-point"
    assert crossover_for(priced.instance, GA_PRESETS["paper"]) == "two-point"


def test_the_mip_crossover_alone_finds_what_no_other_step_does(priced):
    options = {"improvement": False, "crossover": "mip"}
    crossed = run_ga(priced, iterations=2, options=options)
    assert (
        rank(crossed)[1]
        < 0.7 * rank(run_ga(priced, iterations=2, options=options | {"crossover_rate": 0}))[1]
    )
    assert run_ga(priced, iterations=2, jobs=1, options=options).roster == crossed.roster


@pytest.mark.parametrize("kind", [None, "mip", "one-point", "two-point"])
def test_every_crossover_serves_the_default_search(priced, kind):
    first = run_ga(priced, iterations=0, options={"moves": 1})
    options = QUICK | ({"crossover": kind} if kind else {})
    assert rank(run_ga(first, iterations=2, options=options)) <= rank(first)


@pytest.mark.parametrize(
    ("settings", "size"),
    [
        ({}, 2),
        ({"time_limit": 5}, 2),
        ({"time_limit": 14}, 8),
        ({"time_limit": 1000}, 16),
        ({"time_limit": 1000, "iterations": 5}, 2),
        ({"time_limit": 1000, "population": 5}, 5),
    ],
)
def test_the_first_population_grows_within_its_share_of_a_time_limit(priced, settings, size):
    settings = GaSettings(jobs=1, **settings)
    space, watch = build_space(compile_problem(priced.instance), priced), Clock(settings, Control())

    def a_second_a_wave(space, individuals):
        watch.seconds += 1
        return space, individuals

    rng = np.random.default_rng(0)
    _, found = population.founders(
        space, improve=a_second_a_wave, settings=settings, watch=watch, rng=rng, grows=True
    )
    assert len(found) == size


def steps(bundle, **settings):
    settings = GaSettings(jobs=1, **settings)
    space, watch = build_space(compile_problem(bundle.instance), bundle), Watch(settings, Control())
    return space, assemble(space, Incumbent(bundle.instance, None), settings, watch, np.random.default_rng(0))


@pytest.mark.parametrize("kind", ["mip", "two-point"])
def test_a_couple_has_one_child_and_those_not_crossed_a_copy_of_the_mother(priced, kind):
    space, variant = steps(priced, crossover=kind, crossover_rate=1e-9)
    pool = population.uniform(space, 6, np.random.default_rng(1))
    assert variant.cross(space, pool)[1].tolist() == pool[::2].tolist()


def test_the_mip_crossover_keeps_the_mother_rather_than_a_worse_child(priced, monkeypatch):
    roster = run_ga(priced, iterations=0, options=QUICK)
    space, variant = steps(roster)
    monkeypatch.setattr(Stretches, "decode", lambda self, _: np.full_like(self.mother, OFF))
    pool = np.array([space.start, *population.uniform(space, 1, np.random.default_rng(1))])
    assert variant.cross(space, pool)[1].tolist() == [space.start.tolist()]


def test_under_a_time_limit_the_mip_crossover_and_annealing_each_get_a_turn(priced, monkeypatch):
    for step in (Recombination, AnnealingStep):
        monkeypatch.setattr(step, "__call__", lambda self, space, pool, seconds: seconds)
    space, variant = steps(priced, time_limit=100)
    assert variant.cross(space, None) == variant.improve(space, None) == 5
