"""The tables of an instance and of a roster: a row for each duty on a date."""

from collections import Counter
from typing import Any

import pyarrow as pa

from bdrp_tools.exchange import parts
from bdrp_tools.exchange.schemas import schema_of
from bdrp_tools.model.instance import Duty, Horizon, Instance
from bdrp_tools.model.roster import Roster

_INSTANCE = schema_of("instance")
_OPTIONAL = [column.name for column in _INSTANCE.columns if column.nullable and column.type == pa.string()]


def _duty_columns(instance: Instance) -> dict[str, list[Any]]:
    columns = parts.write_duties(instance)
    dates = [instance.horizon.date(day) for day in range(instance.horizon.days)]
    columns |= {"date": [dates[day] for day in columns["day"]], "duty": columns["name"]}
    return columns | {name: [text or None for text in columns[name]] for name in _OPTIONAL}


def instance_table(instance: Instance) -> pa.Table:
    return _INSTANCE.table(_duty_columns(instance))


def duties_of(table: pa.Table, horizon: Horizon) -> tuple[Duty, ...]:
    absent = parts.ADDED_SINCE_VERSION_1.keys() - set(table.column_names)
    columns = _INSTANCE.conform(table, [n for n in _INSTANCE.columns.names if n not in absent]).to_pydict()
    columns |= {"day": [horizon.day(date) for date in columns["date"]], "name": columns["duty"]}
    columns |= {name: [text or "" for text in columns[name]] for name in _OPTIONAL if name in columns}
    # Another tool may have sorted the rows in its own way.
    return tuple(sorted(parts.read_duties(columns), key=lambda duty: (duty.day, duty.name)))


def roster_table(instance: Instance, roster: Roster) -> pa.Table:
    """By date and duty. An empty place has a row with no driver, but not on a repair's past days."""
    cover = Counter(duty for _, duty in roster.assignments)
    rows: list[tuple[int, str | None]] = [
        (duty, instance.drivers[driver].name) for driver, duty in roster.assignments
    ]
    planned = (index for index, duty in enumerate(instance.duties) if instance.is_planned(duty))
    rows += [(duty, None) for duty in planned for _ in range(instance.duties[duty].count - cover[duty])]
    rows.sort(key=lambda row: row[0])
    columns = {name: [column[duty] for duty, _ in rows] for name, column in _duty_columns(instance).items()}
    return schema_of("roster").table(columns | {"driver": [driver for _, driver in rows]})


def roster_of(table: pa.Table, instance: Instance) -> Roster:
    columns = schema_of("roster").conform(table, ["driver", "date", "duty"]).to_pydict()
    assignments = []
    for driver, date, name in zip(*columns.values(), strict=True):
        duty = instance.duty_index.get((instance.horizon.day(date), name))
        if duty is None:
            raise ValueError(f"the instance has no duty {name} on {date}")
        if driver is not None:
            if driver not in instance.driver_index:
                raise ValueError(f"the instance has no driver {driver}")
            assignments.append((instance.driver_index[driver], duty))
    return Roster.of(assignments)
