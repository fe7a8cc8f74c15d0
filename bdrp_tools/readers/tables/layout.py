"""The columns of one kind of table, and how they are found among a sheet's headings."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from bdrp_tools.readers.tables.sheets import HEADER_DEPTH, Sheet
from bdrp_tools.readers.values.cells import key_of, without_accents
from bdrp_tools.readers.workbooks.shown import index_of

EVERY_COLUMN = "*"
_UNIT = re.compile(
    r"\s*[(\[](h+[:.]?mm(:ss)?|h|hrs?|hours|mins?|minutes|24 ?h|[dmy]{1,4}([-./][dmy]{1,4}){2})[)\]]$"
    r"|(?<=\S)\s*[(\[](a\.?m\.? ?(/|or|,) ?p\.?m\.?|y(es)? ?/ ?no?"
    r"|incl(\.|usive|uded)?|optional|if any)[)\]]$",
    re.I,
)


@lru_cache(maxsize=4096)
def heading_key(text: str) -> str:
    """Whatever its case, spacing and accents, and without a unit such as (hh:mm).

    A delimiter counts, or "Driver;Name" would pass for one heading in a file that is split at commas.
    """
    parts = re.split("[,;\t|]", without_accents(_UNIT.sub("", text)))
    return ",".join(map(key_of, filter(str.strip, parts)))


class Heading(NamedTuple):
    """What stands over a column. Under a header of two rows, `parts` has the upper text and the lower."""

    text: str
    parts: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        """What the column may be called, the fullest first."""
        return (self.text, *(self.parts or ("", "")))


def columns_named(names: Iterable[str], headings: Sequence[Heading]) -> set[int]:
    """Each name is a heading, or else a column's letter."""
    indexes = set()
    for name in names:
        key = heading_key(name)
        named = [i for i, each in enumerate(headings) if key in map(heading_key, each.names)]
        indexes.update(named or ([] if (index := index_of(name)) is None else [index]))
    return indexes


class FoundColumn(NamedTuple):
    """Where a column is."""

    at: int
    rank: int = 0  # of the header that matched: the usual one is 0
    rivals: tuple[int, ...] = ()  # other columns under the same heading
    by_letter: bool = False


# Finds columns that come in any number, such as one for each weekday, as {"weekday 0": 3, ...}.
Finder = Callable[[Sequence[Heading], "Layout"], Mapping[str, int]]


@dataclass(frozen=True)
class Layout:
    """`headers` has what a column may be headed, if not just its name, with the best header first."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    headers: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    may_be_empty: bool = False  # so that a blank file or sheet is a table with no rows
    key: str = ""  # of its `columns` and `ignore` in the settings
    ignored: tuple[str, ...] = ()  # the headers or letters of columns that are known to be unread
    own: Mapping[str, str] = field(default_factory=dict)  # an operator's header or letter for a column
    finders: tuple[Finder, ...] = ()
    # What will do in place of a required column. "weekday" stands for "weekday 0" and so on.
    stand_ins: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # A header such as "From" can mean other things, so its column is read only if the values pass a test.
    doubtful: Mapping[str, Callable[[list[str]], bool]] = field(default_factory=dict)
    # Columns of words for people, such as notes. They make no row, and a struck-out cell of theirs is empty.
    descriptive: tuple[str, ...] = ()

    def renamed(self, headers: Mapping[str, str], ignored: Iterable[str] = ()) -> "Layout":
        """With an operator's own headers or letters, all of which must then be there."""
        return replace(
            self,
            required=tuple(dict.fromkeys([*self.required, *headers])),
            optional=tuple(name for name in self.optional if name not in headers),
            own={**self.own, **headers},
            ignored=(*self.ignored, *ignored),
        )

    def headers_of(self, column: str) -> tuple[str, ...]:
        return (self.own[column],) if column in self.own else self.headers.get(column, (column,))

    @cached_property
    def _ranks(self) -> dict[str, dict[str, int]]:
        """For each column, the place of each of its headers' keys."""
        keys = {c: list(map(heading_key, self.headers_of(c))) for c in (*self.required, *self.optional)}
        return {column: {key: own.index(key) for key in own} for column, own in keys.items()}

    def find(self, headings: Sequence[Heading], width: int = 0) -> dict[str, FoundColumn]:
        """`width` is that of the widest row, as a letter may name a column without a heading."""
        by_key: list[dict[str, list[int]]] = [defaultdict(list) for _ in Heading("").names]
        for index, heading in enumerate(headings):
            for keys, name in zip(by_key, heading.names, strict=True):
                if name:
                    keys[heading_key(name)].append(index)
        found: dict[str, FoundColumn] = {}
        taken: set[int] = set()

        def look_for(column: str) -> None:
            ranks = self._ranks[column]
            for keys in filter(None, by_key):
                for key in sorted(keys.keys() & ranks.keys(), key=ranks.__getitem__):
                    if free := [index for index in keys[key] if index not in taken]:
                        found[column] = FoundColumn(free[0], ranks[key], tuple(free[1:]))
                        taken.add(free[0])
                        return

        for column, header in self.own.items():
            look_for(column)
            letter = index_of(header)
            if column not in found and letter is not None and letter < max(width, len(headings)):
                found[column] = FoundColumn(letter, by_letter=True)
                taken.add(letter)
        taken |= columns_named(self.ignored, headings)
        for finder in self.finders:
            for column, index in finder(headings, self).items():
                if index not in taken and column not in found and column not in self.own:
                    found[column] = FoundColumn(index)
                    taken.add(index)
        for column in self._ranks:
            if column not in found and column not in self.own:
                look_for(column)
        return {
            column: each._replace(rivals=tuple(index for index in each.rivals if index not in taken))
            for column, each in found.items()
        }

    def missing(self, columns: Iterable[str]) -> list[str]:
        """The required columns that are not among these, and have no stand-in."""
        present = set(columns)
        kinds = present.union(column.partition(" ")[0] for column in present)
        return [
            column
            for column in self.required
            if column not in present
            and (column in self.own or kinds.isdisjoint(self.stand_ins.get(column, ())))
        ]

    def score(self, cells: Sequence[str]) -> int:
        """How much a row looks like the header. Any required column outweighs all the optional ones."""
        columns = self.find(list(map(Heading, cells)))
        optional = sum(column not in self.required for column in columns)
        return 100 * (len(self.required) - len(self.missing(columns))) + min(optional, 99)

    def is_header(self, cells: Sequence[str]) -> bool:
        """Whether a row has all the required columns."""
        return not self.missing(self.find(list(map(Heading, cells))))

    def is_in(self, sheet: Sheet) -> bool:
        return any(self.is_header(line.cells) for line in sheet.lines[:HEADER_DEPTH])
