"""Which columns belong to each day, where a day may have several and weeks may stand side by side."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

from bdrp_tools.readers.grids.blocks import GridBlock
from bdrp_tools.readers.grids.vocabulary import Vocabulary
from bdrp_tools.readers.values.cells import mostly

Day = TypeVar("Day")  # a date, or a set of weekdays
Heads = dict[int, Day]  # the day that is named over a column


class DayColumns(NamedTuple, Generic[Day]):
    day: Day
    heading: str
    entries: list[int]  # mostly one
    times: list[int]  # those beside them that may hold a start or an end


def panels(block: GridBlock, runs: list[Heads[Day]], words: Vocabulary) -> Iterator[tuple[Heads[Day], range]]:
    """The days of each part that has its own column of names, and all its columns. No run is parted."""
    heads, start = dict(runs[0]), 0
    for run in runs[1:]:
        between = range(max(heads) + 1, min(run))
        names = [column for column in between if words.heads_row_names(block.headings[column])]
        if names and start < min(heads):
            yield heads, range(start, names[0])
            heads, start = {}, names[0]
        heads |= run
    yield heads, range(start, len(block.headings))


def _spans(block: GridBlock, heads: list[int], within: range) -> list[range]:
    """The last day is no wider than the others. A heading may stand over the middle of its columns."""
    widths, headings = [later - head for head, later in pairwise(heads)], block.headings
    shift, width = 0, max(widths, default=1)
    while shift + 1 < min(widths, default=1) and heads[0] - shift > within.start:
        outer = heads[0] - shift - 1
        if not headings[outer] or headings[outer] != headings[outer + width]:
            break
        shift += 1
    starts = [head - shift for head in heads]
    return [range(*ends) for ends in pairwise([*starts, min(starts[-1] + width, within.stop)])]


def _columns_of(day: Day, head: int, span: range, block: GridBlock, words: Vocabulary) -> DayColumns[Day]:
    top = block.main.line
    heading = " ".join(top.at(head).split())
    kinds = {
        column: words.subheading(block.headings[column])
        for column in span
        if (column == head or column not in block.ignored)
        and (top.at(column) in ("", top.at(head)) or words.subheading(top.at(column)))
    }

    def merit(column: int) -> tuple[bool, int, bool]:
        texts = block.texts(column)
        holds_entries = mostly(words.is_entry, texts)
        return kinds[column] in ("", "start"), holds_entries * sum(map(words.is_duty, texts)), column == head

    entries = [column for column, kind in kinds.items() if kind == "duty"]
    entries = entries or [max(kinds, key=merit) if len(kinds) > 1 else head]
    times = [
        column
        for column, kind in kinds.items()
        if column not in (*entries, *block.ignored)
        and (kind in ("start", "end") or block.headings[column] in ("", heading))
    ]
    return DayColumns(day, heading, entries, times)


def day_columns(
    block: GridBlock, heads: Heads[Day], within: range, words: Vocabulary
) -> list[DayColumns[Day]]:
    spans = _spans(block, list(heads), within)
    return [
        _columns_of(heads[head], head, span, block, words) for head, span in zip(heads, spans, strict=True)
    ]
