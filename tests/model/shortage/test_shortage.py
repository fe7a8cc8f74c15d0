import datetime as dt
import itertools
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from random_instances import brute_force, random_instance
from random_patterns import random_pattern_instance

from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.instance import Driver, Duty, Horizon, Instance, Repair, Request
from bdrp_tools.model.patterns import ANY_WORK, HOLIDAY, FairRule, RunRule, TotalRule
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.rules import Rules, Window
from bdrp_tools.model.shortage.minima import find_impossibilities
from bdrp_tools.model.shortage.proofs import Shortages, find_shortages
from bdrp_tools.model.shortage.supply import crowded_duties

MONDAY = dt.date(2027, 1, 4)


def duty(name, day, start=480, work=480, skill=""):
    return Duty(name, day, start, start + work, work, work, skill)


def depot(duties, drivers, days=7, **rules):
    staff = [Driver(f"D{n}") for n in range(drivers)] if isinstance(drivers, int) else drivers
    ordered = tuple(sorted(duties, key=lambda d: (d.day, d.name)))
    return Instance("depot", Horizon(MONDAY, days), Rules(**rules), 500, ordered, tuple(staff))


def test_leave_makes_a_date_short():
    drivers = [Driver("Ana"), Driver("Bo", leave=frozenset({1}))]
    found = find_shortages(depot([duty(name, day) for name in "AB" for day in (0, 1)], drivers))
    assert found.reasons[0] == "Too few drivers on Tue 2027-01-05: 2 duties, and only 1 driver available."
    assert found.extra_drivers == 1


def test_a_skill_that_nobody_has_needs_as_many_drivers_as_its_busiest_day():
    duties = [duty("T1", 0, skill="tram"), duty("T2", 0, skill="tram"), duty("T1", 1, skill="tram")]
    reason = "Nobody has the skill tram, which is needed for 3 duties (T1, T2)."
    assert find_shortages(depot(duties, 5)) == Shortages((reason,), 2)


def test_two_skills_that_one_driver_holds():
    drivers = [Driver("Ana", skills=frozenset({"tram", "coach"})), Driver("Bo"), Driver("Cy")]
    found = find_shortages(
        depot([duty("T", 0, skill="tram"), duty("C", 0, skill="coach"), duty("B", 0)], drivers)
    )
    assert "2 duties (C, T), and only 1 driver" in found.reasons[0]


def test_no_extra_driver_cures_a_duty_that_is_too_long_but_an_exemption_does():
    instance = depot([duty("Long", 0, work=660)], 2, windows=(Window(1, 600, "driving"),))
    found = find_shortages(instance)
    assert len(found.reasons) == 1 and found.extra_drivers == 0
    assert "duty Long is longer" in found.reasons[0] and "11:00 of driving" in found.reasons[0]
    exempt = Driver("Ana", own_rules=(("max_week_work", None),))
    assert find_shortages(depot([duty("Long", 0, work=660)], [exempt], max_week_work=600)) == Shortages()


def test_too_few_days_in_all():
    # 3 x 7 = 21 duties; three drivers work 5 days each; the other 6 take two more drivers.
    found = find_shortages(
        depot([duty(n, day) for n in "ABC" for day in range(7)], 3, min_days_off_per_week=2)
    )
    assert len(found.reasons) == 1 and "21 duties" in found.reasons[0] and "at most 15" in found.reasons[0]
    assert found.extra_drivers == 2


def test_too_few_hours_for_a_part_timer():
    part_timer = Driver("Ana", own_rules=(("max_period_work", 1200),))
    found = find_shortages(depot([duty("A", day) for day in range(3)], [part_timer]))
    assert "hold 24:00 of work" in found.reasons[0] and "at most 20:00" in found.reasons[0]


def test_too_few_sundays():
    found = find_shortages(depot([duty("S", 6), duty("S", 13)], 1, days=14, min_sundays_off=1))
    assert "2 duties" in found.reasons[0] and found.extra_drivers == 1


def test_a_late_duty_before_an_early_one():
    instance = depot([duty("Late", 0, start=960), duty("Early", 1, start=300)], 1, min_rest=660)
    assert find_shortages(instance).reasons[0].startswith("Too little rest after Mon 2027-01-04")
    assert find_shortages(replace(instance, rules=Rules(min_rest=300))) == Shortages()


@pytest.mark.parametrize("history", [{"days_worked_before": 6}, {"days_worked_before": 1, "last_end": 1500}])
def test_history_bars_the_first_day(history):
    instance = depot([duty("A", 0)], [Driver("Ana", **history)], min_rest=660, max_consecutive_work_days=6)
    assert "no driver available" in find_shortages(instance).reasons[0]


