"""Rests and kinds of week with worked answers: at the ends of the horizon, a week, history and a rota."""

import datetime as dt
import json
from dataclasses import replace

import numpy as np
import pytest
from depots import refusal, write_book, write_depot

import bdrp_tools as bdrp
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.rota import judge_rota
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.rota import Rota
from bdrp_tools.readers.source import read_instance

# After L, E leaves 9:30 of rest. X spreads over 13:30, so that only 10:30 of its 24 hours are left.
DUTIES = """duty,days,start,end,work,type,uncovered_cost
E,daily,7:30,14:00,6:00,early,10
L,daily,14:00,22:00,7:00,late,10
X,daily,6:00,19:30,8:00,early,10
"""
FREE = """min_rest = "9:00"
max_consecutive_work_days = "none"
min_days_off_per_week = "none"
min_sundays_off = "none"
max_week_work = "none"
max_period_work = "none"
max_work_days = "none"
"""
ONE_A_WEEK = '[[rules.short_rest]]\nbelow = "11:00"\nmax = 1\nper = "week"\n'
ONE_A_STRETCH = '[[rules.short_rest]]\nbelow = "11:00"\nmax = 1\nreset = "25:00"\nwithin = "24:00"\n'
WEEKLY = '[[rules.long_rest]]\nlength = "35:00"\nweeks = 1\n'
FORTNIGHTLY = '[[rules.long_rest]]\nlength = "45:00"\nweeks = 2\n'
APART = '[[rules.long_rest]]\nlength = "25:00"\napart = "144:00"\n'
BY_TURNS = '[[rules.weeks]]\nkinds = { early = "early", late = "late" }\norder = ["early", "late"]\n'
MONDAY = dt.date(2027, 1, 4)


def depot(folder, rules, days=14, start=MONDAY, zone="none", duties=DUTIES, **more):
    horizon = f'[horizon]\nstart = {start}\ndays = {days}\ntimezone = "{zone}"\nweek_start = "Mon"\n'
    settings = f"{horizon}[costs]\ndriver = 0\n[rules]\n{FREE}{rules}"
    return read_instance(write_depot(folder, settings, duties=duties, drivers="driver\nAnn\n"), **more)


def roster(instance, days):
    return Roster.of((0, instance.duty_index[day, name]) for day, name in enumerate(days) if name != ".")


def broken(instance, days):
    """What the checker says, once the solvers' forms agree with it."""
    found, problem = judge(instance, roster(instance, days)).violations, compile_problem(instance)
    cost = problem.schedule_costs(problem.class_of, problem.schedules_of(roster(instance, days)))
    assert np.isinf(cost[0]) == bool(found)
    return [each.what for each in found]


@pytest.mark.parametrize(
    ("rules", "days", "breaches"),
    [
        (ONE_A_WEEK, "LELE..........", 1),
        (ONE_A_WEEK, "....LELE......", 1),  # Sunday's rest belongs to its week
        (ONE_A_WEEK, ".....LELE.....", 0),
        (ONE_A_STRETCH, ".....LELE.....", 1),
        (ONE_A_STRETCH, "LE.LE.........", 0),
        (ONE_A_STRETCH, "LEX...........", 1),  # the rest that ends a count belongs to it
        (ONE_A_STRETCH, "...........LEX", 1),  # so does the endless one
        (ONE_A_STRETCH, "...........LEL", 0),
        (WEEKLY, ".LLLLLL.LLLLLL", 0),  # from midnight to 14:00 on Tuesday is 38:00
        (WEEKLY, ".EEEEEE.......", 1),  # and to 7:30 only 31:30
        (WEEKLY, "EEEEEE..EEEEEE", 2),  # a rest across two weeks is cut in two
        (WEEKLY, "EEE.EEE.......", 0),
        (FORTNIGHTLY, "EEEEEE..EEEEEE", 0),
        (FORTNIGHTLY, "EEE.EEEEEE.EEE", 1),
        (FORTNIGHTLY, "EEE.LLLLLL.LLL", 0),  # 48:00, from 14:00 to 14:00
        (APART, "EEEEEEE.......", 1),
        (APART, "LLLLLLE.......", 0),  # 144:00 exactly
        (APART, ".......EEEEEEE", 1),
        (BY_TURNS, "LLL....EEE....", 0),
        (BY_TURNS, "EEE....EE.....", 2),
    ],
)
def test_a_schedule_of_two_weeks(tmp_path, rules, days, breaches):
    assert len(broken(depot(tmp_path, rules), days)) == breaches


def test_a_breach_names_the_rests_and_their_lengths(tmp_path):
    assert broken(depot(tmp_path, ONE_A_STRETCH), "LEX") == [
        "2 rests under 11:00 since one of 25:00, at most 1: 9:30 after Mon, 10:30 after Wed"
    ]
    assert broken(depot(tmp_path, APART), "EEEEEEE") == [
        "150:30 without a rest of 25:00, at most 144:00: the longest is 17:30"
    ]


