import datetime as dt
from dataclasses import replace

import pytest
from random_rotas import random_rota, random_rota_instance

from bdrp_tools.model.check.rota import judge_rota, place_in_words
from bdrp_tools.model.instance import Duty, Horizon, Instance
from bdrp_tools.model.patterns import ANY_WORK, FairRule, RunRule, TotalRule
from bdrp_tools.model.rota import PatternCell, Rota, RotaPattern, week_duties, with_usual_week
from bdrp_tools.model.rules import Rules
from bdrp_tools.support.errors import InputError

MONDAY = dt.date(2027, 1, 4)
OFF = frozenset({"off"})


def depot(days=28, **rules):
    """An early duty E of 8:00 and a late one L of 9:00, on every day. None must be covered."""
    times = {"E": (360, 840, 480, 480), "L": (840, 1380, 540, 540)}
    duties = [Duty(name, day, *times[name], uncovered_cost=0) for day in range(days) for name in times]
    return Instance("depot", Horizon(MONDAY, days), Rules(**rules), 100, tuple(duties), ())


def rota(*lines, is_fixed=False):
    def position(day, name):
        return None if name == "." else 2 * day + "EL".index(name)

    return Rota(tuple(tuple(position(*cell) for cell in enumerate(line)) for line in lines), is_fixed)


def broken(instance, *lines, is_fixed=False, pattern=None):
    verdict = judge_rota(instance, rota(*lines, is_fixed=is_fixed), pattern)
    return [(each.rule, place_in_words(instance, each)) for each in verdict.violations]


def test_rest_holds_from_the_last_line_to_the_first_or_to_itself():
    instance = depot(min_rest=660)
    assert broken(instance, "E......", "......L") == [("min_rest", "line 2 Sun to line 1 Mon")]
    assert broken(instance, "E......", "......L", is_fixed=True) == []
    assert broken(instance, "E.....L") == [("min_rest", "line 1 Sun to Mon")]


def test_a_rule_of_the_period_holds_from_the_start_of_any_line():
    instance = depot(days=14, min_sundays_off=1)
    assert broken(instance, "......E", ".......", "......L") == [
        ("min_sundays_off", "line 3 Sun to line 1 Sun")
    ]
    assert broken(instance, "......E", ".......") == []
    assert broken(instance, "......E", ".......", is_fixed=True) == [("min_sundays_off", "line 1 Sun")]


def test_a_week_that_starts_on_another_day_lies_across_two_lines():
    instance = depot(min_days_off_per_week=3)
    from_thursday = replace(instance, horizon=replace(instance.horizon, week_start=3))
    assert broken(instance, "....EEE", "EE.....") == []
    assert broken(from_thursday, "....EEE", "EE.....") == [
        ("min_days_off_per_week", "line 1 Thu to line 2 Wed")
    ]


def test_a_run_that_fills_the_cycle_is_too_long_for_any_limit_and_never_too_short():
    assert broken(depot(max_consecutive_work_days=40), "EEEEEEE") == [
        ("max_consecutive_work_days", "line 1 Mon to Sun")
    ]
    assert broken(depot(runs=(RunRule(of=ANY_WORK, min=9),)), "EEEEEEE") == []


def test_the_cost_is_that_of_one_week_of_all_lines():
    instance = depot(
        contract_day=510,
        contract_week=2400,
        runs=(RunRule(of=OFF, min=2, weight=7), RunRule(of=OFF, min=5, drivers=frozenset({"line"}))),
        totals=(TotalRule(measure="days", max=13, weight=1000),),
        fair=(FairRule(measure="days", weight=20),),
    )
    verdict = judge_rota(replace(instance, duty_change_cost=3), rota("LLLLL.E", "L......"))
    # Five times 0:30 by the day, and 5 x 8:30 + 8:00 - 40:00 by the week.
    assert verdict.hours == ((5 * 540 + 480, 150 + 630), (540, 30))
    # A lone Saturday off; E then L; 14 days in four weeks, twice; 6 and 1 days for a share of 7.
    assert verdict.rule_cost == 7 + 3 + 2 * 1000 + 20 * (1 + 6)
    assert verdict.cost == 2 * 100 + 810 + verdict.rule_cost
    assert [each.rule for each in verdict.violations] == ["one_driver_a_duty"]


def test_a_pattern_repeats():
    pattern = RotaPattern(
        ((PatternCell(OFF), PatternCell(frozenset({"late"})), PatternCell(duty=4), *[PatternCell()] * 4),)
    )
    assert broken(depot(), ".LE...E", "EEL....", pattern=pattern) == [
        ("pattern", f"line 2 {day}") for day in ("Mon", "Tue", "Wed")
    ]


@pytest.mark.parametrize("seed", range(25))
def test_the_verdict_is_the_same_from_any_first_line(seed):
    instance = random_rota_instance(seed)
    first = random_rota(instance, seed, 3, is_fixed=False)
    one, other = (judge_rota(instance, each) for each in (first, Rota(first.lines[1:] + first.lines[:1])))
    assert (one.rank, len(one.violations)) == (other.rank, len(other.violations))


def test_a_horizon_of_broken_weeks_is_refused():
    with pytest.raises(InputError, match=r"horizon\.days is 30\. Set it to 35"):
        judge_rota(depot(days=30), rota("......."))


def without(instance, *cancelled):
    return replace(instance, duties=tuple(d for d in instance.duties if (d.day, d.name) not in cancelled))


def test_holidays_and_exceptions_in_the_first_week_give_way_to_the_usual_duties():
    plain, warnings = depot(), []
    odd = without(plain, (0, "E"), (2, "L"), (10, "E"))
    usual = with_usual_week(replace(odd, horizon=replace(odd.horizon, holidays=(MONDAY,))), warnings.append)
    assert week_duties(usual) == week_duties(plain) and not usual.horizon.holidays
    assert warnings == [
        "Mon 2027-01-04 is a holiday, so the rota has the duties of Mon 2027-01-11",
        "Wed 2027-01-06 differs from most weeks, so the rota has the duties of Wed 2027-01-13",
    ]
    assert with_usual_week(usual, pytest.fail) is usual


def test_the_first_week_wins_a_tie():
    instance = without(depot(days=14), (10, "E"))
    assert with_usual_week(instance, pytest.fail) is instance


def test_a_weekday_with_only_holidays_is_refused():
    instance = replace(depot(days=7), horizon=Horizon(MONDAY, 7, holidays=(MONDAY,)))
    with pytest.raises(InputError, match=r"is a holiday.*--set horizon\.start=2027-01-11"):
        with_usual_week(instance, pytest.fail)


def test_a_breach_may_run_on_from_a_line_into_itself():
    fixed = rota("E.....L", is_fixed=True)
    (found,) = judge_rota(depot(min_rest=660), fixed).violations
    assert list(found.days_by_line(fixed)) == [(0, range(6, 7)), (0, range(1))]
