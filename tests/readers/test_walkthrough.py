"""The commands of the README and the planner's walk-through, run as they stand."""

from depots import by_name
from manual import blocks_of, run_block

from bdrp_tools.exchange.files import read_bundle


def _assignments(path):
    bundle = read_bundle(path)
    return by_name(bundle.instance, bundle.roster.assignments)


def test_the_readme(tmp_path):
    blocks = blocks_of("../README.md", "sh")
    assert blocks
    for block in blocks:
        run_block("\n".join(line for line in block.splitlines() if "pip install" not in line), tmp_path)
        page = tmp_path / "roster.html"
        assert "Alder" in page.read_text("utf-8")
        page.unlink()


def test_the_walkthrough(tmp_path):
    rosters = []
    for block in blocks_of("walkthrough.md", "sh"):
        run_block(block, tmp_path)
        rosters += map(_assignments, tmp_path.glob("roster.parquet"))

    first, repaired = rosters[0], rosters[-1]
    assert ("Cedar", 9, "104") in repaired and not [each for each in repaired if each[:2] == ("Birch", 12)]
    assert "sick_days" in (tmp_path / "pay-1.csv").read_text()
    assert {each for each in first if each[1] < 9} == {each for each in repaired if each[1] < 9}
    assert not [day for name, day, _ in repaired if name == "Alder" and day in (9, 10, 11)]
    assert any(driver.history for driver in read_bundle(tmp_path / "next.parquet").instance.drivers)
    assert (tmp_path / "roster.html").exists() and list((tmp_path / "calendars").glob("*.ics"))
