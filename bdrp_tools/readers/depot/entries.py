"""Settings as flat keys, such as `rules.min_rest`: from instance.toml, a workbook's sheet, or --set."""

import re
import tomllib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple, TypeVar

from bdrp_tools.errors import InputError
from bdrp_tools.readers.faults import BadValue, Findings, quoted
from bdrp_tools.readers.limits import MOST_SETTINGS_BYTES, read_file
from bdrp_tools.readers.tables.encoding import decode
from bdrp_tools.readers.tables.sheets import Sheet
from bdrp_tools.readers.tables.table import check_calculated
from bdrp_tools.readers.values.cells import cell_text, key_of, plain, tidy
from bdrp_tools.readers.values.dates import DateStyle

T = TypeVar("T")


class Entry(NamedTuple):
    text: str
    place: str


# The tables of an array are numbered from 1, as in `rules.window.1.days`.
Entries = dict[str, Entry]
_ARRAY_KEY = re.compile(r"(rules\.window|duties)\.(?!\d)(.+)")


def _flatten(key: str, value: object) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _flatten(f"{key}.{name}" if key else name, inner)
    elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
        for number, inner in enumerate(value, start=1):
            yield from _flatten(f"{key}.{number}", inner)
    elif isinstance(value, list):
        yield key, "|".join(map(cell_text, value))
    else:
        yield key, cell_text(value)


def _numbered(key: str, number: int = 1) -> str:
    """There is one table of drivers, of leave and of requests, also if it is written like [[duties]]."""
    key = re.sub(r"^(drivers|leave|requests)\.1\.", r"\1.", key)
    return _ARRAY_KEY.sub(rf"\1.{number}.\2", key)


def _line_of(key: str, lines: list[str]) -> int:
    """Where a key stands, by finding each of its parts in turn. tomllib keeps no positions."""
    at, parts = 0, key.split(".")
    for part, following in zip(parts, [*parts[1:], ""], strict=True):
        if not part.isdigit():
            pattern = re.compile(rf"(?<![\w-]){re.escape(part)}[\"']?\s*[=.\]]")
            found = [i for i in range(at, len(lines)) if pattern.search(lines[i].partition("#")[0])] or [at]
            at = found[min(int(following) if following.isdecimal() else 1, len(found)) - 1]
    return at + 1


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
    if len(pairs) > 2000:
        raise InputError(f"{path}: has {len(pairs):,} keys, which is far more than there are settings.")
    return {_numbered(key): Entry(value, f"{path}, line {_line_of(key, lines)}") for key, value in pairs}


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
        for key, value in _typed_pairs(name, text):
            # A key of an array that comes again begins the array's next table.
            if array := _ARRAY_KEY.fullmatch(key):
                current[array[1]] += _numbered(key, current[array[1]]) in entries
                key = _numbered(key, current[array[1]])
            if key in entries:
                findings.fault(place, f"{key} is already set in {entries[key].place}. Keep one.")
            entries[key] = Entry(value, place)
    return entries


def override(entries: Entries, assignment: str, findings: Findings) -> None:
    """Apply one --set."""
    name, equals, text = assignment.partition("=")
    if not (equals and name.strip() and text.strip()):
        findings.fault(f"--set {quoted(assignment)}", "write KEY=VALUE, as in --set rules.min_rest=10:00.")
        return
    for key in [key for key in entries if key.startswith(f"{name.strip()}.")]:
        del entries[key]
    for key, value in _typed_pairs(name, tidy(text)):
        entries[_numbered(key)] = Entry(value, "--set")


def read_list(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, text.split("|"))))


def _unnumbered(key: str) -> str:
    return re.sub(r"\.\d+\.", ".", key)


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
            self.findings.fault(entry.place, f"{_unnumbered(key)} = {quoted(entry.text)} {why}")
            return None

    def need(self, key: str, read: Callable[[str], T], example: str) -> T | None:
        if key not in self.entries or not self.entries[key].text:
            table, _, name = key.rpartition(".")
            place = next((e.place for k, e in self.entries.items() if k.startswith(f"{table}.")), self.place)
            self.findings.fault(place, f"{_unnumbered(key)} is missing. Add it, as in {name} = {example}.")
        return self.get(key, read)

    def tables(self, array: str) -> list[str]:
        """The keys of an array's tables, such as `rules.window.1`."""
        matches = (re.match(rf"{re.escape(array)}\.\d+(?=\.)", key) for key in self.entries)
        return list(dict.fromkeys(match[0] for match in matches if match))
