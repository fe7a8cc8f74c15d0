"""The table of a rota: a row for every day of every line, and then one for each empty place."""

import pyarrow as pa

from bdrp_tools.exchange.schemas import schema_of
from bdrp_tools.model.instance import Instance
from bdrp_tools.model.rota import WEEK, Rota, week_duties
from bdrp_tools.model.wording import weekday


def rota_table(instance: Instance, rota: Rota) -> pa.Table:
    week, cover = week_duties(instance), rota.cover()
    rows: list[tuple[int | None, int, int | None]] = [
        (number, day, duty) for number, line in enumerate(rota.lines, 1) for day, duty in enumerate(line)
    ]
    rows += [(None, duty.day, at) for at, duty in enumerate(week) for _ in range(duty.count - cover[at])]
    duties = [None if duty is None else week[duty] for _, _, duty in rows]
    fields = {"duty": "name", "start": "start", "end": "end", "work": "work", "type": "type_name"}
    columns = {column: [duty and getattr(duty, field) for duty in duties] for column, field in fields.items()}
    return schema_of("rota").table(
        columns
        | {
            "line": [line for line, _, _ in rows],
            "day": [weekday(instance.horizon, day) for _, day, _ in rows],
            "skill": [duty.skill or None if duty else None for duty in duties],
        }
    )


def rota_of(table: pa.Table, instance: Instance, *, is_fixed: bool) -> Rota:
    columns = schema_of("rota").conform(table, ["line", "day", "duty"]).to_pydict()
    days = {weekday(instance.horizon, day): day for day in range(WEEK)}
    cells: dict[tuple[int, int], int | None] = {}
    for line, day, name in zip(*columns.values(), strict=True):
        if day not in days:
            raise ValueError(f"{day} is no weekday")
        duty = instance.duty_index.get((days[day], name))
        if duty is None and name is not None:
            raise ValueError(f"the instance has no duty {name} on {day}")
        if line is not None and cells.setdefault((line, days[day]), duty) != duty:
            raise ValueError(f"line {line} has two rows for {day}")
    numbers = range(1, len(cells) // WEEK + 1)
    if not cells or set(cells) != {(line, day) for line in numbers for day in range(WEEK)}:
        raise ValueError("it lacks a row for some day of some line")
    return Rota(tuple(tuple(cells[line, day] for day in range(WEEK)) for line in numbers), is_fixed)
