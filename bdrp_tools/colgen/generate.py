"""Dantzig-Wolfe column generation: step 1 of Figure 1."""

from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace

from bdrp_tools.colgen.diving.best import BestRoster
from bdrp_tools.colgen.diving.context import DiveContext
from bdrp_tools.colgen.diving.plan import find_rosters
from bdrp_tools.colgen.lines.roster import stage as line_stage
from bdrp_tools.colgen.lines.roster.network import affordable_network
from bdrp_tools.colgen.loop import converge
from bdrp_tools.colgen.master.restricted import NEGLIGIBLE
from bdrp_tools.colgen.perturb import perturb
from bdrp_tools.colgen.pricing.choice import suits_daily_pricing
from bdrp_tools.colgen.pricing.daily import pricer as daily_pricer
from bdrp_tools.colgen.pricing.daily.tuning import DailyTuning
from bdrp_tools.colgen.pricing.weekly import pricer as weekly_pricer
from bdrp_tools.colgen.results import lp_solution, under_all_rules
from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.colgen.shortfall import prove_shortfall
from bdrp_tools.colgen.single_days import raise_to_single_days
from bdrp_tools.colgen.state import ColumnGeneration
from bdrp_tools.colgen.tuning import Tuning
from bdrp_tools.colgen.variants import after_plan, assemble
from bdrp_tools.colgen.whole_duties import raise_to_whole_duties
from bdrp_tools.colgen.work_days.plan import crews_with_plan, plan_work_days
from bdrp_tools.jit.first_run import announcing
from bdrp_tools.model.bundle import Bundle, stronger
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.merging import merge_pots
from bdrp_tools.model.compiled.prices import is_costed_by_weeks
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.compiled.relaxing import relaxed
from bdrp_tools.model.compiled.terms import has_patterns
from bdrp_tools.model.control import Control, Watch
from bdrp_tools.model.instance import Instance
from bdrp_tools.model.stopping import Stop
from bdrp_tools.support.errors import InputError


def warm_up(instance: Instance) -> None:
    """Compiles the kernels that it will need by default, or loads them from the cache."""
    tuning = DailyTuning()
    if (
        not has_patterns(instance)
        and len(instance.drivers) * len(instance.duties) > tuning.most_with_runs_off
    ):
        weekly_pricer.warm_up()  # and a large depot is spared the compiling of its rules
    elif is_costed_by_weeks(problem := relaxed(compile_problem(instance))):
        line_stage.warm_up()
    else:
        _warm_up_pricer(problem, tuning)


def _warm_up_pricer(problem: Problem, tuning: DailyTuning) -> None:
    (daily_pricer if suits_daily_pricing(problem, tuning) else weekly_pricer).warm_up()


def generate_columns(
    bundle: Bundle, settings: CgSettings, control: Control, tuning: Tuning | None = None
) -> Bundle:
    """The bundle with more pots, an LP solution, and a bound and a roster no worse than its own."""
    if settings.perturb and bundle.roster is None:
        raise InputError("--perturb needs a roster. Give it the output of a search, such as bdrp-ga")
    watch, tuning = Watch(settings, control), tuning or Tuning()
    exact = compile_problem(bundle.instance)
    problem = relaxed(exact)
    with announcing(control.on_message), ThreadPoolExecutor(settings.threads) as cores:
        result, reason = _on_lines(problem, bundle, watch, cores) or _on_schedules(
            problem, bundle, tuning, watch, cores
        )
    if problem is not exact:
        result, reason = under_all_rules(exact, result, reason)
    pots = merge_pots(problem.days, [bundle.pots, result.pots])
    return replace(result, kind="pots", pots=pots, stages=(*bundle.stages, watch.stage("bdrp-cg", reason)))


def _on_lines(problem: Problem, bundle: Bundle, watch: Watch, cores: Executor) -> tuple[Bundle, Stop] | None:
    """None if weekly lines do not suit the problem or the settings."""
    assert isinstance(watch.settings, CgSettings)
    if not (watch.settings.may_use_lines and is_costed_by_weeks(problem)):
        return None
    with watch.paused():
        line_stage.warm_up()
    network = affordable_network(problem)
    return line_stage.LineStage(network, bundle, watch, cores).run() if network else None


def _on_schedules(
    problem: Problem, bundle: Bundle, tuning: Tuning, watch: Watch, cores: Executor
) -> tuple[Bundle, Stop]:
    assert isinstance(watch.settings, CgSettings)
    with watch.paused():
        _warm_up_pricer(problem, tuning.daily_pricing)
    step = perturb if watch.settings.perturb else _bound_and_dive
    return step(problem, bundle, tuning, watch, cores)


def _bound_and_dive(
    problem: Problem, bundle: Bundle, tuning: Tuning, watch: Watch, cores: Executor
) -> tuple[Bundle, Stop]:
    settings = watch.settings
    assert isinstance(settings, CgSettings)
    variant = assemble(problem, bundle, settings, tuning, watch)
    state, work_days = variant.state, None
    if settings.branching:
        raise_to_single_days(state)
        work_days = plan_work_days(state)
    if work_days is not None:
        variant = after_plan(variant)
    reason = converge(variant)
    if settings.counts_duties and reason != Stop.ITERATIONS:
        raise_to_whole_duties(state)
    lp, roster = lp_solution(state, variant.closing_rounds), bundle.roster
    if work_days is not None:
        lp = replace(lp, crews=crews_with_plan(state, lp.crews, work_days))
    bound, shortfall = state.bounds.proven, bundle.shortfall
    if settings.seeding and _seems_short(state, reason):
        shortfall = stronger(shortfall, prove_shortfall(state, settings))
    if settings.diving and problem.has_work:
        best = BestRoster(state.problem, roster, bound)
        # Daily pricing has learnt from the rounds, and weekly pricing is quicker with fewer levels.
        pricer = state.pricer
        if isinstance(pricer, weekly_pricer.WeeklyPricer):
            pricer = weekly_pricer.WeeklyPricer(state.problem, tuning.diving.levels, tuning.pricing)
        context = DiveContext(state.problem, pricer, best, state.effort, tuning.diving, watch, cores)
        reason, roster = find_rosters(state, context) or reason, best.checked()
        best.record(watch)
    pots, bound = state.columns.pots(), None if shortfall else state.bounds.proven
    result = replace(bundle, pots=pots, lp=lp, bound=bound, shortfall=shortfall, roster=roster)
    return result, Stop.NO_FULL_COVER if shortfall and reason == Stop.CONVERGED else reason


def _seems_short(state: ColumnGeneration, reason: Stop) -> bool:
    """Whether drivers seem too few: by the bound, or as the solved master leaves duties uncovered."""
    solution = state.weakest_branch().solution
    is_left_short = reason == Stop.CONVERGED and solution is not None and solution.artificial > NEGLIGIBLE
    return state.bounds.rules_out_full_cover or is_left_short
