"""Digests that tell whether two files are about the same duties, or the same whole instance.

Every release must compute the same. So they hash sorted content, speak of drivers and duties by
name, and leave out unset options and whatever bears on no roster.
"""

import hashlib
import json
from dataclasses import replace
from typing import Any, NamedTuple

from bdrp_tools.exchange.plain import codec
from bdrp_tools.model.instance import Driver, Instance
from bdrp_tools.model.patterns import types_named


class Fingerprints(NamedTuple):
    duties: str
    instance: str


def _canonical(content: Any) -> str:
    return json.dumps(content, sort_keys=True, separators=(",", ":"))


def _digest(content: Any) -> str:
    return hashlib.sha256(_canonical(content).encode()).hexdigest()


def _dated_duties(instance: Instance) -> list[tuple[Any, ...]]:
    dates = [instance.horizon.date(day).isoformat() for day in range(instance.horizon.days)]
    rows = []
    for duty in instance.duties:
        options: dict[str, Any] = {"skill": duty.skill} if duty.skill else {}
        if duty.driving != duty.work:
            options["driving"] = int(duty.driving)
        rows.append((dates[duty.day], duty.name, int(duty.start), int(duty.end), int(duty.work), options))
    return sorted(rows, key=lambda row: row[:2])


def _what_rules_read(instance: Instance, driver: Driver) -> Driver:
    """Without what no rule reads, so that a column which nothing uses changes no fingerprint."""
    is_named = any(driver.group in (rule.drivers or ()) for rule in instance.rules.patterns)
    group, fte = driver.group if is_named else "", driver.fte if instance.rules.fair else 1.0
    unread: dict[str, Any] = {"locked": frozenset(), "leave_kinds": (), "entered": (), "left_on": None}
    return replace(driver, label="", line=None, group=group, fte=fte, **unread)


def _duty_terms(instance: Instance) -> dict[str, Any]:
    """The places and types of duties. They bear on cost, as rules do, and make no duty another."""
    named = {request.type for request in instance.requests}.union(*map(types_named, instance.rules.patterns))
    places, types = [], []
    for duty in sorted(instance.duties, key=lambda duty: (duty.day, duty.name)):
        prices = [None if price is None else float(price) for price in (duty.uncovered_cost, duty.extra_cost)]
        if duty.count != 1 or prices != [None, None]:
            places.append([int(duty.day), duty.name, int(duty.count), *prices])
        if duty.type_name in named:
            types.append([int(duty.day), duty.name, duty.type_name])
    return {key: rows for key, rows in (("places", places), ("types", types)) if rows}


def _terms(instance: Instance) -> dict[str, Any]:
    """All but the duties. Holidays have chosen those already, so they count only if a rule names them."""
    horizon = instance.horizon if instance.counts_holidays else replace(instance.horizon, holidays=())
    old_roster = instance.repair and replace(instance.repair, cancelled=(), retimed=())
    drivers = tuple(_what_rules_read(instance, driver) for driver in instance.drivers)
    bare = replace(instance, horizon=horizon, duties=(), drivers=drivers, repair=old_roster, note="")
    plain = codec(Instance).write(replace(bare, log=(), published=None))
    del plain["name"], plain["duties"]
    plain.pop("notation", None)
    plain.pop("roster_faults", None)

    def by_name(driver: int, duty: int | None) -> dict[str, Any]:
        named = None if duty is None else [int(instance.duties[duty].day), instance.duties[duty].name]
        return {"driver": instance.drivers[driver].name, "duty": named}

    for request in plain.get("requests", ()):
        request |= by_name(request["driver"], request["duty"])
    if repair := plain.get("repair"):
        repair["held"] = sorted((by_name(*pair) for pair in repair["held"]), key=_canonical)
    rule_lists = (rules for rules in plain["rules"].values() if isinstance(rules, list))
    for unordered in (plain["drivers"], plain.get("requests", []), *rule_lists):
        unordered.sort(key=_canonical)
    return plain | _duty_terms(instance)


def fingerprints(instance: Instance) -> Fingerprints:
    duties = _digest(_dated_duties(instance))
    return Fingerprints(duties, _digest(_terms(instance) | {"duties": duties}))
