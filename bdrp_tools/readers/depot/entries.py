"""Settings as flat keys, such as `rules.min_rest`: from instance.toml, a workbook's sheet, or --set."""

import re
import tomllib
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple, TypeVar

from bdrp_tools.readers.depot.arrays import (
    LEADING_KEYS,
    NAMED_ARRAYS,
    UNNUMBERED_KEY,
    named_parts,
    next_number,
    numbered,
    tables_of,
    without_number,
)
from bdrp_tools.readers.faults import BadValue, Findings, quoted, some, suggestion
from bdrp_tools.readers.limits import MOST_KEYS, MOST_SETTINGS_BYTES, read_file
from bdrp_tools.readers.tables.encoding import decode
from bdrp_tools.readers.tables.sheets import Sheet
from bdrp_tools.readers.tables.table import check_calculated
from bdrp_tools.readers.values.cells import cell_text, key_of, plain, tidy
from bdrp_tools.readers.values.dates import DateStyle
from bdrp_tools.readers.values.rule_values import is_none
from bdrp_tools.support.errors import InputError

T = TypeVar("T")


class Entry(NamedTuple):
    text: str
    place: str


# The tables of an array are numbered from 1, as in `rules.window.1.days`.
Entries = dict[str, Entry]


def _flatten(key: str, value: object) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _flatten(f"{key}.{name}" if key else name, inner)
    elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
        for number, inner in enumerate(value, start=1):
            yield from _flatten(f"{key}.{number}", inner)
    elif isinstance(value, list) and key.endswith("forbid"):  # its days may be lists themselves
        yield key, ", ".join(text for day in value for _, text in _flatten("", day))
    elif isinstance(value, list):
        yield key, "|".join(map(cell_text, value))
    else:
        yield key, cell_text(value)


def _key_lines(lines: list[str]) -> dict[str, list[int]]:
    """The lines on which each word stands as a key, or as a part of one. tomllib keeps no positions."""
    places = defaultdict(list)
    for number, line in enumerate(lines, 1):
        bare = re.sub(r"([=,\[] *)(\"[^\"]*\"|'[^']*')(?! *[=.])", r"\1", line).partition("#")[0]
        for word in set(re.findall(r"(?<![\w-])([\w-]+)[\"']?\s*[=.\]]", bare)):
            places[word].append(number)
    return places


def _line_of(key: str, places: dict[str, list[int]]) -> int:
    """Where a key stands, by finding each of its parts in turn."""
    at, parts = 1, key.split(".")
    for part, following in zip(parts, [*parts[1:], ""], strict=True):
        found = [] if part.isdigit() else places.get(part, [])
        if (first := bisect_left(found, at)) < len(found):
            at = found[min(first + (int(following) if following.isdecimal() else 1), len(found)) - 1]
    return at


def _names(array: str, entries: Entries) -> dict[str, str]:
    """The name of each table that has one."""
    tables = tables_of(array, entries)
    return {table: entries[f"{table}.name"].text for table in tables if f"{table}.name" in entries}


def _tables_named(array: str, name: str, entries: Entries) -> list[str]:
    names = _names(array, entries)
    exact = [table for table, own in names.items() if own == name]
    return exact or [table for table, own in names.items() if plain(own) == plain(name)]


def _keys_meant(key: str, entries: Entries, place: str) -> list[str]:
    """A table's name may stand for its number, as in `rules.run.nights.max`. A new name begins a table."""
    array, name, inner = named_parts(key) or ("", "", "")
    if not inner:
        return [key]
    if not (tables := _tables_named(array, name, entries)):
        tables = [f"{array}.{next_number(array, entries)}"]
        entries[f"{tables[0]}.name"] = Entry(name, place)
    return [f"{table}.{inner}" for table in tables]


def toml_entries(path: Path, findings: Findings) -> Entries:
    text = decode(read_file(path, MOST_SETTINGS_BYTES), str(path), findings).replace("\xa0", " ")
    lines = text.split("\n")
    try:
        pairs = list(_flatten("", tomllib.loads(text)))
    except (ValueError, RecursionError) as error:
        at = re.search(r"at line (\d+)", str(error))
        line = f" The line is: {lines[int(at[1]) - 1].strip()[:80]}." if at else ""
        raise InputError(
            f'{path}: is not valid TOML: {error}.{line} Text needs straight quotes, as in "11:00".'
        ) from None
    if len(pairs) > MOST_KEYS:
        raise InputError(f"{path}: has {len(pairs):,} keys, which is far more than there are settings.")
    entries, places = Entries(), _key_lines(lines)
    for key, value in pairs:
        place = f"{path}, line {_line_of(key, places)}"
        may_hold_name = key.count(".") > 1 + key.startswith("rules")
        for each in _keys_meant(key, entries, place) if may_hold_name else [key]:
            entries[numbered(each)] = Entry(value, place)
    return entries


def _typed_pairs(key: str, text: str) -> list[tuple[str, str]]:
    """A key and value as typed by hand. The value needs no quotes, but may be TOML."""
    key = re.sub(r" ?\. ?", ".", re.sub(r"\[(\d+)\]", r".\1", plain(key)))
    key = re.sub("[ -]", "_", key)
    if text.startswith(("[", "{", '"', "'")):
        try:
            return list(_flatten(key, tomllib.loads(f"value = {text}")["value"]))
        except (ValueError, RecursionError):
            text = text.strip("[]")
    return [(key, text)]


