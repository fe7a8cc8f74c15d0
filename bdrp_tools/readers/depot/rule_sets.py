"""The named sets of rules that ship inside the package, and `rules.use`, which adds them to the settings."""

import re
from pathlib import Path

from bdrp_tools.model.rules import format_minutes
from bdrp_tools.readers.depot.arrays import NAMED_ARRAYS, next_number, tables_of
from bdrp_tools.readers.depot.entries import Entries, Entry, read_list, toml_entries
from bdrp_tools.readers.faults import Findings, quoted, suggestion
from bdrp_tools.readers.values.cells import plain
from bdrp_tools.readers.values.rule_values import is_none
from bdrp_tools.readers.values.times import TimeStyle
from bdrp_tools.support.errors import InputError
from bdrp_tools.support.text import either

FOLDER = Path(__file__).parents[1] / "rule_sets"
USE, MIN_REST = "rules.use", "rules.min_rest"


def rule_set_file(name: str) -> Path:
    files = {path.stem: path for path in sorted(FOLDER.glob("*.toml"))}
    if (key := re.sub("[ _]", "-", plain(name))) not in files:
        hint = suggestion(name, files)
        raise InputError(f"there is no rule set {quoted(name)}.{hint} Write {either(list(files))}.")
    return files[key]


def _add(entries: Entries, path: Path, findings: Findings) -> Entries:
    """Its tables follow the depot's own. Returns its other keys."""
    place, own = f"rule set {path.stem}", toml_entries(path, findings)
    own = {key: Entry(text, where.replace(str(path), place)) for key, (text, where) in own.items()}
    for array in NAMED_ARRAYS:
        for table in tables_of(array, own):
            new = f"{array}.{next_number(array, entries)}"
            for key in [key for key in own if key.startswith(f"{table}.")]:
                entries[new + key.removeprefix(table)] = own.pop(key)
    return own


def add_rule_sets(entries: Entries, findings: Findings) -> None:
    """A set's other keys only replace the defaults. Of several, the longest `min_rest` holds."""
    if USE not in entries or is_none(entries[USE].text):
        return
    files = []
    for name in read_list(entries[USE].text.replace(",", "|")):
        try:
            files.append(rule_set_file(name))
        except InputError as error:
            findings.fault(entries[USE].place, str(error))
    defaults = [_add(entries, path, findings) for path in dict.fromkeys(files)]
    for own in sorted(defaults, key=lambda own: -TimeStyle().duration(own[MIN_REST].text)):
        if MIN_REST in entries and not entries[MIN_REST].place.startswith("rule set"):
            least = format_minutes(TimeStyle().duration(own[MIN_REST].text))
            given = f"min_rest = {entries[MIN_REST].text} holds in place of the {least}"
            findings.news.append(f"{given} of {own[MIN_REST].place.partition(',')[0]}.")
        entries |= own | entries
