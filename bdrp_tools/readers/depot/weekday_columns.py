"""Days that are marked in a column for each weekday."""

import re
from collections.abc import Sequence
from functools import partial

from bdrp_tools.model.instance import MONDAY, SUNDAY
from bdrp_tools.model.patterns import EVERY_WEEKDAY
from bdrp_tools.readers.tables.layout import Heading, Layout, heading_key
from bdrp_tools.readers.tables.table import Row
from bdrp_tools.readers.values.cells import mostly
from bdrp_tools.readers.values.day_names import readings_in, weekdays_begun
from bdrp_tools.readers.values.languages import LANGUAGES, Language, Weekdays
from bdrp_tools.readers.values.marks import mark_of, read_mark


def _in_a_row(texts: Sequence[str], language: Language) -> dict[Weekdays, int]:
    """Neighbours in the order of the week, for which a letter each is enough: M, T, W, T, F."""
    begun = [weekdays_begun(heading_key(text), language) for text in texts]
    for length, first_day in ((7, MONDAY), (7, SUNDAY), (6, MONDAY), (5, MONDAY)):
        days = [(first_day + step) % 7 for step in range(length)]
        for start in range(len(texts) - length + 1):
            if all(day in begun[start + step] for step, day in enumerate(days)):
                return {frozenset({day}): start + step for step, day in enumerate(days)}
    return {}


def _spelt_out(texts: Sequence[str], language: Language) -> dict[Weekdays, int]:
    """In any order, and also for several days, such as Mon-Fri."""
    readings = ((index, readings_in(text, language)) for index, text in enumerate(texts) if len(text) > 1)
    return {each[0].days: index for index, each in readings if len(each) == 1}


def find_weekday_columns(headings: Sequence[Heading], layout: Layout) -> dict[str, int]:
    """Named by their days' numbers: "weekday 0" is Monday's, and "weekday 56" the weekend's."""
    texts = [(heading.parts or heading.names)[-1] or heading.text for heading in headings]
    texts = [text if re.fullmatch(r"[2-6]?\.?[^\W\d]\D{0,20}", text) else "" for text in texts]
    if sum(map(bool, texts)) < 3:
        return {}
    best = max((_in_a_row(texts, each) or _spelt_out(texts, each) for each in LANGUAGES), key=len)
    named = {"weekday " + "".join(map(str, sorted(days))): index for days, index in best.items()}
    return named if len(named) > 1 else {}


def _names_one_of(days: Weekdays, text: str) -> bool:
    return any(each.days <= days for language in LANGUAGES for each in readings_in(text, language))


def are_marks(texts: list[str]) -> bool:
    """Whether most are a yes, a no or a weekday's name, as opposed to times or names."""
    return mostly(lambda text: mark_of(text) is not None or _names_one_of(EVERY_WEEKDAY, text), texts)


def _is_marked(days: Weekdays, text: str) -> bool:
    return (mark_of(text) is None and _names_one_of(days, text)) or read_mark(text)


def marked_weekdays(row: Row, columns: dict[str, str]) -> Weekdays:
    """`columns` are those of the kind "weekday"."""
    marked: set[int] = set()
    for digits, column in columns.items():
        days = frozenset(map(int, digits))
        if row.get(column, partial(_is_marked, days)):
            marked |= days
    return frozenset(marked)
