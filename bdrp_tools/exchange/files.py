"""A bundle as one Parquet file: the part that its kind names is the table, and the others are metadata."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyarrow as pa

import bdrp_tools
from bdrp_tools.exchange import parts, tables
from bdrp_tools.exchange.container import Container, parquet_bytes
from bdrp_tools.exchange.fingerprints import fingerprints
from bdrp_tools.exchange.pruning import pruned
from bdrp_tools.exchange.recount import recounted, renewed
from bdrp_tools.exchange.rota_table import rota_of, rota_table
from bdrp_tools.exchange.schemas import KINDS, schema_of
from bdrp_tools.model.bundle import Bundle, Kind
from bdrp_tools.model.check.rota import judge_rota, place_in_words
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.instance import Instance
from bdrp_tools.model.pots import Pots
from bdrp_tools.support.errors import InputError, SolverError
from bdrp_tools.support.text import either

_CALLED = {
    "instance": "an instance",
    "pots": "pots",
    "lp": "an LP solution",
    "roster": "a roster",
    "rota": "a rota",
}


def _broken_rule(bundle: Bundle) -> str:
    """The first rule that the bundle's roster or rota breaks, by the plain checker, or an empty string."""
    if bundle.kind == "rota" and bundle.rota:
        broken = judge_rota(bundle.instance, bundle.rota).violations
        return "".join(f"{place_in_words(bundle.instance, v)}: {v.what}" for v in broken[:1])
    violations = judge(bundle.instance, bundle.roster).violations if bundle.roster else ()
    return "".join(
        f"{v.driver}, {bundle.instance.horizon.date(v.last_day)}: {v.what}" for v in violations[:1]
    )


def require_legal(bundle: Bundle) -> Bundle:
    """The bundle, if a solver may start from it. A roster's table can be edited after it is written."""
    if bundle.is_recounted:
        bundle = renewed(bundle)
    if broken := _broken_rule(bundle):
        raise InputError(f"the input's roster breaks a rule ({broken}). bdrp-report --check lists them all")
    return bundle


def bundle_bytes(bundle: Bundle, *, checked: bool = True) -> bytes:
    """The file's content. A roster that breaks a rule is refused, unless `checked` is off."""
    if checked and (broken := _broken_rule(bundle)):
        raise SolverError(
            f"a {'rota' if bundle.rota else 'roster'} that breaks a rule is not written ({broken})"
        )
    if bundle.rota and bundle.kind != "rota":
        bundle = replace(bundle, bound=None)  # a rota's bound holds for no roster
    if bundle.kind == "pots" and bundle.pots is None:
        bundle = replace(bundle, pots=Pots.empty(bundle.instance.horizon.days))
    prints, carried = fingerprints(bundle.instance), _carried_parts(bundle)
    header = {
        "kind": bundle.kind,
        "format_version": str(schema_of(bundle.kind).format_version),
        "release": bdrp_tools.__version__,
        "duties_fingerprint": prints.duties,
        "instance_fingerprint": prints.instance,
        "parts": " ".join(carried),
    }
    packed = {name: parts.pack(part) for name, part in carried.items()}
    return parquet_bytes(_table(bundle, prints.duties), header | packed)


def _table(bundle: Bundle, duties_fingerprint: str) -> pa.Table:
    if bundle.kind == "instance":
        return tables.instance_table(bundle.instance)
    if bundle.kind == "roster" and bundle.roster is not None:
        return tables.roster_table(bundle.instance, bundle.roster)
    if bundle.kind == "rota" and bundle.rota is not None:
        return rota_table(bundle.instance, bundle.rota)
    from bdrp_tools.exchange import schedule_tables  # it is slow to import, and only pots and lp need it

    if bundle.kind == "pots" and bundle.pots is not None:
        return schedule_tables.pots_table(bundle.instance, bundle.pots, duties_fingerprint)
    if bundle.kind == "lp" and bundle.lp is not None:
        return schedule_tables.lp_table(bundle.instance, bundle.lp)
    cure = ". generate_columns makes it" if bundle.kind in ("pots", "lp") else ""
    raise InputError(
        f"a file of the kind '{bundle.kind}' cannot be written: the bundle has no such part{cure}"
    )


