"""The next period, and the repair of this one."""

from dataclasses import replace

import pytest
from depots import DUTIES, HORIZON, by_name, driver, duty, refusal, write_depot

from bdrp_tools.exchange.files import bundle_bytes
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.checker import broken_rules
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.instance import OldDuty, PastDuty
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.shares import fair_share
from bdrp_tools.readers.source import read_instance

WINDOW = HORIZON + '[[rules.window]]\ndays = 4\nmax = "40:00"\n'
E, L = (870, 480, 480), (1410, 450, 450)  # end, work and driving


def _roster(instance, **lines):
    """A line has a letter for each day's duty, and a point for a day off."""
    return Roster.of(
        (instance.driver_index[name], instance.duty_index[day, letter])
        for name, line in lines.items()
        for day, letter in enumerate(line)
        if letter != "."
    )


def _save(path, instance, **lines):
    path.write_bytes(
        bundle_bytes(Bundle("roster", instance, roster=_roster(instance, **lines)), checked=False)
    )
    return path


def _period(folder, day, days=7, **keywords):
    return read_instance(
        folder, overrides=[f"horizon.start=2027-01-{day:02d}", f"horizon.days={days}"], **keywords
    )


@pytest.mark.parametrize("form", ["parquet", "csv", "xlsx", "grid"])
def test_history_is_the_same_from_every_form_of_roster(tmp_path, bdrp, form):
    depot = write_depot(tmp_path / "depot", WINDOW, drivers="driver,days_worked_before\nAnn,0\nBo,0\nCy,0\n")
    old = _save(tmp_path / "old.parquet", _period(depot, 4), Ann="EE..EEL", Bo=".L.....", Cy="..E....")
    if form == "grid":
        dates = ",".join(f"2027-01-{day:02d}" for day in range(4, 11))
        (old := tmp_path / "old.csv").write_text(f"driver,{dates}\nAnn,E,E,,,E,E,L\nBo,,L\nCy,,,E\n")
    elif form != "parquet":
        bdrp("report", old, "-o", old := tmp_path / f"old.{form}")
    write_depot(depot, WINDOW, drivers="driver,days_worked_before\nAnn,1\nBo,4\nDi,2\n")
    ann, bo, di = _period(depot, 11, previous=old).drivers
    assert (ann.days_worked_before, ann.last_end) == (3, 1410)
    assert ann.history == (PastDuty(-3, *E), PastDuty(-2, *E), PastDuty(-1, *L))
    assert (bo.days_worked_before, bo.last_end, bo.history) == (0, None, (PastDuty(-6, *L),))
    assert (di.days_worked_before, di.history) == (2, ())


def test_a_short_period_hands_on_its_own_history(tmp_path):
    depot = write_depot(tmp_path, WINDOW, drivers="driver,days_worked_before\nAnn,2\n")
    first = _save(tmp_path / "1.parquet", _period(depot, 4, 2), Ann="EE")
    second = _save(tmp_path / "2.parquet", _period(depot, 6, 5, previous=first), Ann="L..EE")
    (ann,) = _period(depot, 7, previous=second).drivers
    assert ann.days_worked_before == 5
    assert ann.history == (PastDuty(-3, *E), PastDuty(-2, *E), PastDuty(-1, *L))


def test_a_split_week_counts_the_days_of_both_periods(tmp_path):
    depot = write_depot(tmp_path, HORIZON + 'week_start = "Mon"\n')
    old = _save(tmp_path / "old.parquet", _period(depot, 4, 5), Ann="EEEE.")
    instance = _period(depot, 9, previous=old)
    weekend = [duty(instance, 0, "E"), duty(instance, 1, "E")]
    assert [each.rule for each in broken_rules(instance, instance.drivers[0], weekend)] == [
        "min_days_off_per_week"
    ]


def test_a_roster_that_does_not_reach_the_start_is_refused_with_both_dates(tmp_path):
    old = _save(tmp_path / "old.parquet", _period(write_depot(tmp_path), 4), Ann="E")
    message = refusal(_period, tmp_path, 12, previous=old)
    assert "ends on 2027-01-10" in message and "starts on 2027-01-12" in message
    assert "the roster starts on 2027-01-04" in refusal(_period, tmp_path, 4, previous=old)


def test_a_list_need_not_name_a_last_day_without_service(tmp_path):
    depot = write_depot(tmp_path, duties=DUTIES.replace("daily", "Mon-Sat"))
    (old := tmp_path / "old.csv").write_text("driver,date,duty\nAnn,2027-01-09,L\n")
    assert _period(depot, 11, previous=old).drivers[0].history == (PastDuty(-2, *L),)
    assert "ends on 2027-01-09" in refusal(_period, depot, 12, previous=old)


def test_a_duty_that_the_source_no_longer_has_needs_its_times(tmp_path):
    depot, old = write_depot(tmp_path), tmp_path / "old.csv"
    old.write_text("driver,date,duty\nAnn,2027-01-10,N\n")
    assert 'row 2: "N" is not a duty of 2027-01-10' in refusal(_period, depot, 11, previous=old)
    old.write_text("driver,date,duty,start,end\nAnn,2027-01-10,N,18:00,01:00\n")
    assert _period(depot, 11, previous=old).drivers[0].last_end == 25 * 60


