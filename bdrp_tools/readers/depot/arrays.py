"""The keys of settings that come in any number, such as [[rules.run]]. Each table has a number, from 1."""

import re
from collections.abc import Iterable

# The key without which a table says nothing. These tables may also be found by their `name`.
LEADING_KEYS = {
    "rules.run": "of",
    "rules.sequence": "forbid",
    "rules.total": "measure",
    "rules.fair": "measure",
    "rules.short_rest": "below",
    "rules.long_rest": "length",
    "rules.weeks": "kinds",
    "types": "",
}
_SHARED = ("name", "weight", "drivers")
SIZES = ("driving", "work", "spread")
_SIZES = tuple(f"over.{size}" for size in SIZES)
NAMED_ARRAYS = {
    "rules.run": (*_SHARED, "of", "min", "max"),
    "rules.sequence": (*_SHARED, "forbid"),
    "rules.total": (*_SHARED, "measure", "of", "on", "per", "min", "max", "average", *_SIZES),
    "rules.fair": (*_SHARED, "measure", "of", "on", "tolerance"),
    "rules.short_rest": (*_SHARED, "below", "max", "per", "reset", "within"),
    "rules.long_rest": (*_SHARED, "length", "weeks", "apart", "regular", "make_up_weeks"),
    "rules.weeks": (*_SHARED, "kinds", "order"),
    "types": ("name", "start_before", "start_from", "end_after", "unpaid_from"),
}
_INNER_TABLES = ("kinds", "over")
_NAMED = "|".join(map(re.escape, NAMED_ARRAYS))
_ANY = rf"rules\.window|duties|{_NAMED}"
UNNUMBERED_KEY = re.compile(rf"({_ANY})\.(?!\d)(.+)")
_NAMED_KEY = re.compile(rf"({_NAMED})\.(?!\d+(?:\.|$))(.+)", re.IGNORECASE)


def numbered(key: str, number: int = 1) -> str:
    """There is one table of drivers, of leave and of requests, also if it is written like [[duties]]."""
    key = re.sub(r"^(drivers|leave|requests)\.1\.", r"\1.", key)
    return UNNUMBERED_KEY.sub(rf"\1.{number}.\2", key)


def without_number(key: str) -> str:
    return re.sub(rf"^({_ANY})\.\d+\.", r"\1.", key)


def tables_of(array: str, keys: Iterable[str]) -> list[str]:
    """The keys of an array's tables, such as `rules.window.1`."""
    pattern = re.compile(rf"{re.escape(array)}\.\d+(?=\.)")
    return list(dict.fromkeys(match[0] for match in map(pattern.match, keys) if match))


def next_number(array: str, keys: Iterable[str]) -> int:
    return 1 + max((int(table.rpartition(".")[2]) for table in tables_of(array, keys)), default=0)


def is_key_of(array: str, key: str) -> bool:
    """A kind of week has a key of its own name."""
    own = NAMED_ARRAYS.get(array, ())
    return key in own or (key.startswith("kinds.") and "kinds" in own) or (key == "over" and _SIZES[0] in own)


def named_parts(key: str) -> tuple[str, str, str] | None:
    """Of `rules.run.lone days off.weight`: the array, the table's name, and the key, which may be lacking."""
    match = _NAMED_KEY.fullmatch(key.strip())
    if not match:
        return None
    array, (name, dot, inner) = match[1].lower(), match[2].rpartition(".")
    owner, _, table = name.rpartition(".")
    if table.strip().lower() in _INNER_TABLES:
        name, inner, dot = owner, f"{table.strip().lower()}.{inner.strip()}", owner and dot
    if not dot:
        return None if is_key_of(array, inner.strip().lower()) else (array, inner.strip(" \"'"), "")
    return array, name.strip(" \"'"), inner.strip()