def test_a_pinned_day_off_counts_and_a_wish_does_not():
    instance = depot([duty("A", 0)], 1)
    assert find_shortages(replace(instance, requests=(Request(0, 0, None, None),))).extra_drivers == 1
    assert find_shortages(replace(instance, requests=(Request(0, 0, None, 50),))) == Shortages()


def test_a_repairs_past_needs_no_cover_but_uses_up_limits():
    instance = depot([duty("A", 0), duty("B", 0), duty("A", 1)], 1)
    repair = replace(instance, repair=Repair(1, ((0, 0),)))
    assert find_shortages(repair) == Shortages()
    assert find_shortages(replace(repair, rules=Rules(max_work_days=1))).extra_drivers == 1


def test_crowded_duties_are_the_worst_of_all_subsets():
    rng = np.random.default_rng(0)
    for _ in range(300):
        can_take = rng.random(rng.integers(0, 7, 2)) < rng.random()
        duties = range(can_take.shape[1])
        subsets = [list(s) for size in range(len(duties) + 1) for s in itertools.combinations(duties, size)]
        crowded, drivers = crowded_duties(can_take)
        assert drivers == can_take[:, crowded].any(axis=1).sum()
        assert len(crowded) - drivers == max(len(s) - can_take[:, s].any(axis=1).sum() for s in subsets)


def can_cover(instance):
    best = brute_force(instance)
    return best is not None and best[0] == 0


def with_newcomers(instance, count):
    newcomers = [Driver(f"N{n}", skills=frozenset({"tram"})) for n in range(count)]
    return replace(instance, drivers=(*instance.drivers, *newcomers))


def test_a_claimed_shortage_is_real_and_so_is_the_number_of_extra_drivers():
    claims = 0
    for seed in range(250):
        rng = random.Random(seed)
        instance = random_instance(
            seed, days=rng.randint(1, 6), drivers=rng.randint(1, 3), further=seed % 4 > 0
        )
        found = find_shortages(instance)
        assert found.reasons or not found.extra_drivers, seed
        if found.reasons:
            claims += 1
            assert not can_cover(with_newcomers(instance, max(0, found.extra_drivers - 1))), seed
    assert claims > 80


def test_a_duty_with_two_skills_needs_one_driver_who_holds_both():
    both, apart = [Driver("Ana", skills=frozenset("ab"))], [Driver(s, skills=frozenset(s)) for s in "ab"]
    duties = [duty("T", 0, skill="a|b")]
    assert find_shortages(depot(duties, both)) == Shortages()
    reason = "Nobody has the skills a and b, which are needed for 1 duty (T)."
    assert find_shortages(depot(duties, apart)) == Shortages((reason,), 1)


def test_each_place_counts_unless_it_may_stay_open():
    busy = replace(duty("A", 0), count=5)
    found = find_shortages(depot([busy], 3))
    assert "1 duty for 5 drivers, and only 3 drivers" in found.reasons[0] and found.extra_drivers == 2
    assert find_shortages(depot([replace(busy, count=50)], 3)).extra_drivers == 47
    assert find_shortages(depot([replace(busy, uncovered_cost=9), duty("B", 0)], 1)) == Shortages()


NIGHT = frozenset({"night"})


@pytest.mark.parametrize(
    ("kind", "rule", "words"),
    [
        ("runs", RunRule(of=NIGHT, max=4), "14 night duties"),
        ("totals", TotalRule(measure="days", of=NIGHT, max=9), "at most 9"),
        ("totals", TotalRule(measure="weekends", max=1), "Sat 2027-01-09, Sat 2027-01-16"),
        ("totals", TotalRule(measure="work", per="window", window=1, max=60), "by itself"),
    ],
)
def test_a_hard_pattern_makes_a_shortage_and_a_soft_one_does_not(kind, rule, words):
    nights = [replace(duty("N", day), type="night") for day in range(14) if day % 7 < 6 or kind == "runs"]
    assert words in " ".join(find_shortages(depot(nights, 1, 14, **{kind: (rule,)})).reasons)
    assert find_shortages(depot(nights, 1, 14, **{kind: (replace(rule, weight=5),)})) == Shortages()


def test_a_rule_for_one_driver_does_not_bind_a_colleague_who_is_otherwise_alike():
    rule = TotalRule(measure="days", max=1, drivers=frozenset({"D0"}))
    assert find_shortages(depot([duty("A", day) for day in range(7)], 2, totals=(rule,))) == Shortages()


