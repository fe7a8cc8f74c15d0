"""Depots that have no slack, drawn from a roster in which all drivers rotate through one cycle."""

import datetime as dt

import pytest
from depots import write_depot

from bdrp_tools import solve
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.support.errors import SolverError

CYCLE = "EEELLNN---EELL--LLNN--EEN---"
TIMES = {"E": "05:00,13:00,early", "L": "13:30,21:30,late", "N": "21:00,29:00,night"}
SETTINGS = """
horizon = {{ start = 2027-01-04, days = 28 }}
costs = {{ driver = 0 }}
[rules]
use_all = true
max_consecutive_work_days = 7
min_days_off_per_week = "none"
min_sundays_off = "none"
max_week_work = "none"
max_period_work = "none"
max_work_days = 18
contract_day = "8:00"
run = [
    {{ of = "off", min = 2, max = 4 }},
    {{ of = "work", min = 3 }},
    {{ of = "early", min = 2, max = {most_earlies} }},
    {{ of = "late", min = 2, max = 2 }},
]
total = [{{ measure = "days", min = 18 }}, {{ measure = "days", of = "night", min = 5, max = 5 }}]
"""


def planted_depot(folder, most_earlies):
    duties = "duty,days,start,end,type,count\n"
    for day in range(28):
        date, worked = dt.date(2027, 1, 4) + dt.timedelta(day), CYCLE[day % 2 :: 2]
        duties += "".join(f"{name},{date},{times},{worked.count(name)}\n" for name, times in TIMES.items())
    drivers = "driver\n" + "".join(f"D{number}\n" for number in range(14))
    return write_depot(folder, SETTINGS.format(most_earlies=most_earlies), duties=duties, drivers=drivers)


def test_a_depot_without_slack_gets_a_legal_and_full_roster(tmp_path):
    result = solve(planted_depot(tmp_path, most_earlies=3))
    verdict = judge(result.instance, result.roster)
    assert not verdict.violations
    assert not verdict.uncovered


def test_the_search_ends_and_names_the_rules_where_no_roster_is_legal(tmp_path):
    # Earlies in pairs cannot staff three on one day and four on the next, day after day.
    with pytest.raises(SolverError, match=r"(?s)no legal roster was found.*run of early"):
        solve(planted_depot(tmp_path, most_earlies=2))
