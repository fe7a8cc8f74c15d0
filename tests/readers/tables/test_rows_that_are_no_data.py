"""Which rows under a header are left out, and which only look as if they should be."""

import pytest
from depots import DUTIES, read_depot, read_with_warnings


@pytest.mark.parametrize("row", ["Total,,,,15:30", "Grand total:,,,,15:30", "# agreed in March"])
def test_a_total_or_a_comment_is_left_out_with_a_warning(tmp_path, row):
    instance, warnings = read_with_warnings(tmp_path, duties=f"{DUTIES}{row}\n")
    assert {each.name for each in instance.duties} == {"E", "L"}
    assert f'row 4: "{row.partition(",")[0]}" is not data' in warnings


@pytest.mark.parametrize("name", ["# 3", "Duty"])
def test_a_duty_may_be_named_like_a_comment_or_a_heading(tmp_path, name):
    instance = read_depot(tmp_path, duties=f"{DUTIES}{name},Mon,9:00,17:00,\n")
    assert {each.name for each in instance.duties} == {"E", "L", name}
