"""A holiday in the horizon's first week is no part of a rota."""

from depots import HORIZON, write_depot

DUTIES = "duty,days,start,end\n101,Mon-Fri,08:00,16:00\n701,Sun,08:00,16:00\n"


def test_a_rota_is_made_checked_and_rolled_out_though_the_first_day_is_a_holiday(tmp_path, bdrp):
    settings = HORIZON + "holidays = [2027-01-04]\n"
    depot = write_depot(tmp_path / "depot", settings, duties=DUTIES, drivers="driver,line\nAnn,1\nBo,2\n")
    rota, table = tmp_path / "rota.parquet", tmp_path / "rota.csv"
    made = bdrp("rota", "--lines", 2, "-o", rota, stdin=bdrp("parse", depot).out)
    assert "is a holiday, so the rota has the duties of Mon 2027-01-11" in made.err
    bdrp("report", rota, "-o", table)
    assert ",Mon,101," in table.read_text("utf-8") and ",Mon,701," not in table.read_text("utf-8")
    assert bdrp("report", depot, "--rota", table, "--check").status == 0
    assert bdrp("report", depot, rota, "--rota", table).status == 0
    roster = bdrp("report", "--format", "csv", stdin=bdrp("solve", depot, "--rota", rota, "-o", "-").out)
    assert b",2027-01-04,701," in roster.out and b",2027-01-04,101," not in roster.out
