import datetime as dt
import io
import json
import random
from dataclasses import fields, replace

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from random_instances import random_instance
from sample_bundles import content, full_bundle, rewritten, rota_bundle

from bdrp_tools.exchange import parts, schemas
from bdrp_tools.exchange.files import bundle_bytes, read_bundle, require_legal
from bdrp_tools.exchange.pruning import MAX_CARRIED_SCHEDULES, pruned
from bdrp_tools.exchange.schemas import KINDS
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.instance import Duty
from bdrp_tools.model.pots import Pots
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.rules import RULE_UNITS, Rules
from bdrp_tools.support.errors import InputError, SolverError


def sample(kind):
    if kind == "rota":
        return rota_bundle(is_fixed=True)
    return full_bundle(3, kind, random_instance(3, days=4))


def again(bundle):
    return read_bundle(bundle_bytes(bundle))


@pytest.mark.parametrize("seed", range(30))
def test_every_part_comes_back_from_every_kind(seed):
    bundle = full_bundle(seed, "instance")
    for kind in ("instance", "pots", "lp", *["roster"] * bool(bundle.roster)):
        assert content(again(replace(bundle, kind=kind))) == content(replace(bundle, kind=kind))


def test_every_rule_and_awkward_name_comes_back():
    instance = random_instance(1, days=3)
    names = ["007", "a|b,'\"", "Ní Bhriain\n"]
    instance = replace(
        instance,
        note="synthetic",
        horizon=replace(instance.horizon, holidays=(instance.horizon.start,), week_start=0),
        rules=Rules(**{name: 900 + number for number, name in enumerate(RULE_UNITS)}),
        drivers=tuple(replace(d, name=name) for d, name in zip(instance.drivers, names, strict=True)),
        duties=tuple(replace(duty, service_id="week", run_id="=1+1") for duty in instance.duties),
    )
    assert again(Bundle("instance", instance)).instance == instance


def test_empty_parts_come_back():
    instance = replace(random_instance(1, days=3), duties=())
    for kind in ("instance", "pots", "roster"):
        bundle = Bundle(kind, instance, Pots.empty(3), roster=Roster(()))
        assert content(again(bundle)) == content(bundle)


@pytest.mark.parametrize("kind", KINDS)
def test_a_file_is_what_its_schema_says(kind):
    definition = json.loads((schemas.FOLDER / f"{kind}.json").read_text())
    data = bundle_bytes(sample(kind))
    stored = pq.ParquetFile(io.BytesIO(data))
    columns = [(c["name"], schemas.TYPES[c["type"]], c["nullable"]) for c in definition["columns"]]
    assert [(field.name, field.type, field.nullable) for field in stored.schema_arrow] == columns
    metadata = pl.read_parquet_metadata(io.BytesIO(data))
    assert metadata["bdrp.kind"] == definition["kind"] == kind
    assert int(metadata["bdrp.format_version"]) == definition["format_version"]
    assert set(definition["required_parts"]) <= set(metadata["bdrp.parts"].split())
    assert all(key.startswith(b"bdrp.") and text.isascii() for key, text in stored.metadata.metadata.items())
    assert len(pl.read_parquet(io.BytesIO(data))) == stored.metadata.num_rows > 0


def test_the_instance_table_has_a_column_for_every_field_of_a_duty():
    columns = set(schemas.schema_of("instance").columns.names)
    assert columns ^ {field.name for field in fields(Duty)} == {"date", "day", "duty", "name"}


def test_the_table_is_not_repeated_in_the_metadata():
    def carried(kind):
        return pl.read_parquet_metadata(io.BytesIO(bundle_bytes(sample(kind))))

    assert "bdrp.duties" not in carried("instance")
    assert "bdrp.roster" not in carried("roster")
    assert set(parts.unpack(carried("pots")["bdrp.pots"])) == {"groups"}
    assert set(parts.unpack(carried("lp")["bdrp.lp"])) == {"groups", "value", "crews"}


def test_a_roster_lists_an_uncovered_duty_without_a_driver():
    instance = replace(random_instance(1, days=1), rules=Rules())
    duties = (Duty("A", 0, 360, 840, 450, 400), Duty("B", 0, 1200, 1510, 310, 310))
    instance = replace(instance, duties=duties, drivers=(replace(instance.drivers[0], last_end=None),))
    table = pl.read_parquet(io.BytesIO(bundle_bytes(Bundle("roster", instance, roster=Roster.of([(0, 1)])))))
    date = instance.horizon.start
    assert table.rows() == [(None, date, "A", 360, 840, 450), ("D0", date, "B", 1200, 1510, 310)]


def test_an_lp_table_names_the_duties_of_each_dual():
    bundle = sample("lp")
    duals = pl.read_parquet(io.BytesIO(bundle_bytes(bundle))).filter(of="cover_dual")
    assert duals["value"].to_list() == bundle.lp.duals.tolist()
    for duty, row in zip(bundle.instance.duties, bundle.lp.row.tolist(), strict=True):
        assert {"date": bundle.instance.horizon.date(duty.day), "duty": duty.name} in duals["duties"][
            row
        ].to_list()


