from dataclasses import replace

import numpy as np
import pytest
from pot_fixtures import depot_bundle, rank, small_bundle
from random_instances import brute_force

from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.control import Control
from bdrp_tools.search.fitness import Fitness, evaluate
from bdrp_tools.search.ga.evolution import run_ga
from bdrp_tools.search.ga.operators import mutate, select
from bdrp_tools.search.ga.paper.crossover import cross
from bdrp_tools.search.ga.paper.presets import GA_PRESETS
from bdrp_tools.search.ga.population import uniform
from bdrp_tools.search.space import build_space
from bdrp_tools.support.errors import InputError, SolverError

DEPOT = depot_bundle()
SPACE = build_space(compile_problem(DEPOT.instance), DEPOT)


def paper(**changes):
    return replace(GA_PRESETS["paper"], **changes)


def run(bundle=DEPOT, control=None, **changes):
    return run_ga(bundle, paper(**changes), control or Control())


def test_evaluation_agrees_with_a_recount():
    rng = np.random.default_rng(0)
    population = cross(uniform(SPACE, 4, rng).repeat(10, axis=0)[rng.permutation(40)], "two-point", 80, rng)
    fitness = evaluate(SPACE, population)
    for schedules, uncovered, cost in zip(SPACE.schedules(population), *fitness, strict=True):
        assert uncovered == len(set(range(SPACE.problem.duties)) - set(schedules.ravel()))
        assert cost == SPACE.problem.schedule_costs(SPACE.problem.class_of, schedules).sum()


@pytest.mark.parametrize(("uncovered", "cost"), [([1, 0], [5.0, 900.0]), ([2, 2], [7.0, 6.0])])
def test_a_tournament_goes_by_cover_and_then_by_cost(uncovered, cost):
    fitness = Fitness(np.array(uncovered, np.int32), np.array(cost))
    assert select(np.array([[0], [1]], np.int32), fitness, np.random.default_rng(0)).tolist() == [[1], [1]]
    assert fitness.best() == 1


@pytest.mark.parametrize(("crossover", "points", "ways"), [("one-point", 1, 4), ("two-point", 2, 6)])
def test_crossover_cuts_at_every_gap_for_its_share_of_the_pairs(crossover, points, ways):
    parents = np.tile(np.array([[0] * 5, [1] * 5], np.int32), (2000, 1))
    offspring = cross(parents, crossover, 80, np.random.default_rng(0))
    assert (offspring[::2] + offspring[1::2] == 1).all()
    cuts = np.abs(np.diff(offspring[::2])).sum(axis=1)
    assert set(cuts) == {0, points}
    assert (cuts > 0).mean() == pytest.approx(0.8, abs=0.03)
    assert len(np.unique(offspring[::2], axis=0)) == ways + 1


def test_mutation_draws_from_each_drivers_own_pot():
    before = np.tile(SPACE.least_work(), (4000, 1))
    after = mutate(SPACE, before, paper(gene_rate=100), np.random.default_rng(0))
    assert (after != before).any(axis=1).mean() == pytest.approx(0.15, abs=0.02)
    assert all(np.isin(after[:, driver], SPACE.pot(driver)).all() for driver in range(10))
    one_gene = mutate(SPACE, before, paper(mutation_rate=100), np.random.default_rng(0))
    assert (one_gene != before).sum(axis=1).mean() == pytest.approx(1, abs=0.06)


# Depots 5 and 20 have minimums, which only a change of several genes at once keeps.
@pytest.mark.parametrize("seed", sorted(set(range(25)) - {5, 20}))
def test_small_instances_get_the_best_roster(seed):
    bundle = small_bundle(seed)
    best = brute_force(bundle.instance)
    if best is None:
        with pytest.raises(SolverError):
            run(bundle, stall=5)
        return
    assert rank(run(bundle, stall=200)) == pytest.approx(best)


def test_evolution_improves_on_the_first_population_and_the_trace_ends_at_the_roster():
    result = run(stall=100)
    stage = result.stages[-1]
    assert rank(result) < rank(run(iterations=0))
    assert (stage.command, stage.stopped_by) == ("bdrp-ga", "no improvement")
    ranks = [(point.uncovered, point.cost) for point in stage.trace]
    assert ranks == sorted(ranks, reverse=True)
    assert ranks[-1] == rank(result)


def test_a_limit_replaces_the_stall_unless_both_are_asked_for():
    assert run(stall=1, iterations=300).stages[-1].iterations == 300
    assert run(stall=1, iterations=300, stall_with_limits=True).stages[-1].stopped_by == "no improvement"
    assert run(stall=1, time_limit=0.1).stages[-1].stopped_by == "time limit"


def test_the_carried_roster_is_never_lost():
    good = run(iterations=300)
    assert rank(run(good, iterations=1, population=2, seed=5)) <= rank(good)


@pytest.mark.parametrize("runs", [1, 3])
def test_an_interrupt_that_is_already_set_gives_a_legal_roster_at_once(runs):
    control = Control()
    control.interrupt.set()
    result = run(control=control, runs=runs)
    assert (result.stages[-1].stopped_by, result.stages[-1].iterations) == ("interrupt", 0)
    assert rank(result)[0] < len(DEPOT.instance.duties)


def test_an_interrupt_ends_the_runs_under_way_and_starts_no_more():
    control = Control(on_progress=lambda _: control.interrupt.set())
    stage = run(control=control, runs=5, iterations=10**9, jobs=1).stages[-1]
    assert (stage.stopped_by, len(stage.runs)) == ("interrupt", 1)


@pytest.mark.parametrize("limits", [{"iterations": 10**9}, {"time_limit": 10**6, "runs": 4}])
def test_it_stops_at_the_bound(limits):
    # Two drivers at 500, and 10 minutes of overtime on each of two days at the lower rate.
    bundle = replace(depot_bundle(days=2, per_day=2, drivers=3), bound=1019.5)
    result = run(bundle, **limits)
    assert (rank(result), result.stages[-1].stopped_by) == ((0, 1020), "optimal")


def test_runs_are_the_single_runs_of_their_seeds_on_any_number_of_cores():
    singles = [run(seed=seed, iterations=60) for seed in (7, 8, 9)]
    assert len({single.roster for single in singles}) == 3
    for jobs in (1, 2):
        result = run(seed=7, runs=3, iterations=60, jobs=jobs)
        records = [(r.seed, (r.uncovered, r.cost), r.iterations) for r in result.stages[-1].runs]
        assert records == [(7 + n, rank(single), 60) for n, single in enumerate(singles)]
        assert result.roster == min(singles, key=rank).roster


@pytest.mark.parametrize(
    "bad", [{"population": 1}, {"crossover": "x"}, {"mutation_rate": 101}, {"runs": 0}, {"last_share": -1}]
)
def test_a_bad_setting_names_its_flag(bad):
    with pytest.raises(InputError, match=f"--{next(iter(bad)).replace('_', '-')} must"):
        paper(**bad)