def sheet_entries(sheet: Sheet, findings: Findings) -> Entries:
    entries: Entries = {}
    sheet.warn(findings)
    current = {"rules.window": 1, "duties": 1}
    for line in sheet.lines:
        first = next(index for index, cell in enumerate(line.cells) if cell)
        name, text = [*line.cells[first:], ""][:2]
        is_heading = key_of(text) in ("value", "values") or (
            not entries and not re.match(r"[a-zA-Z]+[._][a-zA-Z]|(?i:timezone|holidays)$", name)
        )
        if not text or is_heading or name.startswith("#"):
            continue
        place = f"{sheet.place}, row {line.number}"
        for key, value in (
            pair for each in _keys_meant(name, entries, place) for pair in _typed_pairs(each, text)
        ):
            # An array's next table begins with a name, or with a key that comes again.
            if match := UNNUMBERED_KEY.fullmatch(key):
                array = match[1]
                if array not in current or match[2] == "name" or numbered(key, current[array]) in entries:
                    current[array] = next_number(array, entries)
                key = numbered(key, current[array])
            if key in entries:
                findings.fault(place, f"{key} is already set in {entries[key].place}. Keep one.")
            entries[key] = Entry(value, place)
    return entries


def _remove(entries: Entries, table: str) -> None:
    for key in [key for key in entries if key.startswith(f"{table}.")]:
        del entries[key]


def _check_target(key: str, text: str, entries: Entries) -> None:
    """A slip in a rule's name must not make a new rule, nor a key without a name change just any."""
    if parts := named_parts(key):
        array, name, inner = parts
        if not inner and plain(text) != "none":
            raise BadValue(f"names no key of {array}, which has {', '.join(NAMED_ARRAYS[array])}.")
        if not _tables_named(array, name, entries) and not (
            inner and LEADING_KEYS[array] in ("", inner.partition(".")[0])
        ):
            names = list(_names(array, entries).values())
            hint = suggestion(name, names) or (f" There are {some(map(quoted, names))}." if names else "")
            cure = f" To add a rule, set its {LEADING_KEYS[array]} first." if inner else ""
            raise BadValue(f"no {array} is named {quoted(name)}.{hint}{cure}")
    elif match := UNNUMBERED_KEY.fullmatch(key):
        array, inner = match.groups()
        if array in NAMED_ARRAYS and len(tables_of(array, entries)) > 1:
            raise BadValue(f"there are several of {array}. Say which: {array}.NAME.{inner}.")


def override(entries: Entries, assignment: str, findings: Findings) -> None:
    """Apply one --set."""
    name, equals, text = map(tidy, assignment.partition("="))
    try:
        if not (equals and name and text):
            raise BadValue("write KEY=VALUE, as in --set rules.min_rest=10:00.")
        _check_target(name, text, entries)
    except BadValue as why:
        findings.fault(f"--set {quoted(assignment)}", str(why))
        return
    if (parts := named_parts(name)) and not parts[2]:
        for table in _tables_named(*parts[:2], entries):
            _remove(entries, table)
        return
    for each in _keys_meant(name, entries, "--set"):
        is_table = each in tables_of(each.rpartition(".")[0], entries)
        _remove(entries, each)
        if is_table and plain(text) == "none":
            continue
        for key, value in _typed_pairs(each, text):
            entries[numbered(key)] = Entry(value, "--set")


def read_list(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, text.split("|"))))


class EntryReader:
    """Reads each value, and keeps a fault with its place."""

    def __init__(self, entries: Entries, place: str, findings: Findings) -> None:
        self.entries, self.place, self.findings = entries, place, findings
        texts = (entry.text for entry in entries.values())
        self.dates = DateStyle(texts, note=lambda what: findings.note(f"{place}: {what}"))

    def get(self, key: str, read: Callable[[str], T]) -> T | None:
        entry = self.entries.get(key)
        if entry is None or not entry.text:
            return None
        try:
            check_calculated(entry.text)
            return read(entry.text)
        except BadValue as why:
            self.refuse(key, str(why))
            return None

    def refuse(self, key: str, why: str) -> None:
        entry = self.entries[key]
        self.findings.fault(entry.place, f"{without_number(key)} = {quoted(entry.text)} {why}")

    def fault(self, key: str, what: str) -> None:
        """A fault of a key or a table as a whole. `refuse` is for one of a value."""
        self.findings.fault(self.place_of(key), what)

    def refuse_plain_value(self, array: str, why: str) -> None:
        """Under the key of an array of tables, such as `rules.run`, only "none" may stand."""
        if array in self.entries and self.entries[array].text and not is_none(self.entries[array].text):
            self.refuse(array, why)

    def place_of(self, key: str) -> str:
        """The file and line of a key, or of a table's first key."""
        inner = (entry.place for each, entry in self.entries.items() if each.startswith(f"{key}."))
        return self.entries[key].place if key in self.entries else next(inner, self.place)

    def need(self, key: str, read: Callable[[str], T], example: str) -> T | None:
        if key not in self.entries or not self.entries[key].text:
            table, _, name = key.rpartition(".")
            self.fault(table, f"{without_number(key)} is missing. Add it, as in {name} = {example}.")
        return self.get(key, read)

    def tables(self, array: str) -> list[str]:
        return tables_of(array, self.entries)
