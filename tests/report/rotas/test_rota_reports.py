"""The example's hand-made rota in every format, and through the command."""

import csv
import io
import json
import re
from dataclasses import replace

import openpyxl
import pytest
from depot_fixtures import HOSTILE, crowd
from depots import EXAMPLES, refusal

import bdrp_tools
from bdrp_tools.cli import report
from bdrp_tools.model.bundle import Bundle, Stage
from bdrp_tools.model.rota import Rota, RotaShortages
from bdrp_tools.readers.rotas.own_rota import read_rota

DEPOT, TODAY = str(EXAMPLES / "rota"), str(EXAMPLES / "rota/today.csv")


@pytest.fixture(scope="module")
def today():
    instance = bdrp_tools.parse(DEPOT).instance
    return Bundle("rota", instance, rota=read_rota(TODAY, instance))


@pytest.fixture(scope="module")
def short(today):
    """Its first and its ninth line alone, which break no rule."""
    rota, proven = Rota(today.rota.lines[0:9:8]), RotaShortages(("Monday has 10 duties.",), 13)
    return replace(today, rota=rota, bound=4680.0, rota_shortages=proven, stages=(Stage("bdrp-rota"),))


def text_of(bundle, width=100):
    return [" ".join(line.split()) for line in bdrp_tools.render(bundle, width=width).splitlines()]


def test_check_names_each_broken_rule_by_line_and_weekday(capsys):
    assert report.main([DEPOT, "--rota", TODAY, "--check"]) == 1
    shown = capsys.readouterr().out
    assert "line 2 Tue to line 3 Tue: 8 days in a row, at most 6 (max_consecutive_work_days)" in shown
    assert "line 5 Sat to line 6 Sun: 10:15 of rest, at least 11:00 (min_rest)" in shown
    assert report.main([DEPOT, "--rota", TODAY, "--check", "--format", "json"]) == 1
    assert "line 5 Sat to line 6 Sun" in capsys.readouterr().err


def test_fixed_lines_are_judged_each_by_itself(capsys):
    report.main([DEPOT, "--rota", TODAY, "--fixed", "--format", "json"])
    broken = json.loads(capsys.readouterr().out)["violations"]
    assert [(each["line"], each["rule"]) for each in broken] == [
        (n, "min_sundays_off") for n in (3, 6, 8, 13)
    ]


def test_the_json_has_a_rosters_keys_and_adds_up(today):
    record = bdrp_tools.summarize(today)
    assert record.keys() > bdrp_tools.summarize(Bundle("instance", today.instance)).keys()
    assert (record["kind"], record["lines"], record["driver_cost"]) == ("rota", 13, 13 * 2340)
    assert record["cost"] == record["driver_cost"] + record["overtime_cost"] + record["rule_cost"]
    assert sum(line["soft_cost"] for line in record["by_line"]) == record["rule_cost"]
    assert sum(line["overtime"] for line in record["by_line"]) == record["overtime_cost"]
    last = record["by_line"][-1]
    assert (last["driver"], last["weeks"], last["skills"]) == ("Rowan", [13, 1, 2, 3], ["school"])
    assert [record["violations"][1][key] for key in ("line", "day", "to_line", "to_day")] == [
        5,
        "Sat",
        6,
        "Sun",
    ]


def test_the_text(today):
    lines = text_of(today)
    assert {"3 704 110 110 . . 102 602", "10 5 41:00 2:00 125 school", "Rowan 13 1 2 3 4 5 6 7"} <= set(lines)
    assert "15:20-23:40 16:05-24:35 16:05-24:35 05:45-14:05 06:35-15:05" in lines
    for width in (20, 60, 80):
        assert max(map(len, bdrp_tools.render(today, width=width).splitlines())) <= width
    assert "15:20 16:05 16:05 05:45 06:35" in text_of(today, 80)


def test_a_rota_with_too_few_lines_says_what_is_proven(short):
    lines, record = text_of(short), bdrp_tools.summarize(short)
    assert {"- Monday has 10 duties.", "- Full cover takes at least 13 lines.", "Bound 4,680"} <= set(lines)
    assert "(starts on 2) 2 1 2 1" in lines
    assert (record["uncovered"], record["gap_percent"], record["least_lines"]) == (51, None, 13)
    assert record["shortages"] == ["Monday has 10 duties."]
    rows = list(csv.reader(io.StringIO(bdrp_tools.render(short, "csv"))))
    assert [row[:3] for row in rows[:3]] == [["line", "day", "duty"], ["1", "Sun", ""], ["1", "Mon", "101"]]
    assert [row[0] for row in rows[15:]] == [""] * 51
    assert "Full cover takes at least 13 lines." in bdrp_tools.render(short, "html")


