from dataclasses import replace

import pytest
from depot_fixtures import HOSTILE, PLAN, crowd, repaired, solved, week
from rich.cells import cell_len

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.formats import render
from bdrp_tools.report.terminal.text import view_as_text


def rows(view, width=120):
    return [" ".join(line.split()) for line in view_as_text(view, width).splitlines()]


def test_the_summary_comes_before_the_grid_and_the_spare_drivers():
    lines = rows(solved())
    wanted = [
        "Cost 1,120 (drivers 1,000 + overtime 120)",
        "Gap 1.82%: at most this far above the best",  # 20 / 1,100
        "Ana Early Early Early Early Early . .",
        "Bo Night Night . . ~ . .",
        "Spare: Cy",
    ]
    assert [line for line in lines if line in wanted] == wanted


def test_optimal_needs_a_legal_full_roster_within_one_unit():
    assert "Gap optimal: no legal roster costs less" in rows(solved(bound=1119.2))
    too_little_rest = {"Ana": [(0, "Early"), (1, "Night")], "Bo": [(0, "Night"), *PLAN["Ana"][1:]]}
    for view in (solved(bound=1119), solved({"Ana": PLAN["Ana"]}), solved(too_little_rest, bound=1120)):
        assert "optimal" not in view_as_text(view, 100)


def test_a_broken_rule_has_the_driver_the_dates_the_value_and_the_limit():
    lines = rows(solved({"Ana": [(0, "Night"), (1, "Early")]}))
    assert "- Ana, Mon 2027-01-04 to Tue 2027-01-05: 4:00 of rest, at least 11:00 (min_rest)" in lines


def test_uncovered_duties_come_with_a_proof_or_with_advice():
    unproven = rows(solved({"Ana": PLAN["Ana"]}))
    assert "Mon 2027-01-04 Night 17:00-26:00" in unproven and "longer search may help" in unproven[-1]
    alone = replace(week(), drivers=week().drivers[:1])
    proven = rows(solved({"Ana": PLAN["Ana"]}, alone))
    assert proven[-1] == "- Full cover takes at least 1 extra driver."
    assert not any("longer search" in line for line in proven)


def test_a_repair_lists_changes_by_driver_and_does_not_count_its_past():
    lines = rows(repaired())
    assert "Duties 3 of 3 covered, 0 uncovered" in lines and "04* 05* 06 07 08 09 10" in lines
    assert lines[lines.index("Changes by driver") + 1 :] == [
        "Ana",
        "Wed 2027-01-06: now leave, was Early 06:00-14:00 (to Cy)",
        "Cy",
        "Wed 2027-01-06: now Early 06:00-14:00 (from Ana), was off",
        "Fri 2027-01-08: now Early 06:00-14:00 (new or uncovered before), was off",
    ]
    assert {"Ana Thu 2027-01-07 day off 20 not met", "Bo Thu 2027-01-07 day off 30 met"} <= set(lines)


@pytest.mark.parametrize("width", [20, 33, 60, 80, 132])
def test_no_line_is_wider_than_the_terminal(width):
    wide = crowd(("山田太郎" * 9, "Bo", "e\u0301" * 30), days=30, duty_names=("早番", "x" * 50, "夜" * 12))
    for views in ([wide], [crowd()], [repaired()], [View(Bundle("instance", week()))], [wide, solved()]):
        assert max(map(cell_len, render(views, "text", width).splitlines())) <= width


def test_a_long_period_breaks_between_weeks_and_loses_no_day():
    text = view_as_text(crowd(("Ana", "Bo"), days=30, duty_names=("D101", "D102")), 80)
    assert "Wed 2027-01-06 to Sun 2027-01-17\n" in text and "Mon 2027-01-18 to Sun 2027-01-31\n" in text
    assert text.count("D101") == 30


def test_names_stay_text_and_cannot_steer_the_terminal():
    text = view_as_text(crowd((*HOSTILE, "\x1b[2Jx\ny")), 100)
    assert all(name in text for name in HOSTILE)
    assert "\x1b" not in text and r"\x1b[2Jx\ny" in text


def test_the_comparison_has_a_row_for_each_file_with_its_runs():
    views = [View(solved().bundle, "a"), View(Bundle("instance", week()), "b")]
    header, first, second = (line.split() for line in render(views, "text", 200).splitlines()[:3])
    assert header[:7] == ["file", "instance", "uncovered", "cost", "bound", "gap", "time"]
    assert " ".join(first) == "a week 0 1,120 1,100 1.82% 3.0 s 2 0 1,120 0.50 1,060 0.50"
    assert second[:4] == ["b", "week", "-", "-"]
