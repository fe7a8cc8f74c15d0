"""One random depot, written in random mixes of the forms that operators use, is always the same instance.

With one slip planted in it, a message names the slip.
"""

import csv
import datetime as dt
import io
import json
import random
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import pytest
from depots import write_book
from spreadsheets import FORMATS, Page, write_page

from bdrp_tools.model.instance import DAY, Driver, Duty
from bdrp_tools.readers.source import read_instance
from bdrp_tools.readers.workbooks.shown import letter_of
from bdrp_tools.support.errors import InputError

START, DAYS = dt.date(2027, 3, 15), 14
CLOCK_CHANGE = 13 * DAY + 120  # in Berlin, 2:00 on 28 March becomes 3:00
LANGUAGES = (
    "Mon Tue Wed Thu Fri Sat Sun",
    "Mo Di Mi Do Fr Sa So",
    "Lu Ma Me Je Ve Sa Di",
    "L M X J V S D",
    "Seg Ter Qua Qui Sex Sáb Dom",
    "lun mar mer gio ven sab dom",
    "ma di wo do vr za zo",
)
PEOPLE = {"0101": ("Ash", "Wood"), "0102": ("Zoë", "Birch"), "2000": ("Cy", "O'Hara")}


class Run(NamedTuple):
    name: str
    weekdays: list[int]
    pieces: list[tuple[int, int]]
    term: range
    skills: list[str]


class Away(NamedTuple):
    driver: str
    days: list[int]  # one day, a run of days, or one weekday of each week
    hours: tuple[int, int] | None


def draw_runs(rng):
    """The days of the first two are enough to show the table's language."""
    weekdays = [[0, 1, 2, 3, 4], [2, 6], *(sorted(rng.sample(range(7), rng.randint(1, 7))) for _ in range(4))]
    for number, days in enumerate(weekdays):
        start = rng.randrange(300, 1300, 5)
        pieces = [(start, start + 200), (start + 300, start + 545)][: rng.randint(1, 2)]
        if any(120 <= time - DAY < 180 for piece in pieces for time in piece):
            pieces = [(1320, 1800)]  # rather than a time that the clock change skips
        term = rng.choice([range(DAYS), range(DAYS), range(rng.randint(0, 6), rng.randint(7, DAYS))])
        yield Run(f"R{number}", days, pieces, term, rng.sample(["artic", "school"], rng.randint(0, 2)))


def draw_leave(rng):
    for driver in PEOPLE:
        day = rng.randrange(7)
        days = rng.choice([[day], [day, day + 1, day + 2], [day, day + 7]])
        yield Away(driver, days, rng.choice([None, (480, 720), (780, 1050)]))


def expected_duties(runs, as_saturday):
    for day in range(DAYS):
        for run in runs:
            if day in run.term and (5 if day == as_saturday else day % 7) in run.weekdays:
                lost = any(start < CLOCK_CHANGE - day * DAY < end for start, end in run.pieces)
                work = sum(end - start for start, end in run.pieces) - 60 * lost
                span = run.pieces[0][0], run.pieces[-1][1]
                yield Duty(run.name, day, *span, work, work, "|".join(sorted(run.skills)))


def expected_driver(away):
    hours = tuple((day * DAY + away.hours[0], day * DAY + away.hours[1]) for day in away.days if away.hours)
    return Driver(away.driver, leave=frozenset(() if hours else away.days), absences=hours)


