from dataclasses import replace

import numpy as np
import pytest
from pot_fixtures import depot_bundle, rank, small_bundle
from random_instances import brute_force

from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.control import Control, SolverSettings, Watch
from bdrp_tools.search.fitness import evaluate
from bdrp_tools.search.ga.population import uniform
from bdrp_tools.search.searchcol.descent import descend
from bdrp_tools.search.searchcol.local import multi_start, run_local_search, variable_neighbourhood
from bdrp_tools.search.space import build_space

DEPOT = depot_bundle()
each_method = pytest.mark.parametrize("method", [multi_start, variable_neighbourhood])


def run(method, bundle=DEPOT, control=None, **settings):
    return run_local_search(method, bundle, SolverSettings(**settings), control or Control())


@pytest.mark.parametrize("seed", range(3))
def test_a_descent_ends_where_a_recount_finds_no_better_neighbour(seed):
    space, rng = build_space(compile_problem(DEPOT.instance), DEPOT), np.random.default_rng(seed)
    start = uniform(space, 1, rng)[0]
    genes = descend(space, start, rng.permutation(len(start)), Watch(SolverSettings(), Control()))
    reached = evaluate(space, genes[None]).rank(0)
    assert reached < evaluate(space, start[None]).rank(0)
    for driver in range(len(genes)):
        neighbours = np.tile(genes, (len(space.pot(driver)), 1))
        neighbours[:, driver] = space.pot(driver)
        fitness = evaluate(space, neighbours)
        assert fitness.rank(fitness.best()) == reached


# Depot 5 has minimums, which only a change of several genes at once keeps.
@each_method
@pytest.mark.parametrize("seed", sorted(set(range(10)) - {5}))
def test_small_instances_get_the_best_roster(method, seed):
    bundle = small_bundle(seed)
    assert rank(run(method, bundle, iterations=300)) == pytest.approx(brute_force(bundle.instance))


@each_method
def test_more_descents_help_and_a_seed_repeats(method):
    result = run(method, iterations=100, seed=3)
    assert rank(result) < rank(run(method, iterations=0, seed=3))
    assert result.roster == run(method, iterations=100, seed=3).roster
    assert rank(run(method, result, iterations=1)) <= rank(result)


@each_method
def test_each_way_to_stop(method):
    tiny = depot_bundle(days=2, per_day=2, drivers=3)
    interrupted = Control()
    interrupted.interrupt.set()
    assert run(method, tiny).stages[-1].stopped_by == "no improvement"
    assert run(method, replace(tiny, bound=1020)).stages[-1].stopped_by == "optimal"
    assert run(method, control=interrupted).stages[-1].stopped_by == "interrupt"
    assert run(method, time_limit=0).stages[-1].stopped_by == "time limit"
