"""A bundle's parts as they travel in a file's metadata: JSON, compressed with zlib, in base64.

Drivers and duties are positions in the instance. Reading checks every position, because the
compiled searches do not.
"""

import base64
import json
import zlib
from dataclasses import fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.exchange.plain import codec
from bdrp_tools.model.bundle import Shortfall, Stage
from bdrp_tools.model.instance import Duty, Instance
from bdrp_tools.model.pots import OFF, Crew, LpSolution, Pots
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.rota import RotaShortages

MAX_UNPACKED_BYTES = 512 * 2**20

Plain = dict[str, Any]

BOUND = codec(float)
SHORTFALL = codec(Shortfall)
STAGES = codec(tuple[Stage, ...])
GROUPS = codec(tuple[tuple[int, ...], ...])
CREWS = codec(tuple[Crew, ...])
ROSTER = codec(Roster)
SWITCH = codec(bool)
ROTA_SHORTAGES = codec(RotaShortages)
_DUTY_COLUMNS = {field.name: codec(tuple[field.type, ...]) for field in fields(Duty)}  # type: ignore[name-defined]
ADDED_SINCE_VERSION_1 = {"type": "", "count": 1, "uncovered_cost": None, "extra_cost": None}
ADDED_SINCE_VERSION_1 |= dict.fromkeys(("place", "breaks", "notes"), "")


def pack(part: Any) -> str:
    text = json.dumps(part, separators=(",", ":"), default=_as_json)
    return base64.b64encode(zlib.compress(text.encode(), 1)).decode()


def _as_json(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)


def unpack(packed: bytes) -> Any:
    inflater = zlib.decompressobj()
    text = inflater.decompress(base64.b64decode(packed, validate=True), MAX_UNPACKED_BYTES)
    if not inflater.eof:
        raise ValueError("a part is cut short, or too large")
    return json.loads(text)


def check_positions(positions: Any, count: int, of: str, lowest: int = 0) -> None:
    positions = np.asarray(positions)
    if positions.size and not lowest <= positions.min() <= positions.max() < count:
        raise ValueError(f"it refers to a {of} that does not exist")


def write_duties(instance: Instance) -> Plain:
    return {name: [getattr(duty, name) for duty in instance.duties] for name in _DUTY_COLUMNS}


def read_duties(plain: Plain) -> tuple[Duty, ...]:
    plain = {name: [default] * len(plain["name"]) for name, default in ADDED_SINCE_VERSION_1.items()} | plain
    columns = [column.read(plain[name]) for name, column in _DUTY_COLUMNS.items()]
    return tuple(Duty(*row) for row in zip(*columns, strict=True))


def write_instance(instance: Instance) -> Plain:
    """All but the duties, which are a part of their own."""
    plain = codec(Instance).write(replace(instance, duties=()))
    del plain["duties"]
    return plain


def read_instance(plain: Plain) -> Instance:
    """The instance, still without its duties."""
    return codec(Instance).read(plain | {"duties": []})


def with_duties(instance: Instance, duties: tuple[Duty, ...]) -> Instance:
    days = [duty.day for duty in duties]
    pairs = [(request.driver, request.duty) for request in instance.requests]
    if repair := instance.repair:
        old_duties = (*repair.cancelled, *repair.retimed)
        days += [old.day for old in old_duties]
        pairs += [*repair.held, *((old.driver, None) for old in old_duties)]
        days += [day for _, day in repair.rest_days]
        pairs += [(driver, None) for driver, _ in repair.rest_days]
    check_positions(days, instance.horizon.days, "day")
    check_positions([driver for driver, _ in pairs], len(instance.drivers), "driver")
    check_positions([duty for _, duty in pairs if duty is not None], len(duties), "duty")
    return replace(instance, duties=duties)


def read_roster(plain: Plain, instance: Instance) -> Roster:
    roster: Roster = ROSTER.read(plain)
    check_positions([driver for driver, _ in roster.assignments], len(instance.drivers), "driver")
    check_positions([duty for _, duty in roster.assignments], len(instance.duties), "duty")
    return roster


def write_pots(pots: Pots, *, with_rows: bool) -> Plain:
    """Without rows, it holds only what the file's own table does not."""
    rows = {"group": pots.group, "duties": pots.duties.ravel(), "cost": pots.cost, "round": pots.round}
    return {"groups": GROUPS.write(pots.groups)} | (rows if with_rows else {})


def read_pots(plain: Plain, instance: Instance) -> Pots:
    groups, group = GROUPS.read(plain["groups"]), _vector(plain["group"], np.int32)
    duties = np.array(plain["duties"], np.int32).reshape(len(group), instance.horizon.days)
    check_positions([driver for drivers in groups for driver in drivers], len(instance.drivers), "driver")
    check_positions(group, len(groups), "group")
    check_positions(duties, len(instance.duties), "duty", OFF)
    day_of = np.array([*(duty.day for duty in instance.duties), OFF], np.int32)
    if ((day_of[duties] != np.arange(instance.horizon.days)) & (duties != OFF)).any():
        raise ValueError("a schedule has a duty on the wrong day")
    cost = _vector(plain["cost"], np.float64, len(group))
    made_in = _vector(plain["round"], np.int32, len(group))
    return Pots(groups, group, duties, cost, made_in)


def write_lp(lp: LpSolution, *, with_rows: bool) -> Plain:
    rows = {"weights": lp.weights, "row": lp.row, "duals": lp.duals, "group_duals": lp.group_duals}
    head = {"value": float(lp.value), "crews": CREWS.write(lp.crews)}
    return head | write_pots(lp.schedules, with_rows=with_rows) | (rows if with_rows else {})


def read_lp(plain: Plain, instance: Instance) -> LpSolution:
    schedules, crews = read_pots(plain, instance), CREWS.read(plain["crews"])
    lp = LpSolution(
        value=BOUND.read(plain["value"]),
        schedules=schedules,
        weights=_vector(plain["weights"], np.float64, len(schedules)),
        row=_vector(plain["row"], np.int32, len(instance.duties)),
        duals=_vector(plain["duals"], np.float64),
        group_duals=_vector(plain["group_duals"], np.float64, len(schedules.groups)),
        crews=crews,
    )
    check_positions(lp.row, len(lp.duals), "row", -1)
    check_positions([driver for crew in crews for driver in crew.drivers], len(instance.drivers), "driver")
    check_positions(
        [day for crew in crews for own in crew.work_days for day in own], instance.horizon.days, "day"
    )
    if any(len(crew.work_days) > len(crew.drivers) for crew in crews):
        raise ValueError("a crew has work days for more drivers than it lists")
    return lp


def _vector(values: Any, dtype: type, length: int | None = None) -> NDArray[Any]:
    vector: NDArray[Any] = np.array(values, dtype)
    if vector.ndim != 1 or length not in (None, len(vector)):
        raise ValueError("its lists differ in length")
    return vector
