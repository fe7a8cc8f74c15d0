"""A rota with names and dates."""

import random
from dataclasses import replace

import pytest
from depots import EXAMPLES, by_name, driver, refusal, write_depot
from random_rotas import random_rota_instance

import bdrp_tools
from bdrp_tools.exchange.files import bundle_bytes
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.rota import judge_rota
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.instance import Driver
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.rota import Rota, week_duties
from bdrp_tools.model.shares import fair_share
from bdrp_tools.readers.faults import Findings
from bdrp_tools.readers.rotas.own_rota import read_rota
from bdrp_tools.readers.rotas.rollout import rolled_out, with_rest_days
from bdrp_tools.readers.rotas.shares import with_shares_of_lines
from bdrp_tools.readers.source import read_instance

SETTINGS = "[horizon]\nstart = 2027-01-04\ndays = 14\n"
DUTIES = "duty,days,start,end\nE,Mon-Thu,06:00,14:00\nS,Sun,09:00,17:00\n"
DRIVERS = "driver,line\nAnn,1\nBo,2\nCy,\n"
ROTA = "Line,Mon,Tue,Wed,Thu,Fri,Sat,Sun\n1,E,E,,,,,\n2,,,E,E,,,S\n"
HELD = {
    *(("Ann", day, "E") for day in (0, 1, 9, 10)),
    *(("Bo", day, "E") for day in (2, 3, 7, 8)),
    *(("Bo", 6, "S"), ("Ann", 13, "S")),
}
ANN_IS_AWAY = "driver,from,to\nAnn,2027-01-04,2027-01-04\n"
FAIR = '[rules]\nuse_all = true\n[[rules.fair]]\nmeasure = "days"\n'


@pytest.fixture
def roll(tmp_path):
    """Gives the instance, and its warnings as one text."""

    def roll(settings=SETTINGS, rota=ROTA, flags=None, **tables):
        depot = write_depot(tmp_path / "depot", settings, **{"duties": DUTIES, "drivers": DRIVERS, **tables})
        (tmp_path / "rota").write_bytes(rota if isinstance(rota, bytes) else rota.encode())
        warnings = []
        instance = read_instance(depot, rota=tmp_path / "rota", on_warning=warnings.append, **flags or {})
        return instance, "\n".join(warnings)

    return roll


def held(instance):
    return by_name(instance, instance.repair.held)


def solved(instance):
    """Each duty that its driver cannot work, or that nobody holds, goes to whoever makes it cheapest."""
    drivers, duties = instance.drivers, instance.duties
    kept = [(who, duty) for who, duty in instance.repair.held if duties[duty].day not in drivers[who].leave]
    for duty in judge(instance, Roster.of(kept)).uncovered:
        verdicts = {who: judge(instance, Roster.of([*kept, (who, duty)])) for who in range(len(drivers))}
        legal = (who for who in verdicts if not verdicts[who].violations)
        kept.append((min(legal, key=lambda who, verdicts=verdicts: verdicts[who].cost), duty))
    assert not judge(instance, Roster.of(kept)).violations
    return Bundle("roster", instance, roster=Roster.of(kept)), by_name(instance, kept)


def test_each_driver_moves_down_a_line_a_week(roll):
    instance, warnings = roll()
    assert (held(instance), instance.first_day, warnings) == (HELD, 0, "")


def test_fixed_lines_repeat(roll):
    days = {day for name, day, _ in held(roll(flags={"is_fixed": True})[0]) if name == "Ann"}
    assert days == {0, 1, 7, 8}


def test_a_horizon_that_starts_in_the_middle_of_a_line(roll, tmp_path):
    first = roll()[0]
    stored = bundle_bytes(Bundle("rota", first, rota=read_rota(tmp_path / "rota", first)))
    from_wednesday = SETTINGS.replace("01-04", "01-06").replace("14", "12")
    expected = {(name, day - 2, duty) for name, day, duty in HELD if day >= 2}
    assert held(roll(from_wednesday, stored)[0]) == expected
    assert held(roll(from_wednesday)[0]) == expected
    assert held(roll(f'{from_wednesday}week_start = "Wed"')[0]) == expected


def test_leave_is_covered_by_a_driver_without_a_line(roll):
    """Bo rests on that Monday, and is paid already, whereas Cy costs 500 to bring in."""
    instance = roll(leave=ANN_IS_AWAY)[0]
    bundle, worked = solved(instance)
    assert worked ^ HELD == {("Ann", 0, "E"), ("Cy", 0, "E")}
    assert "Mon 2027-01-04: now E 06:00-14:00 (from Ann), was off" in bdrp_tools.render(bundle)
    free_to_call = replace(instance, repair=replace(instance.repair, rest_days=()))
    assert ("Bo", 0, "E") in solved(free_to_call)[1]


