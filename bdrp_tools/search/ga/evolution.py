"""The genetic algorithm over the pots: section 4.2."""

from dataclasses import replace

import numpy as np

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.problem import Ints
from bdrp_tools.model.control import Control, Watch
from bdrp_tools.model.gap import gap_percent
from bdrp_tools.search import fitness
from bdrp_tools.search.anneal import improver
from bdrp_tools.search.anneal.improver import Improver
from bdrp_tools.search.fitness import evaluate
from bdrp_tools.search.ga import operators
from bdrp_tools.search.ga.operators import cross, mutate, select, survivors
from bdrp_tools.search.ga.population import first_population
from bdrp_tools.search.ga.runs import Search, best_of_runs, open_workers
from bdrp_tools.search.ga.settings import GaSettings
from bdrp_tools.search.incumbent import Found, Incumbent
from bdrp_tools.search.outcome import conclude
from bdrp_tools.search.space import Space, build_space


def evolve(space: Space, bound: float | None, settings: GaSettings, watch: Watch) -> Found:
    """One run: Figure 4, with an improvement step and survival of the best if the settings ask."""
    rng, given = np.random.default_rng(settings.seed), space
    best = Incumbent(space, bound, watch, notable=settings.close_enough / 2)
    can_improve = settings.improvement and not best.optimal and space.problem.has_work
    improve = Improver(space, best, settings, rng) if can_improve else _as_it_is

    space, population = improve(space, first_population(space, settings, rng))
    scores = evaluate(space, population)
    best.update(space, population, scores)
    while not (
        reason := best.stop_reason(settings.stall, settings.stall_with_limits) or _enough(best, settings)
    ):
        watch.iteration += 1
        mating_pool = select(population, scores, rng)
        children = cross(mating_pool, settings, rng)
        children = mutate(space, children, settings, rng)
        space, children = improve(space, children)
        population = survivors(space, population, children) if settings.elitism else children
        scores = evaluate(space, population)
        best.update(space, population, scores)
    return best.found(reason, space.made_since(given))


def _as_it_is(space: Space, population: Ints) -> tuple[Space, Ints]:
    return space, population


def _enough(best: Incumbent, settings: GaSettings) -> str:
    """The stops that a limit on time or iterations replaces, beside that on `stall`."""
    if settings.time_limit is not None or settings.iterations is not None:
        return ""
    uncovered, cost = best.rank
    gap = gap_percent(cost, uncovered, best.bound)
    if gap is not None and gap < settings.close_enough:
        return "small gap"
    if settings.generations is None:
        return ""
    may_yet_cover = uncovered > 0 and best.bound is not None
    return "effort" if best.watch.iteration >= settings.generations * (2 if may_yet_cover else 1) else ""


def warm_up() -> None:
    """Compiles the kernels, or loads them from the cache."""
    fitness.warm_up()
    operators.warm_up()
    improver.warm_up()


def run_ga(bundle: Bundle, settings: GaSettings, control: Control) -> Bundle:
    """The best roster of `settings.runs` runs over the bundle's pots, and no worse than its own."""
    with open_workers(settings, warm_up, control) as workers:
        watch = Watch(settings, control)
        problem = compile_problem(bundle.instance)
        start = bundle if settings.use_pots else replace(bundle, pots=None, lp=None)
        search = Search(evolve, build_space(problem, start), bundle.bound)
        found, runs = best_of_runs(search, workers, settings, watch)
        stage = watch.stage("bdrp-ga", found.stopped_by, runs)
    return conclude(bundle, problem, found.schedules, stage, found.made)
