import pytest
from depots import write_depot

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


def total(per, on="Mon-Sun", limit="max = 300", more=""):
    return f'[[rules.total]]\nmeasure = "days"\nper = {per}\non = "{on}"\n{limit}\n{more}'


def rota_of(bdrp, folder, rules, **tables):
    """Its lines and its cost, once the report has passed it."""
    duties = "duty,days,start,end\nE,Mon-Sun,6:00,14:00\nL,Mon-Fri,14:00,22:00\n"
    write_depot(folder, SETTINGS.format("2027-01-13") + rules, duties=duties, **tables)
    status, out, err = bdrp("rota", stdin=bdrp("parse", folder).out)
    assert status == 0, err
    assert bdrp("report", "--check", stdin=out).status == 0
    return read_bundle(out).rota.lines, bdrp_tools.summarize(read_bundle(out))["cost"]


def test_a_rotas_week_has_no_holiday(bdrp, tmp_path):
    def rules(on):
        fair = f'[[rules.fair]]\nmeasure = "days"\non = "{on}"\nweight = 7\n'
        return "[rules]\nuse_all = true\n" + total('"period"', on, "max = 1") + fair

    lines, cost = rota_of(bdrp, tmp_path, rules("Sun"))
    assert len(lines) == 4  # one Sunday in four
    assert rota_of(bdrp, tmp_path, rules("Sun|holiday")) == (lines, cost)
    only = total('"week"', "holiday", "min = 1") + total(14, "holiday", "max = 0")
    assert rota_of(bdrp, tmp_path, only) == rota_of(bdrp, tmp_path, "")


def test_a_line_has_no_leave_no_free_days_and_no_contract(bdrp, tmp_path):
    rules = "[rules]\nuse_all = true\n" + total('"week"', limit="min = 4")
    drivers = "driver,from,until\nAda,2027-01-13,\nBo,,2027-01-06\nCy,,\n"
    leave = "driver,from,to,days\nCy,2027-01-04,2027-01-08,\nAda,,,Wed\n"
    plain = rota_of(bdrp, tmp_path, rules, drivers=None)
    assert [sum(duty is not None for duty in line) for line in plain[0]] == [4, 4, 4]
    assert rota_of(bdrp, tmp_path, rules, drivers=drivers, leave=leave) == plain


@pytest.mark.parametrize(
    ("command", "rules", "words"),
    [
        ("rota", total(9) * 250, "250 rolling totals and windows for one driver, and the limit is 30"),
        ("cg", total(9) * 1000, "1,000 rolling totals"),
        ("rota", total('"week"') * 201, "201 totals and fair shares for one driver, and the limit is 200"),
        ("rota", total(365) * 3, "1,095 days in a rota's rolling totals"),
    ],
    ids=["rolling", "rolling in a roster", "weekly", "long"],
)
def test_more_sums_than_a_time_limit_allows_are_refused(bdrp, tmp_path, command, rules, words):
    instance = bdrp("parse", write_depot(tmp_path, SETTINGS.format("") + rules)).out
    status, out, err = bdrp(command, "--time-limit", 1, stdin=instance)
    assert (status, out) == (2, b"") and words in err


def test_the_limit_on_sums_is_for_each_driver(bdrp, tmp_path):
    rules = "".join(total(9, more=f'drivers = "{name}"\n') * 30 for name in ("Ann", "Bo", "Cy"))
    assert rota_of(bdrp, tmp_path, rules) == rota_of(bdrp, tmp_path, "")
    instance = bdrp("parse", write_depot(tmp_path, SETTINGS.format("") + rules)).out
    assert bdrp("cg", "--iterations", 1, stdin=instance).status == 0
