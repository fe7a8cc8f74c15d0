"""The size of the costs does not matter: neither of all together, nor of the driver's alone."""

from dataclasses import replace
from decimal import Decimal

import pytest

import bdrp_tools as bdrp
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.gap import cost_step, is_optimal, rounded_up


def priced(name, driver, factor="1"):
    """A bundled depot with that driver's cost, and then every cost times the factor, as a user types it."""

    def times(cost):
        return float(Decimal(str(cost)) * Decimal(factor))

    instance = bdrp.parse(name).instance
    drivers = tuple(replace(it, overtime_rate=times(it.overtime_rate)) for it in instance.drivers)
    return bdrp.Bundle("instance", replace(instance, driver_cost=times(driver), drivers=drivers))


def drivers_and_overtime(bundle, factor="1"):
    verdict = judge(bundle.instance, bundle.roster)
    assert not verdict.uncovered
    return verdict.drivers_used, round(verdict.overtime_cost / float(factor), 6)


@pytest.fixture(scope="module")
def usual_bound():
    return bdrp.generate_columns(priced("P80_1", 500)).bound


@pytest.mark.parametrize("factor", ["1e-9", "2e6"])
def test_the_bound_scales_with_all_costs(usual_bound, factor):
    pots = bdrp.generate_columns(priced("P80_1", 500, factor))
    assert pots.stages[-1].stopped_by == "converged"
    assert pots.bound / float(factor) == pytest.approx(usual_bound, abs=1e-6)


def test_the_bound_still_sees_overtime_beside_the_dearest_driver(usual_bound):
    # At the usual cost too, the best roster has the fewest drivers that will do, 26.
    overtime = bdrp.generate_columns(priced("P80_1", 1e9)).bound - 26e9
    assert overtime == pytest.approx(usual_bound - 26 * 500, rel=0.05)


SEARCHES = {
    "default": bdrp.solve,
    "pots": lambda depot: bdrp.run_mipsearch(bdrp.solve(depot, iterations=0), iterations=50),
    "highs": lambda depot: bdrp.run_mipsearch(depot, compact=True),
    "scip": lambda depot: bdrp.run_mipsearch(depot, compact=True, solver="scip"),
}


@pytest.fixture(scope="module")
def optimum():
    """Dear enough that the fewest drivers come first, so that one roster is best at all the costs below."""
    return drivers_and_overtime(SEARCHES["highs"](priced("tiny_week", 5000)))


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize(("driver", "factor"), [(1e9, "1"), (5000, "2e5"), (5000, "1e-9")])
def test_each_search_finds_the_same_optimum(optimum, search, driver, factor):
    roster = SEARCHES[search](priced("tiny_week", driver, factor))
    assert drivers_and_overtime(roster, factor) == optimum
    assert 0.99 <= roster.bound / judge(roster.instance, roster.roster).cost <= 1 + 1e-12


def test_a_dear_driver_narrows_the_stops_on_the_gap_and_usual_costs_are_left_alone():
    usual, dear = (compile_problem(priced("P80_1", driver).instance) for driver in (500, 1e9))
    assert (usual.cost_unit, usual.gap_scale) == (1, 1)
    assert dear.gap_scale * 26e9 < 100 * 26 * 500


@pytest.mark.parametrize(
    ("driver", "factor", "step"),
    [(500, "1", 1), (500.25, "1", 0.25), (500, "3000", 3000), (500, "1e-7", 1e-7), (500 + 1 / 3, "1", 0)],
)
def test_the_step_between_costs(driver, factor, step):
    instance = priced("P80_1", driver, factor).instance
    assert cost_step(instance) == step
    cost = 25_000 * float(factor)
    assert is_optimal(instance, cost, 0, cost) and not is_optimal(instance, cost, 0, cost - (step or 1))


def test_a_bound_on_a_step_is_never_raised_however_large():
    for cents in range(3 * 10**12, 3 * 10**12 + 500):
        assert rounded_up(cents / 100, 0.01) == cents / 100
    assert rounded_up(3e10 + 0.004, 0.01) == 3e10 + 0.01
