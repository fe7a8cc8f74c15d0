"""Figure 1, with stand-ins for column generation that misbehave in each way that the loop must survive."""

from dataclasses import replace

import numpy as np
import pytest
from pot_fixtures import plain_instance, random_pots, rank

from bdrp_tools.model.bundle import Bundle, Stage
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.merging import class_pots, merge_pots
from bdrp_tools.model.compiled.rank import cover_of
from bdrp_tools.model.control import Control
from bdrp_tools.model.pots import LpSolution
from bdrp_tools.search.searchcol.loop import Loop, search_and_perturb
from bdrp_tools.search.searchcol.settings import SEARCHCOL_PRESETS
from bdrp_tools.search.searchcol.steps import Steps, search_step

INSTANCE = plain_instance(7, 4, 6, rates=(1, 2))
PROBLEM = compile_problem(INSTANCE)


class StandIn:
    def __init__(self, bounds=(100.0,), stopped_by="time limit"):
        self.bounds, self.stopped_by, self.calls = list(bounds), stopped_by, []

    def generate(self, bundle, limits, control):
        self.calls.append(("generate", limits))
        pots = random_pots(PROBLEM, 6, np.random.default_rng(limits.seed))
        return self._with(bundle, pots, self.bounds.pop(0) if self.bounds else None)

    def perturb(self, bundle, limits, control):
        """Fills each driver's days off with uncovered duties, and claims a bound that is none."""
        self.calls.append(("perturb", limits))
        schedules = PROBLEM.schedules_of(bundle.roster)
        for duty in np.flatnonzero(cover_of(PROBLEM, schedules)[:-1] == 0):
            day = schedules[:, PROBLEM.duty_day[duty]]
            day[day.argmin()] = duty
        return self._with(bundle, class_pots(PROBLEM, PROBLEM.class_of, schedules, 1), 1e9)

    def _with(self, bundle, pots, bound):
        pots, stage = merge_pots(7, [bundle.pots, pots]), Stage("bdrp-cg", stopped_by=self.stopped_by)
        return replace(bundle, kind="pots", pots=pots, bound=bound, roster=None, stages=(stage,))

    def run(self, bundle=None, control=None, **changes):
        settings = replace(SEARCHCOL_PRESETS["paper"], **{"search_iterations": 30} | changes)
        real_search = search_step(settings)

        def search(bundle, limits, control):
            self.calls.append(("search", limits))
            return real_search(bundle, limits, control)

        steps, bundle = Steps(self.generate, self.perturb, search), bundle or Bundle("instance", INSTANCE)
        return search_and_perturb(Loop(bundle, steps, settings, control or Control()))

    @property
    def order(self):
        return [name for name, _ in self.calls]


def test_the_steps_come_in_the_order_of_figure_1_with_a_fresh_seed_each_round():
    columns = StandIn()
    result = columns.run(seed=10, cg_iterations=7)
    assert columns.order == ["generate", "search", *["perturb", "search"] * 5]
    assert [limits.seed for name, limits in columns.calls if name == "search"] == [10, 11, 12, 13, 14, 15]
    assert [limits.iterations for _, limits in columns.calls[:3]] == [7, 30, None]
    assert all(limits.time_limit is None for _, limits in columns.calls)
    assert [(stage.command, stage.iterations) for stage in result.stages] == [("bdrp-searchcol", 5)]
    assert result.roster == StandIn().run(seed=10).roster


@pytest.mark.parametrize("search", ["ga", "mip", "msls", "vns"])
def test_the_loop_covers_more_than_its_first_search_and_keeps_the_true_bound(search):
    result = StandIn().run(search=search, iterations=1)
    trace = [point for point in result.stages[-1].trace if point.cost is not None]
    first_search = min(point.uncovered for point in trace if point.iteration == 0)
    assert rank(result)[0] < first_search
    assert (trace[-1].uncovered, trace[-1].cost) == rank(result)
    assert (result.kind, result.bound) == ("roster", 100)
    assert {point.bound for point in trace} == {100}


def test_pots_from_column_generation_are_not_generated_again():
    pots = random_pots(PROBLEM, 6, np.random.default_rng(0))
    lp = LpSolution(0.0, pots, np.ones(len(pots)) / 2, *[np.zeros(0)] * 3)
    columns = StandIn()
    columns.run(Bundle("pots", INSTANCE, pots, lp), iterations=1)
    assert columns.order == ["search", "perturb", "search"]


def test_a_time_limit_is_shared_out_and_gives_the_bound_further_turns():
    columns = StandIn(bounds=[100.0, 300.0, 200.0])
    result = columns.run(time_limit=1000, iterations=3)
    assert columns.order == ["generate", "search", *["generate", "perturb", "search"] * 3]
    assert sum(limits.time_limit for _, limits in columns.calls[:5]) < 1000
    assert result.bound == 300


def test_converged_generation_gets_no_further_turn():
    columns = StandIn(stopped_by="converged")
    columns.run(time_limit=1000, iterations=2)
    assert columns.order.count("generate") == 1


def test_a_time_limit_replaces_the_default_rounds():
    assert StandIn().run(time_limit=0.2, default_rounds=0).stages[-1].stopped_by == "time limit"


def test_it_stops_when_the_bound_meets_the_roster():
    good = StandIn().run()
    uncovered, cost = rank(good)
    columns = StandIn(bounds=[100.0, cost])
    result = columns.run(replace(good, pots=None), time_limit=1000, search_iterations=0)
    assert (uncovered, result.stages[-1].stopped_by) == (0, "optimal")
    assert columns.order == ["generate", "search", "generate"]
    assert (result.kind, result.roster) == ("roster", good.roster)


def test_an_interrupt_that_is_already_set_still_gives_a_roster():
    control = Control()
    control.interrupt.set()
    result = StandIn().run(control=control)
    assert (result.stages[-1].stopped_by, result.stages[-1].iterations) == ("interrupt", 0)
    assert rank(result)[0] < PROBLEM.duties
