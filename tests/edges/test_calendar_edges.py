"""The edges that pass through the reader: holidays, and two periods in a row."""

import pytest
from edge_solvers import SOLVERS

from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.roster import Roster
from bdrp_tools.readers.source import read_instance

pytestmark = pytest.mark.parametrize("solve", SOLVERS.values(), ids=SOLVERS)

SWITCHED_OFF = ("min_rest", "max_consecutive_work_days", "min_days_off_per_week", "min_sundays_off")
SWITCHED_OFF += ("max_week_work", "max_period_work", "max_work_days", "contract_day")


def write_depot(folder, horizon, rules, duties):
    """Ann costs 100 and Bob 500. Only the given rules are on."""
    folder.mkdir()
    off = "".join(f'{rule} = "none"\n' for rule in SWITCHED_OFF if f"{rule} =" not in rules)
    (folder / "instance.toml").write_text(f"[horizon]\n{horizon}\n[rules]\n{off}{rules}\n")
    (folder / "duties.csv").write_text(f"duty,days,start,end\n{duties}\n")
    (folder / "drivers.csv").write_text("driver,cost\nAnn,100\nBob,500\n")
    return folder


def best_of(instance, solve):
    verdict = judge(instance, solve(instance))
    assert not verdict.violations
    return verdict.rank


WEEKEND = "Market,Sat,8:00,16:00\nChurch,Sun,9:00,15:00"
HOLIDAY_ON_SATURDAY = "start = 2027-01-04\ndays = 14\nholidays = [2027-01-09]"


def test_a_holiday_on_a_saturday_runs_the_sunday_duties(tmp_path, solve):
    rules = 'max_period_work = "26:00"'
    instance = read_instance(write_depot(tmp_path / "depot", HOLIDAY_ON_SATURDAY, rules, WEEKEND))
    duties = [(duty.day, duty.name) for duty in instance.duties]
    assert duties == [(5, "Church"), (6, "Church"), (12, "Market"), (13, "Church")]
    # 3 x 6:00 + 8:00 is 26:00, which Ann can do alone. Without the holiday it would be 28:00.
    assert best_of(instance, solve) == (0, 100)


def test_a_holiday_is_no_sunday(tmp_path, solve):
    duties = "Church,Sun,9:00,15:00"
    instance = read_instance(
        write_depot(tmp_path / "depot", HOLIDAY_ON_SATURDAY, "min_sundays_off = 1", duties)
    )
    assert [duty.day for duty in instance.duties] == [5, 6, 13]
    # Working the holiday uses up no Sunday, and having it off is no Sunday off.
    assert not judge(instance, Roster.of([(0, 0), (0, 1)])).violations
    assert [v.rule for v in judge(instance, Roster.of([(0, 1), (0, 2)])).violations] == ["min_sundays_off"]
    assert best_of(instance, solve) == (0, 600)


DAILY = "Day,daily,8:00,16:00"
MONDAY_TO_WEDNESDAY, THURSDAY_TO_SUNDAY = "start = 2027-01-04\ndays = 3", "start = 2027-01-07\ndays = 4"
WHOLE_WEEK = "start = 2027-01-04\ndays = 7"

# Ann can work either period alone, but not both.
ACROSS_THE_SEAM = {
    # 3 + 4 days in a row.
    "max_consecutive_work_days": ("max_consecutive_work_days = 6", DAILY),
    # The week that the periods split has no day off.
    "min_days_off_per_week": ("min_days_off_per_week = 1", DAILY),
    # 7 x 8:00 is 56:00.
    "max_week_work": ('max_week_work = "55:59"', DAILY),
    # Five days hold 40:00, and neither period has five.
    "window": ('[[rules.window]]\ndays = 5\nmax = "39:59"\nof = "work"', DAILY),
    # Wednesday's duty ends at 1:00, which is 7:00 before Thursday's.
    "min_rest": ('min_rest = "11:00"', "Night,Wed,17:00,25:00\nDay,Thu,8:00,16:00"),
    # From Tuesday 22:00 to Thursday 8:00 is 34:00.
    "min_rest_over_day_off": ('min_rest_over_day_off = "35:00"', "Late,Tue,14:00,22:00\nDay,Thu,8:00,16:00"),
    # Wednesday and Thursday are two days off, one in each period.
    "min_consecutive_days_off": ("min_consecutive_days_off = 3", "Day,Tue|Fri,8:00,16:00"),
}


def dated(instance, roster):
    return [
        (instance.drivers[v].name, instance.horizon.date(instance.duties[d].day), instance.duties[d].name)
        for v, d in roster.assignments
    ]


def roster_of(instance, rows):
    day = instance.horizon.day
    return Roster.of((instance.driver_index[v], instance.duty_index[day(on), name]) for v, on, name in rows)


@pytest.mark.parametrize("rule", ACROSS_THE_SEAM)
def test_two_periods_in_a_row_are_legal_as_one(tmp_path, solve, rule):
    def period(name, horizon, **options):
        folder = write_depot(tmp_path / name, f'{horizon}\nweek_start = "Mon"', *ACROSS_THE_SEAM[rule])
        return read_instance(folder, **options)

    first = period("first", MONDAY_TO_WEDNESDAY)
    first_rows = dated(first, solve(first))
    assert {driver for driver, _, _ in first_rows} == {"Ann"}
    table = tmp_path / "first.csv"
    table.write_text("driver,date,duty\n" + "".join(f"{v},{on},{name}\n" for v, on, name in first_rows))

    second, whole = period("second", THURSDAY_TO_SUNDAY, previous=table), period("whole", WHOLE_WEEK)
    all_to_ann = Roster.of((0, duty) for duty in range(len(second.duties)))
    for instance, rows in ((second, []), (whole, first_rows)):
        verdict = judge(instance, roster_of(instance, rows + dated(second, all_to_ann)))
        assert {violation.rule for violation in verdict.violations} == {rule}

    # Bob is needed, and then does the whole second period for 500.
    second_roster = solve(second)
    assert judge(second, second_roster).rank == (0, 500)
    joined = judge(whole, roster_of(whole, first_rows + dated(second, second_roster)))
    assert (joined.violations, joined.rank) == ((), (0, 600))
