"""Who starts on which line of a rota: by the drivers' column `line`, or else by the names beside them."""

from collections import defaultdict
from dataclasses import replace

from bdrp_tools.model.instance import Instance
from bdrp_tools.model.rota import Rota
from bdrp_tools.readers.faults import Findings, quoted, some
from bdrp_tools.readers.rosters.old_roster import OldRoster
from bdrp_tools.support.errors import InputError


def _by_names(instance: Instance, rota: Rota, place: str, findings: Findings) -> Instance:
    lines: dict[str, int] = {}
    for line, name in enumerate(rota.drivers):
        if name in lines:
            findings.fault(place, f"{name} is beside two lines. A driver starts on one.")
        elif name in instance.driver_index:
            lines[name] = rota.number_of(line)
    if not lines:
        raise InputError(
            f"{place}: no driver has a line of it. Give the table of drivers a column line, with the line "
            "that each works in the first week. Leave it empty for those who cover."
        )
    if strangers := [quoted(name) for name in rota.drivers if name and name not in lines]:
        findings.note(f"{place}: not among the drivers, so their lines are vacant: {some(strangers)}.")
    findings.note(f"{place}: no driver has a line, so each starts on the one beside which they are named.")
    return replace(instance, drivers=tuple(replace(d, line=lines.get(d.name)) for d in instance.drivers))


def moved_on(instance: Instance, rota: Rota, last: OldRoster, weeks: int, findings: Findings) -> Instance:
    """Each driver of the previous roster is so many lines further. Only a newcomer needs the column."""
    drivers, differing = list(instance.drivers), []
    before = {last.driver_named(name): line for name, line in last.written.lines.items()}
    for at, driver in enumerate(drivers):
        if (number := before.get(driver.name)) is None:
            continue
        if (was := rota.line_numbered(number)) is None:
            differing.append(f"{driver.name} was on line {number}, which this rota lacks")
            continue
        drivers[at] = replace(driver, line=(due := rota.number_of(rota.line_after(was, weeks))))
        if driver.line not in (None, due):
            differing.append(f"{driver.name} moves on to line {due}, but the column has line {driver.line}")
    if differing:
        raise InputError(
            f"{last.place}: the drivers' column line does not follow on from it: {some(differing, 3)}. Empty "
            "the column, and the lines move on by themselves. To start afresh from it, add --new-lines."
        )
    findings.news.append(f"{last.place}: each driver's line moves on from it.")
    return replace(instance, drivers=tuple(drivers))


def with_lines(instance: Instance, rota: Rota, place: str, findings: Findings) -> Instance:
    if all(driver.line is None for driver in instance.drivers):
        instance = _by_names(instance, rota, place, findings)
    holders = defaultdict(list)
    for driver in instance.drivers:
        if driver.line is not None:
            holders[rota.line_numbered(driver.line)].append(driver)
    if beyond := [f"{driver.name} has line {driver.line}" for driver in holders.pop(None, [])]:
        first, last = rota.number_of(0), rota.number_of(len(rota.lines) - 1)
        findings.fault(
            place,
            f"has the lines {first} to {last}, but {some(beyond)}. Correct the drivers' column line, and "
            "leave it empty for those who cover.",
        )
    for drivers in (drivers for drivers in holders.values() if len(drivers) > 1):
        names = some(driver.name for driver in drivers)
        findings.fault(place, f"line {drivers[0].line} is given to {names}. A line has one driver.")
    if vacant := [rota.name_of(line) for line in range(len(rota.lines)) if line not in holders]:
        findings.note(f"{place}: nobody starts on line {some(vacant)}, so others must cover that work.")
    others = [
        f"{name} is beside line {rota.name_of(line)}"
        for line, name in enumerate(rota.drivers)
        if name in instance.driver_index and all(driver.name != name for driver in holders.get(line, ()))
    ]
    if others:
        findings.note(f"{place}: {some(others)}, but the drivers' column line counts.")
    return instance
