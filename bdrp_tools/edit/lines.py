"""The changes that a planner makes to a rota, by lines and weekdays."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from bdrp_tools.edit.naming import Date, Name, duty_named
from bdrp_tools.edit.outcome import Edit, Reason, Refused, log_entry, mended, newly, tidy
from bdrp_tools.edit.places import is_taken_over, places_changed
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.accepted import acceptance, can_be_accepted, standing
from bdrp_tools.model.check.rota import LineViolation, judge_rota, place_in_words
from bdrp_tools.model.check.verdict import unaccepted
from bdrp_tools.model.instance import Instance
from bdrp_tools.model.rota import WEEK, Rota
from bdrp_tools.model.wording import weekday
from bdrp_tools.readers.faults import BadValue, quoted
from bdrp_tools.readers.values.day_names import read_weekday
from bdrp_tools.support.errors import InputError

Lines = list[list[int | None]]


def _lines_of(bundle: Bundle) -> Lines:
    assert bundle.rota is not None
    return list(map(list, bundle.rota.lines))


def _line_named(lines: Lines, name: Name) -> int:
    number = str(name).lower().removeprefix("line").strip()
    if not (number.isdecimal() and len(number) < 9 and 1 <= int(number) <= len(lines)):
        raise InputError(f"{quoted(str(name))} is not a line. This rota has the lines 1 to {len(lines)}.")
    return int(number) - 1


def _day_named(instance: Instance, name: Date) -> int:
    try:
        return (read_weekday(str(name)) - instance.horizon.weekday(0)) % WEEK
    except BadValue:
        raise InputError(
            f"{quoted(str(name))} is not a weekday. A rota has no dates: write one such as Tue."
        ) from None


def give(bundle: Bundle, line: Name, day_name: Date, duty: Name, accept: Reason, reason: Reason) -> Edit:
    instance, lines = bundle.instance, _lines_of(bundle)
    position, day = _line_named(lines, line), _day_named(instance, day_name)
    index = duty_named(instance, day, duty, when := weekday(instance.horizon, day))
    if index not in (None, lines[position][day]):
        holders = [at for at, other in enumerate(lines) if other[day] == index]
        if is_taken_over(instance.duties[index or 0], [f"line {at + 1}" for at in holders]):
            lines[holders[0]][day] = None
    lines[position][day] = index
    given = "the day off" if index is None else instance.duties[index].name
    return finish(bundle, lines, f"gave line {position + 1} {given} on {when}", accept, reason)


def swap(
    bundle: Bundle, one: Name, other: Name, day_name: Date, until: Date | None, accept: Reason, reason: Reason
) -> Edit:
    instance, lines = bundle.instance, _lines_of(bundle)
    first, second = _line_named(lines, one), _line_named(lines, other)
    start, end = (_day_named(instance, name) for name in (day_name, until or day_name))
    span = " to ".join(weekday(instance.horizon, day) for day in dict.fromkeys((start, end)))
    if first == second:
        raise InputError(f"a swap takes two lines, and both are line {first + 1}")
    if end < start:
        raise InputError(f"{span} is not within a line, which begins on {weekday(instance.horizon, 0)}")
    days = slice(start, end + 1)
    lines[first][days], lines[second][days] = lines[second][days], lines[first][days]
    return finish(bundle, lines, f"swapped lines {first + 1} and {second + 1}, {span}", accept, reason)


def load(bundle: Bundle, table: Path, accept: Reason, reason: Reason, warn: Callable[[str], None]) -> Edit:
    from bdrp_tools.readers.rotas.own_rota import read_rota

    assert bundle.rota is not None
    rota = read_rota(table, bundle.instance, is_fixed=bundle.rota.is_fixed, on_warning=warn)
    if len(rota.lines) != len(bundle.rota.lines) or rota.names or rota.breaks:
        raise InputError(
            f"{table}: does not have this rota's lines, 1 to {len(bundle.rota.lines)}. To check another, "
            "use bdrp-report --rota"
        )
    return finish(bundle, list(map(list, rota.lines)), f"loaded {table.name}", accept, reason)


def finish(bundle: Bundle, lines: Lines, what: str, accept: Reason, reason: Reason) -> Edit:
    assert bundle.rota is not None
    instance, was, rota = bundle.instance, bundle.rota, Rota(tuple(map(tuple, lines)), bundle.rota.is_fixed)
    accept, reason = tidy(accept, "--accept"), tidy(reason, "--reason")
    if rota.lines == was.lines:
        return Edit(bundle, "nothing changes")

    def named(duty: int | None) -> str:
        return "off" if duty is None else instance.duties[duty].name

    def in_words(found: LineViolation) -> str:
        return f"{place_in_words(instance, found)}: {found.what} ({found.rule})"

    old, new = (judge_rota(replace(instance, accepted=()), each) for each in (was, rota))
    broken, added = newly(unaccepted(instance, new.violations), old.violations), rota.cover()
    added.subtract(was.cover())
    places = places_changed(instance.duties, was.cover(), added)
    edit = Edit(
        bundle,
        what,
        cells=tuple(
            f"line {at + 1}, {weekday(instance.horizon, day)}: now {named(duty)}, was {named(before)}"
            for at, line in enumerate(lines)
            for day, (duty, before) in enumerate(zip(line, was.lines[at], strict=True))
            if duty != before
        ),
        added_cost=round(new.cost - old.cost, 6),
        added_uncovered=places.uncovered,
        opened=tuple(
            f"{named(at)} on {weekday(instance.horizon, instance.duties[at].day)}" for at in places.opened
        ),
        broken=tuple(map(in_words, broken)),
        found=tuple(broken),
        mended=tuple(map(in_words, mended(old.violations, new.violations))),
    )
    if not (is_possible := all(map(can_be_accepted, broken))) or (broken and not accept):
        raise Refused(edit, is_possible)
    accepted = standing([*(acceptance(each, accept) for each in broken), *instance.accepted], new.violations)
    log = (*instance.log, log_entry(what, edit.cells, reason, accept))
    result = replace(bundle, instance=replace(instance, accepted=tuple(accepted), log=log), rota=rota)
    notes = ["a roll-out keeps every rule, so it will mend this. Accept it there again"] * bool(broken)
    # The file does not hold the pattern that its bound was proven for.
    if accepted or any(stage.settings.get("has_pattern") for stage in bundle.stages):
        notes += ["the bound no longer holds, and is dropped"] * (bundle.bound is not None)
        result = result.without_proofs()
    return replace(edit, bundle=result, notes=tuple(notes))
