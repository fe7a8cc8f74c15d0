"""A roster's own file becomes the instance of its repair, with no depot beside it."""

import datetime as dt
import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.instance import Instance, Repair
from bdrp_tools.readers.faults import Findings, Tell
from bdrp_tools.readers.rosters.carried import logged, with_locks_that_hold
from bdrp_tools.readers.rosters.repair import read_since
from bdrp_tools.readers.rotas.rollout import with_changes_priced
from bdrp_tools.support.errors import InputError


def is_parquet(source: str | os.PathLike[str]) -> bool:
    """By its first bytes, or else by its name. A pipe is not looked into, as it can be read only once."""
    with suppress(OSError, ValueError):
        if os.path.isfile(source):
            with open(source, "rb") as file:
                return file.read(4) == b"PAR1" or os.fspath(source).endswith(".parquet")
    return False


def under_own_repair(
    bundle: Bundle, since: dt.date | str | None, others: Sequence[str], on_message: Tell, on_warning: Tell
) -> Instance:
    """`others` names what else was given, which only a depot takes."""
    old, roster, findings = bundle.instance, bundle.roster, Findings()
    if bundle.kind != "roster" or roster is None:
        raise InputError(
            f"a Parquet file is taken only to repair its roster, and this is of the kind {bundle.kind}. "
            "Name the depot, or pipe the file through bdrp-cg and bdrp-ga"
        )
    if others:
        raise InputError(
            f"{others[0]} changes how a depot is read. Name the depot, and this file after --repair"
        )
    if since is None:
        raise InputError(
            "a roster's file is repaired by itself. Give the first date that may change, with --from"
        )
    day, clock = read_since(since, old.horizon)
    repair = Repair(day, roster.assignments, clock=clock)
    if old.repair and old.repair.of != "roster":
        repair = replace(repair, of="rolled-out roster")
    instance = with_changes_priced(logged(replace(old, repair=repair), old), findings)
    instance = with_locks_that_hold(instance, roster, findings)
    findings.tell(on_message, on_warning)
    return instance
