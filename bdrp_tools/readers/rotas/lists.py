"""A rota as a list: a row for each day of each line, under line, day and duty."""

from collections.abc import Mapping, Sequence

from bdrp_tools.readers.depot.headers import DUTY_HEADERS
from bdrp_tools.readers.faults import BadValue, in_all, quoted
from bdrp_tools.readers.grids.vocabulary import is_total
from bdrp_tools.readers.rosters.codes import is_no_driver
from bdrp_tools.readers.rotas.context import RotaContext
from bdrp_tools.readers.rotas.numbering import heads_lines, line_name
from bdrp_tools.readers.rotas.weekdays import first_weekday
from bdrp_tools.readers.rotas.written import RotaCell, Section, WrittenLine
from bdrp_tools.readers.tables.layout import Heading, Layout
from bdrp_tools.readers.tables.sheets import Sheet
from bdrp_tools.readers.tables.table import Table
from bdrp_tools.readers.values.cells import has_digits
from bdrp_tools.readers.values.day_names import readings_in
from bdrp_tools.readers.values.languages import LANGUAGES, Language, Weekdays

_OUR_COLUMNS = ("work", "overtime", "type", "skill", "status")


def _line_column(headings: Sequence[Heading], layout: Layout) -> Mapping[str, int]:
    """A column "Rota" may name the group of lines, so any other comes first."""
    columns = [at for at, heading in enumerate(headings) if heads_lines(heading.text)]
    columns.sort(key=lambda at: headings[at].text.casefold() in ("rota", "roster"))
    return {"line": columns[0]} if columns else {}


LIST = Layout(
    ("line", "day", "duty"),
    ("start", "end", "driver"),
    {
        "day": ("day", "weekday", "day of week", "days", "Tag", "Wochentag", "jour", "día", "giorno", "dag"),
        **{column: DUTY_HEADERS[column] for column in ("duty", "start", "end")},
        "driver": ("driver", "name"),
    },
    key="roster",
    finders=(_line_column,),
)


def _days_in(text: str, language: Language) -> Weekdays:
    readings = {reading.days for reading in readings_in(text, language)}
    if len(readings) != 1:
        raise BadValue('is not a day of the week. Write one such as "Mon".')
    return readings.pop()


def _language(texts: set[str]) -> Language:
    """The one that reads most of them, as "Di" is a Tuesday in German, and a Sunday in French."""
    return max(LANGUAGES, key=lambda each: sum(len(readings_in(text, each)) == 1 for text in texts))


def read_list(sheet: Sheet, week: RotaContext) -> list[Section]:
    """Nothing if the sheet is no list."""
    if not LIST.is_in(sheet):
        return []
    table = Table(sheet, LIST.renamed({}, (*week.notation.ignored, *_OUR_COLUMNS)), week.findings)
    table.note_unread(table.unread)
    language, lines, nobodys = _language(set(table.texts("day"))), dict[str, WrittenLine](), []
    rows = [row for row in table.rows if not (is_total(row.text("day")) or is_total(row.text("line")))]
    if len(rows) < len(table.rows):
        week.findings.news.append(f"{sheet.place}: the rows of totals are left out.")
    named, name = [row.text("line") for row in rows if row.text("line")], ""
    is_named_once = len(set(named)) == len(named) and "status" not in table.headings  # beside its first day
    for row in rows:
        name = row.get("line", line_name) or name * is_named_once
        if not has_digits(name) and is_no_driver(name):
            nobodys += [row] if row.text("duty") else []
            continue
        line = lines.setdefault(name, WrittenLine(name, row.place))
        line.drivers = tuple(filter(None, dict.fromkeys((*line.drivers, row.text("driver")))))
        times = tuple(filter(None, map(row.text, ("start", "end"))))
        entry = RotaCell(row.text("duty"), f"{row.place}, column {table.heading('duty')}", times)
        for day in sorted(row.need("day", lambda text: _days_in(text, language)) or ()):
            if line.entries.setdefault(day, entry).text != entry.text:
                other = quoted(line.entries[day].text)
                row.fault("day", f"has {other} on line {name} already. A line has one duty a day.")
    if nobodys and "status" not in table.headings:
        week.findings.note(f"{nobodys[0].place}: names no line, so its duty is on none.{in_all(nobodys)}")
    whole = {first_weekday(list(line.entries)) for line in lines.values() if len(line.entries) == 7}
    first = whole.pop() if len(whole) == 1 else None
    return [Section(sheet.place, first, list(lines.values()), is_list=True)] if lines else []