def _carried_parts(bundle: Bundle) -> dict[str, Any]:
    kind = bundle.kind
    carried = {"instance": parts.write_instance(bundle.instance), "stages": parts.STAGES.write(bundle.stages)}
    if kind != "instance":
        carried["duties"] = parts.write_duties(bundle.instance)
    if bundle.pots is not None:
        pots = bundle.pots if kind == "pots" else pruned(bundle.pots, bundle)
        carried["pots"] = parts.write_pots(pots, with_rows=kind != "pots")
    if bundle.lp is not None:
        carried["lp"] = parts.write_lp(bundle.lp, with_rows=kind != "lp")
    if bundle.bound is not None:
        carried["bound"] = parts.BOUND.write(bundle.bound)
    if bundle.shortfall is not None:
        carried["shortfall"] = parts.SHORTFALL.write(bundle.shortfall)
    if bundle.is_recounted:
        carried["recounted"] = True
    if bundle.roster is not None and kind != "roster":
        carried["roster"] = parts.ROSTER.write(bundle.roster)
    if bundle.rota is not None and kind == "rota":
        carried["rota"] = {"is_fixed": bundle.rota.is_fixed}
        if bundle.rota_shortages is not None:
            carried["shortages"] = parts.ROTA_SHORTAGES.write(bundle.rota_shortages)
    return carried


def read_bundle(source: Path | bytes, name: str = "", kinds: Collection[Kind] | None = None) -> Bundle:
    """The bundle in a file, or in bytes that errors call `name`. It must be one of `kinds`, if given.

    Its roster is as the file has it, legal or not.
    """
    return bundle_in(Container(source, name), kinds)


def bundle_in(file: Container, kinds: Collection[Kind] | None = None) -> Bundle:
    with file.decoding():
        kind = _kind_of(file)
        if kinds is not None and kind not in kinds:
            wanted = either([_CALLED[other] for other in kinds])
            cure = ". Pipe it through bdrp-cg" if "pots" in kinds and kind == "instance" else ""
            raise InputError(f"{file.name} holds {_CALLED[kind]}, but this command needs {wanted}{cure}")
        carried = {
            name: parts.unpack(file.metadata[name]) for name in file.metadata["parts"].decode().split()
        }
        if missing := set(schema_of(kind).required_parts) - carried.keys():
            raise KeyError(min(missing))
        # The metadata lists each group's drivers once, which is far quicker to read than this column.
        table = file.table(without=["drivers"])
        bundle = _bundle(kind, _instance(file, kind, table, carried), table, carried)
        return recounted(bundle) if int(file.metadata["format_version"]) < 3 else bundle


def _kind_of(file: Container) -> Kind:
    if not file.metadata:
        cure = "Start from bdrp-parse"
        if {"drivers", "duties"} <= set(file.columns):
            cure = "Give a bare pots table with --pots"
        raise InputError(f"{file.name} is a Parquet file without the metadata of bdrp-tools. {cure}")
    kind, version = file.metadata["kind"].decode(), int(file.metadata["format_version"])
    if kind not in KINDS or version > schema_of(kind).format_version:
        raise InputError(
            f"{file.name} is in a newer format ({kind}, version {version})"
            f" than bdrp-tools {bdrp_tools.__version__} reads. Upgrade bdrp-tools"
        )
    return kind


def _instance(file: Container, kind: Kind, table: pa.Table, carried: dict[str, Any]) -> Instance:
    instance = parts.read_instance(carried["instance"])
    if kind == "instance":
        duties = tables.duties_of(table, instance.horizon)
    else:
        duties = parts.read_duties(carried["duties"])
    instance = parts.with_duties(instance, duties)
    stored = file.metadata["duties_fingerprint"].decode(), file.metadata["instance_fingerprint"].decode()
    if fingerprints(instance) != stored:
        raise InputError(
            f"{file.name} was changed after it was written: its instance does not match its fingerprint."
            " Change the depot's own tables, and run bdrp-parse again"
        )
    return instance


def _bundle(kind: Kind, instance: Instance, table: pa.Table, carried: dict[str, Any]) -> Bundle:
    if kind in ("pots", "lp"):
        from bdrp_tools.exchange.schedule_tables import lp_rows, pots_rows

        carried[kind] |= (pots_rows if kind == "pots" else lp_rows)(table, instance)
    roster = parts.read_roster(carried["roster"], instance) if "roster" in carried else None
    is_rota = kind == "rota"
    return Bundle(
        kind=kind,
        instance=instance,
        pots=parts.read_pots(carried["pots"], instance) if "pots" in carried else None,
        lp=parts.read_lp(carried["lp"], instance) if "lp" in carried else None,
        bound=parts.BOUND.read(carried["bound"]) if "bound" in carried else None,
        roster=tables.roster_of(table, instance) if kind == "roster" else roster,
        stages=parts.STAGES.read(carried["stages"]),
        rota=rota_of(table, instance, is_fixed=parts.SWITCH.read(carried["rota"]["is_fixed"]))
        if is_rota
        else None,
        rota_shortages=parts.ROTA_SHORTAGES.read(carried["shortages"]) if "shortages" in carried else None,
        shortfall=parts.SHORTFALL.read(carried["shortfall"]) if "shortfall" in carried else None,
        is_recounted="recounted" in carried,
    )
