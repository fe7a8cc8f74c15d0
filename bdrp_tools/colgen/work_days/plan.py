"""The steps: prices and a bound for the best numbers of drivers, and then work days for that crew."""

import math
from dataclasses import replace

import numpy as np

from bdrp_tools.colgen.pricing.interface import Prices
from bdrp_tools.colgen.state import ColumnGeneration
from bdrp_tools.colgen.work_days.context import WorkDayContext
from bdrp_tools.colgen.work_days.dive import dive
from bdrp_tools.colgen.work_days.graph import build_graph
from bdrp_tools.colgen.work_days.master import WorkDays
from bdrp_tools.colgen.work_days.mending import mend
from bdrp_tools.colgen.work_days.pools import Pools
from bdrp_tools.colgen.work_days.rounding import rounding_master, strays
from bdrp_tools.model.compiled.forms import Bools
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.pots import Crew


def plan_work_days(state: ColumnGeneration) -> Bools | None:
    """Raises the bounds, and gives work days [driver, day] if the problem suits it and they are found."""
    if (context := _context(state)) is None:
        return None
    pools, problem = Pools(context), state.problem
    # A repair starts from its old roster, whose work days are nearly right.
    if (best := _best_number(state, pools)) is None or problem.instance.repair:
        return None
    for tries, more in enumerate(context.tuning.more_drivers):
        drivers = min(best + more, problem.drivers)
        if _solve(state, pools, drivers) and (plan := _round(pools, drivers, caps_dear_drivers=not tries)):
            work_left = context.work_left
            plan = _on_dates(state, pools, plan)
            # Rounds seldom raise the bound any further, so they pay for this several times over.
            state.effort.done += (work_left - context.work_left) / context.tuning.effort_after
            return _by_driver(problem, plan)
    return None


def crews_with_plan(state: ColumnGeneration, advice: tuple[Crew, ...], works: Bools) -> tuple[Crew, ...]:
    """The planned crew in place of the advice for its size. Each bound is that of the crew's own size."""
    problem, is_in = state.problem, np.asarray(works.any(axis=1))
    order = np.array(state.weakest_branch().crew(problem, 0).drivers)
    order, size = order[np.argsort(~is_in[order], kind="stable")], int(is_in.sum())
    days = tuple(tuple(np.flatnonzero(own).tolist()) for own in works[order[:size]])
    crews = [Crew(size, 0, tuple(order.tolist()), days), *(crew for crew in advice if crew.size != size)]
    crews = [replace(crew, bound=state.bounds.over(range(crew.size, crew.size + 1))) for crew in crews]
    return tuple(sorted((crew for crew in crews if abs(crew.bound) < math.inf), key=lambda crew: crew.bound))


def _best_number(state: ColumnGeneration, pools: Pools) -> int | None:
    """Of drivers: one of the two round the LP's. Column generation is spared a side that is ruled out."""
    if not _solve(state, pools, None):
        return None
    in_use, least, most = pools.master.weights.sum(), state.tuning.least_fraction, state.problem.drivers
    fewer, more = math.floor(in_use + least), math.ceil(in_use - least)
    values = {
        drivers: pools.master.value for drivers in sorted({fewer, more}) if _solve(state, pools, drivers)
    }
    enough = range(min(fewer + 1, most), most + 1)
    if fewer not in values and state.bounds.weakest_count in enough:
        state.branches[0].driver_counts = enough
    return min(values, key=values.__getitem__, default=enough.start)


def _round(pools: Pools, drivers: int, *, caps_dear_drivers: bool) -> WorkDays | None:
    master, unit = rounding_master(pools, drivers, caps_dear_drivers=caps_dear_drivers)
    plan = dive(master, drivers)
    return plan and mend(master, plan, unit)


def _on_dates(state: ColumnGeneration, pools: Pools, plan: WorkDays) -> WorkDays:
    """Raises the bounds, and gives a plan that is no worse. Folding hides that a day has few long duties."""
    drivers = len(plan.works)
    if (dated := pools.on_dates()) is None or not _solve(state, dated, drivers):
        return plan
    master, least, spare = dated.master, dated.master.value, strays(dated)
    # The bound may now be lowest at another number of drivers.
    if (
        (other := state.bounds.weakest_count) != drivers
        and _solve(state, dated, other)
        and master.value < least
    ):
        drivers, least, spare = other, master.value, strays(dated)
    if (value := master.value_of(plan)) <= least * (1 + master.context.tuning.near_enough):
        return plan
    mender, unit = rounding_master(pools, drivers, caps_dear_drivers=False)
    master.charge_spare_days(unit * (spare - spare.min(axis=1, keepdims=True)))
    master.require(drivers)
    if (better := dive(master, drivers)) and (better := mend(mender, better, unit)):
        return better if master.value_of(better) < value else plan
    return plan


def _by_driver(problem: Problem, plan: WorkDays) -> Bools:
    works, members = np.zeros((problem.drivers, problem.days), bool), [iter(it) for it in problem.members]
    works[[next(members[each]) for each in plan.driver_class]] = plan.works
    return works


def _context(state: ColumnGeneration) -> WorkDayContext | None:
    problem, watch, tuning = state.problem, state.watch, state.tuning.work_days
    if not (problem.has_runs_off and problem.has_work) or problem.has_patterns or watch.cut_short():
        return None
    deadline = watch.seconds + tuning.time_share * watch.seconds_left
    if problem.classes * problem.days > tuning.most_class_days or not (graph := build_graph(problem, tuning)):
        return None
    rng, work = np.random.default_rng(watch.settings.seed), tuning.work * math.sqrt(state.effort.duties)
    return WorkDayContext(problem, graph, tuning, rng, watch, deadline, work)


def _solve(state: ColumnGeneration, pools: Pools, drivers: int | None) -> bool:
    """With so many drivers, or with any number. Says whether they can meet every demand."""
    master, problem = pools.master, state.problem
    if drivers is not None:
        master.require(drivers)
    if not master.converge(master.context.tuning.most_rounds):
        return False
    prices = pools.prices()
    state.bounds.update(Prices.zero(problem)._replace(duty=prices), pools.class_bounds(prices))
    return master.is_met