def why_impossible(duties, drivers, days=7, **rules):
    return " ".join(e.why for e in find_impossibilities(depot(duties, drivers, days, use_all=True, **rules)))


def test_a_guarantee_needs_enough_work_for_all():
    week, guarantee = [duty("A", day) for day in range(7)], TotalRule(measure="work", per="week", min=30 * 60)
    words = "2 drivers must have at least 60:00 of work together, and the duties hold only 56:00"
    assert words in why_impossible(week, 2, totals=(guarantee,))
    assert not why_impossible([replace(each, extra_cost=1) for each in week], 2, totals=(guarantee,))
    assert not why_impossible(week, 2, totals=(replace(guarantee, weight=1),))
    assert not find_impossibilities(depot(week, 2, totals=(guarantee,), contract_week=1))


def test_a_guarantee_must_fit_within_the_caps():
    duties = [duty("A", day) for day in range(14)]
    totals = (TotalRule(measure="work", per="week", min=41 * 60),)
    assert "allow at most 40:00" in why_impossible(duties, 1, 14, totals=totals, min_days_off_per_week=2)
    assert "at least 82:00" in why_impossible(duties, 1, 14, totals=totals, max_period_work=81 * 60)


def test_a_hard_fair_share_needs_the_skills():
    drivers = [Driver("Ana", skills=frozenset({"tram"})), Driver("Bo")]
    trams = [duty("T", day, skill="tram") for day in range(4)]
    assert "Bo must have at least 2 duties" in why_impossible(
        trams, drivers, fair=(FairRule(measure="days"),)
    )


def test_runs_that_the_calendar_does_not_allow():
    runs = (RunRule(of=frozenset({"off"}), max=2), RunRule(of=ANY_WORK, min=3))
    duties = [duty("A", day) for day in (2, 3, 5, 6)]
    assert "is broken by Fri 2027-01-08" in why_impossible(duties, 1, runs=runs)
    assert not why_impossible([*duties, duty("A", 4)], 1, runs=runs)


def test_a_minimum_on_holidays_is_named():
    rule = TotalRule(measure="days", on=frozenset({HOLIDAY}), min=1)
    instance = depot([duty("A", day) for day in range(7)], 2, use_all=True, totals=(rule,))
    (found,) = find_impossibilities(replace(instance, horizon=Horizon(MONDAY, 7, holidays=(MONDAY,))))
    assert found.rules == (rule,) and "on Mon 2027-01-04, 2 drivers must have at least 2" in found.why


@pytest.mark.parametrize(
    "terms",
    [
        {"free_weekdays": frozenset({0})},
        {"employed_from": 1},
        {"employed_until": -1},
        {"skills_until": (("tram", -1),)},
    ],
)
def test_free_days_contracts_and_skills_that_expire_make_a_date_short(terms):
    ana = Driver("Ana", skills=frozenset({"tram"}))
    assert find_shortages(depot([duty("T", 0, skill="tram")], [ana])) == Shortages()
    found = find_shortages(depot([duty("T", 0, skill="tram")], [replace(ana, **terms)]))
    assert found.reasons[0].startswith("Too few drivers on Mon 2027-01-04") and found.extra_drivers == 1


def test_a_week_of_leave_owes_nothing_and_a_free_day_lowers_no_minimum():
    week, five = [duty("A", day) for day in range(5)], (TotalRule(measure="days", per="week", min=5),)
    assert not why_impossible(week, [Driver("Ana", leave=frozenset(range(5))), Driver("Bo")], totals=five)
    free = Driver("Ana", free_weekdays=frozenset({2}))
    assert "Ana must have at least 5 duties" in why_impossible(week, [free], totals=five)


def test_a_duty_that_has_begun_needs_no_cover_and_its_driver_takes_no_other():
    instance = depot([duty("Early", 0, start=300), duty("Late", 0, start=900), duty("Open", 0, start=310)], 1)
    assert find_shortages(replace(instance, repair=Repair(0, ((0, 0),), clock=1000))) == Shortages()
    assert find_shortages(replace(instance, repair=Repair(0, ((0, 0),), clock=400))).extra_drivers == 1


def test_a_duty_that_has_begun_is_no_day_off():
    instance = depot([duty("A", 0), duty("A", 1)], 1, 3, use_all=True, runs=(RunRule(of=ANY_WORK, min=2),))
    known = replace(
        instance, drivers=(Driver("Ana", history_days=1),), repair=Repair(0, ((0, 0),), clock=600)
    )
    assert not find_impossibilities(known) and find_shortages(known) == Shortages()


