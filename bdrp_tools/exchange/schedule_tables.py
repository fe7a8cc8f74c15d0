"""The tables of pots and of an LP solution, whose rows hold lists of dated duties. polars loads them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl
import pyarrow as pa
from numpy.typing import NDArray

from bdrp_tools.exchange.parts import Plain
from bdrp_tools.exchange.schemas import DATED_DUTY, schema_of
from bdrp_tools.forked import uses_polars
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


def _listed_duties(frame: pl.DataFrame, instance: Instance) -> pl.DataFrame:
    """A row for each duty in the lists: the list's `row`, and the duty's `position` and `day`."""
    known = pl.DataFrame(pa.Table.from_struct_array(_dated_duties(instance))).with_row_index("position")
    known = known.with_columns(day=pl.Series([duty.day for duty in instance.duties], dtype=pl.Int32))
    lists = frame.select("duties").with_row_index("row").filter(pl.col("duties").list.len() > 0)
    listed = lists.explode("duties").unnest("duties")
    listed = listed.join(known, on=["date", "duty"], how="left", maintain_order="left")
    if listed["position"].has_nulls():
        stranger = listed.filter(pl.col("position").is_null()).row(0, named=True)
        raise UnknownDutyError(f"the instance has no duty {stranger['duty']} on {stranger['date']}")
    return listed


def _schedules(frame: pl.DataFrame, instance: Instance) -> NDArray[np.int32]:
    listed = _listed_duties(frame, instance)
    schedules = np.full((len(frame), instance.horizon.days), OFF, np.int32)
    schedules[listed["row"].to_numpy(), listed["day"].to_numpy()] = listed["position"].to_numpy()
    if np.count_nonzero(schedules != OFF) != len(listed):
        raise ValueError("a schedule has two duties on one date")
    return schedules


def _schedule_rows(frame: pl.DataFrame, instance: Instance) -> Plain:
    rows = {name: frame[name].to_numpy() for name in ("group", "cost", "round")}
    return rows | {"duties": _schedules(frame, instance)}


@uses_polars
def pots_rows(table: pa.Table, instance: Instance) -> Plain:
    """What `parts.read_pots` needs beside the metadata."""
    return _schedule_rows(pl.DataFrame(_POTS.conform(table, _SCHEDULE_COLUMNS)), instance)


@uses_polars
def lp_rows(table: pa.Table, instance: Instance) -> Plain:
    """What `parts.read_lp` needs beside the metadata."""
    frame = pl.DataFrame(_LP.conform(table, ["of", "number", "value", *_SCHEDULE_COLUMNS])).sort("number")
    weights, covers, groups = (frame.filter(of=of) for of in ("weight", "cover_dual", "group_dual"))
    listed = _listed_duties(covers, instance)
    row = np.full(len(instance.duties), -1, np.int32)
    row[listed["position"].to_numpy()] = listed["row"].to_numpy()
    values = {"weights": weights, "duals": covers, "group_duals": groups}
    rows = {name: chosen["value"].to_numpy() for name, chosen in values.items()}
    return rows | {"row": row} | _schedule_rows(weights, instance)


@uses_polars
def bare_pots(table: pa.Table, instance: Instance) -> Pots:
    """The schedules of a table without metadata, not yet checked or costed. Unknown drivers go."""
    optional = [name for name in ("round",) if name in table.column_names]
    frame = pl.DataFrame(_POTS.conform(table, ["drivers", "duties", *optional]))
    lists = frame["drivers"].list.join("\0")
    distinct = lists.is_first_distinct()
    groups = tuple(
        tuple(sorted({instance.driver_index[name] for name in names if name in instance.driver_index}))
        for names in frame["drivers"].filter(distinct).to_list()
    )
    number = {key: index for index, key in enumerate(lists.filter(distinct))}
    group = np.array([number[key] for key in lists], np.int32)
    made_in = np.array(frame["round"] if optional else np.zeros(len(frame)), np.int32)
    return Pots(groups, group, _schedules(frame, instance), np.zeros(len(frame)), made_in)
