"""The two searches that SearchCol had before the GA (section 3.2): MSLS and VNS.

The paper only names them. docs/paper.md says what we chose.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from bdrp_tools.jit.first_run import announcing
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.rank import Rank
from bdrp_tools.model.control import Control, SolverSettings, Watch
from bdrp_tools.model.stopping import Criterion
from bdrp_tools.search import fitness
from bdrp_tools.search.decoder import Decoder, Found
from bdrp_tools.search.fitness import evaluate
from bdrp_tools.search.ga.population import biased, rounded, uniform
from bdrp_tools.search.outcome import conclude
from bdrp_tools.search.searchcol import descent
from bdrp_tools.search.searchcol.descent import descend
from bdrp_tools.search.searchcol.tuning import LOCAL_SEARCH
from bdrp_tools.search.space import Space, build_space

Method = Callable[[Space, Decoder, Generator, Watch], Found]


def multi_start(space: Space, decoder: Decoder, rng: Generator, watch: Watch) -> Found:
    """Descends from one random individual after another: by the LP's weights, and uniform, in turn."""
    _descend_from(_first_genes(space, rng), space, decoder, rng, watch)
    stop = _criterion(decoder, LOCAL_SEARCH.multi_start_stall, watch)
    while not (reason := stop()):
        watch.iteration += 1
        draw = biased if watch.iteration % 2 else uniform
        _descend_from(draw(space, 1, rng)[0], space, decoder, rng, watch)
    return decoder.found(reason)


def variable_neighbourhood(space: Space, decoder: Decoder, rng: Generator, watch: Watch) -> Found:
    """Shakes k drivers and descends. Success sets k back to 1, and failure widens it."""
    current, current_rank = _descend_from(_first_genes(space, rng), space, decoder, rng, watch)
    drivers, k = space.problem.drivers, 1
    stop = _criterion(decoder, LOCAL_SEARCH.variable_neighbourhood_stall, watch)
    while not (reason := stop()):
        watch.iteration += 1
        order = rng.permutation(drivers)
        shaken = order[-k:]  # they move last, or they would only move back
        genes = current.copy()
        genes[shaken] = uniform(space, 1, rng)[0, shaken]
        genes = descend(space, genes, order, watch)
        rank = _offer(genes, space, decoder)
        k = 1 if rank < current_rank or k >= min(drivers, LOCAL_SEARCH.widest_shake) else k + 1
        if rank <= current_rank:
            current, current_rank = genes, rank
    return decoder.found(reason)


def _criterion(decoder: Decoder, stall: int, watch: Watch) -> Criterion:
    """Only a count of iterations replaces the stall: time that is left serves new columns better."""
    return decoder.criterion(stall if watch.settings.iterations is None else None)


def _first_genes(space: Space, rng: Generator) -> Ints:
    return rounded(space, 1, rng)[0] if space.start is None else space.start


def _descend_from(
    genes: Ints, space: Space, decoder: Decoder, rng: Generator, watch: Watch
) -> tuple[Ints, Rank]:
    genes = descend(space, genes, rng.permutation(len(genes)), watch)
    return genes, _offer(genes, space, decoder)


def _offer(genes: Ints, space: Space, decoder: Decoder) -> Rank:
    scores = evaluate(space, genes[None])
    decoder.update(space, genes[None], scores)
    return scores.rank(0)


def warm_up() -> None:
    """Compiles the kernels, or loads them from the cache."""
    fitness.warm_up()
    descent.warm_up()


def run_local_search(method: Method, bundle: Bundle, settings: SolverSettings, control: Control) -> Bundle:
    """The best roster that the method finds in the bundle's pots, and no worse than its own."""
    with announcing(control.on_message):
        warm_up()
    watch = Watch(settings, control)
    problem = compile_problem(bundle.instance)
    space = build_space(problem, bundle)
    found = method(space, Decoder(space, bundle.bound, watch), np.random.default_rng(settings.seed), watch)
    return conclude(bundle, problem, found.schedules, watch.stage("bdrp-searchcol", found.stopped_by))
