"""The three forms that solvers read say the same as the plain checker."""

import numpy as np
import pytest
from random_instances import all_schedules, legal_schedules, random_instance

from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.compiler import compile_problem


@pytest.mark.parametrize("further", [False, True])
@pytest.mark.parametrize("seed", range(60))
def test_forms_allow_and_cost_what_the_checker_does(seed, further):
    instance = random_instance(seed, further=further)
    problem = compile_problem(instance)
    schedules = all_schedules(instance)
    idle = np.where(np.isfinite(problem.off_cost), problem.off_cost, 0).sum(axis=1)
    for driver, kind in enumerate(problem.class_of):
        costs = problem.schedule_costs(np.full(len(schedules), kind), np.array(schedules, np.int32))
        compiled = {s: cost for s, cost in zip(schedules, costs, strict=True) if np.isfinite(cost)}
        plain = legal_schedules(instance, driver)
        assert compiled.keys() == plain.keys()
        assert len({round(compiled[s] - plain[s], 6) for s in plain}) <= 1
    if np.isfinite(problem.idle_cost).all():
        nobody = problem.roster_of(np.full((problem.drivers, problem.days), -1, np.int32))
        assert judge(instance, nobody).cost == pytest.approx(problem.past_cost + idle @ problem.class_size)
