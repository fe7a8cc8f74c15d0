"""The columns among a roster's dates that have no date. One that holds duties is dated, or else refused."""

import datetime as dt
import re
from bisect import bisect_left

from bdrp_tools.readers.faults import quoted, some
from bdrp_tools.readers.grids.blocks import GridBlock
from bdrp_tools.readers.grids.columns import Heads
from bdrp_tools.readers.grids.vocabulary import Vocabulary
from bdrp_tools.readers.tables.layout import heading_key
from bdrp_tools.readers.values.cells import mostly
from bdrp_tools.readers.workbooks.shown import letter_of

_SUM = re.compile(
    r"total|sum|hours|hrs|std|stunden|heures|horas|days|week|wk|^(h|ore|uren|start|end|on|off)$"
)
_DIGITS_OF_A_DATE = 4


def _holds_entries(heading: str, texts: list[str], words: Vocabulary) -> bool:
    if _SUM.search(heading_key(heading)) or words.is_driver_heading(heading):
        return False
    has_duty = any(map(words.is_duty, texts)) and not all(map(str.isdigit, texts))
    return has_duty or mostly(words.is_entry, texts)


def _holds_only_duties(texts: list[str], words: Vocabulary) -> bool:
    """Small numbers are rather counts, even where duties have such names."""
    duties = (text for text in texts if words.is_duty(text) and not re.fullmatch(r"\d\d?", text))
    return all(map(words.is_entry, texts)) and any(duties)


def _may_be_last_date(heading: str, texts: list[str]) -> bool:
    """Whether the column just after the dates may be a day too, and no count such as "Duties in 28 days"."""
    digits = sum(map(str.isdigit, heading))
    return digits >= _DIGITS_OF_A_DATE or (digits > 0 and not all(map(str.isdigit, texts)))


def with_undated(dates: Heads[dt.date], block: GridBlock, place: str, words: Vocabulary) -> Heads[dt.date]:
    """The dates, with those that their place gives to columns whose headings are not understood."""
    findings, known, found = words.findings, sorted(dates), dict(dates)
    has_pairs, seconds = False, list[int]()  # of columns under one date, and the second of each pair
    for column in range(known[0], len(block.headings)):
        heading = block.main.line.at(column) if block.subheader else block.headings[column]
        if column in dates or column in block.ignored or (block.subheader and not heading):
            continue
        texts, at, name = block.texts(column), bisect_left(known, column), f"column {letter_of(column)}"
        before, after = known[at - 1], known[at] if at < len(known) else None
        days_apart = 1 if after is None else (dates[after] - dates[before]).days
        has_pairs = has_pairs or (not heading and after is not None)
        is_lost = False
        if not _holds_entries(heading, texts, words):
            is_lost = (
                after is None and sum(map(str.isdigit, heading)) >= 6 and not _SUM.search(heading.lower())
            )
        elif after is not None and days_apart == after - before:
            found[column] = dates[before] + dt.timedelta(column - before)
            findings.note(
                f"{place}: {name}, headed {quoted(heading)}, is read as {found[column]}, which is the date "
                "between its neighbours."
            )
        elif not heading and has_pairs and days_apart == 1:
            found[column] = dates[before]
            seconds.append(column)
        elif days_apart != 1 or (
            after is None and column == before + 1 and _may_be_last_date(heading, texts)
        ):
            is_lost = True
        elif heading and _holds_only_duties(texts, words):
            findings.fault(
                place,
                f"{name}, headed {quoted(heading)}, holds duties. If they are worked, head it with their "
                "date. If not, list it in roster.ignore.",
            )
        if is_lost:
            findings.fault(
                place,
                f"{name} holds duties or days off, but "
                f"{f'its heading {quoted(heading)} is not understood' if heading else 'has no heading'}. "
                "Write its date, such as 2027-01-13, or else list the column in roster.ignore.",
            )
    if seconds:
        findings.note(
            f"{place}: read as more duties of the date on their left, as they have no heading: the columns "
            f"{some(map(letter_of, seconds))}. If they hold something else, list them in roster.ignore."
        )
    return dict(sorted(found.items()))
