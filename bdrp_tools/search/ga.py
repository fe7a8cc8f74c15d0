"""The genetic algorithm over the pots: section 4.2."""

import numpy as np

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.classes import compile_problem
from bdrp_tools.model.control import Control, Watch
from bdrp_tools.search import fitness, operators
from bdrp_tools.search.fitness import evaluate
from bdrp_tools.search.ga_settings import GaSettings
from bdrp_tools.search.incumbent import Found, Incumbent
from bdrp_tools.search.operators import cross, mutate, select
from bdrp_tools.search.outcome import conclude
from bdrp_tools.search.population import first_population
from bdrp_tools.search.runs import Search, best_of_runs, open_workers
from bdrp_tools.search.space import Space, build_space


def evolve(space: Space, bound: float | None, settings: GaSettings, watch: Watch) -> Found:
    """One run: Figure 4."""
    rng = np.random.default_rng(settings.seed)
    best = Incumbent(space, bound, watch)

    population = first_population(space, settings, rng)
    scores = evaluate(space, population)
    best.update(space, population, scores)
    while not (reason := best.stop_reason(settings.stall, settings.stall_with_limits)):
        watch.iteration += 1
        mating_pool = select(population, scores, rng)
        population = cross(mating_pool, settings, rng)
        population = mutate(space, population, settings, rng)
        scores = evaluate(space, population)
        best.update(space, population, scores)
    return best.found(reason)


def warm_up() -> None:
    """Compiles the kernels, or loads them from the cache."""
    fitness.warm_up()
    operators.warm_up()


def run_ga(bundle: Bundle, settings: GaSettings, control: Control) -> Bundle:
    """The best roster of `settings.runs` runs over the bundle's pots, and no worse than its own."""
    with open_workers(settings, warm_up, control) as workers:
        watch = Watch(settings, control)
        problem = compile_problem(bundle.instance)
        search = Search(evolve, build_space(problem, bundle), bundle.bound)
        found, runs = best_of_runs(search, workers, settings, watch)
        stage = watch.stage("bdrp-ga", found.stopped_by, runs)
    return conclude(bundle, problem, found.schedules, stage, found.made)
