"""The tables of pots and of an LP solution, whose rows hold lists of dated duties."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from bdrp_tools.exchange.parts import Plain
from bdrp_tools.exchange.schemas import DATED_DUTY, schema_of
from bdrp_tools.model.instance import Instance
from bdrp_tools.model.pots import OFF, LpSolution, Pots

_POTS, _LP = schema_of("pots"), schema_of("lp")
_SCHEDULE_COLUMNS = ["group", "duties", "cost", "round"]


class UnknownDutyError(ValueError):
    """A table names a duty that the instance does not have on that date."""


def _dated_duties(instance: Instance) -> pa.StructArray:
    dates = [instance.horizon.date(duty.day) for duty in instance.duties]
    names = [duty.name for duty in instance.duties]
    return pa.StructArray.from_arrays(
        [pa.array(dates, pa.date32()), pa.array(names, pa.string())], fields=DATED_DUTY
    )


def _lists(values: pa.Array, lengths: NDArray[Any]) -> pa.ListArray:
    return pa.ListArray.from_arrays(np.concatenate([[0], np.cumsum(lengths)]).astype(np.int32), values)


def _driver_lists(instance: Instance, groups: Sequence[Sequence[int]]) -> pa.ListArray:
    names = [[instance.drivers[driver].name for driver in drivers] for drivers in groups]
    return pa.array(names, pa.list_(pa.string()))


def _schedule_columns(instance: Instance, pots: Pots) -> dict[str, Any]:
    works = pots.duties != OFF
    return {
        "group": pots.group,
        "drivers": _driver_lists(instance, pots.groups).take(pots.group),
        "duties": _lists(_dated_duties(instance).take(pots.duties[works]), works.sum(axis=1)),
        "cost": pots.cost,
        "round": pots.round,
    }


def pots_table(instance: Instance, pots: Pots, duties_fingerprint: str) -> pa.Table:
    fingerprint = pa.repeat(duties_fingerprint, len(pots))
    return _POTS.table(_schedule_columns(instance, pots) | {"duties_fingerprint": fingerprint})


def lp_table(instance: Instance, lp: LpSolution) -> pa.Table:
    by_row = np.argsort(lp.row, kind="stable")
    by_row = by_row[lp.row[by_row] >= 0]
    covered = _lists(
        _dated_duties(instance).take(by_row), np.bincount(lp.row[by_row], minlength=len(lp.duals))
    )
    groups = lp.schedules.groups
    convexity = {"group": np.arange(len(groups)), "drivers": _driver_lists(instance, groups)}
    return pa.concat_tables(
        [
            _lp_rows("weight", lp.weights, _schedule_columns(instance, lp.schedules)),
            _lp_rows("cover_dual", lp.duals, {"duties": covered}),
            _lp_rows("group_dual", lp.group_duals, convexity),
        ]
    )


def _lp_rows(of: str, values: NDArray[np.float64], columns: dict[str, Any]) -> pa.Table:
    empty = {column.name: pa.nulls(len(values), column.type) for column in _LP.columns}
    labels = {"of": pa.repeat(of, len(values)), "number": np.arange(len(values)), "value": values}
    return _LP.table(empty | labels | columns)


def _listed_duties(table: pa.Table, instance: Instance) -> tuple[NDArray[Any], NDArray[Any]]:
    """For each duty in the table's lists: the list's row, and the duty's position."""
    lists, known = table["duties"].combine_chunks(), _dated_duties(instance)
    listed, names = lists.flatten(), known.field("duty").unique()

    def numbered(duties: pa.StructArray) -> pa.Array:
        days = pc.struct_field(duties, "date").cast(pa.int32()).cast(pa.int64())
        return pc.add(pc.multiply(days, len(names)), pc.index_in(pc.struct_field(duties, "duty"), names))

    positions = pc.index_in(numbered(listed), numbered(known))
    if positions.null_count:
        stranger = listed.filter(positions.is_null())[0].as_py()
        raise UnknownDutyError(f"the instance has no duty {stranger['duty']} on {stranger['date']}")
    return pc.list_parent_indices(lists).to_numpy(), positions.to_numpy()


def _schedules(table: pa.Table, instance: Instance) -> NDArray[np.int32]:
    rows, positions = _listed_duties(table, instance)
    day_of = np.array([duty.day for duty in instance.duties], np.int32)
    schedules = np.full((len(table), instance.horizon.days), OFF, np.int32)
    schedules[rows, day_of[positions]] = positions
    if np.count_nonzero(schedules != OFF) != len(rows):
        raise ValueError("a schedule has two duties on one date")
    return schedules


def _schedule_rows(table: pa.Table, instance: Instance) -> Plain:
    rows = {name: table[name].to_numpy() for name in ("group", "cost", "round")}
    return rows | {"duties": _schedules(table, instance)}


def pots_rows(table: pa.Table, instance: Instance) -> Plain:
    """What `parts.read_pots` needs beside the metadata."""
    return _schedule_rows(_POTS.conform(table, _SCHEDULE_COLUMNS), instance)


def lp_rows(table: pa.Table, instance: Instance) -> Plain:
    """What `parts.read_lp` needs beside the metadata."""
    table = _LP.conform(table, ["of", "number", "value", *_SCHEDULE_COLUMNS]).sort_by("number")
    weights, covers, groups = (
        table.filter(pc.equal(table["of"], of)) for of in ("weight", "cover_dual", "group_dual")
    )
    cover_rows, positions = _listed_duties(covers, instance)
    row = np.full(len(instance.duties), -1, np.int32)
    row[positions] = cover_rows
    values = {"weights": weights, "duals": covers, "group_duals": groups}
    rows = {name: chosen["value"].to_numpy() for name, chosen in values.items()}
    return rows | {"row": row} | _schedule_rows(weights, instance)


def bare_pots(table: pa.Table, instance: Instance) -> Pots:
    """The schedules of a table without metadata, not yet checked or costed. Unknown drivers go."""
    optional = [name for name in ("round",) if name in table.column_names]
    table = _POTS.conform(table, ["drivers", "duties", *optional])
    lists = pc.binary_join(table["drivers"].combine_chunks(), "\0").dictionary_encode(null_encoding="encode")
    group = np.array(lists.indices, np.int32)
    groups = tuple(
        tuple(sorted({instance.driver_index[name] for name in names if name in instance.driver_index}))
        for names in table["drivers"].take(np.unique(group, return_index=True)[1]).to_pylist()
    )
    made_in = np.array(table["round"] if optional else np.zeros(len(table)), np.int32)
    return Pots(groups, group, _schedules(table, instance), np.zeros(len(table)), made_in)
