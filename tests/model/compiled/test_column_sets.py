"""Which schedules a set of columns takes in."""

import numpy as np
import pytest
from random_instances import all_schedules, random_instance

from bdrp_tools.model.compiled.columns import Columns
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.pots import OFF


@pytest.mark.parametrize("seed", range(6))
def test_the_pots_hold_each_legal_schedule_once_at_its_cost(seed):
    instance = random_instance(seed, days=5, further=True)
    problem, schedules = compile_problem(instance), np.array(all_schedules(instance), np.int32)
    classes = np.zeros(len(schedules), np.int32)
    cost, works = problem.schedule_costs(classes, schedules), (schedules != OFF).any(axis=1)
    strict, relaxed = Columns(problem), Columns(problem, idle=False, illegal=True)
    for columns, expected in ((strict, np.isfinite(cost)), (relaxed, np.isfinite(cost) & works)):
        assert columns.add(classes, schedules) == len(columns)
        assert columns.add(classes, schedules) == 0
        assert columns.pots().duties.tolist() == schedules[expected].tolist()
        assert columns.pots().cost.tolist() == cost[expected].tolist()
    assert strict.is_legal.all()
    assert len(relaxed) == np.count_nonzero(works & np.isfinite(relaxed.costs(classes, schedules)))
