import io
import json
from dataclasses import replace

import openpyxl
import pytest
from depot_fixtures import PLAN, STAGES, roster_of, solved, week
from reading_back import read_back

from bdrp_tools.exchange.recount import recounted
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.instance import Driver
from bdrp_tools.model.patterns import HOLIDAY, FairRule, TotalRule
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.formats import render


def with_contracts():
    """Bo's leave spans a free Thursday, and his contract ends on Saturday. Cy joins next month."""
    bo = Driver("Bo", leave=frozenset(range(2, 7)), free_weekdays=frozenset({3}), employed_until=5)
    return solved(PLAN, replace(week(), drivers=(Driver("Ana"), bo, Driver("Cy", employed_from=30))))


def lines(view):
    return [" ".join(line.split()) for line in render([view], "text", 200).splitlines()]


def test_the_grids_tell_leave_from_a_free_day_and_from_a_day_outside_the_contract():
    view = with_contracts()
    assert {"Bo Night Night ~ . ~ ~ #", ". day off ~ leave # not employed"} <= set(lines(view))
    _, _, bo, cy = openpyxl.load_workbook(io.BytesIO(render([view], "xlsx")))["grid"].values
    assert bo[3:] == ("leave", None, "leave", "leave", "not employed") and set(cy[1:]) == {"not employed"}
    page = render([view], "html")
    assert (page.count(">leave</td>"), page.count('title="not employed">n/e</td>')) == (3, 1)


def test_one_who_is_not_employed_is_neither_spare_nor_off():
    view = with_contracts()
    assert view.spare == []
    assert [(day.on_leave, day.off) for day in view.cover[2:]] == [(1, 0), (0, 1), (1, 0), (1, 1), (0, 1)]


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_these_days_are_read_back_as_days_off(tmp_path, form):
    view = with_contracts()
    assert read_back(view, tmp_path, form) == (view.roster, [])


def test_a_duty_on_such_a_day_or_after_a_skill_has_expired_is_told_in_words():
    ana = Driver("Ana", skills=frozenset({"artic"}), skills_until=(("artic", 3),))
    ana = replace(ana, free_weekdays=frozenset({1}), employed_from=1)
    duties = tuple(replace(duty, skill="artic") for duty in week().duties)
    assert lines(solved({"Ana": PLAN["Ana"]}, replace(week(), drivers=(ana,), duties=duties)))[-3:] == [
        "- Ana, Mon 2027-01-04: is not employed, but is given Early (not_employed)",
        "- Ana, Tue 2027-01-05: has a free day, but is given Early (free_day)",
        "- Ana, Fri 2027-01-08: Early needs the skill artic, which has expired (skill)",
    ]


def test_a_rule_names_holidays_and_has_no_shares_if_nobody_has_a_claim():
    fair = FairRule(name="Sundays", measure="days", on=frozenset({6, HOLIDAY}))
    instance = replace(week(), rules=replace(week().rules, fair=(fair,)))
    assert "Sundays a fair share of work days on Sun, holidays" in lines(View(Bundle("instance", instance)))
    assert solved(PLAN, instance).shares == []


def test_a_recounted_file_says_so_and_gives_no_bound():
    guarantee = TotalRule(measure="work", per="week", min=40 * 60, weight=1.0)
    instance = replace(week(), rules=replace(week().rules, totals=(guarantee,)))
    view = View(
        recounted(Bundle("roster", instance, roster=roster_of(instance, PLAN), bound=1100, stages=STAGES))
    )
    record = json.loads(render([view], "json"))
    assert (record["recounted"], record["bound"], record["gap_percent"]) == (True, None, None)
    assert {point["bound"] for stage in record["stages"] for point in stage["trace"]} == {None}
    for report in (render([view], "text", 300), render([view], "html", private=True), render([view], "html")):
        assert "counted leave in calendar days" in report and "1,100" not in report
    assert "Recounted" in dict(openpyxl.load_workbook(io.BytesIO(render([view], "xlsx")))["summary"].values)
    assert "leave recounted" in render([view, solved()], "text")
    assert "Recounted" not in render([solved()], "text")
