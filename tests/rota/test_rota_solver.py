"""The solver against enumeration, and on depots that can be solved on paper."""

import datetime as dt
from dataclasses import replace

import pytest
from mip_support import last_report
from random_rotas import best_rank, random_rota_instance

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.rota import judge_rota
from bdrp_tools.model.control import Control
from bdrp_tools.model.instance import Duty, Horizon, Instance
from bdrp_tools.model.patterns import ANY_WORK, RunRule, TotalRule
from bdrp_tools.model.rota import PatternCell, RotaPattern
from bdrp_tools.model.rules import Rules
from bdrp_tools.rota.settings import RotaSettings
from bdrp_tools.rota.solver import make_rota
from bdrp_tools.support.errors import InputError, SolverError

OFF = frozenset({"off"})
FREE_WEEK = (PatternCell(),) * 7


@pytest.fixture(autouse=True)
def mip_in_this_process(monkeypatch):
    """It spares each program the start of an interpreter."""

    def reports(program, settings, cut_short):
        yield last_report(program)

    monkeypatch.setattr("bdrp_tools.rota.flow.exact.solve_in_child", reports)


def depot(counts, driver_cost=100, **rules):
    """One duty of 8 hours, which takes so many drivers from Monday to Sunday."""
    duties = [
        Duty("D", day, 360, 840, 480, 480, count=counts[day % 7]) for day in range(28) if counts[day % 7]
    ]
    return Instance("depot", Horizon(dt.date(2027, 1, 4), 28), Rules(**rules), driver_cost, tuple(duties), ())


def solved(instance, pattern=None, **settings):
    bundle = make_rota(Bundle("instance", instance), RotaSettings(**settings), Control(), pattern)
    verdict = judge_rota(instance, bundle.rota, pattern)
    assert not verdict.violations
    return bundle, verdict


@pytest.mark.parametrize("seed", range(18))
def test_it_agrees_with_enumeration(seed):
    lines, is_fixed = 1 + seed % 3, seed % 4 == 3
    instance = random_rota_instance(seed, working_days=[4, 2, 1][lines - 1])
    pattern = RotaPattern(((PatternCell(OFF), *FREE_WEEK[1:]), FREE_WEEK)[:lines]) if seed % 5 == 0 else None
    if (best := best_rank(instance, lines, is_fixed, pattern)) is None:
        with pytest.raises(SolverError, match="it is proven that there is no legal rota"):
            solved(instance, pattern, lines=lines, fixed=is_fixed)
        return
    bundle, verdict = solved(instance, pattern, lines=lines, fixed=is_fixed, iterations=1)
    assert verdict.rank == best
    assert bundle.rota_shortages.reasons if verdict.uncovered else bundle.bound <= verdict.cost


@pytest.mark.parametrize("driver_cost", [0, 100])
def test_by_default_it_takes_the_least_of_the_cheapest_numbers_of_lines(driver_cost):
    bundle, verdict = solved(depot([3, 3, 3, 3, 3, 2, 2], driver_cost, min_days_off_per_week=2))
    # 19 duties, at 5 a line.
    assert (verdict.rank, bundle.bound) == ((0, 4 * driver_cost, 4), 4 * driver_cost)
    assert bundle.stages[-1].stopped_by == "optimal"


def test_a_further_line_is_taken_where_it_saves_more_overtime_than_it_costs():
    # Twelve duties on 2, 3, 4 or 5 lines leave 6, 3, 0 or 0 of them beyond three a week.
    bundle, verdict = solved(depot([2, 2, 2, 2, 2, 1, 1], 1000, contract_week=3 * 480))
    assert (verdict.rank, bundle.bound) == ((0, 4000, 4), 4000)


def test_with_too_few_lines_counting_names_the_rule():
    bundle, verdict = solved(depot([3, 3, 3, 3, 3, 2, 2], min_days_off_per_week=2), lines=3)
    assert (len(verdict.uncovered), bundle.bound, bundle.rota_shortages.least_lines) == (4, None, 4)
    assert bundle.rota_shortages.reasons == (
        "Under the rule min_days_off_per_week = 2, the week's duties take at least 4 lines.",
    )


def test_the_flow_proves_what_counting_cannot():
    # Two days on need two off, so each line works half of its days: 7 of 14 duties, or all on 4 lines.
    runs = RunRule(of=ANY_WORK, max=2), RunRule(of=OFF, min=2)
    bundle, verdict = solved(depot([2] * 7, runs=runs), lines=3)
    assert (len(verdict.uncovered), bundle.rota_shortages.least_lines) == (4, 4)
    assert "leaves at least 4 duties uncovered" in bundle.rota_shortages.reasons[0]


def test_fixed_lines_name_the_rule_that_bars_sundays():
    instance = depot([1] * 7, min_sundays_off=1)
    bundle, verdict = solved(instance, fixed=True)
    assert [instance.duties[duty].day for duty in verdict.uncovered] == [6]
    assert "breaks the rule min_sundays_off = 1" in bundle.rota_shortages.reasons[0]
    assert solved(instance)[1].rank == (0, 200, 2)


def test_too_many_lines_for_a_hard_minimum_is_proven():
    instance = depot([1] * 7, totals=(TotalRule(name="guarantee", measure="days", per="week", min=3),))
    with pytest.raises(SolverError, match=r"proven that there is no .* 'guarantee', .* at most 2 lines"):
        solved(instance, lines=3)


def test_a_pattern_is_kept_and_repeats():
    rows = (
        (*FREE_WEEK[:5], PatternCell(OFF), PatternCell(OFF)),
        (PatternCell(OFF), PatternCell(OFF), *FREE_WEEK[2:]),
    )
    bundle, verdict = solved(depot([2] * 7), RotaPattern(rows))
    assert verdict.rank == (0, 400, 4)
    assert [line[0] is None for line in bundle.rota.lines] == [False, True, False, True]
    with pytest.raises(InputError, match="--lines must be 2 or more"):
        solved(depot([2] * 7), RotaPattern(rows), lines=1)


def test_a_seed_repeats_on_any_number_of_cores():
    instance = replace(random_rota_instance(8, per_day=4), rules=Rules(min_rest=660), start_change_cost=0.5)
    one, two = (solved(instance, lines=7, seed=3, iterations=2, jobs=jobs)[0] for jobs in (1, 2))
    assert (one.rota, one.bound) == (two.rota, two.bound)


def test_an_interrupt_gives_the_rota_so_far():
    control = Control()
    control.interrupt.set()
    instance = depot([3, 3, 3, 3, 3, 2, 2], runs=(RunRule(of=OFF, min=3, weight=9),), min_days_off_per_week=2)
    bundle = make_rota(Bundle("instance", instance), RotaSettings(lines=4), control)
    assert bundle.stages[-1].stopped_by == "interrupt"
    assert not judge_rota(instance, bundle.rota).violations
