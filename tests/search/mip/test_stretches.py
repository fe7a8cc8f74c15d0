"""The MIP over stretches of the parents' schedules, against plain costing."""

import itertools

import numpy as np
import pytest
from pot_fixtures import every_legal_schedule, plain_instance
from random_instances import random_instance
from random_patterns import random_pattern_instance

from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.rank import WORST, rank_of
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.mip.small import solve_small
from bdrp_tools.search.mip.stretches import Stretches, traces_of

PARENTS = 4


def best_child(problem, parents, days):
    stretches = Stretches(problem, traces_of(problem), parents, days)
    values = solve_small(stretches.program, 10**6, bool).values
    return stretches.decode(values), stretches.program.cost @ (values - stretches.program.start)


def random_parents(problem, rng):
    """Each has a duty for every driver, and the first is a legal roster. None if there are no such."""
    pots = every_legal_schedule(problem)
    works = (pots.duties != OFF).any(axis=1)
    rows = [np.flatnonzero((pots.group == own) & works) for own in problem.class_of]
    for _ in range(200 * all(map(len, rows))):
        parents = pots.duties[np.array([rng.choice(own, PARENTS) for own in rows]).T]
        if rank_of(problem, parents[0]) < WORST:
            return parents
    return None


def cases():
    for seed in range(60):
        make = random_pattern_instance if seed % 4 else random_instance
        problem = compile_problem(make(seed, days=7, drivers=2, per_day=2, further=True))
        rng = np.random.default_rng(seed)
        if problem.has_work and (parents := random_parents(problem, rng)) is not None:
            yield problem, parents, rng


@pytest.fixture(scope="module")
def families():
    found = list(cases())
    assert len(found) >= 20
    return found


def test_the_child_is_legal_and_no_worse_than_any_choice_of_whole_schedules(families):
    better = 0
    for problem, parents, _ in families:
        child = rank_of(problem, best_child(problem, parents, range(problem.first_day, problem.days))[0])
        choices = itertools.product(range(PARENTS), repeat=problem.drivers)
        whole = min(rank_of(problem, parents[choice, range(problem.drivers)]) for choice in choices)
        assert child <= whole
        better += child < whole
    assert better >= 3


def test_a_span_changes_only_its_days_at_the_cost_that_the_program_says(families):
    compared = 0
    for problem, parents, rng in families * 3:
        start, stop = sorted(rng.choice(range(problem.first_day, problem.days + 1), 2, replace=False))
        child, change = best_child(problem, parents, range(start, stop))
        before, after = rank_of(problem, parents[0]), rank_of(problem, child)
        assert after <= before
        assert (child == parents).any(axis=0).all()
        assert (np.delete(child != parents[0], range(start, stop), axis=1) == 0).all()
        if after.uncovered == before.uncovered and (child != OFF).any(axis=1).all():
            assert problem.cost_unit * change == pytest.approx(after.cost - before.cost, abs=1e-6)
            compared += after < before
    assert compared >= 5


def test_the_child_takes_each_day_from_the_parent_who_has_it_cheaper():
    # Duty 1 of a day has 10 minutes of overtime, which costs 10 or 80. Each parent pays 80 once.
    problem = compile_problem(plain_instance(days=2, per_day=2, drivers=2, rates=(1, 8)))
    parents = np.array([[[1, 2], [0, 3]], [[0, 3], [1, 2]]], np.int32)
    child, change = best_child(problem, parents, range(2))
    assert (child.tolist(), change) == ([[1, 3], [0, 2]], -70)