def awkward():
    """Duties whose names look like formulas, markup, times or days off, on lines with names of their own."""
    names = (*HOSTILE, "off", "RD", "06:00-14:00", "1|2", "a (b)", "0600")
    instance = crowd(names, days=7).instance
    lines = tuple(
        tuple(None if day == at % 7 else instance.duty_index[day, name] for day in range(7))
        for at, name in enumerate(names)
    )
    labels = [f"{stem} {n}" for stem in ("Early", "<i>") for n in range(1, len(names) // 2 + 1)]
    return Bundle("rota", instance, rota=Rota(lines, names=tuple(labels), breaks=(len(names) // 2,)))


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_our_tables_read_back(tmp_path, today, short, form):
    for bundle in (today, short, awkward()):
        content, path, warnings = bdrp_tools.render(bundle, form), tmp_path / f"rota.{form}", []
        path.write_bytes(content if form == "xlsx" else content.encode())
        assert read_rota(path, bundle.instance, on_warning=warnings.append) == bundle.rota
        assert len(warnings) == len(bundle.rota.breaks), warnings


def test_an_edit_of_the_workbook_counts(tmp_path, today):
    book = openpyxl.load_workbook(io.BytesIO(bdrp_tools.render(today, "xlsx", private=True)))
    assert book.sheetnames == ["rota", "lines", "weeks", "costs", "breaches", "summary"]
    book["rota"]["C2"], book["rota"]["C3"] = None, 101
    book.save(tmp_path / "edited.xlsx")
    lines = read_rota(tmp_path / "edited.xlsx", today.instance).lines
    assert (lines[0][1], lines[1][1]) == (None, today.rota.lines[0][1])


def test_the_page_marks_what_is_broken_and_keeps_text_as_text(today):
    page = bdrp_tools.render(today, "html")
    assert len(re.findall('<td class="[^"]* broken', page)) == 2 and "Who is on which line" in page
    hostile = bdrp_tools.render(awkward(), "html")
    assert "<b>x</b>" not in hostile and "&lt;b&gt;x&lt;/b&gt;" in hostile and "<i> 1" not in hostile


def test_a_table_is_set_beside_our_rota(tmp_path, capsys, short):
    ours = str(tmp_path / "ours.parquet")
    bdrp_tools.write(short, ours)
    report.main([ours, "--rota", TODAY])
    assert "Lines 13 2" in " ".join(capsys.readouterr().out.split())
    for files in ([DEPOT, ours], [ours, ours]):
        report.main([*files, "--rota", TODAY, "--format", "csv"])
        rows = [
            (row["file"], row["violations"]) for row in csv.DictReader(io.StringIO(capsys.readouterr().out))
        ]
        assert rows[:2] == [(TODAY, "2"), (ours, "0")]
    for suffix in ("html", "xlsx", "txt"):
        for files in ([ours], [DEPOT, ours]):
            assert report.main([*files, "--rota", TODAY, "-o", str(tmp_path / f"both.{suffix}")]) == 0


def test_what_needs_dates_is_refused(today, capsys):
    assert "Roll it out" in refusal(bdrp_tools.render, today, "tods")
    assert report.main([DEPOT, "--fixed"]) == report.main([DEPOT, "--rota", TODAY, "--roster", TODAY]) == 2
    assert report.main([DEPOT, "--rota", TODAY, "--set", "horizon.days=10"]) == 2
    assert "whole weeks" in capsys.readouterr().err


def test_only_the_planners_copy_has_the_breaches_of_soft_rules(today):
    book = openpyxl.load_workbook(io.BytesIO(bdrp_tools.render(today, "xlsx")))
    assert book.sheetnames == ["rota", "lines", "weeks", "summary"]
    public, private = (bdrp_tools.render(today, "html", private=private) for private in (False, True))
    assert ", costs " in private and ", costs " not in public
