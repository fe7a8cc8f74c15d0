"""A duty's type, how many drivers it takes, and the prices of fewer and of more."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from bdrp_tools.model.instance import Duty
from bdrp_tools.readers.depot.common_headings import Meaning, settle_headings
from bdrp_tools.readers.depot.duty_types import read_type_name
from bdrp_tools.readers.limits import MOST_DRIVERS
from bdrp_tools.readers.tables.table import Row, Table
from bdrp_tools.readers.values.amounts import NumberStyle, read_count
from bdrp_tools.readers.values.cells import mostly
from bdrp_tools.readers.values.rule_values import or_none

Staffing = dict[str, Any]  # the fields of a `Duty` that a row states
STAFFING_COLUMNS = ("type", "count", "uncovered_cost", "extra_cost")


def staffing_reader(table: Table, *, is_expected: bool) -> Callable[[Row], Staffing]:
    """`is_expected` says that the settings use patterns, so that these headings can mean nothing else."""
    price = or_none(NumberStyle(table.texts("uncovered_cost", "extra_cost"), table.delimiter).cost)
    meanings = {
        "type": Meaning("the type by which rules and reports know a duty", read_type_name),
        "count": Meaning("the number of drivers that a duty takes", partial(read_count, most=MOST_DRIVERS)),
        "uncovered_cost": Meaning("the price of leaving a place open", price),
        "extra_cost": Meaning("the price of each driver more than a duty takes", price),
    }
    is_expected |= "uncovered_cost" in table.columns  # nobody has that heading by chance
    counts = list(table.texts("count"))
    has_slip = mostly(str.isdecimal, counts) and not all(map(str.isdecimal, counts))
    needed = STAFFING_COLUMNS if is_expected else ("count",) * has_slip
    settle_headings(table, meanings, needed, is_expected=is_expected)
    readers = {column: meaning.read for column, meaning in meanings.items() if column in table.columns}

    def read(row: Row) -> Staffing:
        values = ((column, row.get(column, reader)) for column, reader in readers.items())
        return {column: value for column, value in values if value is not None}

    return read


def staffed(duty: Duty, pieces: Sequence[tuple[Row, Staffing]]) -> Duty:
    """Any of a duty's pieces may state a value for the whole."""
    whole: Staffing = {}
    for row, stated in pieces:
        for column, value in stated.items():
            if whole.setdefault(column, value) != value:
                row.note(
                    f"the pieces of {duty.name} differ in {row.table.heading(column)}. "
                    f"The first one's holds for the duty: {whole[column]}."
                )
    return replace(duty, **whole) if whole else duty
