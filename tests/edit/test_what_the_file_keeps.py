"""What a roster's file keeps through repairs, and into the next period."""

from pathlib import Path

import pytest
from depots import driver
from edited_rosters import DRIVERS, date, held, saved, usual_roster

import bdrp_tools as bdrp
from bdrp_tools.model.locks import locked_days

NEXT = {"horizon.start": date(14)}


@pytest.fixture
def file(tmp_path):
    roster = bdrp.publish(usual_roster(tmp_path)).bundle
    roster = bdrp.give(roster, "Di", date(7), "E", accept="volunteered").bundle
    roster = bdrp.away(roster, "Bo", date(10), date(15), kind="sick").bundle
    return saved(bdrp.lock(roster, "Cy", date(10), date(11)).bundle, tmp_path / "roster.parquet")


@pytest.mark.parametrize("is_by_itself", [False, True])
def test_a_repair_keeps_them_all(file, is_by_itself):
    source = {"source": file} if is_by_itself else {"source": file.with_name("depot"), "repair": file}
    repaired = bdrp.solve(**source, repair_from=date(7), jobs=1)
    summary = bdrp.summarize(repaired)
    assert (summary["violations"], summary["uncovered"]) == ([], 0) and summary["bound"] <= summary["cost"]
    assert held(repaired) >= held(bdrp.read(file))
    assert not {(name, day) for name, day, _ in held(repaired) if name in ("Bo", "Cy") and day in (10, 11)}
    assert [each["reason"] for each in summary["accepted"]] == ["volunteered"]
    assert [entry["what"].split()[0] for entry in summary["log"]][1:] == [
        "published",
        "gave",
        "Bo",
        "locked",
        "repaired",
    ]
    # Di's Monday was given before the repair, and has not been published.
    assert {("Di", date(7)), ("Bo", date(10))} <= {(it["driver"], it["date"]) for it in summary["changes"]}
    assert bdrp.summarize(bdrp.publish(repaired).bundle)["changes"] == []


def test_a_roster_may_be_repaired_in_its_place(bdrp, file):
    assert "--from" in bdrp("solve", file).err and "Name the depot" in bdrp("parse", file, "--set", "a=1").err
    assert bdrp("solve", file, "--from", date(10), "--jobs", 1, "-o", file).status == 0
    assert bdrp("report", file, "--check").status == 0


def test_a_lock_gives_way_to_leave_in_the_depots_table(file):
    (depot := file.with_name("depot")).joinpath("leave.csv").write_text(f"driver,from\nDi,{date(7)}\n")
    said = []
    instance = bdrp.parse(depot, repair=file, repair_from=date(5), on_message=said.append).instance
    assert "the lock of Di on Mon 2027-01-11 gives way: is on leave, but is given E." in said
    assert not instance.accepted and [locked_days(instance, at) for at in (2, 3)] == [{10, 11}, set()]


def test_an_accepted_breach_gives_way_to_a_stricter_rule(file):
    said, stricter = [], {"rules.min_rest": "12:00"}
    depot = file.with_name("depot")
    repair = bdrp.parse(depot, overrides=stricter, repair=file, repair_from=date(5), on_message=said.append)
    assert not repair.instance.accepted and any("accepted for Di has ended" in line for line in said)


def test_a_pin_that_was_accepted_as_broken_bars_no_repair(tmp_path):
    roster = usual_roster(tmp_path, requests=f"driver,date,duty,weight\nAnn,{date(8)},E,must\n")
    roster = bdrp.away(roster, "Ann", date(8), kind="sick", accept="is ill").bundle
    roster = bdrp.lock(bdrp.give(roster, "Cy", date(8), "E").bundle, "Cy", date(8)).bundle
    file = saved(roster, tmp_path / "roster.parquet")
    instance = bdrp.parse(tmp_path / "depot", repair=file, repair_from=date(7)).instance
    assert [each.rule for each in instance.accepted] == ["pin"] and locked_days(instance, 2) == {8}


def test_the_next_period_has_the_rest_of_an_absence_and_a_breach_of_the_last_week(file):
    instance = bdrp.parse(file.with_name("depot"), overrides=NEXT, previous=file).instance
    assert {day for day in driver(instance, "Bo").leave if day >= 0} == {0, 1}
    assert driver(instance, "Bo").kind_of_leave(1) == "sick"
    assert [(each.last_day, each.reason) for each in instance.accepted] == [(-7, "volunteered")]
    assert not (instance.requests or instance.log or instance.published)


def test_a_day_before_the_repair_can_still_change(file):
    repaired = bdrp.solve(file, repair_from=date(10), jobs=1)
    sick = bdrp.away(repaired, "Ann", date(8), kind="sick")
    assert sick.added_uncovered == bdrp.summarize(sick.bundle)["uncovered"] == 1
    first = bdrp.cover(sick.bundle, date(8), "E")[0]
    assert bdrp.summarize(bdrp.give(sick.bundle, first["driver"], date(8), "E").bundle)["uncovered"] == 0


def test_lines_move_on_by_themselves(tmp_path):
    usual_roster(tmp_path, drivers="driver,line\nAnn,1\nBo,2\nCy,3\nDi,\nEd,\n")
    rota, depot = tmp_path / "rota.csv", tmp_path / "depot"
    rota.write_text("line,Mon,Tue,Wed,Thu,Fri,Sat,Sun\n1,E,E,E,E,E,,\n2,L,L,L,L,L,,\n3,,,,,,E,E\n")
    first = saved(
        bdrp.load(bdrp.parse(depot, rota=rota), tmp_path / "usual.csv").bundle, tmp_path / "first.parquet"
    )

    def lines(**more):
        return [
            d.line
            for d in bdrp.parse(depot, overrides=NEXT, previous=first, rota=rota, **more).instance.drivers
        ]

    with pytest.raises(bdrp.InputError, match="Ann moves on to line 3, but the column has line 1"):
        lines()
    assert lines(new_lines=True) == [1, 2, 3, None, None]
    (depot / "drivers.csv").write_text(DRIVERS)
    assert lines() == [3, 1, 2, None, None]


def test_the_stored_file_opens_whole():
    roster = bdrp.read(Path(__file__).parents[1] / "fixtures" / "format_3" / "edited.parquet")
    summary = bdrp.summarize(roster)
    assert summary["violations"] == [] and [each["reason"] for each in summary["accepted"]] == ["volunteered"]
    assert (len(summary["log"]), len(summary["locked"]), len(summary["changes"])) == (5, 4, 4)
    assert driver(roster.instance, "Bo").kind_of_leave(15) == "sick"
