"""The compact model of one driver, held to the plain cost of schedules too long to enumerate."""

from dataclasses import replace

import numpy as np
import pytest
from mip_support import fits, solve_here
from random_patterns import random_pattern_instance

from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.mip.compact import CompactModel


def lone_driver(seed):
    """Every place is free to leave open, so a roster costs what its one schedule does."""
    instance = random_pattern_instance(seed, days=7 + seed % 22, per_day=3)
    return replace(
        instance,
        drivers=instance.drivers[:1],
        duties=tuple(replace(duty, count=1, uncovered_cost=0) for duty in instance.duties),
        requests=tuple(request for request in instance.requests if request.driver == 0),
        repair=None,
    )


def true_cost(problem, schedule):
    return problem.schedule_costs(np.zeros(1, int), schedule[None])[0]


@pytest.mark.parametrize("seed", range(40))
def test_a_schedule_fits_the_rows_just_if_it_is_legal_and_then_at_its_true_cost(seed):
    problem, rng = compile_problem(lone_driver(seed)), np.random.default_rng(seed)
    model = CompactModel(problem)
    program, (block,) = model.program, model.blocks
    eager = program.cost.copy()
    eager[block.y] -= rng.uniform(0, 2000, len(block.y))
    if (values := solve_here(program._replace(cost=eager))) is None:
        assert np.isinf(problem.idle_cost[0])
        return
    (schedule,) = model.decode(values)
    assert program.cost @ values * problem.cost_unit + model.constant == true_cost(problem, schedule)
    for duty in rng.choice(block.duties, 40):
        changed, day = schedule.copy(), problem.duty_day[duty]
        changed[day] = OFF if schedule[day] == duty else duty
        values, cost = model.encode(changed[None]), true_cost(problem, changed)
        assert fits(program, values) == np.isfinite(cost)
        if np.isfinite(cost):
            assert program.cost @ values * problem.cost_unit + model.constant == cost
            schedule = changed
