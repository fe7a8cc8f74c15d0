"""The graph of work days and the bounds on it, against enumeration."""

import math
from dataclasses import replace

import numpy as np
import pytest
from depots import HORIZON, read_depot
from pot_fixtures import plain_instance
from random_instances import legal_schedules, random_instance

from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.colgen.work_day_tuning import WorkDayTuning
from bdrp_tools.colgen.work_days.context import WorkDayContext
from bdrp_tools.colgen.work_days.graph import build_graph
from bdrp_tools.colgen.work_days.pools import Pools
from bdrp_tools.model.compiled.capacity import build_capacity, workable_days
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.control import Control, Watch
from bdrp_tools.model.instance import Duty
from bdrp_tools.model.rules import Rules


def with_runs_off(seed, **sizes):
    instance = random_instance(900 + seed, further=seed % 3 > 0, **sizes)
    return replace(instance, rules=replace(instance.rules, min_consecutive_days_off=2 + seed % 2))


def with_easy_duties(instance):
    """One short duty at noon on each day, so that only the rules on days can bind."""
    duties = tuple(Duty("R", day, 720, 730, 10, 10) for day in range(instance.horizon.days))
    rules = replace(instance.rules, min_rest=None, leave_credit=None, windows=(), min_rest_over_day_off=None)
    return replace(
        instance, duties=duties, rules=replace(rules, max_week_work=None), requests=(), repair=None
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_cheapest_path_is_the_cheapest_legal_choice_of_days(seed):
    instance = with_easy_duties(with_runs_off(seed, days=9))
    problem, rng = compile_problem(instance), np.random.default_rng(seed)
    graph, most_days = build_graph(problem, WorkDayTuning()), build_capacity(problem).most_days
    for own, (driver, *_) in enumerate(problem.members):
        legal = np.array(list(legal_schedules(instance, driver))) >= 0
        work, off, spare = rng.normal(-1, size=(6, 9)), rng.normal(size=(6, 9)), rng.random((6, 4))
        legal = legal[legal.any(axis=1) | (not problem.floors[own].any())]  # an idle driver has no floor
        costs = work @ legal.T + off @ ~legal.T + spare[:, (most_days[own] - legal.sum(axis=1)).clip(0, 3)]
        work[:, ~workable_days(problem)[own]] = np.inf
        least, works = graph.cheapest(np.full(6, own), work, off, spare)
        assert least == pytest.approx(costs.min(axis=1, initial=np.inf))
        assert not len(legal) or (works == legal[costs.argmin(axis=1)]).all()


def test_a_graph_that_is_too_large_is_not_built():
    problem = compile_problem(plain_instance(14, 1, 2, Rules(min_consecutive_days_off=2, max_work_days=9)))
    nodes = build_graph(problem, WorkDayTuning()).nodes
    assert build_graph(problem, WorkDayTuning(most_nodes=nodes // 2)) is None


@pytest.mark.parametrize("on_dates", [False, True])
def test_a_class_bound_never_exceeds_a_legal_net_cost_and_often_meets_the_least(on_dates):
    pairs = []
    for seed in range(30):
        instance, tuning = with_runs_off(seed, days=5, drivers=4), WorkDayTuning()
        problem, watch = compile_problem(instance), Watch(CgSettings(), Control())
        if not problem.has_work or (graph := build_graph(problem, tuning)) is None:
            continue
        rng = np.random.default_rng(seed)
        pools = Pools(WorkDayContext(problem, graph, tuning, rng, watch, math.inf, math.inf))
        if on_dates:
            pools = pools.on_dates()
            pools.master.charge_spare_days(np.ones((problem.classes, 4)))  # a dive's prices are no real cost
        assert pools.master.converge(30)
        prices = pools.prices(), rng.uniform(0, 400, problem.duties)
        for own, bounds in enumerate(np.transpose([pools.class_bounds(each) for each in prices])):
            legal = np.array(list(legal_schedules(instance, problem.members[own][0])), np.int32).reshape(
                -1, 5
            )
            legal = legal[(legal >= 0).any(axis=1)]
            costs = problem.schedule_costs(np.full(len(legal), own), legal)
            nets = (costs - np.append(each, 0)[legal].sum(axis=1) for each in prices)
            pairs += zip(bounds, (net.min(initial=np.inf) for net in nets), strict=True)
    assert all(bound <= least + 1e-6 for bound, least in pairs)
    assert sum(bound == pytest.approx(least) for bound, least in pairs) > len(pairs) / 4 > 30


def test_rows_for_each_date_see_that_a_day_has_only_one_long_duty(tmp_path):
    """Both cheap drivers are away in the second week, so dear ones work its five long duties."""
    settings = HORIZON + '[rules]\nmin_consecutive_days_off = 2\ncontract_day = "8:00"\n[costs]\ndriver = 0\n'
    instance = read_depot(
        tmp_path,
        settings,
        duties="duty,days,start,end\nLong,Mon-Fri,08:00,17:00\nShort,Mon-Fri,08:00,12:00\n",
        drivers="driver,overtime_rate\nAnn,1\nBo,1\nCy,8\nDi,8\n",
        leave="driver,from,to\nAnn,2027-01-11,2027-01-17\nBo,2027-01-11,2027-01-17\n",
    )
    problem, tuning = compile_problem(instance), WorkDayTuning()
    graph, watch = build_graph(problem, tuning), Watch(CgSettings(), Control())
    folded = Pools(
        WorkDayContext(problem, graph, tuning, np.random.default_rng(0), watch, math.inf, math.inf)
    )
    assert folded.master.converge(30)
    dated = folded.on_dates()
    assert dated.master.converge(30)
    # Folded, Ann and Bo take all ten long duties in their one week.
    assert folded.master.value == pytest.approx(10 * 60)
    assert dated.master.value == pytest.approx(5 * 60 + 5 * 60 * 8)
