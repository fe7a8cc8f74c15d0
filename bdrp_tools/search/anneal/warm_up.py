"""Compiles the annealer's kernel, or loads it from the cache. It can run as a process of its own."""

import sys
from dataclasses import replace
from functools import cache

import numpy as np

from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.terms import has_patterns
from bdrp_tools.model.instance import Instance, smallest_instance
from bdrp_tools.model.patterns import ShortRestRule
from bdrp_tools.model.rules import Rules
from bdrp_tools.search.anneal.kernel.epoch import Epoch
from bdrp_tools.search.anneal.scaled import ScaledProblem
from bdrp_tools.search.anneal.tuning import AnnealingTuning, Penalties
from bdrp_tools.search.anneal.working import WorkingRoster


def features_of(instance: Instance) -> tuple[str, ...]:
    """The kernel is compiled apart for each set of these."""
    return ("patterns",) * has_patterns(instance) + ("rests",) * bool(instance.rules.rests)


@cache
def warm_up(*features: str) -> None:
    rng, one = np.random.default_rng(0), np.zeros(1, np.int32)
    rules = Rules(short_rests=(ShortRestRule(below=1, max=0),) * ("rests" in features))
    instance = replace(smallest_instance(), rules=rules, duty_change_cost=float("patterns" in features))
    scaled = ScaledProblem.of(compile_problem(instance), AnnealingTuning(), rng)
    roster = WorkingRoster.of(scaled, one[None], one, 0, rng)
    roster.anneal(one, Epoch(1, 1.0, 1.0, Penalties()), 0, keep_best=False)


if __name__ == "__main__":
    warm_up(*sys.argv[1:])
