"""A sheet as blocks: each row of days with the rows under it. Weeks may stand one below the other."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from bdrp_tools.readers.grids.headings import Clue, DayDetail
from bdrp_tools.readers.grids.vocabulary import Vocabulary
from bdrp_tools.readers.tables.layout import Heading, columns_named
from bdrp_tools.readers.tables.sheets import HEADER_DEPTH, Line
from bdrp_tools.readers.values.spans import is_times


class HeadingRow(NamedTuple):
    line: Line
    detail: DayDetail
    clues: dict[int, Clue]  # by column

    def left_of(self, line: Line) -> list[str]:
        """The cells of a row before the first day."""
        return line.cells[: min(self.clues)]

    def texts_in(self, line: Line) -> list[str]:
        """The cells of a row that stand under the days, and are not empty."""
        return list(filter(None, map(line.at, self.clues)))


@dataclass
class GridBlock:
    rows: list[HeadingRow]  # such as one of weekdays and one of dates
    above: list[Line]  # its titles
    title: str  # the text that has the row before to itself
    subheader: Line | None = None  # such as Duty, On and Off under each day
    body: list[Line] = field(default_factory=list)
    headings: list[str] = field(default_factory=list)  # of every column
    ignored: set[int] = field(default_factory=set)  # the columns that the settings leave out

    @property
    def main(self) -> HeadingRow:
        """The row that tells most, unless it heads only a few of the columns, as a row of weeks does."""
        most = max(len(row.clues) for row in self.rows)
        return max(
            reversed(self.rows), key=lambda row: (2 * len(row.clues) > most, row.detail, len(row.clues))
        )

    def texts(self, column: int) -> list[str]:
        return [text for line in self.body if (text := line.at(column))]


def title_of(line: Line) -> str:
    """The row's text, if it has only one."""
    texts = set(filter(None, line.cells))
    return " ".join(texts.pop().split()) if len(texts) == 1 else ""


def _is_subheader(line: Line, main: HeadingRow, words: Vocabulary) -> bool:
    texts = list(filter(None, line.cells[min(main.clues) : max(main.clues) + 1]))
    kinds = [words.subheading(text) for text in texts if not words.is_duty(text)]
    # "Off" alone is rather a row of days off.
    is_named = 2 * sum(map(bool, kinds)) > len(texts) and any(kind not in ("", "end") for kind in kinds)
    heads_duties = [words.subheading(text) for text in line.cells[min(main.clues) :]].count("duty") > 1
    return (is_named or heads_duties) and not words.has_driver(main.left_of(line))


def _take_titles(block: GridBlock, words: Vocabulary) -> list[Line]:
    """Those of the block's last rows that belong to the next block, as they have no name and no entry."""
    titles, main = list[Line](), block.main
    while block.body and not any(map(words.names_row, main.left_of(block.body[-1]))):
        texts = main.texts_in(block.body[-1])
        is_full = 2 * len(texts) > max(2, len(main.clues))
        if is_full or any(words.is_entry(text) or (":" in text and is_times(text)) for text in texts):
            break
        titles.insert(0, block.body.pop())
    return titles


def _headings(block: GridBlock, first: GridBlock, words: Vocabulary) -> list[str]:
    """Each column's heading. That of the names may be in any row of days, above, or in the first block."""
    own = [*filter(None, [block.subheader]), *(row.line for row in (block.main, *reversed(block.rows)))]
    left = min(block.main.clues)
    inherited = first.headings[:left] if left == min(first.main.clues) else []
    headings = []
    for column in range(max(len(line.cells) for line in [*own, *block.body])):
        texts = [*(line.at(column) for line in own), *inherited[column : column + 1]]
        if column < left:
            texts[:0] = filter(
                words.heads_row_names, [*texts, *(line.at(column) for line in block.above[-1:])]
            )
        headings.append(" ".join(next(filter(None, texts), "").split()))
    return headings


def split_into_blocks(
    lines: list[Line], as_headings: Callable[[Line, GridBlock | None], HeadingRow | None], words: Vocabulary
) -> list[GridBlock]:
    """`as_headings` finds the days in a row, given the block before it."""
    blocks: list[GridBlock] = []
    for index, line in enumerate(lines):
        last = blocks[-1] if blocks else None
        if last is None and index == HEADER_DEPTH:
            break
        if row := as_headings(line, last):
            above = _take_titles(last, words) if last else lines[:index]
            if last and not last.body:
                last.rows.append(row)
                last.above += above
            else:
                blocks.append(GridBlock([row], above, title_of(lines[index - 1]) if index else ""))
        elif last and not (last.body or last.subheader) and _is_subheader(line, last.main, words):
            last.subheader = line
        elif last:
            last.body.append(line)
    for block in blocks:
        block.headings = _headings(block, blocks[0], words)
        block.ignored = columns_named(words.ignored, list(map(Heading, block.headings)))
    return blocks