@pytest.mark.parametrize("kind", KINDS)
def test_rows_may_be_sorted_by_a_tool_that_keeps_the_metadata(kind):
    bundle = sample(kind)
    backwards = read_bundle(rewritten(bundle, lambda table: table.take(np.arange(len(table))[::-1])))
    if kind == "pots":
        backwards = replace(backwards, pots=backwards.pots.take(np.arange(len(bundle.pots))[::-1]))
    assert content(backwards) == content(bundle)


def test_a_roster_that_breaks_a_rule_is_not_written_but_is_read_as_data():
    bundle = replace(sample("roster"), roster=Roster.of([(0, 0), (1, 0)]))
    with pytest.raises(SolverError, match="also given to D1"):
        bundle_bytes(bundle)
    edited = read_bundle(bundle_bytes(bundle, checked=False))
    assert edited.roster == bundle.roster
    with pytest.raises(InputError, match="breaks a rule"):
        require_legal(edited)


def test_pruning_keeps_what_is_in_use_and_the_ends_of_each_group_in_order():
    bundle = sample("roster")
    pots = replace(bundle.pots, round=np.arange(len(bundle.pots), dtype=np.int32))
    lp = replace(bundle.lp, schedules=pots.take(np.array([5])))
    cap = 12
    assert len(pots) > 2 * cap
    kept = pruned(pots, replace(bundle, lp=lp), cap)
    rows = kept.round.tolist()
    assert len(rows) == cap and rows == sorted(rows) and 5 in rows
    for group in range(len(pots.groups)):
        assert set(np.flatnonzero(pots.group == group)[[0, -1]]) <= set(rows)
    for schedule in compile_problem(bundle.instance).schedules_of(bundle.roster):
        assert schedule.tolist() in kept.duties.tolist()


def test_only_carried_pots_are_capped():
    bundle = sample("pots")
    bundle = replace(bundle, pots=bundle.pots.take(np.arange(MAX_CARRIED_SCHEDULES + 7) % len(bundle.pots)))
    assert len(again(bundle).pots) == MAX_CARRIED_SCHEDULES + 7
    assert len(again(replace(bundle, kind="roster")).pots) == MAX_CARRIED_SCHEDULES


def _with_part(name, **changes):
    data = bundle_bytes(sample("roster"))
    part = parts.unpack(pl.read_parquet_metadata(io.BytesIO(data))[f"bdrp.{name}"])
    return rewritten(sample("roster"), **{name: parts.pack(part | changes)})


def _with_column(kind, name, value):
    def edit(table):
        return table.set_column(table.column_names.index(name), name, pa.array([value] * len(table)))

    return rewritten(sample(kind), edit)


def _foreign(**columns):
    buffer = io.BytesIO()
    pl.DataFrame(columns).write_parquet(buffer)
    return buffer.getvalue()


BAD_FILES = {
    "is empty": lambda: b"",
    "not a Parquet file": lambda: b"driver,date,duty\n",
    "is truncated": lambda: bundle_bytes(sample("pots"))[:-9],
    "without the metadata.*bdrp-parse": lambda: _foreign(price=[1]),
    "bare pots table with --pots": lambda: _foreign(drivers=[["D0"]], duties=[[]]),
    "newer format.*version 99": lambda: rewritten(sample("pots"), format_version="99"),
    "newer format.*timetable": lambda: rewritten(sample("pots"), kind="timetable"),
    "newer release.*max_night_duties": lambda: _with_part("instance", rules={"max_night_duties": 3}),
    "does not match its fingerprint": lambda: rewritten(sample("instance"), lambda table: table.slice(1)),
    "damaged.*group that does not exist": lambda: _with_part("pots", groups=[]),
    "damaged.*day that does not exist": lambda: _with_part(
        "instance", repair={"first_day": 0, "held": [], "rest_days": [[0, 999]]}
    ),
    "damaged.*differ in length": lambda: _with_part("lp", weights=[1.0]),
    "damaged.*str in place of float": lambda: _with_part("instance", driver_cost="500"),
    "damaged.*no column 'work'": lambda: rewritten(sample("instance"), lambda t: t.drop_columns("work")),
    "damaged.*no driver Nobody": lambda: _with_column("roster", "driver", "Nobody"),
    "damaged.*no duty R000 on 2001": lambda: _with_column("roster", "date", dt.date(2001, 1, 1)),
}


@pytest.mark.parametrize("message", BAD_FILES)
def test_a_bad_file_gets_one_line_that_names_it(message):
    with pytest.raises(InputError, match=f"^depot.parquet .*{message}") as error:
        read_bundle(BAD_FILES[message](), "depot.parquet")
    assert "\n" not in str(error.value)


def test_a_path_that_is_no_file_is_named(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        read_bundle(tmp_path)
    with pytest.raises(InputError, match="absent: no such file"):
        read_bundle(tmp_path / "absent")


@pytest.mark.parametrize("kind", KINDS)
def test_a_changed_byte_is_noticed_or_changes_nothing(kind):
    bundle, rng = sample(kind), random.Random(kind)
    data, refused = bundle_bytes(bundle), 0
    for position in rng.sample(range(len(data)), 150):
        damaged = bytearray(data)
        damaged[position] ^= 1 << rng.randrange(8)
        try:
            assert content(read_bundle(bytes(damaged))) == content(bundle), position
        except InputError:
            refused += 1
    assert refused > 100
