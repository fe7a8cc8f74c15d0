"""Which column names the drivers, where line numbers, staff numbers and names may stand side by side."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from bdrp_tools.readers.faults import quoted, some
from bdrp_tools.readers.grids.vocabulary import Vocabulary, is_line_heading
from bdrp_tools.readers.tables.layout import Heading, columns_named, heading_key
from bdrp_tools.readers.tables.sheets import Line
from bdrp_tools.readers.workbooks.shown import index_of, letter_of
from bdrp_tools.support.errors import InputError


class _Choice(NamedTuple):
    """The fields are in the order of their weight, so the greatest choice is the best."""

    is_no_line: bool
    has_drivers: bool
    is_headed: bool
    is_no_count: bool  # such as 1, 2, 3
    drivers: int
    columns: tuple[int, ...]  # two, for a first name and a last name


def _text(line: Line, columns: tuple[int, ...]) -> str:
    return " ".join(filter(None, (line.at(column) for column in columns)))


def _choice(columns: tuple[int, ...], heading: str, body: Sequence[Line], words: Vocabulary) -> _Choice:
    texts = list(filter(None, (_text(line, columns) for line in body)))
    find = words.driver if len(columns) == 1 else words.drivers.find
    drivers = sum(find(text) is not None for text in set(texts))
    is_count = all(text.rstrip(".") == str(number) for number, text in enumerate(texts, 1))
    is_headed = words.is_driver_heading(heading)
    return _Choice(not is_line_heading(heading), drivers > 0, is_headed, not is_count, drivers, columns)


def _own_column(headings: Mapping[int, str], place: str, words: Vocabulary) -> int | None:
    if (own := words.own_driver_column) is None:
        return None
    column = next((i for i, text in headings.items() if heading_key(text) == heading_key(own)), index_of(own))
    if column not in headings:
        there = some(map(quoted, filter(None, headings.values()))) or "no headers"
        raise InputError(
            f"{place}: there is no column {quoted(own)} for {words.key}.columns.driver. It has {there}."
        )
    return column


class DriverColumn:
    """`headings` has the columns to choose from, of which there must be one."""

    def __init__(
        self, headings: Mapping[int, str], body: Sequence[Line], place: str, words: Vocabulary
    ) -> None:
        self._headings, self._place, self._words = headings, place, words
        filled = [i for i in headings if any(line.at(i) for line in body)]
        headed = [i for i in headings if words.is_driver_heading(headings[i])]
        options = [(i,) for i in sorted({*filled, *headed}) or headings]
        singles = [_choice(each, headings[each[0]], body, words) for each in options]
        pairs = [_choice(each, headings[each[0]], body, words) for each in pairwise(filled)]
        most = max(each.drivers for each in singles)
        best = max([*singles, *(pair for pair in pairs if pair.drivers > most)], key=lambda each: each[:-1])
        own = _own_column(headings, place, words)
        self.columns = best.columns if own is None else (own,)
        self.is_headed, self.has_drivers = best.is_headed or own is not None, best.has_drivers
        self._beside = [i for i in headed if i not in self.columns]
        ignored = columns_named(
            words.ignored, [Heading(headings.get(i, "")) for i in range(max(headings) + 1)]
        )
        self._naming = [
            i for i in self._beside if i not in ignored and any(words.driver(line.at(i)) for line in body)
        ]
        rivals = any(
            each.has_drivers or each.is_headed for each in singles if each.columns[0] not in best.columns
        )
        self._is_guessed = not self.is_headed and (rivals or not best.is_no_line)
        self._was_partial = False

    @property
    def read(self) -> set[int]:
        """A name beside the staff number is no unread column."""
        return {*self.columns, *self._beside}

    def warn(self, *, always: bool = False) -> None:
        """Warn if the column was guessed among several or, with `always`, if it has no known heading."""
        if self._is_guessed or (always and not self.is_headed):
            names = (quoted(self._headings[i]) if self._headings[i] else letter_of(i) for i in self.columns)
            self._words.findings.note(
                f"{self._place}: the column {' with '.join(names)} is taken for the drivers. Name theirs in "
                f"{self._words.key}.columns.driver."
            )

    def name_in(self, line: Line, place: str) -> str:
        """The driver's name in the instance, or else what is written."""
        words, text = self._words, _text(line, self.columns)
        name = words.driver(text)
        if name and not self._was_partial and words.drivers.find(text) is None:
            self._was_partial = True
            words.findings.note(f"{place}: {quoted(text)} is read as driver {name}, and others like it too.")
        for beside in filter(None, (line.at(column) for column in self._naming)):
            other = words.driver(beside)
            if not text:
                return other or beside
            if name and other and other != name:
                words.findings.fault(
                    place,
                    f"names two drivers: {quoted(text)} is {name}, but {quoted(beside)} is {other}. Correct "
                    f"one, or list its column in {words.key}.ignore.",
                )
        return name or text
