"""bdrp-edit, as a planner types it."""

import json
import re

import openpyxl
import pytest
from edited_rosters import date, held, saved, usual_roster

import bdrp_tools
from bdrp_tools import read
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.rota import Rota


@pytest.fixture
def file(tmp_path):
    return saved(usual_roster(tmp_path), tmp_path / "roster.parquet")


@pytest.fixture
def edit(bdrp, file):
    return lambda verb, *argv: bdrp("edit", verb, file, *argv, "-o", file)


def test_give_takes_the_duty_from_its_driver_and_leaves_the_old_one_open(edit, file):
    before = held(read(file))
    status, _, said = edit("give", "bo", "4 Jan", "e", "--reason", "asked for it")
    assert status == 0 and "1 more uncovered. Left open: L on Mon 2027-01-04" in said
    assert held(read(file)) ^ before == {("Ann", 0, "E"), ("Bo", 0, "L"), ("Bo", 0, "E")}
    assert read(file).instance.log[-1].reason == "asked for it"


def test_it_is_a_filter(bdrp, file):
    swapped = bdrp("edit", "swap", "-", "Ann", "Ed", date(0), date(1), stdin=file.read_bytes()).out
    back_again = bdrp("edit", "swap", "-", "Ed", "Ann", date(0), date(1), stdin=swapped).out
    text = bdrp("report", "--check", stdin=back_again)
    assert text.status == 0 and b"swapped Ann and Ed" in text.out
    assert (
        bdrp("report", "--format", "csv", stdin=back_again).out == bdrp("report", file, "--format", "csv").out
    )


def test_a_breach_is_refused_until_it_is_accepted_and_ends_with_its_cause(bdrp, edit, file):
    before = file.read_bytes()
    status, out, said = edit("give", "Di", date(7), "E")
    assert (status, out, file.read_bytes()) == (1, b"", before)
    assert "Di, Sun 2027-01-10 to Mon 2027-01-11: 6:30 of rest, at least 11:00" in said

    assert edit("give", "Di", date(7), "E", "--accept", "volunteered").status == 0
    status, _, said = bdrp("report", file, "--check", "--format", "json")
    assert status == 0 and "(min_rest). Reason: volunteered" in said
    locked = bdrp_tools.summarize(read(file))["locked"]
    assert locked == [{"driver": "Di", "date": date(6)}, {"driver": "Di", "date": date(7)}]
    assert "an accepted breach locks" in edit("unlock", "Di", date(7)).err

    assert "no longer broken" in edit("give", "Ann", date(7), "E").err
    assert not read(file).instance.accepted and not read(file).instance.requests
    assert edit("give", "Di", date(7), "E").status == 1


def test_cover_ranks_who_can_then_chains_then_who_cannot(bdrp, edit, file):
    assert edit("away", "Ann", date(7), "--kind", "Sick").status == 0
    offers = json.loads(bdrp("edit", "cover", file, date(7), "E", "--format", "json").out)
    assert [(it["driver"], it["legal"]) for it in offers] == [
        *(("Cy", True), ("Ed", True), ("Bo", True)),
        *(("Di", False), ("Ann", False)),
    ]
    cy, ed, bo, di, ann = offers
    assert ed["cost"] - cy["cost"] == read(file).instance.driver_cost  # Ed has no duty yet
    # Sunday's E ends at 14:30, and the next is on Saturday. With it, that week has three of 8:00.
    assert (cy["rest_before"], cy["rest_after"], cy["week_work"]) == (930, 4 * 1440 + 930, 24 * 60)
    assert bo["then"]["duty"] == "L" and "min_rest" in di["why"] and "on leave" in ann["why"]
    text = bdrp("edit", "cover", file, date(7), "E").out.decode()
    assert re.search(r"(?s)Can take it.*Cy.*15:30.*Can move over.*Bo.*takes L.*Cannot.*Di", text)


def test_one_who_stands_by_is_direct_cover(tmp_path):
    duties = "duty,days,start,end,uncovered_cost\nE,daily,06:00,14:00,\nL,daily,15:00,23:00,25\n"
    roster = bdrp_tools.give(usual_roster(tmp_path, duties=duties), "Ann", date(0), "off").bundle
    bo = next(it for it in bdrp_tools.cover(roster, date(0), "E") if it["driver"] == "Bo")
    assert (bo["legal"], bo["then"], bo["cost"]) == (True, None, 25)


def test_a_sick_call_after_a_night_duty_is_not_refused(tmp_path):
    roster = usual_roster(tmp_path, duties="duty,days,start,end\nE,daily,06:00,14:00\nL,daily,17:00,25:00\n")
    sick = bdrp_tools.away(roster, "Bo", date(2), kind="sick").bundle
    assert held(roster) - held(sick) == {("Bo", 2, "L")} and not bdrp_tools.summarize(sick)["violations"]
    with pytest.raises(bdrp_tools.Refused, match="reaches into a day of leave"):
        bdrp_tools.away(roster, "Bo", date(2))


