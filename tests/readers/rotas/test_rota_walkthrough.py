"""The commands of the page on rotas, run as they stand."""

import re

from depots import EXAMPLES, by_name
from manual import blocks_of, run_block

import bdrp_tools
from bdrp_tools.readers.rotas.own_rota import read_rota
from bdrp_tools.readers.rotas.pattern import read_pattern

AWAY = {"Birch": range(7, 14), "Maple": range(14, 28)}


def test_the_walkthrough(tmp_path):
    (tmp_path / "examples").symlink_to(EXAMPLES)
    check, *others = blocks_of("rotas.md", "sh")
    shown = run_block(check, tmp_path, status=1)
    assert all(line in shown for line in blocks_of("rotas.md", "text")[0].splitlines())
    compared = [run_block(block, tmp_path) for block in others][1]
    today, ours = (float(c.replace(",", "")) for c in re.findall(r" 13 +0 +([\d,.]+)", compared)[:2])
    assert ours < today

    rolled, repaired = (bdrp_tools.read(tmp_path / f"{name}.parquet") for name in ("roster", "repaired"))
    for bundle, away in ((rolled, AWAY), (repaired, {"Alder": range(8, 13)})):
        instance = bundle.instance
        held, worked = by_name(instance, instance.repair.held), by_name(instance, bundle.roster.assignments)
        lost = {entry for entry in held if entry[1] in away.get(entry[0], ())}
        assert lost and lost <= held - worked and len(worked) == len(instance.duties)
        assert len(held - worked) <= len(lost) + 2
    gained = by_name(rolled.instance, set(rolled.roster.assignments) - set(rolled.instance.repair.held))
    # Maple's 607 would run into the first day of leave, so Maple takes an earlier duty of that day.
    assert {(name, day) for name, day, _ in gained if name not in ("Willow", "Yew")} <= {("Maple", 13)}
    assert len(list((tmp_path / "calendars").glob("*.ics"))) == 15


def test_the_tables_of_the_page_on_forms(tmp_path):
    instance, path = bdrp_tools.parse(EXAMPLES / "rota").instance, tmp_path / "table.csv"
    rota, pattern = blocks_of("own-rota.md", "text")
    path.write_text(rota)
    assert read_rota(path, instance).cover().total() == 10
    path.write_text(pattern)
    assert [sum(cell.days is not None for cell in row) for row in read_pattern(path, instance).rows] == [
        7,
        7,
        2,
    ]
