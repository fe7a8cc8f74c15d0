"""Faults are gathered while reading goes on, so that a planner hears of all of them in one go."""

import difflib
import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from bdrp_tools.support.errors import InputError

Tell = Callable[[str], None]  # takes a message for the user
MOST_FAULTS_SHOWN = 200
_MANY_ROWS = 6  # from here on, a fault in most rows of a column is taken for one in the table's shape
_MOST_OF_A_COLUMN = 12


class BadValue(ValueError):
    """Why a value cannot be read, as a sentence without its subject: "is not a date. Write ..."."""


class PastLimit(InputError):
    """The input is past a stated limit, so reading stops at once."""


class FaultyCell(NamedTuple):
    """Where a fault lies in a table, so that many in one column can be told as one."""

    table: str
    rows: int  # in the table
    cure: str  # for a table of the wrong shape
    heading: str
    row: int


def _shape_fault(columns: list[dict[str, FaultyCell]]) -> str:
    first = next(iter(columns[0].values()))
    lines = [
        f"{first.table}: the table seems to have another shape than expected, as most rows of a column "
        f"cannot be read. If the first one's cure does not fit: {first.cure}"
    ]
    for faults in columns:
        example = next(iter(faults)).removeprefix(f"{first.table}, ")
        lines.append(f"{len(faults):,} of {first.rows:,} rows, such as {example}")
    return "\n    ".join(lines)


def _in_brief(faults: list[str], cells: Mapping[str, FaultyCell]) -> list[str]:
    """Each fault, but only a few of a column that has many."""
    by_column = defaultdict[tuple[str, str], dict[str, FaultyCell]](dict)
    for fault in faults:
        if cell := cells.get(fault):
            by_column[cell.table, cell.heading][fault] = cell
    misshapen = defaultdict[str, list[dict[str, FaultyCell]]](list)
    told_as: dict[str, str] = {}
    for (table, heading), column in by_column.items():
        if len(column) >= _MANY_ROWS and 2 * len(column) > next(iter(column.values())).rows:
            misshapen[table].append(column)
        elif len(column) > _MOST_OF_A_COLUMN:
            rest = list(column)[_MOST_OF_A_COLUMN - 2 :]
            rows = some((str(column[fault].row) for fault in rest), 20)
            told_as |= dict.fromkeys(rest, f"{table}, column {heading}: also at fault are the rows {rows}.")
    for columns in misshapen.values():
        told_as |= dict.fromkeys((fault for column in columns for fault in column), _shape_fault(columns))
    return list(dict.fromkeys(told_as.get(fault, fault) for fault in faults))


@dataclass
class Findings:
    """Faults refuse the input. Notes warn of what was assumed or left out. News is nothing to act on."""

    faults: list[str] = field(default_factory=list)
    notes: dict[str, None] = field(default_factory=dict)  # in order, and each once
    news: list[str] = field(default_factory=list)
    _cells: dict[str, FaultyCell] = field(default_factory=dict)

    def fault(self, place: str, what: str, cell: FaultyCell | None = None) -> None:
        self.faults.append(f"{place}: {what}")
        if cell:
            self._cells[self.faults[-1]] = cell

    def note(self, what: str) -> None:
        self.notes[what] = None

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Keep the error that ends one file's reading, and go on to the next file."""
        try:
            yield
        except PastLimit:
            raise
        except InputError as error:
            self.faults.append(str(error))

    @contextmanager
    def reporting(self, on_message: Tell, on_warning: Tell) -> Iterator[None]:
        """Round a whole reading. At its end, tell what was assumed, and raise all the faults as one."""
        with self.gathering():
            yield
        self.tell(on_message, on_warning)
        self.raise_faults()

    def tell(self, on_message: Tell, on_warning: Tell) -> None:
        for message in dict.fromkeys(self.news) if not self.faults else ():
            on_message(message)
        for message in self.notes:
            on_warning(message)

    def raise_faults(self) -> None:
        faults = _in_brief(self.faults, self._cells)
        if len(faults) == 1:
            raise InputError(faults[0])
        if faults:
            lines = [f"{len(faults)} faults in the input:", *faults[:MOST_FAULTS_SHOWN]]
            if len(faults) > MOST_FAULTS_SHOWN:
                lines.append(f"and {len(faults) - MOST_FAULTS_SHOWN} more")
            raise InputError("\n  ".join(lines))


def silent(message: str) -> None:
    """A `Tell` for a caller that wants no messages."""


def quoted(text: str) -> str:
    """A user's value as messages show it: short, and on one line."""
    line = text.replace("\n", "\\n").replace("\r", "\\r")
    return f'"{line}"' if len(line) <= 60 else f'"{line[:57]}..."'


def line_to_paste(key: str, value: str | list[str]) -> str:
    """A cure. The key and the value serve as they are for a sheet of settings too, and for --set."""
    table, _, name = key.partition(".")
    return f"set {key} with this line under [{table}]: {name} = {json.dumps(value, ensure_ascii=False)}"


def nearest(word: str, choices: Iterable[str], cutoff: float) -> str | None:
    folded = {choice.casefold(): choice for choice in choices}
    matches = difflib.get_close_matches(word.casefold(), folded, n=1, cutoff=cutoff)
    return folded[matches[0]] if matches else None


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence to append to a message, or nothing if no choice is near."""
    match = nearest(word, choices, cutoff=0.7)
    return f" Did you mean {quoted(match)}?" if match else ""


def some(names: Iterable[str], most: int = 6) -> str:
    listed = list(names)
    rest = f" and {len(listed) - most} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest


def in_all(entries: Sized) -> str:
    """A sentence to append to a message that names only the first of the entries."""
    return f" There are {len(entries):,} such entries." if len(entries) > 1 else ""
