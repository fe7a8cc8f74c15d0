"""The values of rules, for a whole depot or for one driver, and the defaults."""

from collections.abc import Callable
from typing import Any, TypeVar

from bdrp_tools.model.instance import Horizon
from bdrp_tools.model.rules import RULE_UNITS, Rules, format_minutes
from bdrp_tools.readers.faults import BadValue, quoted
from bdrp_tools.readers.values.amounts import read_count
from bdrp_tools.readers.values.cells import plain
from bdrp_tools.readers.values.marks import read_mark
from bdrp_tools.readers.values.times import TimeStyle
from bdrp_tools.support.text import either

T = TypeVar("T")
DEFAULT_DRIVER_COST = 500.0


def default_rules(horizon: Horizon) -> dict[str, int]:
    """Limits on the whole horizon are set for four weeks, and scale with its length from one week up."""

    def scaled(cap: int) -> int:
        return -(-cap * max(7, horizon.days) // 28)

    return {
        "min_rest": 11 * 60,
        "max_consecutive_work_days": 6,
        "min_days_off_per_week": 2,
        "min_sundays_off": len(horizon.sundays()) // 4,
        "max_week_work": 48 * 60,
        "max_period_work": scaled(176 * 60),
        "max_work_days": scaled(20),
        "contract_day": 8 * 60,
    }


def is_none(text: str) -> bool:
    return plain(text) == "none"


def or_none(read: Callable[[str], T]) -> Callable[[str], T | None]:
    return lambda text: None if is_none(text) else read(text)


def one_of(*words: str) -> Callable[[str], Any]:
    def read(text: str) -> str:
        if plain(text) not in words:
            raise BadValue(f"must be {either(list(map(quoted, words)))}.")
        return plain(text)

    return read


def read_rule(rule: str, text: str, times: TimeStyle, horizon: Horizon | None) -> int | None:
    if is_none(text):
        return None
    if RULE_UNITS[rule] == "minutes":
        return times.duration(text)
    if rule == "min_days_off_per_week":
        return read_count(text, most=7)
    count = read_count(text)
    if rule == "min_sundays_off" and horizon and count > (sundays := len(horizon.sundays())):
        raise BadValue(f"is more than the number of Sundays in the horizon. Write {sundays} or less.")
    return count


def read_switch(text: str) -> bool:
    return not is_none(text) and read_mark(text)


def shown(rule: str, value: int) -> str:
    return f"{rule} = {format_minutes(value) if RULE_UNITS[rule] == 'minutes' else value}"


def forbids_all_work(rules: Rules, horizon: Horizon) -> bool:
    most = horizon.days if rules.max_work_days is None else min(horizon.days, rules.max_work_days)
    return (rules.min_work_days or 0) > most
