"""Picks the parts of the master of whole schedules, for the default or for a preset of the paper."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from bdrp_tools.colgen import refinement
from bdrp_tools.colgen.bound import Bounds
from bdrp_tools.colgen.convergence import Convergence
from bdrp_tools.colgen.master.budget_rows import long_budgets
from bdrp_tools.colgen.master.cover import dated_cover, folded_cover
from bdrp_tools.colgen.master.linear import Method
from bdrp_tools.colgen.master.restricted import Master
from bdrp_tools.colgen.master.scale import usual_open_cost
from bdrp_tools.colgen.paper.parts import InTurn, NoBox, OneColumn, cold_start
from bdrp_tools.colgen.parts.management import ColumnPool
from bdrp_tools.colgen.parts.selection import EveryClass, Selection
from bdrp_tools.colgen.parts.stabilisation import BoxStep
from bdrp_tools.colgen.pricing.choice import suits_daily_pricing
from bdrp_tools.colgen.pricing.daily.pricer import DailyPricer
from bdrp_tools.colgen.pricing.interface import Pricer
from bdrp_tools.colgen.pricing.weekly.pricer import WeeklyPricer
from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.colgen.state import ColumnGeneration, Parts
from bdrp_tools.colgen.tuning import Tuning
from bdrp_tools.colgen.warm_start import start_from_estimate
from bdrp_tools.colgen.whole_duties import suits_counting
from bdrp_tools.model import stopping
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.columns import Columns
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.control import Watch
from bdrp_tools.model.stopping import Criterion, Stop


class Variant(NamedTuple):
    """The state, with what happens before, between and after its rounds."""

    state: ColumnGeneration
    start: Callable[[ColumnGeneration], None]
    stop: Criterion
    refinements: list[refinement.Refinement]  # in the order in which they are tried
    closing_rounds: int  # the most that may look for legal columns for the LP solution


def new_pricer(problem: Problem, levels: int, tuning: Tuning) -> Pricer:
    if suits_daily_pricing(problem, tuning.daily_pricing):
        return DailyPricer(problem, tuning.daily_pricing)
    return WeeklyPricer(problem, levels, tuning.pricing)


def assemble(problem: Problem, bundle: Bundle, settings: CgSettings, tuning: Tuning, watch: Watch) -> Variant:
    problem = problem.per_driver() if settings.per_driver else problem
    columns = Columns(problem, idle=False, illegal=True)
    columns.add_pots(bundle.pots)
    cover = folded_cover(problem, day_totals=True) if settings.folding else dated_cover(problem)
    master = Master(
        columns, cover, problem.class_size, may_overcover=not (settings.seeding or problem.has_patterns)
    )
    pricer = new_pricer(problem, tuning.levels, tuning)
    if settings.bulk:
        master.budget_rows.add(long_budgets(problem) & ~pricer.enforced_budgets)
    parts = _parts(master, settings, tuning)
    state = ColumnGeneration(master, pricer, Bounds(problem, bundle.bound), parts, tuning, watch)
    if settings.stops_by_itself:
        state.effort.allowed = settings.effort * state.effort.default(cover.rows)
    state.spared_seconds = (settings.time_limit or 0) * _spared_share(state, settings)
    return Variant(
        state,
        start=partial(start_from_estimate, branching=settings.branching) if settings.seeding else cold_start,
        stop=_stop(state, settings),
        refinements=_refinements(settings),
        closing_rounds=tuning.closing_rounds if settings.bulk else 0,
    )


def after_plan(variant: Variant) -> Variant:
    """Weekly pricing ignores paired days off, and so seldom beats the plan's bound. It gets less work."""
    state, share = variant.state, variant.state.tuning.work_days.effort_after
    if not isinstance(state.pricer, WeeklyPricer) or state.problem.instance.requests:  # it sees few wishes
        return variant
    state.effort.keep(share)
    return variant._replace(closing_rounds=round(variant.closing_rounds * share))


def _parts(master: Master, settings: CgSettings, tuning: Tuning) -> Parts:
    classes = master.problem.classes
    selection: Selection = InTurn(classes) if settings.in_turn else EveryClass(classes, tuning.mispricings)
    gap = tuning.default_gap if settings.stops_by_itself else max(settings.gap or 0, tuning.finest_gap)
    scale = master.problem.gap_scale if settings.gap is None else 1
    # From a cold start the bound stays flat for many rounds, so that says nothing.
    patience = tuning.patience if settings.seeding else math.inf
    has_patterns = master.problem.has_patterns
    levels = tuning.patterns if has_patterns and settings.seeding and settings.gap is None else None
    return Parts(
        stabilisation=BoxStep(master.penalty, tuning) if settings.seeding else NoBox(master.penalty),
        smoothing=settings.smoothing,
        selection=selection,
        management=ColumnPool(tuning) if settings.bulk else OneColumn(tuning),
        method=Method.INTERIOR if settings.bulk else Method.SIMPLEX,
        convergence=Convergence(gap * scale, selection.mispricings, patience, levels),
    )


def _spared_share(state: ColumnGeneration, settings: CgSettings) -> float:
    """Of a time limit, for what follows the rounds. Where ADMM makes the roster, its sweeps come first."""
    problem, diving = state.problem, state.tuning.diving
    if not settings.time_limit:
        return 0
    if not settings.diving:
        return state.tuning.counting_share if settings.counts_duties and suits_counting(state) else 0
    sweeps = diving.admm.wanted_sweeps if usual_open_cost(problem) else 0
    seconds = sweeps * state.effort.of_pricing(problem.drivers) / settings.threads
    return 1 - min(max(1 - seconds / settings.time_limit, diving.least_bound_share), diving.bound_share)


def _stop(state: ColumnGeneration, settings: CgSettings) -> Criterion:
    no_full_cover = stopping.when(lambda: state.bounds.rules_out_full_cover, Stop.NO_FULL_COVER)
    return stopping.first_of(
        stopping.when(lambda: not state.problem.has_work, Stop.CONVERGED),
        no_full_cover if settings.seeding else stopping.never,  # a cold start has yet to fill the pots
        state.out_of_time,
        state.watch.stop_reason,
        stopping.when(lambda: state.has_lp_failed, Stop.LP_FAILURE),
        stopping.effort(lambda: state.effort.done, state.effort.allowed),
    )


def _refinements(settings: CgSettings) -> list[refinement.Refinement]:
    """A stop on the gap is a stop at the first master that comes so close."""
    steps: list[refinement.Refinement] = []
    if settings.gap is None and settings.branching:
        steps += [refinement.branch_on_drivers]
    if settings.gap is None and settings.bulk:
        steps += [refinement.add_violated_budgets, refinement.unfold_rows]
    return steps