@dataclass
class Writer:
    """Each table is a header and rows, with the settings that it needs."""

    rng: random.Random
    settings: dict = field(default_factory=dict)

    def __post_init__(self):
        self.names = self.rng.choice(LANGUAGES).split()
        self.date_form = self.rng.choice(["%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%y", "%a %d %b %Y"])
        self.clock_form = self.rng.randrange(4)

    def date(self, day):
        return (START + dt.timedelta(day)).strftime(self.date_form)

    def clock(self, minutes):
        day, hour, minute = minutes // DAY, minutes % DAY // 60, minutes % 60
        forms = (f"{minutes // 60}:{minute:02}", f"{hour:02}{minute:02}", f"{day}.{hour:02}:{minute:02}")
        return (*forms, f"{hour % 12 or 12}:{minute:02} {'AP'[hour // 12]}M")[self.clock_form]

    def day_columns(self, runs):
        rng, form = self.rng, self.rng.randrange(5)
        if form == 0:
            yes, no = rng.choice(["10", "YN", ("x", "")])
            return self.names, [[yes if day in run.weekdays else no for day in range(7)] for run in runs]
        signs, blank = rng.choice([("MTWTFSS", "-"), ("1111111", "0"), ("1234567", ""), ("1234567", ".")])
        masks = ["".join(signs[day] if day in run.weekdays else blank for day in range(7)) for run in runs]
        lists = [rng.choice(", |").join(self.names[day] for day in run.weekdays) for run in runs]
        lists[0] = f"{self.names[0]}-{self.names[4]}"
        return [rng.choice(["days", "Running days"])], [[text] for text in (masks if form < 3 else lists)]

    def duties(self, runs):
        rng = self.rng
        start, end = rng.choice([("start", "end"), ("Sign on", "Sign off"), ("Beginn", "Ende")])
        day_header, days = self.day_columns(runs)
        header = [rng.choice(["duty", "Run", "Duty No."]), *day_header, "from", "until", "skill", start, end]
        in_rows, is_filled_down, rows = rng.random() < 0.5, rng.random() < 0.5, []
        for run, cells in zip(runs, days, strict=True):
            term = [self.date(run.term[0]), self.date(run.term[-1])] if len(run.term) < DAYS else ["", ""]
            common = [run.name, *cells, *term, rng.choice(["|", ", "]).join(run.skills)]
            times = [self.clock(time) for piece in run.pieces for time in piece]
            rows.append(
                [*common, *times[:2], "1"] if in_rows else [*common, *times, "", ""][: len(header) + 2]
            )
            if in_rows and times[2:]:
                rows.append([*(common if is_filled_down else [""] * len(common)), *times[2:], "2"])
        return [*header, *(["piece"] if in_rows else [f"{start} 2", f"{end} 2"])], rows

    def drivers(self):
        number = self.rng.choice(["driver", "Staff no", "Employee ID"])
        if self.rng.random() < 0.5:
            return [number, "First name", "Surname"], [[key, *name] for key, name in PEOPLE.items()]
        return [number, "Name"], [[key, " ".join(name)] for key, name in PEOPLE.items()]

    def who(self, driver):
        first, last = PEOPLE[driver]
        return self.rng.choice([driver, str(int(driver)), f"{first} {last}", f"{last}, {first}"])

    def moment(self, day, minutes):
        if minutes is None:
            return self.date(day)
        if self.date_form == "%Y-%m-%d" and self.rng.random() < 0.5 and day < 13:
            return f"{self.date(day)}T{minutes // 60 - 1:02}:{minutes % 60:02}:00Z"
        return f"{self.date(day)} {minutes // 60}:{minutes % 60:02}"

    def leave(self, leave):
        def hours(away, all_day=""):
            return "-".join(f"{time // 60}:{time % 60:02}" for time in away.hours) if away.hours else all_day

        def between(away):
            is_weekly = away.days[-1] - away.days[0] == 7
            return [
                self.date(away.days[0]),
                self.date(away.days[-1]),
                LANGUAGES[0].split()[away.days[0]] * is_weekly,
            ]

        each_day = [(self.who(away.driver), day, away) for away in leave for day in away.days]
        match self.rng.randrange(4):
            case 0:
                marks = [[hours(a, "AL") * (day in a.days) for day in range(DAYS)] for a in leave]
                rows = [[self.who(away.driver), *row] for away, row in zip(leave, marks, strict=True)]
                return ["Name", *map(self.date, range(DAYS))], rows
            case 1:
                return ["driver", "Date", "Hours"], [[who, self.date(d), hours(a)] for who, d, a in each_day]
            case 2:
                rows = [[self.who(away.driver), *between(away), hours(away)] for away in leave]
                return ["Employee", "First day", "Last day", "days", "time"], rows
        rows = [[who, *(self.moment(d, t) for t in a.hours or (None, None))] for who, d, a in each_day]
        return ["driver", "from", "to"], rows

    def dressed(self, name, header, rows):
        """With a column of remarks, an own header for the names, a second row of header, or a title."""
        rng, settings = self.rng, self.settings.setdefault(name, {})
        header = list(header)
        if rng.random() < 0.3:
            header[0] = "Key"
            settings[f"columns.{'duty' if name == 'duties' else 'driver'}"] = rng.choice(["Key", "A"])
        if rng.random() < 0.5:
            heading = rng.choice(["Remarks", ""])
            settings["ignore"] = heading or letter_of(len(header))
            header, rows = [*header, heading], [[*row, "see me; or, not"] for row in rows]
        headers = [header]
        if name == "duties" and "Sign on" in header and rng.random() < 0.7:
            parts = [text.split(" ", 1) if text.startswith("Sign") else [text, ""] for text in header]
            headers = [list(line) for line in zip(*parts, strict=True)]
        return [*rng.choice([[], [["Spring 2027"], []]]), *headers, *rows]


