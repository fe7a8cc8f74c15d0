from dataclasses import replace

import numpy as np
import pytest
from pot_fixtures import plain_instance

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.instance import Repair, Request
from bdrp_tools.model.pots import LpSolution, Pots
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.rules import Rules
from bdrp_tools.search.ga import population
from bdrp_tools.search.ga.paper.presets import GA_PRESETS
from bdrp_tools.search.space import build_space
from bdrp_tools.support.errors import SolverError

IDLE = [-1, -1]
INSTANCE = plain_instance(2, 2, 3)


def pots_of(groups, *rows):
    """Each row is (group, duties, round)."""
    group, duties, rounds = (np.array(part, np.int32) for part in zip(*rows, strict=True))
    cost = compile_problem(INSTANCE).schedule_costs(np.zeros_like(group), duties)
    return Pots(groups, group, duties, cost, rounds)


def space_of(instance=INSTANCE, **parts):
    return build_space(compile_problem(instance), Bundle("pots", instance, **parts))


def pot(space, driver):
    return space.schedules(space.pot(driver)).tolist()


SHARED = pots_of(((0, 1, 2),), (0, [1, 3], 2), (0, [0, 2], 1), (0, [0, 3], 3), (0, [1, 2], 4))
LP = LpSolution(0.0, SHARED.take([0, 1]), np.array([1.3, 0.8]), *[np.zeros(0)] * 3)


def test_a_group_shares_one_pot_that_holds_the_idle_schedule():
    space = space_of(pots=SHARED)
    assert pot(space, 0) == [IDLE, [0, 2], [1, 3], [0, 3], [1, 2]]
    assert len(space.index.rows) == 5
    assert np.shares_memory(space.pot(0), space.pot(2))


def test_a_pot_is_the_union_of_the_drivers_groups():
    space = space_of(pots=pots_of(((0, 1), (1,)), (0, [0, 2], 1), (1, [1, 3], 2)))
    worked = [[schedule for schedule in pot(space, driver) if schedule != IDLE] for driver in range(3)]
    assert worked == [[[0, 2]], [[0, 2], [1, 3]], []]
    assert all(IDLE in pot(space, driver) for driver in range(3))


def test_a_pinned_driver_has_the_pin_in_place_of_the_idle_schedule():
    space = space_of(replace(INSTANCE, requests=(Request(1, 1, 3, None),)))
    assert [pot(space, driver) for driver in range(3)] == [[IDLE], [[-1, 3]], [IDLE]]


def test_a_driver_without_any_legal_schedule_is_named():
    instance = replace(INSTANCE, rules=Rules(min_work_days=2), requests=(Request(1, 1, 3, None),))
    with pytest.raises(SolverError, match=r"pins of D1.*bdrp-cg"):
        space_of(instance)


def test_the_carried_roster_is_the_start():
    space = space_of(pots=SHARED, roster=Roster.of([(0, 0), (0, 2), (2, 1)]))
    assert space.schedules(space.start).tolist() == [[0, 2], IDLE, [1, -1]]
    assert all(gene in space.pot(driver) for driver, gene in enumerate(space.start))
    assert len(space.pots) == 6


def test_a_repair_starts_from_what_is_left_of_the_old_roster():
    sick = replace(INSTANCE.drivers[0], leave=frozenset([1]))
    repair = Repair(0, ((0, 0), (0, 2), (1, 1), (1, 3)))
    space = space_of(replace(INSTANCE, drivers=(sick, *INSTANCE.drivers[1:]), repair=repair))
    assert space.schedules(space.start).tolist() == [[0, -1], [1, 3], IDLE]


def test_growing_keeps_the_old_genes_and_adds_each_schedule_once():
    space = space_of(pots=SHARED, lp=LP)
    rosters = np.array([[[0, -1], [1, 3], IDLE], [[0, -1], [-1, 2], IDLE]], np.int32)
    grown, genes = space.grown(rosters)
    assert (grown.schedules(genes) == rosters).all()
    assert (grown.pots.duties[:5] == space.pots.duties).all()
    assert grown.made_since(space).duties.tolist() == [[0, -1], [-1, 2]]
    assert grown.weights.tolist() == [*space.weights, 0, 0]
    assert pot(grown, 2)[-2:] == [[0, -1], [-1, 2]]


def test_the_five_kinds_of_first_individual():
    space, rng = space_of(pots=SHARED, lp=LP), np.random.default_rng(0)

    def one(kind):
        return space.schedules(kind(space, 1, rng))[0].tolist()

    assert one(population.first) == [[0, 2], [1, 3], [0, 3]]
    assert one(population.last) == [[1, 2], [0, 3], [1, 3]]
    # Three drivers less weights of 1.3 and 0.8 leave 0.9 for the idle schedule.
    assert one(population.rounded) == [[1, 3], IDLE, [0, 2]]
    for kind, chances in (
        (population.uniform, [0.2] * 5),
        (population.biased, [1.3 / 3, 0.8 / 3, 0, 0, 0.3]),
    ):
        assert np.bincount(kind(space, 3000, rng).ravel()) / 9000 == pytest.approx(chances, abs=0.02)


def test_the_papers_first_population_ends_in_twenty_each_of_rounded_first_and_last():
    space, rng = space_of(pots=SHARED, lp=LP), np.random.default_rng(0)
    individuals = population.first_population(space, GA_PRESETS["paper"], 200, rng)
    kinds = (population.rounded, population.first, population.last)
    assert individuals[140:].tolist() == [row for kind in kinds for row in kind(space, 20, rng).tolist()]
    assert (space.weights[individuals[80:140]] > 0).all()
    assert not (space.weights[individuals[:80]] > 0).all()
