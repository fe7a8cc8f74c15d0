"""A rota needs no table of drivers, and a roster does."""

import pytest
from depots import HORIZON, read_with_warnings, refusal, write_depot

import bdrp_tools
from bdrp_tools.readers.source import read_instance

RULES = """
[rules]
use_all = true
[[rules.run]]
of = "work"
min = 2
[[rules.fair]]
measure = "days"
"""


def test_the_instance_is_read_with_a_warning(tmp_path):
    leave = "driver,from,to\nAnn,2027-01-04,2027-01-05\n"
    instance, warnings = read_with_warnings(tmp_path, HORIZON + RULES, drivers=None, leave=leave, staff="a\n")
    assert instance.drivers == () and len(instance.duties) == 28 and len(instance.rules.patterns) == 2
    assert "drivers.csv is missing" in warnings and "leave.csv" in warnings and '"staff.csv"' in warnings


@pytest.mark.parametrize("form", ["text", "csv", "json", "html", "xlsx"])
def test_it_is_stored_and_described(tmp_path, form):
    bundle = bdrp_tools.parse(write_depot(tmp_path / "depot", HORIZON + RULES, drivers=None))
    bdrp_tools.write(bundle, tmp_path / "instance.parquet")
    assert bdrp_tools.read(tmp_path / "instance.parquet").instance == bundle.instance
    assert bdrp_tools.render(bundle, form)


def test_a_roster_is_refused(tmp_path):
    depot = write_depot(tmp_path, drivers=None)
    bundle = bdrp_tools.parse(depot)
    assert "has no table of drivers" in refusal(bdrp_tools.generate_columns, bundle)
    assert "has no table of drivers" in refusal(bdrp_tools.run_mipsearch, bundle, compact=True)
    assert "drivers.csv: is missing" in refusal(read_instance, depot, previous=tmp_path / "old.csv")