@pytest.fixture
def old(tmp_path):
    depot = write_depot(tmp_path, drivers="driver,overtime_rate,cost\nAnn,1,\nBo,3,70\nCy,1,\nDi,1,\n")
    return _save(tmp_path / "old.parquet", read_instance(depot), Ann="EEEE", Bo="LLLL")


def _repair(folder, roster, day):
    return read_instance(folder, repair=roster, repair_from=f"2027-01-{day:02d}")


def test_the_past_stays_as_it_was_when_the_input_changes(tmp_path, old):
    write_depot(tmp_path, duties="duty,days,start,end\nE,daily,5:00,13:00\nN,daily,9:00,17:00\n")
    instance = _repair(tmp_path, old, 6)
    assert [(each.name, each.start) for each in instance.duties[2:6]] == [
        *(("E", 360), ("L", 900), ("E", 300), ("N", 540))
    ]
    assert instance.repair.first_day == 2
    assert by_name(instance, instance.repair.held) == {
        *(("Ann", day, "E") for day in range(4)),
        *(("Bo", day, "L") for day in range(2)),
    }


def test_cancelled_and_retimed_duties_are_kept_for_the_reports(tmp_path, old):
    write_depot(tmp_path, duties="duty,days,start,end\nE,daily,5:00,13:00\n")
    repair = _repair(tmp_path, old, 7).repair
    assert repair.cancelled == (OldDuty(1, 3, "L", (900, 1410)),)
    assert repair.retimed == (OldDuty(0, 3, "E", (360, 870)),)

    (tmp_path / "grid.csv").write_text("driver,2027-01-07,2027-01-08\nAnn,E|L,\nBo,,N\n")
    instance = _repair(tmp_path, tmp_path / "grid.csv", 7)
    assert (instance.repair.cancelled, instance.repair.retimed) == (
        (OldDuty(0, 3, "L"), OldDuty(1, 4, "N")),
        (),
    )
    assert by_name(instance, instance.repair.held) == {("Ann", 3, "E")}


def test_a_driver_who_has_left_keeps_the_past_and_a_repair_can_be_repaired(tmp_path, old):
    leave, requests = (
        "driver,from,to\nDi,2027-01-04,2027-01-05\n",
        "driver,date,duty,weight\nBo,2027-01-07,L,must\n",
    )
    write_depot(tmp_path, drivers="driver\nAnn\nCy\n", leave=leave, requests=requests)
    instance = _repair(tmp_path, old, 6)
    bo = driver(instance, "Bo")
    assert (list(instance.driver_index), instance.requests) == (["Ann", "Bo", "Cy"], ())
    assert (bo.has_left, bo.overtime_rate, bo.cost) == (True, 3, 70)

    mended = _save(tmp_path / "mended.parquet", instance, Ann="EEEE", Bo="LL", Cy="..LL")
    (tmp_path / "leave.csv").unlink()
    again = _repair(tmp_path, mended, 7)
    verdict = judge(again, Roster.of(again.repair.held))
    assert (driver(again, "Bo"), verdict.violations, verdict.changed) == (bo, (), ())


def test_a_table_gives_the_same_repair_as_the_parquet_file(tmp_path, old, bdrp):
    bdrp("report", old, "-o", tmp_path / "old.csv")
    assert _repair(tmp_path, tmp_path / "old.csv", 6) == _repair(tmp_path, old, 6)


def test_a_repair_keeps_the_history_that_previous_gave(tmp_path, old):
    second = _period(tmp_path, 8, previous=old)
    roster = _save(tmp_path / "second.parquet", second, Cy="EE")
    repaired = _period(tmp_path, 8, repair=roster, repair_from="2027-01-09")
    assert second.drivers[0].days_worked_before == 4
    assert replace(repaired, repair=None) == second


def test_a_pin_is_checked_against_the_past(tmp_path, old):
    (tmp_path / "requests.csv").write_text("driver,date,duty,weight\nBo,2027-01-06,E,must\n")
    assert "min_rest" in refusal(_repair, tmp_path, old, 6)
    assert len(_repair(tmp_path, old, 7).requests) == 1


def test_a_repair_of_the_wrong_dates_or_file_is_refused(tmp_path, old):
    assert "outside the horizon" in refusal(_repair, tmp_path, old, 18)
    assert "--from" in refusal(read_instance, tmp_path, repair=old)
    assert "use --previous" in refusal(_period, tmp_path, 20, repair=old, repair_from="2027-01-21")
    old.write_bytes(bundle_bytes(Bundle("instance", read_instance(tmp_path))))
    assert "with no roster" in refusal(_repair, tmp_path, old, 6)


