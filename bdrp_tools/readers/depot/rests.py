"""The settings' short rests and long rests."""

from functools import partial
from typing import Any

from bdrp_tools.model.instance import DAY
from bdrp_tools.model.patterns import LongRestRule, ShortRestRule
from bdrp_tools.readers.depot.entries import EntryReader
from bdrp_tools.readers.faults import BadValue
from bdrp_tools.readers.values.amounts import read_count
from bdrp_tools.readers.values.cells import plain
from bdrp_tools.readers.values.rule_values import is_none, or_none
from bdrp_tools.readers.values.times import TimeStyle

MOST_WEEKS, MOST_SHORT_RESTS = 8, 14  # the days that a rota and a history must look back grow with these


def _read_time(text: str, weeks: int = 1) -> int:
    if not 0 < (minutes := TimeStyle().duration(text)) < weeks * 7 * DAY:
        raise BadValue(f"must be more than 0:00, and less than {weeks * 7 * 24}:00.")
    return minutes


def _read_week(text: str) -> None:
    if plain(text) != "week":
        raise BadValue('must be "week". To count between long rests, write reset = "24:00" in its place.')


def _has_one_of(reader: EntryReader, table: str, examples: dict[str, str]) -> bool:
    given = [
        key for key in examples if (own := reader.entries.get(f"{table}.{key}")) and not is_none(own.text)
    ]
    if len(given) != 1:
        both = " or ".join(f"{key} = {value}" for key, value in examples.items())
        cure = 'Remove one, or set it to "none"' if given else "Add one"
        reader.fault(table, f"the rule needs just one of {both}. {cure}.")
    return len(given) == 1


def read_short_rest(reader: EntryReader, table: str, shared: dict[str, Any]) -> ShortRestRule | None:
    below = reader.need(f"{table}.below", _read_time, '"11:00"')
    most = reader.need(f"{table}.max", partial(read_count, most=MOST_SHORT_RESTS), "3")
    reset, within = (reader.get(f"{table}.{key}", or_none(_read_time)) for key in ("reset", "within"))
    reader.get(f"{table}.per", or_none(_read_week))
    if not _has_one_of(reader, table, {"per": '"week"', "reset": '"24:00"'}) or below is None or most is None:
        return None
    if within is not None and within <= below:
        reader.refuse(
            f"{table}.within", "leaves no room for a duty and its rest, so every rest is short. Raise it."
        )
    return ShortRestRule(below=below, max=most, reset=reset, within=within, **shared)


def read_long_rest(reader: EntryReader, table: str, shared: dict[str, Any]) -> LongRestRule | None:
    length = reader.need(f"{table}.length", _read_time, '"45:00"')
    read_weeks = or_none(partial(read_count, least=1, most=MOST_WEEKS))
    given: list[int | None] = [reader.get(f"{table}.{key}", read_weeks) for key in ("weeks", "make_up_weeks")]
    weeks, make_up = (each or 0 for each in given)
    apart = reader.get(f"{table}.apart", or_none(partial(_read_time, weeks=MOST_WEEKS))) or 0
    regular = reader.get(f"{table}.regular", or_none(_read_time)) or 0
    if bool(regular) != bool(make_up):
        what = 'regular and make_up_weeks go together, as in regular = "45:00" and make_up_weeks = 3.'
        reader.fault(table, what)
    if not _has_one_of(reader, table, {"weeks": "2", "apart": '"144:00"'}) or not (
        length and (weeks or apart)
    ):
        return None
    return LongRestRule(
        length=length, weeks=weeks, apart=apart, regular=regular, make_up_weeks=make_up, **shared
    )
