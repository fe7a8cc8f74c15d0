"""What bars only a roster of the listed drivers bars no rota."""

import pytest
from depots import write_depot

import bdrp_tools
from bdrp_tools.exchange.files import read_bundle

WEEK = "[horizon]\nstart = 2027-01-04\ndays = 7\n"
TABLES = {"duties": "duty,days,start,end\nA,Mon-Fri,9:00,17:00\n", "drivers": "driver\nAda\nBo\n"}
FIVE_DAYS = '[rules]\nuse_all = true\n[[rules.total]]\nmeasure = "days"\nper = "week"\nmin = 5\n'
LONG_SEQUENCE = f"[[rules.sequence]]\ndrivers = 'Bo'\nforbid = {['work', *['work|off'] * 12, 'off']}\n"
TWO_PINS = "driver,date,duty,weight\nAda,2027-01-04,A,must\nBo,2027-01-04,A,must\n"
CASES = {
    "instance.toml, line 7: no roster can keep the hard rule": (FIVE_DAYS, {}),
    "the runs and sequences that bind Bo need more": (LONG_SEQUENCE, {}),
    "gives one duty to several drivers": ("", {"requests": TWO_PINS}),
}


@pytest.fixture(params=CASES)
def case(request, tmp_path):
    """A depot, and the words of its refusal."""
    rules, tables = CASES[request.param]
    return write_depot(tmp_path / "depot", WEEK + rules, **TABLES, **tables), request.param


def test_the_rota_is_made_and_checked_as_without_drivers(bdrp, case, tmp_path):
    depot, words = case
    parsed = bdrp("parse", depot)
    assert parsed.status == 0 and words in parsed.err
    made = bdrp("rota", stdin=parsed.out)
    assert read_bundle(made.out).rota.lines == ((0, 1, 2, 3, 4, None, None),)
    assert bdrp("report", "--check", "-o", tmp_path / "rota.csv", stdin=made.out).status == 0
    assert bdrp("report", depot, "--rota", tmp_path / "rota.csv", "--check").status == 0


def test_every_solver_of_a_roster_refuses(bdrp, case):
    depot, words = case
    instance = bdrp("parse", depot).out
    for status, out, err in (
        bdrp("solve", depot),
        bdrp("cg", stdin=instance),
        bdrp("mipsearch", "--compact", stdin=instance),
    ):
        assert (status, out, err.count(words)) == (2, b"", 1)
    assert bdrp("report", "--check", stdin=instance).status == 1
    with pytest.raises(bdrp_tools.InputError, match=words):
        bdrp_tools.solve(depot)
