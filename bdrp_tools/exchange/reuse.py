"""Pots and LP solutions from other files, made to fit the instance at hand."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from bdrp_tools.exchange.container import Container
from bdrp_tools.exchange.files import bundle_in
from bdrp_tools.exchange.fingerprints import fingerprints
from bdrp_tools.exchange.schedule_tables import UnknownDutyError, bare_pots
from bdrp_tools.model.bundle import Bundle, stronger
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.merging import merge_pots
from bdrp_tools.model.compiled.recosting import checked_again
from bdrp_tools.model.instance import Instance
from bdrp_tools.model.pots import OFF, LpSolution, Pots
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.support.errors import InputError
from bdrp_tools.support.text import counted

Source = Path | bytes | Bundle
Say = Callable[[str], None]


def with_pots(bundle: Bundle, sources: Iterable[Source], say: Say) -> Bundle:
    """The bundle, with those schedules of each source that are legal here added to its pots.

    A source made for this very instance also gives its bound, and its LP solution if there is none.
    """
    instance = bundle.instance
    problem, prints = compile_problem(instance), fingerprints(instance)
    for source in sources:
        name, other = _open(source, instance)
        pots = other if isinstance(other, Pots) else _pots_in(name, other, instance)
        if isinstance(other, Bundle) and not other.is_recounted and fingerprints(other.instance) == prints:
            bundle = _with_results_of(other, bundle)
        legal, dropped = checked_again(pots, problem)
        merged = merge_pots(problem.days, [bundle.pots, legal])
        say(
            f"{name}: {counted(len(pots), 'schedule')} checked and costed, {dropped:,} dropped."
            f" The pots now hold {len(merged):,}"
        )
        bundle = replace(bundle, pots=merged)
    return bundle


def with_lp(bundle: Bundle, source: Source) -> Bundle:
    """The bundle, with the LP solution of a source that was made for the same instance."""
    name, other = _open(source)
    if not isinstance(other, Bundle) or other.lp is None:
        raise InputError(f"{name} holds no LP solution. bdrp-cg --lp-out FILE writes one")
    if other.is_recounted or fingerprints(other.instance) != fingerprints(bundle.instance):
        reason = _other_duties(other.instance, bundle.instance) or "its rules, costs or drivers differ"
        raise InputError(f"{name} is the LP solution of another instance: {reason}. Run bdrp-cg on this one")
    bundle = _with_results_of(other, replace(bundle, lp=None))
    assert bundle.lp is not None
    return replace(bundle, pots=merge_pots(bundle.instance.horizon.days, [bundle.pots, bundle.lp.schedules]))


def _open(source: Source, takes_bare_for: Instance | None = None) -> tuple[str, Bundle | Pots]:
    if isinstance(source, Bundle):
        return f"the {source.kind} of {source.instance.name}", source
    file = Container(source)
    if file.metadata or takes_bare_for is None:
        return file.name, bundle_in(file)
    return file.name, _bare_pots(file, takes_bare_for)


def _bare_pots(file: Container, instance: Instance) -> Pots:
    if not {"drivers", "duties"} <= set(file.columns):
        raise InputError(f"{file.name} is no pots table: it needs the columns drivers and duties of bdrp-cg")
    with file.decoding():
        table = file.table()
        try:
            pots = bare_pots(table, instance)
        except UnknownDutyError as error:
            raise _for_other_duties(file.name, str(error)) from None
        marks = table["duties_fingerprint"].to_pylist() if "duties_fingerprint" in file.columns else []
    if set(marks) - {None, fingerprints(instance).duties}:
        raise _for_other_duties(file.name, "its column duties_fingerprint is not this instance's")
    return pots


def _pots_in(name: str, other: Bundle, instance: Instance) -> Pots:
    if reason := _other_duties(other.instance, instance):
        raise _for_other_duties(name, reason)
    if other.pots is None and other.lp is None:
        raise InputError(f"{name} holds no pots. bdrp-cg makes them")
    pots = merge_pots(other.instance.horizon.days, [other.pots, other.lp.schedules if other.lp else None])
    return _moved(pots, other.instance, instance)


def _for_other_duties(name: str, reason: str) -> InputError:
    return InputError(f"{name} holds pots for other duties: {reason}. Run bdrp-cg on this instance")


def _described_duties(instance: Instance) -> dict[tuple[str, str], str]:
    return {
        (str(instance.horizon.date(duty.day)), duty.name): (
            f"{format_minutes(duty.start)}-{format_minutes(duty.end)}, {format_minutes(duty.work)} of work"
            + (f", {format_minutes(duty.driving)} of driving" if duty.driving != duty.work else "")
            + (f", skill {duty.skill}" if duty.skill else "")
        )
        for duty in instance.duties
    }


def _other_duties(theirs: Instance, ours: Instance) -> str:
    """The first difference between two instances' duties, or an empty string."""
    there, here = _described_duties(theirs), _described_duties(ours)
    for key in sorted(there.keys() | here.keys()):
        was, now = there.get(key, "missing"), here.get(key, "missing")
        if was != now:
            return f"{key[1]} on {key[0]} is {was} there, but {now} here"
    return ""


def _drivers_moved(drivers: Iterable[int], theirs: Instance, ours: Instance) -> list[int]:
    names = (theirs.drivers[driver].name for driver in drivers)
    return [ours.driver_index[name] for name in names if name in ours.driver_index]


def _moved(pots: Pots, theirs: Instance, ours: Instance) -> Pots:
    """The same schedules in another instance of the same duties, whose horizon or drivers may differ."""
    groups = tuple(tuple(sorted(_drivers_moved(group, theirs, ours))) for group in pots.groups)
    # Both instances sort their duties by date and name, so a duty keeps its position.
    rows, days = np.nonzero(pots.duties != OFF)
    duties = np.full((len(pots), ours.horizon.days), OFF, np.int32)
    duties[rows, days + ours.horizon.day(theirs.horizon.start)] = pots.duties[rows, days]
    return replace(pots, groups=groups, duties=duties)


def _lp_moved(lp: LpSolution, theirs: Instance, ours: Instance) -> LpSolution:
    crews = (replace(crew, drivers=tuple(_drivers_moved(crew.drivers, theirs, ours))) for crew in lp.crews)
    return replace(lp, schedules=_moved(lp.schedules, theirs, ours), crews=tuple(crews))


def _with_results_of(other: Bundle, bundle: Bundle) -> Bundle:
    """Both are of one instance, though its drivers may be listed in another order."""
    bounds = [bound for bound in (bundle.bound, other.bound) if bound is not None]
    return replace(
        bundle,
        bound=max(bounds, default=None),
        shortfall=stronger(bundle.shortfall, other.shortfall),
        lp=bundle.lp or (other.lp and _lp_moved(other.lp, other.instance, bundle.instance)),
        stages=other.stages if bundle.pots is None else bundle.stages,
    )
