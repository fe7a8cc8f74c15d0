"""What the dive keeps of the pools' solution."""

import math

import numpy as np
from depots import EXAMPLES

from bdrp_tools import parse
from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.colgen.work_day_tuning import WorkDayTuning
from bdrp_tools.colgen.work_days.context import WorkDayContext
from bdrp_tools.colgen.work_days.dive import dive
from bdrp_tools.colgen.work_days.graph import build_graph
from bdrp_tools.colgen.work_days.pools import Pools
from bdrp_tools.colgen.work_days.rounding import rounding_master
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.control import Control, Watch


def test_only_the_caps_keep_a_dive_from_trading_part_timers_for_full_timers():
    problem, tuning, drivers = compile_problem(parse(EXAMPLES / "every_rule").instance), WorkDayTuning(), 34
    graph, watch = build_graph(problem, tuning), Watch(CgSettings(), Control())
    pools = Pools(WorkDayContext(problem, graph, tuning, np.random.default_rng(0), watch, math.inf, math.inf))
    pools.master.require(drivers)
    assert pools.master.converge(tuning.most_rounds)
    is_full_time = problem.use_cost == problem.use_cost.max()
    most = math.ceil(is_full_time[pools.master.columns.driver_class] @ pools.master.weights)

    def full_timers(capped):
        master, _ = rounding_master(pools, drivers, caps_dear_drivers=capped)
        return is_full_time[dive(master, drivers).driver_class].sum()

    assert all(full_timers(capped=True) <= most for _ in range(3))
    assert any(full_timers(capped=False) > most for _ in range(20))