def with_merged_cells(rng, rows):
    """Some of the cells that repeat the one above are merged with it."""
    shown, merged = [list(row) for row in rows], []
    for number in range(1 + rng.randrange(2), len(rows), 2):
        for index, (above, text) in enumerate(zip(rows[number - 1], rows[number], strict=False)):
            if text and text == above and rng.random() < 0.7:
                shown[number][index] = ""
                merged.append(f"{letter_of(index)}{number}:{letter_of(index)}{number + 1}")
    return Page(shown, tuple(merged))


def save(folder, rng, settings, tables):
    pairs = [(f"{table}.{key}", value) for table, own in settings.items() for key, value in own.items()]
    if rng.random() < 0.15:
        sheets = {name: [[cell or None for cell in row] for row in rows] for name, rows in tables.items()}
        return write_book(folder / "depot.xlsx", settings=[list(pair) for pair in pairs], **sheets)
    (folder / "instance.toml").write_text("".join(f"{key} = {json.dumps(value)}\n" for key, value in pairs))
    for name, rows in tables.items():
        if rng.random() < 0.3:
            write_page(folder / name, rng.choice(FORMATS), with_merged_cells(rng, rows))
            continue
        text = io.StringIO()
        csv.writer(text, delimiter=rng.choice(",;\t")).writerows(rows)
        (folder / f"{name}.csv").write_bytes(text.getvalue().encode(rng.choice(["utf-8", "utf-16"])))
    return folder


def written(rng):
    """The settings and the tables of a random depot, and the duties and drivers that they stand for."""
    runs, leave, as_saturday = list(draw_runs(rng)), list(draw_leave(rng)), rng.randrange(DAYS)
    writer = Writer(rng)
    horizon = {"start": str(START), "days": DAYS, "timezone": "Europe/Berlin"}
    writer.settings["horizon"] = horizon | {"runs_as.Sat": writer.date(as_saturday)}
    plain = {"duties": writer.duties(runs), "drivers": writer.drivers(), "leave": writer.leave(leave)}
    tables = {name: writer.dressed(name, *table) for name, table in plain.items()}
    return (
        writer.settings,
        tables,
        (list(expected_duties(runs, as_saturday)), list(map(expected_driver, leave))),
    )


def read(path):
    """The duties and the drivers, unless the depot is refused, and the warnings with any refusal."""
    messages = []
    try:
        instance = read_instance(path, on_warning=messages.append)
    except InputError as error:
        return None, [*messages, str(error)]
    return (list(instance.duties), [replace(each, label="") for each in instance.drivers]), messages


@pytest.mark.parametrize("seed", range(80))
def test_any_mix_of_forms_gives_the_same_instance(tmp_path, seed):
    rng = random.Random(seed)
    settings, tables, expected = written(rng)
    found, warnings = read(save(tmp_path, rng, settings, tables))
    assert [each for each in warnings if "is taken for the header" not in each] == []
    assert found == expected


@pytest.mark.parametrize("seed", range(80))
def test_a_slip_in_any_cell_changes_nothing_or_is_named(tmp_path, seed):
    rng = random.Random(seed)
    settings, tables, expected = written(rng)
    name = rng.choice(["duties", "leave"])
    cells = [(row, i) for row in tables[name] for i, text in enumerate(row) if text]
    row, index = rng.choice(cells)
    if row[index].startswith(("R", "artic", "school")) and row[index] != "Remarks":
        row, index = tables[name][-1], 1  # any text is a right name for a duty or a skill
    row[index] = "qq?"
    found, messages = read(save(tmp_path, rng, settings, tables))
    assert found == expected or any(name in each and "qq?" in each for each in messages)