def test_a_week_that_the_horizon_cuts_short_needs_no_long_rest(tmp_path):
    assert not broken(depot(tmp_path, WEEKLY, days=10, start=MONDAY + dt.timedelta(2)), "E" * 10)


@pytest.mark.parametrize(("saturday", "breaches"), [(dt.date(2027, 3, 27), 1), (dt.date(2027, 10, 30), 0)])
def test_a_rest_is_real_time_across_a_clock_change(tmp_path, saturday, breaches):
    """By the clock it is 11:30 in spring, and 10:30 in autumn."""
    end = "20:00" if breaches else "21:00"
    rules, duties = ONE_A_WEEK.replace("max = 1", "max = 0"), DUTIES.replace("22:00,7:00", f"{end},5:00")
    assert len(broken(depot(tmp_path, rules, 2, saturday, "Europe/London", duties), "LE")) == breaches


@pytest.mark.parametrize("form", ["parquet", "csv"])
@pytest.mark.parametrize(
    ("rules", "before", "days", "breaches"),
    [
        (ONE_A_WEEK, "....LEL", "E......", 1),
        (ONE_A_WEEK, "....LEL", "LE.....", 0),
        (ONE_A_STRETCH, ".....LE", "LE.....", 1),
        (ONE_A_STRETCH, "...LELE", "E......", 0),  # history alone breaks nothing
        (FORTNIGHTLY, "EEE.EEE", "EEE.EEE", 1),
        (FORTNIGHTLY, "EE..EEE", "EEE.EEE", 0),
        (APART, "...EEEE", "EEE....", 1),
        (APART, "...EEEE", "EE.....", 0),
        (BY_TURNS, "EEE....", "EE.....", 2),
        (BY_TURNS, "EEE....", "LL.....", 0),
        (BY_TURNS, "EEE...........", "LL.....", 2),  # a week off has its turn too
    ],
)
def test_the_next_period_follows_on(tmp_path, rules, before, days, breaches, form):
    first = depot(tmp_path / "depot", rules, days=len(before))
    form = "csv" if broken(first, before) else form  # no roster is written that breaks a rule
    bundle, path = Bundle("roster", first, roster=roster(first, before)), tmp_path / f"old.{form}"
    if form == "csv":
        dates = ",".join(str(MONDAY + dt.timedelta(day)) for day in range(len(before)))
        path.write_text(f"driver,{dates}\nAnn,{','.join(before).replace('.', 'off')}\n")
    else:
        bdrp.write(bundle, path)
    second = depot(tmp_path / "depot", rules, 7, MONDAY + dt.timedelta(len(before)), previous=path)
    assert len(broken(second, days)) == breaches


@pytest.mark.parametrize(
    ("rules", "lines", "breaches"),
    [
        (ONE_A_WEEK, ["E......", "....LEL"], 1),
        (ONE_A_STRETCH, ["LE.....", ".....LE"], 1),
        (ONE_A_STRETCH, ["LELLLLL"], 1),  # no rest ever resets the count
        (APART, ["EEE....", "...EEEE"], 1),
        (APART, ["EEEEEEE", "EEEEEEE"], 1),
        (FORTNIGHTLY, ["EEE.EEE", "EE..EEE", "EEE.EEE"], 1),
        (BY_TURNS, ["LLL....", "EEE...."], 0),
        (BY_TURNS, ["......."], 1),
    ],
)
def test_a_rota_goes_on_from_its_last_line_to_its_first(tmp_path, rules, lines, breaches):
    instance = depot(tmp_path, rules)
    instance = replace(instance, duties=tuple(replace(duty, count=3) for duty in instance.duties))
    cells = tuple(
        tuple(instance.duty_index.get((day, name)) for day, name in enumerate(line)) for line in lines
    )
    assert len(judge_rota(instance, Rota(cells, False)).violations) == breaches


def test_a_rota_with_an_order_has_whole_rounds(tmp_path):
    bundle = Bundle("instance", depot(tmp_path, BY_TURNS, duties=DUTIES.replace(",10\n", ",\n")))
    assert "such as 2 or 4" in refusal(bdrp.make_rota, bundle, lines=3)
    assert "Remove the key order" in refusal(bdrp.make_rota, bundle, fixed=True)
    summary = bdrp.summarize(bdrp.make_rota(bundle))
    assert (summary["lines"], summary["uncovered"]) == (4, 0)
    assert [week["kind"] for week in summary["weeks"]] in (["early", "late"] * 2, ["late", "early"] * 2)