def with_holidays(instance, rng):
    """Some days are holidays, and some sums count them."""

    def some_on_them(rules):
        return tuple(replace(r, on=rng.choice([r.on, r.on | {HOLIDAY}, frozenset({HOLIDAY})])) for r in rules)

    horizon, rules = instance.horizon, instance.rules
    holidays = tuple(horizon.date(day) for day in range(horizon.days) if rng.random() < 0.4)
    rules = replace(rules, totals=some_on_them(rules.totals), fair=some_on_them(rules.fair))
    return replace(instance, horizon=replace(horizon, holidays=holidays), rules=rules)


def in_mid_day(instance, rng):
    """A repair from a time at which some duties of the day have begun."""
    day = rng.randrange(instance.horizon.days)
    today = [at for at, each in enumerate(instance.duties) if each.day == day]
    held = tuple(zip(range(len(instance.drivers)), today, strict=False))
    return replace(instance, requests=(), repair=Repair(day, held, clock=rng.choice([600, 900])))


def hardened(instance, rng):
    def some_hard(rules):
        return tuple(replace(rule, weight=None) if rng.random() < 0.7 else rule for rule in rules)

    kinds = {
        kind: some_hard(getattr(instance.rules, kind)) for kind in ("runs", "sequences", "totals", "fair")
    }
    return replace(instance, rules=replace(instance.rules, **kinds))


def test_no_proof_about_patterns_is_false(seeds=range(240)):
    shortages = impossibilities = 0
    for seed in seeds:
        rng = random.Random(seed)
        size = {"days": rng.randint(1, 3), "drivers": rng.randint(1, 2)}
        instance = hardened(random_pattern_instance(seed, further=seed % 2 > 0, **size), rng)
        instance = with_holidays(instance, rng) if seed % 3 == 0 else instance
        instance = in_mid_day(instance, rng) if seed % 5 < 2 else instance
        if found := find_impossibilities(instance):
            impossibilities += 1
            assert brute_force(instance) is None, seed
            assert all(each.rules or each.named for each in found), seed
        elif (short := find_shortages(instance)).reasons:
            shortages += 1
            assert not can_cover(with_newcomers(instance, max(0, short.extra_drivers - 1))), seed
    assert shortages > 25 and impossibilities > 5


def _tightest(instance, roster, kind, rule):
    """The hard rule with the highest min and the lowest max that the roster keeps."""

    def values(**limits):
        probe = replace(instance, rules=Rules(use_all=True, **{kind: (replace(rule, weight=1, **limits),)}))
        return [each.value for each in judge(probe, roster).breaches if each.rule == "probe"]

    rule = replace(rule, name="probe")
    least = 0 if getattr(rule, "window", 0) else min(values(min=10**6, max=None), default=0)
    return replace(rule, weight=None, min=least, max=max([least, *values(min=0, max=0)]))


def test_nothing_is_proven_against_a_roster_that_exists(seeds=range(40)):
    """For horizons too long for brute force, places and rules are fitted tightly round a random roster."""
    tried = 0
    for seed in seeds:
        rng = random.Random(seed)
        drawn = random_pattern_instance(
            seed, further=False, days=rng.randint(7, 16), drivers=rng.randint(1, 3)
        )
        terms = {"free_weekdays": frozenset({rng.randrange(7)}), "employed_from": rng.randrange(5)}
        drawn = replace(drawn, drivers=(replace(drawn.drivers[0], **terms), *drawn.drivers[1:]))
        drawn = with_holidays(drawn, rng) if seed % 2 else drawn
        pairs = [
            (index, rng.choice(choices))
            for index, driver in enumerate(drawn.drivers)
            for day in range(drawn.horizon.days)
            if drawn.is_available(driver, day)
            if (
                choices := [
                    at for at, d in enumerate(drawn.duties) if d.day == day and d.skills <= driver.skills
                ]
            )
            if rng.random() < 0.7
        ]
        roster, cover = Roster.of(pairs), Counter(at for _, at in pairs)
        duties = tuple(replace(each, count=cover[at]) for at, each in enumerate(drawn.duties))
        instance = replace(drawn, duties=duties, requests=())
        fitted = {
            kind: tuple(_tightest(instance, roster, kind, rule) for rule in getattr(drawn.rules, kind))
            for kind in ("runs", "totals")
        }
        instance = replace(instance, rules=Rules(use_all=True, **fitted))
        if seed % 3 == 0:
            repair = Repair(rng.randrange(7), roster.assignments, clock=rng.choice([None, 700]))
            instance = replace(instance, repair=repair)
        if not judge(instance, roster).violations:
            tried += 1
            assert not find_impossibilities(instance) and find_shortages(instance) == Shortages(), seed
    assert tried > len(seeds) / 3