def test_back_ends_an_absence_from_that_day_on(edit, file):
    edit("away", "Ann", date(1), date(20))
    assert edit("give", "Ann", date(3), "E").status == 1
    assert edit("back", "Ann", date(3)).status == edit("give", "Ann", date(3), "E").status == 0
    ann = read(file).instance.drivers[0]
    assert ann.leave == {each.day for each in ann.entered} == {1, 2}


def test_a_bound_stays_only_while_it_holds(tmp_path):
    usual = usual_roster(tmp_path)
    proven = Bundle("roster", usual.instance, roster=usual.roster, bound=1.0)
    locked = bdrp_tools.lock(proven, "Ann", date(0)).bundle
    kept = [locked, bdrp_tools.swap(proven, "Ann", "Ed", date(0)).bundle, bdrp_tools.publish(proven).bundle]
    dropped = [
        bdrp_tools.unlock(locked, "Ann", date(0)),
        bdrp_tools.give(locked, "Ed", date(0), "E"),
        bdrp_tools.away(proven, "Ed", date(0)),
        bdrp_tools.give(proven, "Di", date(7), "E", accept="yes"),
    ]
    assert [it.bound for it in kept] == [1.0] * 3 and [it.bundle.bound for it in dropped] == [None] * 4


@pytest.mark.parametrize(
    ("argv", "words"),
    [
        (("give", "Anne", date(0), "E"), "not one of the drivers. Did you mean"),
        (("give", "Ann", "2027-02-30", "E"), "is not a date"),
        (("give", "Ann", date(14), "E"), "outside the roster"),
        (("give", "Ann", date(0), "Night"), 'has no duty "Night". It has E, L'),
        (("give", "Di", date(7), "E", "--accept", " "), "--accept is blank"),
        (("swap", "Ann", "ann", date(0)), "two drivers"),
        (("away", "Ann", date(3), date(1)), "before the first date"),
        (("back", "Ann", date(3)), "no absence is entered"),
        (("load", "missing.csv"), "missing.csv"),
        (("cover", date(0), "E"), "also the input"),
        (("give", "Ann"), "do not fit together"),
    ],
)
def test_bad_input_changes_nothing(edit, file, argv, words):
    before = file.read_bytes()
    status, out, said = edit(*argv)
    assert (status, out, file.read_bytes()) == (2, b"", before) and words in said


def edited_workbook(bdrp, file, **cells):
    book = file.with_suffix(".xlsx")
    assert bdrp("report", file, "--private", "-o", book).status == 0
    workbook = openpyxl.load_workbook(book)
    for cell, text in cells.items():
        workbook["grid"][cell] = text
    workbook.save(book)
    return book


def test_load_takes_the_edits_of_a_workbook_and_keeps_later_changes(bdrp, edit, file):
    before, book = held(read(file)), edited_workbook(bdrp, file, B2="sick", B6="E")
    edit("swap", "Bo", "Ed", date(8))
    status, _, said = edit("load", book)
    assert status == 0 and "These stay: Bo on 2027-01-12, Ed on 2027-01-12" in said
    assert held(read(file)) - before == {("Ed", 0, "E"), ("Ed", 8, "L")}
    assert read(file).instance.drivers[0].kind_of_leave(0) == "sick"


def test_a_duty_for_two_drivers_cannot_be_accepted(bdrp, edit, file):
    status, _, said = edit("load", edited_workbook(bdrp, file, B6="E"), "--accept", "please")
    assert status == 1 and "E is also given to Ed" in said


@pytest.mark.parametrize(
    "table",
    [
        "driver;date;duty\nEd;04.01.2027;E\nBo;05.01.2027;off\n",
        "driver,2027-01-04,2027-01-05\nEd,E,\nBo,L,\n",
    ],
)
def test_a_small_table_changes_only_its_cells(edit, file, table):
    before = held(read(file))
    file.with_suffix(".csv").write_text(table)
    assert edit("load", file.with_suffix(".csv")).status == 0
    assert held(read(file)) ^ before == {("Ann", 0, "E"), ("Ed", 0, "E"), ("Bo", 1, "L")}


def test_a_rota_is_edited_by_lines_and_weekdays(bdrp, edit, file):
    instance = read(file).instance
    early, late = ([instance.duty_index[day, name] for day in range(7)] for name in "EL")
    lines = [early[:5] + [None] * 2, [None] * 5 + early[5:], late[:5] + [None] * 2, [None] * 5 + late[5:]]
    lines = [lines[0], lines[2], lines[1], lines[3], [None] * 7]
    saved(Bundle("rota", instance, rota=Rota(tuple(map(tuple, lines))), bound=1.0), file)
    assert edit("swap", "1", "line 5", "Mon", "tuesday").status == 1  # after line 4's late Sunday
    assert edit("give", "3", "Wed", "L").status == 0
    assert (read(file).rota.lines[2][2], read(file).rota.lines[1][2], read(file).bound) == (
        late[2],
        None,
        1.0,
    )

    assert edit("swap", "1", "5", "Mon", "Tue", "--accept", "agreed").status == 0
    status, out, _ = bdrp("report", file, "--check")
    assert status == 0 and b"line 4 Sun: 6:30 of rest, at least 11:00 (min_rest). Reason: agreed" in out
    assert read(file).bound is None
    assert edit("give", "6", "Wed", "L").status == edit("away", "1", "Wed").status == 2