def test_the_planners_page_shows_the_rests_and_what_is_owed_and_the_wall_only_the_kinds(tmp_path):
    instance = depot(tmp_path, 'use = "eu-561"\n' + BY_TURNS.replace('"late" }', '"late|early" }'))
    bundle = Bundle("roster", instance, roster=roster(instance, "EE..EEELE.ELEE"))
    weeks = json.loads(bdrp.render(bundle, "json"))["weeks"]
    assert [(w["kind"], w["short_rests"], w["short_rests_left"]) for w in weeks] == [
        ("early", 0, 3),
        ("late", 2, 2),
    ]
    assert [week["owed"] for week in weeks] == [[], [{"minutes": 210, "by": "2027-02-07"}]]
    private, public = (bdrp.render(bundle, "html", private=private) for private in (True, False))
    for words in (
        "then a short rest of 9:30",
        "a rest of 65:30",
        "2 short, 2 left",
        "Ann is owed 3:30 by Sun 2027-02-07",
    ):
        assert words in private and words not in public
    assert "<td>early</td><td>late</td>" in public


def test_toml_a_sheet_and_overrides_say_the_same(tmp_path):
    total = '[[rules.total]]\nmeasure = "days"\nper = "2 weeks"\nmax = 3\nover = { spread = "13:00" }\n'
    written = depot(tmp_path / "toml", ONE_A_STRETCH + APART + BY_TURNS + total).rules
    pairs = [
        *(("short_rest.below", "11:00"), ("short_rest.max", 1), ("short_rest.reset", "25:00")),
        *(("short_rest.within", "24:00"), ("long_rest.length", "25:00"), ("long_rest.apart", "144:00")),
        *(("weeks.kinds.early", "early"), ("weeks.kinds.late", "late"), ("weeks.order", "early, late")),
        *(
            ("total.measure", "days"),
            ("total.per", "2 weeks"),
            ("total.max", 3),
            ("total.over.spread", "13:00"),
        ),
    ]
    assert (
        depot(tmp_path / "set", "", overrides=[f"rules.{key}={value}" for key, value in pairs]).rules
        == written
    )
    settings = [
        ("horizon.start", MONDAY),
        ("horizon.days", 14),
        *((f"rules.{key}", value) for key, value in pairs),
    ]
    duties = [line.split(",") for line in DUTIES.splitlines()]
    book = write_book(
        tmp_path / "depot.xlsx", settings=settings, duties=duties, drivers=[["driver"], ["Ann"]]
    )
    assert read_instance(book).rules.patterns == written.patterns


@pytest.mark.parametrize(
    ("names", "min_rest"),
    [("gb-domestic", 510), ("eu-561", 540), ("us-395", 480), ("working-time", 660), ("us-395|eu-561", 540)],
)
def test_a_set_replaces_the_defaults_and_no_value_that_is_given(tmp_path, names, min_rest):
    folder = write_depot(tmp_path, "[horizon]\nstart = 2027-01-06\ndays = 14\n")
    instance = read_instance(folder, overrides=[f"rules.use={names}"])
    assert (instance.rules.min_rest, instance.horizon.first_weekday) == (min_rest, 0)
    assert {rule.name.partition(":")[0] for rule in instance.rules.patterns} == set(names.split("|"))
    own = read_instance(folder, overrides=["rules.min_rest=12:00", f"rules.use={names}"])
    assert own.rules == replace(instance.rules, min_rest=720)


def test_a_sets_rule_can_be_made_soft_by_its_name(tmp_path):
    overrides = ["rules.long_rest.working-time: weekly rest.weight=50"]
    rules = depot(tmp_path, 'use = ["working-time"]', days=21, overrides=overrides).rules
    assert (rules.long_rests[0].weight, rules.totals[0].max) == (50, 3 * 48 * 60)


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ('use = ["eu-651"]', 'line 16: there is no rule set "eu-651". Did you mean "eu-561"?'),
        (ONE_A_WEEK + 'reset = "24:00"', 'just one of per = "week" or reset = "24:00"'),
        (ONE_A_WEEK + 'within = "10:00"', "every rest is short"),
        (WEEKLY.replace("35:00", "170:00"), "less than 168:00"),
        (WEEKLY.replace("weeks = 1", ""), 'just one of weeks = 2 or apart = "144:00". Add one'),
        (APART.replace("144:00", "13:00"), "nobody may work it: X (early, 6:00 to 19:30"),
        (ONE_A_STRETCH.replace("max = 1", "max = 0"), "nobody may work it: X"),
        (BY_TURNS.replace('"late"]', '"night"]'), 'names "night", which is none of its kinds'),
        ('[[rules.weeks]]\nkinds = { early = "early" }', "nobody may work it: L (late"),
        ('[[rules.total]]\nmeasure = "days"\nmax = 0\nover = { work = "7:30" }', "nobody may work it: X"),
        (
            '[[rules.total]]\nmeasure = "days"\nmax = 0\nover = { wrok = "7:30" }',
            "Did you mean rules.total.over.work",
        ),
    ],
)
def test_a_rule_that_cannot_be_kept_is_refused_with_its_cure(tmp_path, rules, words):
    assert words in refusal(depot, tmp_path, rules, duties=DUTIES.replace(",10\n", ",\n"))
