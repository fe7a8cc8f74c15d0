"""Column generation: its bound, its pots, its LP solution, and the paper's variants."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from random_instances import brute_force, random_instance

from bdrp_tools import Control, generate_columns, parse, run_ga
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.checker import broken_rules
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.support.errors import InputError


def assert_pots_are_legal(bundle):
    instance, pots = bundle.instance, bundle.pots
    for group, schedule in zip(pots.group, pots.duties, strict=True):
        duties = [instance.duties[duty] for duty in schedule if duty >= 0]
        assert not broken_rules(instance, instance.drivers[pots.groups[group][-1]], duties)


@pytest.mark.parametrize("preset", [None, "ga1", "ga2"])
@pytest.mark.parametrize("seed", range(8))
def test_the_bound_holds_wherever_it_stops(seed, preset):
    instance = replace(random_instance(100 + seed, days=5, drivers=4, further=seed % 2 == 0), repair=None)
    uncovered, cost = brute_force(instance)
    result = generate_columns(Bundle("instance", instance), preset=preset, iterations=12)
    assert_pots_are_legal(result)
    bounds = [point.bound for point in result.stages[-1].trace if point.bound is not None]
    assert bounds == sorted(bounds)
    if not uncovered:
        assert bounds[-1] == result.bound <= cost + 1e-9


def test_both_sides_of_the_branch_count():
    # The LP uses 26.02 drivers. A roster with 26 costs 25,742, which rounding up would rule out.
    result = generate_columns(parse("P80_1"), iterations=0)
    assert [crew.size for crew in result.lp.crews] == [26, 27]
    assert 25_700 < result.bound <= 25_742 < result.lp.crews[1].bound


def test_the_lp_solution_covers_each_row_as_often_as_it_runs():
    result = generate_columns(parse("tiny_fortnight"))
    lp = result.lp
    covered = np.zeros(len(lp.duals))
    for schedule, weight in zip(lp.schedules.duties, lp.weights, strict=True):
        np.add.at(covered, lp.row[schedule[schedule >= 0]], weight)
    assert covered == pytest.approx(np.bincount(lp.row), abs=1e-4)
    assert lp.value == pytest.approx(lp.weights @ lp.schedules.cost)
    assert result.bound - 1 <= lp.value


@pytest.mark.parametrize(("preset", "most"), [("ga1", 7), ("ga2", 1)])
def test_the_papers_variants_add_a_column_from_every_subproblem_or_from_one(preset, most):
    # Two of the eight drivers are alike.
    result = generate_columns(parse("tiny_fortnight"), preset=preset, iterations=10)
    assert np.bincount(result.pots.round).max() == most
    assert len(result.lp.duals) == len(result.instance.duties)
    if preset == "ga2":
        assert result.pots.groups == tuple((driver,) for driver in range(8))
        assert result.pots.group.tolist() == [0, 1, 2, 3, 4, 5, 6, 7, 0, 1]


def test_a_wider_gap_stops_sooner_and_pots_resume():
    instance = parse("tiny_fortnight")
    rough = generate_columns(instance, preset="ga1", gap=20)
    fine = generate_columns(rough, preset="ga1", gap=0.1)
    assert rough.lp.value - rough.bound <= 0.2 * rough.lp.value
    assert fine.bound > rough.bound
    assert (fine.pots.duties[: len(rough.pots)] == rough.pots.duties).all()


def test_an_interrupt_before_the_start_gives_no_false_bound():
    interrupt = threading.Event()
    interrupt.set()
    result = generate_columns(parse("tiny_week"), control=Control(interrupt=interrupt))
    assert result.stages[-1].stopped_by == "interrupt"
    assert not result.bound


def test_a_perturbation_makes_columns_for_uncovered_duties_and_keeps_the_bound():
    pots = generate_columns(parse("P80_2"), preset="ga2", iterations=20)
    with pytest.raises(InputError, match="needs a roster"):
        generate_columns(pots, perturb=True)
    first = run_ga(pots, preset="paper", iterations=50)
    perturbed = generate_columns(first, perturb=True)
    assert_pots_are_legal(perturbed)
    assert (perturbed.bound, perturbed.roster) == (first.bound, first.roster)
    second = run_ga(perturbed, preset="paper", iterations=50)
    assert 0 <= judge(pots.instance, second.roster).rank[0] < judge(pots.instance, first.roster).rank[0]