def test_a_rest_day_is_worked_where_nobody_else_can_and_costs_alike_to_checker_and_solver(roll):
    instance = roll(leave=f"{ANN_IS_AWAY}Cy,2027-01-04,2027-01-04\n")[0]
    bundle, worked = solved(instance)
    verdict, problem = judge(instance, bundle.roster), compile_problem(instance)
    assert ("Bo", 0, "E") in worked and verdict.change_cost == 500 + 1000
    assert problem.schedule_costs(problem.class_of, problem.schedules_of(bundle.roster)).sum() == verdict.cost


def test_a_holiday_in_the_first_week_cancels_its_duties(roll):
    instance = roll(f"{SETTINGS}holidays = [2027-01-04]\n")[0]
    assert [(old.day, old.name) for old in instance.repair.cancelled] == [(0, "E")]
    assert solved(instance)[1] ^ HELD == {("Ann", 0, "E"), ("Ann", 0, "S")}


@pytest.mark.parametrize("drivers", ["driver,line\nAnn,1\nBo,2\n", "driver,line\nBo,2\nAnn,1\n"])
def test_a_holiday_duty_goes_to_a_driver_whose_own_is_cancelled(roll, drivers):
    instance = roll(f"{SETTINGS}holidays = [2027-01-04]\n[rules]\nuse_all = true\n", drivers=drivers)[0]
    roster = bdrp_tools.solve(Bundle("instance", instance)).roster
    assert by_name(instance, roster.assignments) ^ HELD == {("Ann", 0, "E"), ("Ann", 0, "S")}


def test_a_holiday_duty_is_not_the_weekday_duty_of_the_same_number(roll):
    duties, rota = DUTIES.replace("\nS,", "\nE,"), ROTA.replace(",S\n", ",E\n")
    repair = roll(f"{SETTINGS}holidays = [2027-01-04]\n", rota, duties=duties)[0].repair
    assert ([(old.day, old.times) for old in repair.cancelled], repair.retimed) == ([(0, (360, 840))], ())


def test_equal_spare_drivers_share_the_cover(roll):
    away, drivers = "driver,from,to\nAnn,2027-01-04,2027-01-17\n", f"{DRIVERS}Di,\n"
    instance = roll(f"{SETTINGS}[rules]\nuse_all = true\n", leave=away, drivers=drivers)[0]
    worked = by_name(instance, bdrp_tools.solve(Bundle("instance", instance)).roster.assignments)
    assert sorted(sum(who == name for who, _, _ in worked) for name in ("Cy", "Di")) == [2, 3]


def test_changes_are_never_free_by_default(roll):
    assert roll(f"{SETTINGS}[costs]\ndriver = 0\n")[0].cost_of_change == 1000
    assert roll(f"{SETTINGS}[costs]\ndriver = 0\nchange = 7\n")[0].cost_of_change == 7


def test_a_share_is_what_the_lines_give_and_the_rest_is_the_spare_drivers(roll):
    instance = roll(SETTINGS + FAIR, leave=ANN_IS_AWAY)[0]
    assert [fair_share(instance, instance.rules.fair[0], each) for each in instance.drivers] == [4, 5, 1]
    assert solved(instance)[1] ^ HELD == {("Ann", 0, "E"), ("Cy", 0, "E")}


@pytest.mark.parametrize("form", ["parquet", "xlsx", "csv"])
def test_a_later_repair_keeps_to_the_rota(roll, bdrp, tmp_path, form):
    bundle, old = solved(roll(SETTINGS + FAIR)[0])[0], tmp_path / f"roster.{form}"
    if form == "parquet":
        bdrp_tools.write(bundle, old)
    else:
        assert bdrp("report", "-o", old, stdin=bundle_bytes(bundle)).status == 0
    if form != "csv":
        (tmp_path / "depot/drivers.csv").write_text("driver\nAnn\nBo\nCy\n")
    (tmp_path / "depot/leave.csv").write_text("driver,from,to\nBo,2027-01-11,2027-01-11\n")
    instance = read_instance(tmp_path / "depot", repair=old, repair_from="2027-01-11")
    assert [driver.line for driver in instance.drivers] == [1, 2, None]
    assert solved(instance)[1] ^ HELD == {("Bo", 7, "E"), ("Cy", 7, "E")}


