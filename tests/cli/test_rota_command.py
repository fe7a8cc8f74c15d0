import pytest

import bdrp_tools
from bdrp_tools.exchange.files import read_bundle

SETTINGS = "[horizon]\nstart = 2027-01-04\ndays = 28\nholidays = [{}]\n[costs]\ndriver = 100\n"


@pytest.fixture
def parsed(bdrp, tmp_path):
    def parse(*flags, holidays=""):
        (tmp_path / "instance.toml").write_text(SETTINGS.format(holidays))
        (tmp_path / "duties.csv").write_text(
            "duty,days,start,end\nE,Mon-Sun,6:00,14:00\nL,Mon-Fri,14:00,22:00\n"
        )
        (tmp_path / "drivers.csv").write_text("driver\nAda\n")
        return bdrp("parse", tmp_path, *flags).out

    return parse


def test_with_no_flags_it_makes_the_cheapest_rota_which_the_report_passes(bdrp, parsed):
    status, out, err = bdrp("rota", stdin=parsed())
    assert status == 0 and "3 lines, cost 300, bound 300" in err and "(optimal)" in err
    assert bdrp("report", "--check", stdin=out).status == 0


def test_too_few_lines_get_a_warning_with_the_proof(bdrp, parsed):
    status, out, err = bdrp("rota", "--lines", 2, stdin=parsed())
    assert status == 0 and "2 duties are uncovered" in err and "takes at least 3 lines" in err
    assert bdrp_tools.summarize(read_bundle(out))["shortages"]


def test_without_a_legal_rota_nothing_is_written(bdrp, parsed, tmp_path):
    instance = parsed("--set", "rules.min_work_days=16")
    status, _, err = bdrp("rota", "--lines", 4, "-o", tmp_path / "out", stdin=instance)
    assert status == 3 and "it is proven" in err and "min_work_days = 16" in err
    assert not (tmp_path / "out").exists()


def test_a_pattern_is_kept_by_the_command_and_by_the_function(bdrp, parsed, tmp_path):
    instance, pattern = parsed(), tmp_path / "pattern.csv"
    pattern.write_text("line,Mon,Tue,Wed,Thu,Fri,Sat,Sun\n1,L,,,,,off,off\n2,off,,,,,,\n3,,,,,,,\n")
    rota = read_bundle(bdrp("rota", "--pattern", pattern, stdin=instance).out).rota
    assert (rota.lines[0][0], rota.lines[0][5:], rota.lines[1][0]) == (1, (None, None), None)
    assert bdrp_tools.make_rota(read_bundle(instance), pattern=pattern).rota == rota


def test_a_holiday_in_the_week_is_named(bdrp, parsed):
    assert "warning: Tue 2027-01-05 is a holiday" in bdrp("rota", stdin=parsed(holidays="2027-01-05")).err


def test_bad_input_is_refused(bdrp, parsed):
    assert bdrp("rota", "--lines", 0, stdin=parsed())[::2] == (
        2,
        "bdrp-rota: error: --lines must be from 1 to 5,000\n",
    )
    status, _, err = bdrp("rota", stdin=parsed("--set", "horizon.days=10"))
    assert status == 2 and "whole weeks" in err
