"""A week at a depot so small that its reports can be worked out on paper."""

import datetime as dt
from dataclasses import replace

from bdrp_tools.model.bundle import Bundle, Point, Run, Stage
from bdrp_tools.model.instance import Driver, Duty, Horizon, Instance, OldDuty, Repair, Request
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.rules import Rules
from bdrp_tools.report.facts.view import View

HOSTILE = (
    *("=1+1", "<b>x</b>", "[red]", "a/../b", "Ní Bhriain", 'O"Neil, Jo', "山田太郎", "007", "@sum", "-5"),
    *("'=1", "</script><i>", "{=A1}", "<r>x</r>", "https://example.org", "{{ 1 + 1 }}"),
)
STAGES = (
    Stage(
        "bdrp-cg",
        {"gap": 0.1},
        0,
        2.0,
        2,
        "converged",
        (Point(0.5, 1, None, None, 900, 5e3), Point(2, 2, bound=1100)),
    ),
    Stage(
        "bdrp-ga",
        {"runs": 2},
        seed=7,
        seconds=1.0,
        trace=(Point(0.1, 1, 1000, 1), Point(0.6, 9, 1120, 0)),
        runs=(Run(7, 1120, 0, 0.4, 9), Run(8, 1000, 1, 0.6, 9)),
        versions={"numpy": "2"},
    ),
)


def roster_of(instance, duties_by_driver):
    return Roster.of(
        (instance.driver_index[driver], instance.duty_index[day, name])
        for driver, duties in duties_by_driver.items()
        for day, name in duties
    )


def week():
    """Early runs from Monday to Friday. Night, on Monday and Tuesday, holds an hour of overtime."""
    duties = [Duty("Early", day, 360, 840, 480, 480) for day in range(5)]
    duties += [Duty("Night", day, 1020, 1560, 540, 540) for day in range(2)]
    drivers = (Driver("Ana"), Driver("Bo", leave=frozenset({4})), Driver("Cy"))
    rules = Rules(min_rest=660, contract_day=480, max_work_days=5, max_period_work=2400)
    ordered = tuple(sorted(duties, key=lambda duty: (duty.day, duty.name)))
    return Instance("week", Horizon(dt.date(2027, 1, 4), 7), rules, 500, ordered, drivers)


PLAN = {"Ana": [(day, "Early") for day in range(5)], "Bo": [(0, "Night"), (1, "Night")]}


def solved(plan=PLAN, instance=None, bound=1100.0):
    """With the usual plan, two drivers at 500 and 120 minutes of overtime cost 1,120."""
    instance = instance or week()
    return View(Bundle("roster", instance, roster=roster_of(instance, plan), bound=bound, stages=STAGES))


def repaired():
    """From Wednesday, when Ana is ill. Nobody had Tuesday's Night, nor Friday's Early."""
    instance = week()
    old = roster_of(instance, {"Ana": PLAN["Ana"][:4], "Bo": [(0, "Night")]})
    instance = replace(
        instance,
        drivers=(Driver("Ana", leave=frozenset({2})), *instance.drivers[1:]),
        repair=Repair(2, old.assignments),
        requests=(Request(0, 3, None, 20), Request(1, 3, None, 30)),
    )
    plan = {
        "Ana": [(0, "Early"), (1, "Early"), (3, "Early")],
        "Bo": [(0, "Night")],
        "Cy": [(2, "Early"), (4, "Early")],
    }
    return solved(plan, instance, bound=None)


def rescheduled():
    """From Tuesday. Its Early was at 05:00, and so was Wednesday's, which moves. Two Nights are cancelled."""
    instance = week()
    repair = Repair(
        first_day=1,
        held=roster_of(instance, PLAN).assignments,
        cancelled=(OldDuty(1, 2, "Night", (1020, 1560)), OldDuty(1, 3, "Night")),
        retimed=(OldDuty(0, 1, "Early", (300, 780)), OldDuty(0, 2, "Early", (300, 780))),
    )
    plan = PLAN | {"Ana": [(day, "Early") for day in (0, 1, 3, 4)], "Cy": [(2, "Early")]}
    return solved(plan, replace(instance, repair=repair), bound=None)


def crowd(names=HOSTILE, days=2, duty_names=None):
    """Each driver works one duty, by default of the same name, on every day."""
    duty_of = dict(zip(names, duty_names or names, strict=True))
    duties = [Duty(name, day, 360, 840, 480, 480) for day in range(days) for name in sorted(duty_of.values())]
    horizon = Horizon(dt.date(2027, 1, 6), days, week_start=0)
    instance = Instance(names[0], horizon, Rules(), 500, tuple(duties), tuple(map(Driver, names)))
    return solved({name: [(day, duty_of[name]) for day in range(days)] for name in names}, instance, None)
