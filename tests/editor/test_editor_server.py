"""Nothing is lost, and nobody else gets in."""

import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from depots import write_depot
from edited_rosters import DRIVERS, date, held, saved, usual_roster
from serving import Tab, fetch, serving

import bdrp_tools as bdrp
from bdrp_tools.editor import solving
from bdrp_tools.editor.orders import carry_out
from bdrp_tools.editor.session import Session
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.control import Control
from bdrp_tools.model.rota import Rota

EDIT = Path(__file__).parents[2] / "bin" / "bdrp-edit"


@pytest.fixture
def file(tmp_path):
    return saved(usual_roster(tmp_path), tmp_path / "roster.parquet")


@pytest.fixture
def server(file):
    with serving(file) as server:
        yield server


def test_only_the_secret_address_from_its_own_page_gets_in(server):
    root, ask = server.address.rsplit("/", 2)[0], f"{server.address}ask/state"
    assert root.startswith("http://127.0.0.1:") and fetch(ask, b"{}", Origin=root)[0] == 200
    refused = [
        *(fetch(f"{root}/{path}") for path in ("", "main.js", "wrong/", "%C3%A9/files/payroll.csv")),
        fetch(server.address, Host=f"rebound.example:{root.rpartition(':')[2]}"),
        *(
            fetch(ask, b"{}", Origin=origin)
            for origin in ("http://other.example", "null", "http://127.0.0.1")
        ),
    ]
    assert {status for status, _ in refused} == {403}
    assert [fetch(server.address_for_once)[0] for _ in range(2)] == [200, 403]
    assert fetch(f"{server.address}..%2Fserver.py")[0] == 404


def test_a_bad_request_changes_nothing(server):
    tab = Tab(server.address)
    answers = [
        tab.edit("give", "Nobody", date(0), "E"),
        tab.edit("take", "x"),
        tab.edit("give"),
        tab.ask("other"),
    ]
    assert {answer["status"] for answer in answers} == {fetch(f"{server.address}ask/edit", b"{")[0]} == {400}
    assert tab.ask("state")["unsaved"] is False


def test_a_second_tab_is_told_before_it_may_change_anything(server):
    one, other = Tab(server.address), Tab(server.address)
    assert list(one.edit("give", "Ed", date(0), "E")["sheet"]["rows"]) == ["0", "4"]
    assert other.edit("give", "Cy", date(0), "E")["status"] == other.ask("undo")["status"] == 409
    assert other.ask("state")["sheet"]["undo"].startswith("gave Ed E")
    assert other.ask("undo")["unsaved"] is False


def test_a_file_changed_on_disk_is_not_saved_over_unless_asked_and_is_kept_even_then(server, file):
    tab = Tab(server.address)
    tab.edit("give", "Ed", date(0), "E")
    theirs = saved(bdrp.give(bdrp.read(file), "Ed", date(1), "E").bundle, file).read_bytes()
    assert (
        tab.ask("state")["changedOnDisk"] and tab.ask("save")["status"] == tab.ask("publish")["status"] == 409
    )
    assert file.read_bytes() == theirs

    assert tab.ask("reload")["unsaved"] is False and tab.ask("undo")["unsaved"]
    theirs = saved(bdrp.lock(bdrp.read(file), "Ed", date(1)).bundle, file).read_bytes()
    assert "roster.other-1.parquet" in tab.ask("save", despite=True)["said"]
    assert ("Ed", 0, "E") in held(bdrp.read(file)) and file.with_stem("roster.other-1").read_bytes() == theirs


def test_publishing_writes_nothing_private_and_keeps_its_slips(server, file):
    tab = Tab(server.address)
    tab.ask("publish")
    tab.edit("away", "Ann", date(1), date(1), "rehab")
    assert tab.ask("publish")["unsaved"] is False and bdrp.summarize(bdrp.read(file))["changes"] == []
    folder = file.with_name("roster published")
    pages = [
        path.read_text("utf-8") for path in sorted(folder.glob("*/slips.html"), key=lambda it: it.parent.name)
    ]
    assert ["Ann" in page for page in pages] == [False, True] and len(
        list(folder.glob("calendars/*.ics"))
    ) == 5
    assert not [path for path in folder.rglob("*.*") if b"rehab" in path.read_bytes()]
    assert b"Ann" in fetch(f"{server.address}files/slips.html")[1]
    assert b"rehab_days" in fetch(f"{server.address}files/payroll.csv")[1]
    assert fetch(f"{server.address}files/calendars.zip")[1].startswith(b"PK")


@contextmanager
def killed_afterwards(source):
    command = [sys.executable, EDIT, "open", source, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Tab(process.stdout.readline().strip())
        finally:
            process.kill()


def test_a_depot_is_solved_first_and_unsaved_edits_outlast_a_killed_process(tmp_path):
    depot, file = write_depot(tmp_path / "depot", drivers=DRIVERS), tmp_path / "depot.parquet"
    with killed_afterwards(depot) as tab:
        while tab.ask("state")["job"]:
            time.sleep(0.1)
        tab.edit("away", "Ann", date(1), date(2), "sick")
        log = tab.edit("lock", "Bo", date(1), date(1))["sheet"]["log"]
        tab.ask("undo")
        with pytest.raises(bdrp.InputError, match="open in another bdrp-edit"):
            Session(file, is_there=False)
    with killed_afterwards(depot) as tab:
        assert "are back" in tab.first["notice"] and not tab.first["job"] and not file.exists()
        assert tab.ask("redo")["sheet"]["log"] == log
        tab.ask("save")
    assert len(bdrp.read(file).instance.log) == 2
    Session(file, is_there=True).close()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["depot", "depot.parquet"]


def test_a_solve_changes_only_the_chosen_days_that_are_not_locked(file):
    roster = bdrp.swap(
        bdrp.read(file), "Ann", "Ed", date(1), date(3)
    ).bundle  # five drivers, where three would do
    every = solving.solved(roster, range(5), range(14), True, Control())
    assert carry_out(roster, [["take", every]], None).added_cost == -2 * roster.instance.driver_cost
    roster = bdrp.lock(bdrp.give(roster, "Bo", date(2), "off").bundle, "Bo", date(2)).bundle
    cells = solving.solved(roster, {1, 3}, range(2, 4), False, Control())
    assert cells == [(3, 2, [roster.instance.duty_index[2, "L"]])]


def test_a_rotas_open_duty_is_solved_round_its_lines(file):
    instance = bdrp.read(file).instance
    early, late = ([instance.duty_index[day, name] for day in range(7)] for name in "EL")
    lines = (None, *early[1:5], None, None), (*late[:5], None, None), (None,) * 5 + tuple(early[5:])
    rota = Bundle("rota", instance, rota=Rota((*lines, (None,) * 5 + tuple(late[5:]), (None,) * 7)))
    assert solving.solved(rota, {0}, range(7), False, Control()) == [(0, 0, [early[0]])]