def test_the_next_period_has_history_and_moves_the_lines_on(roll, tmp_path):
    week = SETTINGS.replace("14", "7")
    bdrp_tools.write(solved(roll(week)[0])[0], tmp_path / "roster.parquet")
    after, flags = week.replace("01-04", "01-11"), {"previous": tmp_path / "roster.parquet"}
    assert "Ann moves on to line 2, but the column has line 1" in refusal(roll, after, flags=flags)
    instance, warnings = roll(after, flags=flags, drivers="driver,line\nAnn,2\nBo,1\nCy,\n")
    assert warnings == "" and driver(instance, "Bo").days_worked_before == 1


def test_names_beside_the_lines_serve_where_no_driver_has_a_line(roll):
    named = "Line,Name,Mon,Tue,Wed,Thu,Fri,Sat,Sun\n101,Ann,E,E,,,,,\n102,Bo,,,E,E,,,S\n"
    instance, warnings = roll(rota=named, drivers="driver\nAnn\nBo\nCy\n")
    assert held(instance) == HELD and "beside which they are named" in warnings
    assert "Ann is beside line 101" in roll(rota=named, drivers="driver,line\nAnn,102\nBo,101\n")[1]


def test_a_vacant_line_is_warned_of(roll):
    assert "nobody starts on line 2" in roll(drivers="driver,line\nAnn,1\nBo,\n")[1]


@pytest.mark.parametrize(
    ("drivers", "fault"),
    [
        ("driver\nAnn\n", "no driver has a line"),
        ("driver,line\nAnn,1\nBo,3\n", "has the lines 1 to 2, but Bo has line 3"),
        ("driver,line\nAnn,1\nBo,1\n", "line 1 is given to Ann, Bo"),
        ("driver,line\nAnn,1\nBo,two\n", 'row 3, column line: "two"'),
        (None, "drivers.csv: is missing"),
    ],
)
def test_lines_that_do_not_fit_are_refused(roll, drivers, fault):
    assert fault in refusal(roll, drivers=drivers)


def test_flags_that_do_not_go_together():
    depot, rota = EXAMPLES / "rota", EXAMPLES / "rota/today.csv"
    assert "needs no --rota" in refusal(
        bdrp_tools.parse, depot, rota=rota, repair=rota, repair_from="2027-01-05"
    )
    assert "Name the rota" in refusal(bdrp_tools.parse, depot, fixed=True)


def legal_rota(instance, rng):
    """The first of some drawn at random, if any."""
    week = week_duties(instance)
    for _ in range(12):
        lines = [[None] * 7 for _ in range(rng.randint(1, 5))]
        for index, duty in enumerate(week):
            for line in rng.sample(lines, min(duty.count, len(lines))):
                line[duty.day] = index if rng.random() < 0.7 else line[duty.day]
        rota = Rota(tuple(map(tuple, lines)), is_fixed=rng.random() < 0.2)
        if not judge_rota(instance, rota).violations:
            return rota
    return None


def test_a_legal_rota_passes_the_dated_checker_from_every_line(tmp_path):
    """Places without a line count as open, as the shares of those who cover them are not the rota's."""
    tried = 0
    for seed in range(60):
        instance = random_rota_instance(seed)
        rules = instance.rules
        kinds = ("runs", "sequences", "totals", "fair")
        rules = replace(rules, **{k: tuple(r for r in getattr(rules, k) if r.drivers is None) for k in kinds})
        duties = tuple(replace(duty, skill="", uncovered_cost=1.0) for duty in instance.duties)
        instance = replace(instance, rules=rules, duties=duties, drivers=())
        if (rota := legal_rota(instance, random.Random(seed))) is None:
            continue
        (tmp_path / "rota").write_bytes(bundle_bytes(Bundle("rota", instance, rota=rota)))
        drivers = tuple(Driver(f"D{line}", line=line + 1) for line in range(len(rota.lines)))

        def timetable(date, instance=instance):
            return {duty.name: duty for duty in instance.duties if duty.day == instance.horizon.day(date)}

        dated = rolled_out(
            replace(instance, drivers=drivers),
            tmp_path / "rota",
            timetable,
            (),
            Findings(),
            is_fixed=False,
            last=None,
        )
        dated = with_shares_of_lines(with_rest_days(dated))
        assert len(dated.repair.held) == rota.cover().total() * dated.horizon.days // 7
        assert judge(dated, Roster.of(dated.repair.held)).violations == (), seed
        tried += 1
    assert tried > 20
