"""Who is meant by a staff number or a name, in any table that refers to a driver."""

import re
from collections import defaultdict
from collections.abc import Iterable

from bdrp_tools.model.instance import Driver
from bdrp_tools.readers.depot.headers import WHO, Headers
from bdrp_tools.readers.faults import quoted, some, suggestion
from bdrp_tools.readers.tables.layout import Layout
from bdrp_tools.readers.tables.table import Row
from bdrp_tools.readers.values.cells import Names, has_digits, plain, read_name, without_accents


def name_words(text: str) -> tuple[str, ...]:
    """So that "Wood, Ash" is "Ash Wood", and "Ash Wood (0101)" is "101 Ash Wood"."""
    words = re.findall(r"[^\W_]+", without_accents(plain(text)))
    return tuple(sorted(word.lstrip("0") or "0" for word in words))


class DriverNames(Names):
    """Finds a driver by the staff number, by the name beside it, or by both. The number comes first.

    `also` has the names of others who may be referred to, such as those who have left.
    """

    def __init__(self, drivers: Iterable[Driver], also: Iterable[str] = ()) -> None:
        labels = {driver.name: driver.label for driver in drivers}
        super().__init__([*labels, *also])
        self._labels = set(filter(None, labels.values()))
        self._by_label = defaultdict[str, set[str]](set)
        self._by_words = defaultdict[tuple[str, ...], set[str]](set)
        for name, label in labels.items():
            if label:
                self._by_label[plain(label)].add(name)
                self._by_words[name_words(f"{name} {label}")].add(name)
            # The order of a number's parts matters: 1-2 is not 2-1.
            for text in (name, label):
                if text and (text.isdigit() or not has_digits(text)):
                    self._by_words[name_words(text)].add(name)

    def _fitting(self, text: str) -> set[str]:
        name = read_name(text)
        return self._by_label.get(plain(name)) or self._by_words.get(name_words(name) or ("",), set())

    def find(self, text: str) -> str | None:
        if name := super().find(text):
            return name
        fitting = self._fitting(text)
        return next(iter(fitting)) if len(fitting) == 1 else None

    def hint(self, text: str) -> str:
        """A sentence to append to the message that nobody was found, or nothing."""
        if len(fitting := self._fitting(text)) > 1:
            return f" It fits {some(map(quoted, sorted(fitting)))}: write one of these."
        return suggestion(text, sorted(self.all | self._labels))

    def has_numbers_like(self, text: str) -> bool:
        """If the drivers have no staff numbers, another table's are no fault, and its names decide."""
        return any(map(has_digits, self.all | self._labels)) or not has_digits(text)


def layout_with_drivers(key: str, headers: Headers, *required: str, may_be_empty: bool = False) -> Layout:
    return Layout(
        ("driver", *required),
        tuple(column for column in headers if column not in ("driver", *required)),
        headers,
        may_be_empty=may_be_empty,
        key=key,
        stand_ins={"driver": ("name", "last_name", "first_name", "number")},
        doubtful={column: lambda texts: True for column in WHO if column != "driver"},  # so it may be twice
    )


def _full_name(row: Row) -> tuple[str, str]:
    """Beside a first name or a last name, "Name" is the other one, unless it has that part already."""
    parts = {column: row.get(column, read_name) or "" for column in ("first_name", "name", "last_name")}
    first, name, last = parts.values()
    column = next((column for column in reversed(parts) if parts[column]), "name")
    is_whole = name and ((first and last) or (first or last) in name)
    return ("name", name) if is_whole else (column, " ".join(filter(None, parts.values())))


def written_names(row: Row) -> list[tuple[str, str]]:
    """What the row calls its driver, each with its column. To have none is a fault."""
    numbers = [(column, row.get(column, read_name) or "") for column in ("driver", "number")]
    names = [each for each in (numbers[0], _full_name(row), numbers[1]) if each[1]]
    if not names and row.is_sound:
        row.need(next(column for column in WHO if column in row.table.columns), str)
    return names


def find_driver(row: Row, drivers: DriverNames | None, *, is_current: bool = True) -> str | None:
    """The driver whom a row names. Without `drivers`, their table was unreadable.

    A row that is not current lies outside the horizon, and may be of someone who has left.
    """
    written = written_names(row)
    if not written or drivers is None:
        return None
    column, text = written[0]
    name = drivers.find(row.text(column) if column == "driver" else text)
    others = [(*other, found) for other in written[1:] if (found := drivers.find(other[1]))]
    if name is None and others and not drivers.has_numbers_like(text):
        return others[0][2]
    if not is_current:
        if name is None:
            row.table.tell(
                f"left out the rows of {quoted(text)}, who is no driver. They are outside the horizon."
            )
        return name
    if name is None:
        hint = drivers.hint(text) if len(row.table.findings.faults) < 50 else ""
        row.fault(column, f"is not one of the drivers.{hint or ' Add the driver, or remove the row.'}")
    for other, text, found in others if name else ():
        if found != name and other == "number":  # which may be the row's own
            row.note(f"is read as {name}'s, but {quoted(text)} is driver {found}.")
        elif found != name:
            row.fault(column, f"is driver {name}, but {quoted(text)} is driver {found}. Correct one of them.")
    return name
