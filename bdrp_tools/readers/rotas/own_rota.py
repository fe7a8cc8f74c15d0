"""A depot's own rota, matched to an instance. What breaks a rule is left for the checker to find."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from bdrp_tools.model.instance import Duty, Instance
from bdrp_tools.model.rota import WEEK, Rota, require_whole_weeks, week_duties
from bdrp_tools.model.wording import WEEKDAYS
from bdrp_tools.readers.faults import Findings, Tell, silent, some
from bdrp_tools.readers.rosters.codes import is_no_driver
from bdrp_tools.readers.rotas.context import RotaContext
from bdrp_tools.readers.rotas.files import read_written
from bdrp_tools.readers.rotas.matching import RotaMatcher
from bdrp_tools.readers.rotas.written import WrittenLine, WrittenRota
from bdrp_tools.readers.values.cells import read_name
from bdrp_tools.readers.values.day_codes import days_in_words


def refuse_unclear_cycles(written: WrittenRota, week: RotaContext) -> None:
    if line := next((line for line in written.lines if line.is_set_apart), None):
        week.findings.fault(
            line.place,
            "follows an empty row or a title, or the weekdays again, so another rota may begin here. "
            "Number the lines in a column Line: from 1 again for another rota, or else straight on. "
            "A week off is a line too.",
        )


def from_horizons_start(written: WrittenRota, week: RotaContext) -> WrittenRota:
    """Drivers change lines on a table's first weekday, but a Rota's lines begin on that of the horizon.

    So the days before that weekday go to the end of the line before, and all days keep their order.
    """
    start, first, lines = week.instance.horizon.weekday(0), written.first_weekday, written.lines
    if first is None or first == start or len(lines) == 1:
        return written
    moved = {(first + step) % WEEK for step in range((start - first) % WEEK)}
    cut = []
    for begin, end in pairwise((0, *written.breaks, len(lines))):
        for line, following in pairwise([*lines[begin:end], lines[begin]]):
            entries = {day: entry for day, entry in line.entries.items() if day not in moved}
            entries |= {day: entry for day, entry in following.entries.items() if day in moved}
            cut.append(replace(line, entries=entries))
    date = week.instance.horizon.date(-len(moved))
    week.findings.note(
        f"{written.place}: its weeks begin on {WEEKDAYS[first]}, and the horizon's on {WEEKDAYS[start]}, so "
        f"each line is shown with the next one's {days_in_words(frozenset(moved))}. To see the lines as they "
        f"are written, use --set horizon.start={date}."
    )
    return replace(written, lines=cut, first_weekday=start)


def _driver_beside(line: WrittenLine, week: RotaContext) -> str:
    """Their name among the drivers, or else as it is written."""
    texts = [" ".join(line.drivers), *line.drivers]
    known = next(filter(None, map(week.driver, texts)), None)
    return known or ("" if is_no_driver(texts[0]) or week.meaning(texts[0]) else read_name(texts[0]))


def empty_rota(written: WrittenRota, week: RotaContext, *, is_fixed: bool) -> Rota:
    """The lines' names and cycles, without their duties."""
    if is_fixed and written.is_fixed is False:
        week.findings.note(f"{written.place}: was made to rotate, and is read as fixed lines.")
    names = tuple(line.name for line in written.lines)
    is_plain = names == tuple(str(number + 1) for number in range(len(names)))
    drivers = tuple(_driver_beside(line, week) for line in written.lines)
    rota = Rota(
        ((),) * len(names),
        is_fixed or bool(written.is_fixed),
        () if is_plain else names,
        written.breaks,
        drivers if any(drivers) else (),
    )
    if not rota.is_fixed:
        refuse_unclear_cycles(written, week)
    if rota.breaks and not rota.is_fixed:
        spans = some(f"{names[cycle[0]]} to {names[cycle[-1]]}" for cycle in rota.cycles())
        week.findings.note(
            f"{written.place}: is read as {len(rota.cycles())} rotas, each with drivers of its own: the "
            f"lines {spans}. If drivers go through them all, number the lines without a break."
        )
    return rota


def duties_of(written: WrittenRota, week: RotaContext) -> list[dict[int, Duty]]:
    """For each line, its duties by weekday."""
    matcher = RotaMatcher(week, written, 'Write a duty of that weekday, or "off".')
    lines = [
        {day: duty for day, entry in line.entries.items() if (duty := matcher.duty(entry, day))}
        for line in written.lines
    ]
    matcher.report()
    return lines


def week_of(instance: Instance, *, is_pattern: bool = False) -> RotaContext:
    require_whole_weeks(instance)
    return RotaContext(instance, week_duties(instance), Findings(), is_pattern=is_pattern)


def read_rota(
    path: str | Path,
    instance: Instance,
    *,
    is_fixed: bool = False,
    on_message: Tell = silent,
    on_warning: Tell = silent,
) -> Rota:
    """From a list or a grid, in CSV or a workbook, or from a rota's Parquet file."""
    index, weekday = instance.duty_index, instance.horizon.weekday
    week = week_of(instance)
    with week.findings.reporting(on_message, on_warning):
        written = read_written(Path(path), week)
        rota = empty_rota(written, week, is_fixed=is_fixed)
        if not rota.is_fixed:
            written = from_horizons_start(written, week)
        lines = tuple(
            tuple(
                index[day, held[weekday(day)].name] if weekday(day) in held else None for day in range(WEEK)
            )
            for held in duties_of(written, week)
        )
    return replace(rota, lines=lines)