def test_a_cancelled_duty_named_like_leave_is_not_taken_for_leave(tmp_path, old):
    write_depot(tmp_path, duties="duty,days,except,start,end\nL,daily,2027-01-08,15:00,23:00\n")
    (tmp_path / "grid.csv").write_text("driver,2027-01-07,2027-01-08\nAnn,L,L\n")
    assert _repair(tmp_path, tmp_path / "grid.csv", 7).repair.cancelled == (OldDuty(0, 4, "L"),)


def test_the_horizon_settles_how_the_first_date_is_spelt(tmp_path, old):
    assert read_instance(tmp_path, repair=old, repair_from="06/01/2027").first_day == 2


PATTERNS = HORIZON + (
    '[[types]]\nname = "evening"\nstart_from = "14:00"\n'
    "[rules]\nuse_all = true\n[costs]\nstart_change = 1\nchange = 50\n"
    '[[rules.run]]\nname = "evenings"\nof = "evening"\nmax = 3\nweight = 10\n'
    '[[rules.run]]\nname = "rest"\nof = "off"\nmax = 2\nweight = 10\n'
)
FAIR = '[[rules.fair]]\nmeasure = "days"\nof = "evening"\nweight = 1\n'
OLD_LINES = {"Ann": "E...LLL", "Bo": "LLLL...", "Cy": ".EE...."}


def _breaches(instance, **lines):
    found = judge(instance, _roster(instance, **lines)).breaches
    return {(each.rule, each.driver): each.cost for each in found}


@pytest.mark.parametrize("form", ["parquet", "csv"])
def test_patterns_go_on_from_the_period_before(tmp_path, bdrp, form):
    depot = write_depot(tmp_path / "depot", PATTERNS, leave="driver,from,to\nCy,2027-01-07,2027-01-07\n")
    old = _save(tmp_path / "old.parquet", _period(depot, 4), **OLD_LINES)
    if form == "csv":
        bdrp("report", old, "-o", old := tmp_path / "old.csv")
    else:  # a Parquet file remembers the leave
        (depot / "leave.csv").unlink()
    instance = _period(depot, 11, 2, previous=old)
    assert driver(instance, "Ann").history[-1] == PastDuty(-1, *L, 900, "L", "evening")
    # Ann's fourth evening, and Bo's fourth day off. Cy's days off hold a day of leave.
    assert _breaches(instance, Ann="L.", Bo=".E") == {("evenings", "Ann"): 10, ("rest", "Bo"): 10}
    assert _breaches(instance, Ann="E.", Bo="LL") == {("start_change", "Ann"): 540}


@pytest.mark.parametrize("form", ["parquet", "csv"])
def test_what_was_above_a_fair_share_comes_off_the_next(tmp_path, bdrp, form):
    depot = write_depot(tmp_path / "depot", PATTERNS + FAIR, drivers="driver,fte\nAnn,1\nBo,0.5\nCy,0.25\n")
    old = _save(tmp_path / "old.parquet", _period(depot, 4), **OLD_LINES)
    if form == "csv":
        bdrp("report", old, "-o", old := tmp_path / "old.csv")
    instance = _period(depot, 11, previous=old)
    # Seven evenings make shares of 4, 2 and 1. They had 3, 4 and 0.
    assert [fair_share(instance, instance.rules.fair[0], each) for each in instance.drivers] == [5, 0, 2]
    second = _save(tmp_path / "second.parquet", instance, Ann="LLLLL..", Cy=".....LL")
    assert _period(depot, 11, repair=second, repair_from="2027-01-13").drivers == instance.drivers
    assert not any(each.surplus for each in _period(depot, 18, previous=second).drivers)


def test_without_patterns_the_history_holds_no_more_than_the_rules_need(tmp_path):
    old = _save(tmp_path / "old.parquet", _period(write_depot(tmp_path, PATTERNS + FAIR), 4), **OLD_LINES)
    ann = driver(_period(write_depot(tmp_path), 11, previous=old), "Ann")
    assert (ann.history, ann.history_days, ann.surplus) == ((PastDuty(-1, *L),), 0, ())


def test_a_repair_keeps_places_and_types(tmp_path):
    duties = "duty,days,start,end,count\nL,daily,15:00,23:00,2\n"
    depot = write_depot(tmp_path / "depot", PATTERNS + 'drivers = ["Ann", "Cy"]\n', duties=duties)
    (old := tmp_path / "old.csv").write_text(
        "driver,date,duty,start,end\nAnn,2027-01-04,X,16:00,20:00\n"
        + "".join(f"{name},2027-01-05,L,15:00,23:00\n" for name in ("Ann", "Cy"))
    )
    write_depot(depot, (depot / "instance.toml").read_text(), duties=duties, drivers="driver\nAnn\nBo\n")
    instance = _period(depot, 4, 2, repair=old, repair_from="2027-01-05")
    assert duty(instance, 0, "X").type == "evening" and driver(instance, "Cy").has_left
    verdict = judge(instance, _roster(instance, Ann="XL", Bo=".L"))
    assert (verdict.violations, verdict.uncovered, verdict.change_cost) == ((), (), 50)
