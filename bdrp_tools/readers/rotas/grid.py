"""A rota as a grid: a row for each line, under a row of weekdays. One that is turned is read too."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from bdrp_tools.errors import InputError
from bdrp_tools.model.rota import MOST_LINES, WEEK
from bdrp_tools.model.wording import WEEKDAYS
from bdrp_tools.readers.faults import quoted, some
from bdrp_tools.readers.rosters.codes import Meaning
from bdrp_tools.readers.rosters.grids.grid import turned
from bdrp_tools.readers.rotas.cells import is_times
from bdrp_tools.readers.rotas.columns import Columns
from bdrp_tools.readers.rotas.numbering import is_line_heading
from bdrp_tools.readers.rotas.omissions import Omissions
from bdrp_tools.readers.rotas.rows import Rows, title_of
from bdrp_tools.readers.rotas.week import Week
from bdrp_tools.readers.rotas.weekdays import Head, first_weekday, subheading_of, weeks_in
from bdrp_tools.readers.rotas.written import Part
from bdrp_tools.readers.tables.layout import EVERY_COLUMN
from bdrp_tools.readers.tables.sheets import HEADER_DEPTH, Line, Sheet, refuse_doubts


@dataclass
class _Block:
    title: str
    weeks: list[list[Head]]
    header: list[Line]  # the weekdays, and perhaps a row under them
    body: list[Line] = field(default_factory=list)


def _is_subheader(row: Line, heads: list[Head], week: Week) -> bool:
    """Such as Duty, On and Off under each weekday, or its date."""
    texts = [text for text in row.cells[heads[0].column : heads[-1].column + 1] if text]
    kinds = [subheading_of(text) for text in texts if not week.names_work(text)]
    is_named = 2 * sum(map(bool, kinds)) > len(texts) and any(kind not in ("", "end") for kind in kinds)
    return is_named or (sum(map(week.is_entry, texts)) < 2 and bool(weeks_in(row.cells, week.context.middle)))


def _blocks(rows: list[Line], week: Week, omissions: Omissions) -> list[_Block]:
    blocks, above = list[_Block](), list[Line]()
    for row in rows:
        last = blocks[-1] if blocks else None
        if last and not last.body and len(last.header) == 1 and _is_subheader(row, last.weeks[0], week):
            weeks = weeks_in(row.cells, week.context.middle)
            if weeks and len(weeks[0]) > len(last.weeks[0]):  # under "Weekdays" and "Weekend"
                last.weeks, last.header = weeks, []
            last.header.append(row)
            continue
        may_head = last is None or not all(
            week.is_entry(text) or is_times(text) for head in last.weeks[0] if (text := row.at(head.column))
        )
        if may_head and (weeks := weeks_in(row.cells, week.context.middle)):
            title = title_of((last.body if last else above)[-1]) if (last.body if last else above) else ""
            blocks.append(_Block(title, weeks, [row]))
        elif last:
            last.body.append(row)
        elif len(above) < HEADER_DEPTH:
            above.append(row)
        else:
            break
    for row in above if blocks else ():
        numbers = [int(text) for text in row.cells if re.fullmatch(r"\d\d?", text)]
        is_dates = 2 * sum(b == a + 1 for a, b in pairwise(numbers)) > len(numbers)
        if sum(map(week.names_work, row.cells)) > 2 and not is_dates:
            omissions.refuse(
                row, "has duties, but stands before the weekdays. Move it below them, or remove it."
            )
        else:
            omissions.add(row, "as titles or notes")
    return blocks


def _panels(block: _Block, place: str) -> Iterator[tuple[list[Head], range]]:
    """Weeks side by side are read if each has a column of its own for the lines."""
    width, starts = max(len(row.cells) for row in [*block.header, *block.body]), [0]
    for before, heads in pairwise(block.weeks):
        between = range(before[-1].column + 1, heads[0].column)
        named = [at for at in between if any(is_line_heading(row.at(at)) for row in block.header)]
        if not named:
            raise InputError(
                f"{place}: has several weeks in one row. A line has seven days: give each week a row of its "
                "own. If these are dates, it is a roster, which --roster reads."
            )
        starts.append(named[0])
    for heads, ends in zip(block.weeks, pairwise([*starts, width]), strict=True):
        yield heads, range(*ends)


def _tell_unread(columns: Columns, place: str, week: Week, omissions: Omissions) -> None:
    findings = week.findings
    unread = [] if EVERY_COLUMN in week.notation.ignored else columns.unread
    lacking = [WEEKDAYS[d] for d in range(WEEK) if all(d not in day.weekdays for day in columns.days)]
    figures, others = list[str](), list[str]()
    for column in unread:
        texts, name = columns.texts(column), omissions.column(column, columns.heading(column))
        if lacking and 2 * sum(map(week.is_entry, texts)) > len(texts):
            findings.fault(
                place,
                f"{name} holds duties or days off, but is headed by no weekday. Head it "
                f"{quoted(lacking[0])}, or else list it in roster.ignore.",
            )
        if not all(map(subheading_of, texts)):  # such as Duty, On and Off, beside each line's rows
            is_figures = all(is_times(text) or week.meaning(text) is Meaning.OFF for text in texts)
            (figures if is_figures else others).append(name)
    if figures:
        findings.news.append(f"{omissions.place}: left out as figures: {some(figures)}.")
    if others:
        findings.note(
            f"{omissions.place}: not read: {some(others)}. To hear no more of it, use roster.ignore."
        )
    if worked := [name for name in lacking if week.duties[WEEKDAYS.index(name)]]:
        effect = "is left free" if week.is_pattern else "is a day off on every line"
        findings.note(f"{place}: there is no column for {some(worked)}, which {effect}.")


def _parts(block: _Block, week: Week, omissions: Omissions) -> Iterator[Part]:
    place = omissions.place_of(block.header[0])
    for heads, within in _panels(block, place):
        body = [row for row in block.body if any(row.cells[within.start : within.stop])]
        columns = Columns(heads, block.header, body, within, week)
        refuse_doubts(body, week.findings, grid=[day.column for day in columns.days])
        _tell_unread(columns, place, week, omissions)
        omissions.headings = [" ".join(block.header[0].at(head.column).split()) for head in heads]
        days = [day for head in heads for day in sorted(head.weekdays)]
        part = Part(omissions.place, first_weekday(days), title=block.title)
        for title, line in Rows(body, columns, week, omissions).lines():
            if title:
                yield part
                part = replace(part, lines=[], title=title)
            part.lines.append(line)
        yield part


def read_grid(sheet: Sheet, week: Week) -> list[Part]:
    """Nothing if the sheet is no grid of weekdays."""
    for is_turned in (False, True) if sheet.lines[-1].number <= MOST_LINES else (False,):
        omissions = Omissions(sheet.place, is_turned=is_turned)
        blocks = _blocks((turned(sheet) if is_turned else sheet).lines, week, omissions)
        if parts := [part for block in blocks for part in _parts(block, week, omissions) if part.lines]:
            sheet.warn(week.findings)
            omissions.tell(week.findings)
            return parts
    return []
