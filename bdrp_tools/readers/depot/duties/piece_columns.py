"""A split duty in one row: the numbered columns of its pieces, and their times."""

import re
from collections.abc import Sequence
from functools import lru_cache

from bdrp_tools.readers.depot.headers import DUTY_HEADERS
from bdrp_tools.readers.depot.table_settings import MOST_PIECES
from bdrp_tools.readers.tables.layout import Heading, Layout, heading_key
from bdrp_tools.readers.tables.table import Row, Table

_KINDS = ("start", "end", "work", "driving")
_PIECE = r"(?:piece|part|half|spell|portion|teil|dienstteil|pc|p)?"
_ORDINALS = {"first": 1, "second": 2, "third": 3, "fourth": 4}
_NUMBER = rf"{_PIECE}([1-{MOST_PIECES}]|{'|'.join(_ORDINALS)})(?:st|nd|rd|th)?{_PIECE}"


@lru_cache(maxsize=32)
def _forms(kind: str, own: str) -> tuple[re.Pattern[str], ...]:
    """Such as "Start 2", "Start time (piece 2)" and "2nd half start"."""
    word = "|".join(re.escape(heading_key(header)) for header in filter(None, (own, *DUTY_HEADERS[kind])))
    return re.compile(f"({word}){_NUMBER}"), re.compile(f"{_NUMBER}({word})")


def _numbered(keys: Sequence[str], kind: str, own: str) -> dict[str, int]:
    """With both "Start 2" and "From 2", the one with the better header."""
    after, before = _forms(kind, own)
    ranks = [heading_key(header) for header in (own, *DUTY_HEADERS[kind])]
    matches = []
    for index, key in enumerate(keys):
        if match := after.fullmatch(key) or before.fullmatch(key):
            word, number = match.groups()[:: 1 if match.re is after else -1]
            matches.append((ranks.index(word), -index, f"{kind} {_ORDINALS.get(number, number)}"))
    return {column: -index for _, index, column in sorted(matches, reverse=True)}


def _repeated(keys: Sequence[str], layout: Layout) -> dict[str, int]:
    """Start, End, Start, End: the same two headings by turns."""
    starts, ends = (
        next((at for key in map(heading_key, layout.headers_of(kind)) if (at := _places(keys, key))), [])
        for kind in ("start", "end")
    )
    pairs = list(zip(starts, ends, strict=False))
    by_turns = [index for pair in pairs for index in pair]
    if len(starts) != len(ends) or not 1 < len(pairs) <= MOST_PIECES or by_turns != sorted(by_turns):
        return {}
    return {
        f"{kind} {n}": pair[i] for n, pair in enumerate(pairs[1:], 2) for i, kind in enumerate(_KINDS[:2])
    }


def _places(keys: Sequence[str], key: str) -> list[int]:
    return [index for index, each in enumerate(keys) if each == key]


def find_piece_columns(headings: Sequence[Heading], layout: Layout) -> dict[str, int]:
    keys = [heading_key(heading.text) for heading in headings]
    if sum(not key.isdigit() for key in keys) < 5:  # a duty's name, and two starts and ends
        return {}
    columns = {c: i for kind in _KINDS for c, i in _numbered(keys, kind, layout.own.get(kind, "")).items()}
    has_times = {column.partition(" ")[0] for column in columns} >= {"start", "end"}
    return columns if has_times else _repeated(keys, layout)


def _is_filled(row: Row, column: str) -> bool:
    """A straight duty may have a dash, or "--:--", where a split one has its second piece."""
    return bool(row.text(column).strip("-\u2013\u2014:. "))


class PieceColumns:
    """A plain `start` or `end` belongs to the piece that lacks one, or else to the duty as a whole."""

    def __init__(self, table: Table) -> None:
        starts, ends = table.of_kind("start"), table.of_kind("end")
        numbers = sorted({"1", *starts, *ends})
        self.whole: dict[str, str] = {}
        for kind, columns in (("start", starts), ("end", ends)):
            if lacking := [number for number in numbers if number not in columns]:
                columns[lacking[0]] = kind
            else:
                self.whole[kind] = kind
        self._starts, self._ends = sorted(starts.items()), [ends[number] for number in sorted(ends)]
        self.clocks = [*starts.values(), *ends.values(), *self.whole]

    def of(self, row: Row) -> list[tuple[str, str, str]]:
        """The number of each piece that the row has, with the columns of its start and its end."""
        starts = [(number, column) for number, column in self._starts if _is_filled(row, column)]
        ends = [column for column in self._ends if _is_filled(row, column)]
        if starts and len(starts) == len(ends):
            return [(*start, end) for start, end in zip(starts, ends, strict=True)]
        if not starts and not ends and len(self.whole) == 2:
            return [("1", "start", "end")]
        # A time is lacking, and reading these columns will say which.
        every = [(*start, end) for start, end in zip(self._starts, self._ends, strict=False)]
        if len(self._starts) != len(self._ends):
            every.append(("", f"start {len(every) + 1}", f"end {len(every) + 1}"))
        return [piece for piece in every if row.text(piece[1]) or row.text(piece[2])] or every[:1]
