"""The genetic algorithm over the pots: section 4.2."""

import math
from dataclasses import replace
from functools import partial
from importlib import import_module

import numpy as np

from bdrp_tools.model import stopping
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.control import Control, Watch
from bdrp_tools.model.stopping import Criterion
from bdrp_tools.search import fitness
from bdrp_tools.search.anneal import warm_up as annealing
from bdrp_tools.search.anneal.kernel.moves import months
from bdrp_tools.search.decoder import Decoder, Found
from bdrp_tools.search.fitness import evaluate
from bdrp_tools.search.ga import operators
from bdrp_tools.search.ga.operators import mutate, survivors
from bdrp_tools.search.ga.paper import crossover as on_genes
from bdrp_tools.search.ga.runs import best_of_runs, open_workers
from bdrp_tools.search.ga.settings import GaSettings
from bdrp_tools.search.ga.tuning import BREEDING
from bdrp_tools.search.ga.variants import assemble, crossover_for
from bdrp_tools.search.ga.workers import Search
from bdrp_tools.search.outcome import conclude
from bdrp_tools.search.space import Space, build_space


def evolve(space: Space, bound: float | None, settings: GaSettings, watch: Watch) -> Found:
    """One run: Figure 4, with an improvement step and survival of the best if the settings ask."""
    rng, given = np.random.default_rng(settings.seed), space
    settings = replace(settings, close_enough=settings.close_enough * space.problem.gap_scale)
    decoder = Decoder(space, bound, watch, notable=settings.close_enough / 2)
    found, select, cross, improve = assemble(space, decoder.best, settings, watch, rng)
    stop = _criterion(space.problem, decoder, settings, watch)

    space, population = found(space)
    scores = evaluate(space, population)
    decoder.update(space, population, scores)
    while not (reason := stop()):
        watch.iteration += 1
        mating_pool = select(population, scores)
        space, children = cross(space, mating_pool)
        space, improved = improve(space, mutate(space, children, settings, rng))
        population = survivors(space, population, improved, children) if settings.elitism else improved
        scores = evaluate(space, population)
        decoder.update(space, population, scores)
    return decoder.found(reason, space.made_since(given))


def _criterion(problem: Problem, decoder: Decoder, settings: GaSettings, watch: Watch) -> Criterion:
    if settings.has_limit:
        return decoder.criterion(settings.stall if settings.stall_with_limits else None)
    best = decoder.best
    size = max(1, problem.drivers / BREEDING.usual_drivers, months(problem) / BREEDING.usual_months)

    def generations_spent() -> float:
        """None counts without a legal roster, and a half while the bound gives hope of covering more."""
        if best.schedules is None:
            return 0
        if best.rank.uncovered and best.bound is not None:
            return watch.iteration / 2
        return watch.iteration * size

    return stopping.first_of(
        decoder.criterion(settings.stall),
        stopping.small_gap(lambda: best.gap, settings.close_enough),
        stopping.effort(
            generations_spent, math.inf if settings.generations is None else settings.generations
        ),
    )


def warm_up(features: tuple[str, ...] | None = None, crossover: str | None = None) -> None:
    """Compiles the kernels, or loads them from the cache. Without the annealer's `features`, not its own."""
    if crossover == "mip":
        import_module("bdrp_tools.search.ga.recombination")
    elif crossover:
        on_genes.warm_up()
    fitness.warm_up()
    operators.warm_up()
    if features is not None:
        annealing.warm_up(*features)


def run_ga(bundle: Bundle, settings: GaSettings, control: Control) -> Bundle:
    """The best roster of `settings.runs` runs over the bundle's pots, and no worse than its own."""
    features = annealing.features_of(bundle.instance) if settings.improvement else None
    prepare = partial(warm_up, features, crossover_for(bundle.instance, settings))
    with open_workers(settings, prepare, control) as workers:
        watch = Watch(settings, control)
        problem = compile_problem(bundle.instance)
        start = bundle if settings.use_pots else replace(bundle, pots=None, lp=None)
        search = Search(evolve, build_space(problem, start), bundle.bound)
        found, runs = best_of_runs(search, workers, settings, watch)
        stage = watch.stage("bdrp-ga", found.stopped_by, runs)
    return conclude(bundle, problem, found.schedules, stage, found.made)
