"""What a repair and a following period take from the old roster when nothing is set."""

import datetime as dt

import pytest
from depots import by_name, refusal, write_depot

import bdrp_tools
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.roster import Roster

WEEK = "[horizon]\nstart = 2027-01-04\ndays = 7\n"
DUTIES = "duty,days,start,end\nE,Mon-Fri,04:30,12:30\nL,Mon-Fri,13:00,21:00\n"
GRID = "driver,2027-01-04,2027-01-05,2027-01-06,2027-01-07,2027-01-08\nAnn,E,E,E,E,E\nBo,L,L,L,L,L\n"
BOTH_SICK = "driver,from,to\nAnn,2027-01-05,2027-01-05\nBo,2027-01-05,2027-01-05\n"


@pytest.fixture
def repair(tmp_path):
    def repair(since, settings=WEEK, old=GRID, **tables):
        tables = {"duties": DUTIES, "drivers": "driver\nAnn\nBo\nCy\nDi\n", **tables}
        (tmp_path / "old.csv").write_text(old)
        depot = write_depot(tmp_path / "depot", settings, **tables)
        return bdrp_tools.parse(depot, repair=tmp_path / "old.csv", repair_from=since)

    return repair


def on_tuesday(bundle):
    worked = by_name(bundle.instance, bdrp_tools.solve(bundle).roster.assignments)
    return {duty: name for name, day, duty in worked if day == 1}


@pytest.mark.parametrize(
    "since",
    [
        "2027-01-05 05:00",
        "2027-01-05T05:00:00",
        "5 Jan 2027, 5am",
        "5.1.2027 5.00",
        dt.datetime(2027, 1, 5, 5),
    ],
)
def test_a_repair_keeps_its_time(repair, since):
    instance = repair(since).instance
    assert (instance.first_day, instance.repair.clock) == (1, 300)


def test_a_time_with_an_offset_is_refused(repair):
    assert "the depot's local time" in refusal(repair, "2027-01-05T05:00+02:00")


def test_a_duty_that_has_begun_stays_as_it_is(repair):
    after_five = on_tuesday(repair("2027-01-05 05:00", leave=BOTH_SICK))
    assert after_five["E"] == "Ann" and after_five["L"] in ("Cy", "Di")
    assert set(on_tuesday(repair("2027-01-05", leave=BOTH_SICK)).values()) == {"Cy", "Di"}


def test_a_driver_at_work_gets_no_second_duty(repair):
    sick = "driver,from,to\nBo,2027-01-05,2027-01-05\n"
    assert on_tuesday(repair("2027-01-05 05:00", leave=sick, drivers="driver\nAnn\nBo\n")) == {"E": "Ann"}


def test_changes_have_a_price_where_drivers_have_none(repair):
    sick, free = "driver,from,to\nBo,2027-01-05,2027-01-05\n", f"{WEEK}[costs]\ndriver = 0\nduty_change = 5\n"
    result = bdrp_tools.solve(repair("2027-01-05", free, leave=sick))
    assert result.instance.cost_of_change > 8 * 60
    assert len(judge(result.instance, result.roster).changed) == 1


def test_a_holiday_declared_later_cancels_the_weekday_duty_of_the_same_number(repair):
    old = "driver,date,duty,start,end\nAnn,2027-01-05,E,04:30,12:30\n"
    duties = f"{DUTIES}E,Sun,09:00,17:00\n"
    mended = repair("2027-01-05", f"{WEEK}holidays = [2027-01-05]\n", old, duties=duties).instance.repair
    assert (mended.held, mended.retimed, [old.name for old in mended.cancelled]) == ((), (), ["E"])


def test_the_leave_of_a_driver_who_has_left_is_no_fault(repair, tmp_path):
    assert repair("2027-01-06", leave=BOTH_SICK, drivers="driver\nAnn\nCy\n").instance.drivers[1].has_left
    leave = "driver,from,to\nBo,2027-01-12,2027-01-12\n"
    depot = write_depot(
        tmp_path / "depot",
        WEEK.replace("01-04", "01-09"),
        duties=DUTIES,
        leave=leave,
        drivers="driver\nAnn\n",
    )
    assert not bdrp_tools.parse(depot, previous=tmp_path / "old.csv").instance.drivers[0].leave


def test_the_week_starts_where_that_of_the_previous_roster_did(tmp_path):
    depot = write_depot(tmp_path / "depot", '[horizon]\nstart = 2027-01-04\ndays = 10\nweek_start = "Sun"\n')
    bdrp_tools.write(bdrp_tools.solve(depot), tmp_path / "old.parquet")
    write_depot(depot, "[horizon]\nstart = 2027-01-14\ndays = 14\n")
    assert bdrp_tools.parse(depot, previous=tmp_path / "old.parquet").instance.horizon.week_start == 6
    assert bdrp_tools.parse(depot).instance.horizon.first_weekday == 3


@pytest.mark.parametrize("form", ["parquet", "csv"])
def test_a_week_that_two_periods_share_counts_its_shortfall_once(tmp_path, bdrp, form):
    """Five days of 7:00 are 5:00 short of 40:00, and the depot is shut on neither side of the edge."""
    rules = "[rules]\nuse_all = true\n"
    rules += '[[rules.total]]\nmeasure = "work"\nper = "week"\nmin = "40:00"\nweight = 1\n'
    tables, costs = {"duties": "duty,days,start,end\nE,Mon-Fri,08:00,15:00\n", "drivers": "driver\nAnn\n"}, []
    for start, days, previous in (("04", 3, None), ("07", 4, tmp_path / f"04.{form}")):
        depot = write_depot(
            tmp_path / "depot", f"[horizon]\nstart = 2027-01-{start}\ndays = {days}\n{rules}", **tables
        )
        flags = ("--previous", previous) if previous else ()
        assert bdrp("solve", depot, *flags, "-o", tmp_path / f"{start}.{form}").status == 0
        instance = bdrp_tools.parse(depot, previous=previous).instance
        costs.append(judge(instance, Roster.of((0, duty) for duty in range(len(instance.duties)))).rule_cost)
    assert costs == [180, 120]
