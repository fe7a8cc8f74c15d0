"""The compact model of one driver, held to the plain cost of schedules too long to enumerate."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest
from mip_support import fits, solve_here
from random_instances import random_instance
from random_patterns import random_pattern_instance
from scipy.optimize import linprog

from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.instance import Driver, Duty, Horizon, Instance
from bdrp_tools.model.pots import OFF
from bdrp_tools.model.rules import Rules
from bdrp_tools.search.mip.compact import CompactModel

CORE_RULES = (
    "max_consecutive_work_days",
    "min_days_off_per_week",
    "min_sundays_off",
    "max_week_work",
    "max_period_work",
    "max_work_days",
)


def lone_driver(seed, draw):
    """With no repair, whose past would belong to other drivers too."""
    instance = draw(seed, days=7 + seed % 22, per_day=3, further=True)
    return replace(
        instance,
        drivers=instance.drivers[:1],
        duties=tuple(replace(duty, count=1, uncovered_cost=None) for duty in instance.duties),
        requests=tuple(request for request in instance.requests if request.driver == 0),
        repair=None,
    )


def true_cost(problem, schedule):
    return problem.schedule_costs(np.zeros(1, int), schedule[None])[0]


@pytest.mark.parametrize("draw", [random_instance, random_pattern_instance])
@pytest.mark.parametrize("seed", range(14))
def test_a_schedule_fits_the_rows_just_if_it_is_legal_and_then_at_its_true_cost(seed, draw):
    problem, rng = compile_problem(lone_driver(seed, draw)), np.random.default_rng(seed)
    model = CompactModel(problem)
    (block,) = model.blocks
    program = model.program._replace(
        cost=np.append(model.program.cost[: len(block.cost)], 0 * model.slacks.cost)
    )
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


def most_days_in_the_lp(days, **limits):
    """Of one driver with an 8-hour duty on each day, under only these rules."""
    duties = tuple(Duty("101", day, 480, 960, 480, 480) for day in range(days))
    rules = replace(Rules(), **(dict.fromkeys(CORE_RULES) | limits))
    instance = Instance("one", Horizon(dt.date(2027, 1, 4), days), rules, 0, duties, (Driver("Ana"),))
    model = CompactModel(compile_problem(instance))
    program, worked = model.program, np.isin(np.arange(model.width), model.blocks[0].works)
    rows, limit, split = program.matrix, program.limit, program.equalities
    bounds = np.column_stack([program.lower, program.upper])
    return -linprog(-1.0 * worked, rows[split:], limit[split:], rows[:split], limit[:split], bounds).fun


def test_the_lp_sees_that_days_off_come_in_pairs():
    # Four on and two off, twice, and then four on. Rows that see each rule alone allow 0.8 of every day.
    assert most_days_in_the_lp(16, max_consecutive_work_days=4, min_consecutive_days_off=2) == pytest.approx(
        12
    )


def test_the_lp_sees_that_a_cap_on_minutes_allows_only_whole_days():
    assert most_days_in_the_lp(7, max_week_work=47 * 60) == pytest.approx(5)
