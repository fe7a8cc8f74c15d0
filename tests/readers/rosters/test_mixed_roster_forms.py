"""One random roster, written in random mixes of the forms that depots use, is always the same roster.

With one slip planted in it, a message names the slip.
"""

import csv
import datetime as dt
import random

import pytest
from depots import by_name
from spreadsheets import FORMATS, Page, write_page

from bdrp_tools.model.instance import Driver, Duty, Horizon, Instance
from bdrp_tools.model.notation import Notation
from bdrp_tools.model.rules import Rules
from bdrp_tools.readers.rosters.own_roster import read_roster
from bdrp_tools.support.errors import InputError

DAYS = 14
WEEKDAYS = ("Mon Tue Wed Thu Fri Sat Sun", "Mo Di Mi Do Fr Sa So", "L M X J V S D", "ma di wo do vr za zo")
PEOPLE = ("Ash Wood", "Zoë Birch", "Cy O'Hara", "May Day")
# Small numbers are the hard case: they may be drivers, duties, lines or days of the month.
NUMBERS = (("1", "2", "3", "4"), ("0101", "0102", "0230", "2000"), ("D-7", "D-8", "D-9", "D-10"))
DUTIES = (("E", "L", "N"), ("1", "2", "3"), ("101", "102", "103"), ("1/01", "1/02", "N/01"))


def draw(rng):
    """An instance, and the duty of each driver on each day that they work."""
    horizon = Horizon(dt.date(2026, 12, 1) + dt.timedelta(rng.randrange(120)), DAYS)
    names, numbers = rng.choice(DUTIES), rng.choice(NUMBERS)
    duties = tuple(Duty(name, day, 360, 840, 480, 480, count=2) for day in range(DAYS) for name in names)
    drivers = tuple(Driver(number, label=name) for number, name in zip(numbers, PEOPLE, strict=True))
    instance = Instance("depot", horizon, Rules(), 500, duties, drivers, notation=Notation(off=("RP",)))
    cells = ((number, day) for number in numbers for day in range(DAYS))
    return instance, {cell: rng.choice(names) for cell in cells if rng.random() < 0.7}


class Writer:
    def __init__(self, rng, instance, worked):
        self.rng, self.instance, self.worked = rng, instance, worked
        self.weekdays, self.off = rng.choice(WEEKDAYS).split(), rng.choice(["", "off", "-", "RP"])
        self.date_form = rng.choice(["%Y-%m-%d", "%d.%m.", "%d/%m/%Y", "%m/%d/%y", "%d %b", "%b %d, %Y"])
        self.left = rng.choice([["Driver"], ["Name"], ["Name", "Staff no"], ["Line", "Driver no"]])

    def date(self, day):
        return self.instance.horizon.date(day).strftime(self.date_form)

    def who(self, driver):
        line = 4 - self.instance.drivers.index(driver)
        cells = {"Name": ", ".join(driver.label.split()[::-1]), "Line": str(line)}
        return [cells.get(heading, driver.name) for heading in self.left]

    def headings(self, days, form):
        dates, blank = list(map(self.instance.horizon.date, days)), [""] * len(self.left)
        names, texts = [self.weekdays[date.weekday()] for date in dates], list(map(self.date, days))
        return [
            [[*self.left, *texts]],
            [[*self.left, *map(" ".join, zip(names, texts, strict=True))]],
            [[*self.left, *names], [*blank, *texts]],
            [[*blank, *texts], [*self.left, *names]],
            [[f"{dates[0]:%B %Y}"], [*blank, *names], [*self.left, *(str(date.day) for date in dates)]],
            [[f"Week of {dates[0]}"], [*self.left, *names]],
        ][form]

    def grid(self, weeks, form):
        rows = []
        for days in weeks:
            rows += [*self.headings(days, form)]
            for driver in self.rng.sample(self.instance.drivers, len(PEOPLE)):
                rows.append([*self.who(driver), *(self.worked.get((driver.name, d), self.off) for d in days)])
            rows += [[]] * self.rng.randrange(2)
        return rows

    def rows(self):
        rng = self.rng
        match rng.randrange(6):
            case 0:
                who = {driver.name: self.who(driver) for driver in self.instance.drivers}
                rows = [[self.date(day), *who[name], duty] for (name, day), duty in self.worked.items()]
                return [[rng.choice(["Date", "Datum"]), *self.left, rng.choice(["Duty", "Run no"])], *rows]
            case 1:
                return list(map(list, zip(*filter(None, self.grid([range(DAYS)], 0)), strict=True)))
            case 2 | 3:
                return self.grid([range(7), range(7, DAYS)], rng.randrange(6))
        return [*rng.choice([[], [["North depot"], []]]), *self.grid([range(DAYS)], rng.randrange(6))]


def read(folder, rng, instance, rows):
    """What is worked, unless the roster is refused, and the warnings with any refusal."""
    if rng.random() < 0.5:
        path = write_page(folder / "roster", rng.choice(FORMATS), Page(rows))
    else:
        with (path := folder / "roster.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter=rng.choice(",;\t")).writerows(rows)
    messages = []
    try:
        pairs = read_roster(path, instance, on_warning=messages.append).assignments
    except InputError as error:
        return None, [*messages, str(error)]
    return by_name(instance, pairs), messages


@pytest.mark.parametrize("seed", range(60))
def test_any_mix_of_forms_gives_the_same_roster(tmp_path, seed):
    rng = random.Random(seed)
    instance, worked = draw(rng)
    found, warnings = read(tmp_path, rng, instance, Writer(rng, instance, worked).rows())
    assert [each for each in warnings if "Line" not in each and " first, as" not in each] == []
    assert found == {(*cell, duty) for cell, duty in worked.items()}


@pytest.mark.parametrize("seed", range(60))
def test_a_slip_in_any_cell_changes_nothing_or_is_named(tmp_path, seed):
    rng = random.Random(seed)
    instance, worked = draw(rng)
    rows = Writer(rng, instance, worked).rows()
    row, index = rng.choice([(row, index) for row in rows for index, text in enumerate(row) if text])
    row[index] = "qq"
    found, messages = read(tmp_path, rng, instance, rows)
    assert found == {(*cell, duty) for cell, duty in worked.items()} or any("qq" in each for each in messages)
