"""The formats by name, and which one a file's name asks for."""

from pathlib import Path

from bdrp_tools.support.errors import InputError

FORMATS = ("text", "csv", "json", "html", "xlsx", "ics", "tods", "payroll")
SUFFIXES = {".txt": "text", ".jsonl": "json", ".ndjson": "json", ".htm": "html"}
SUFFIXES |= {f".{name}": name for name in FORMATS if name != "payroll"}
TODS_FILE = "employee_run_dates.txt"


def format_of(output: Path | None) -> str:
    """The format that the name of the output asks for."""
    if output is None or not output.suffix:
        return "text"
    if output.name.lower() == TODS_FILE:
        return "tods"
    if output.suffix.lower() not in SUFFIXES:
        known = f"{', '.join(FORMATS[:-1])} or {FORMATS[-1]}"
        raise InputError(f"{output}: no format has the suffix {output.suffix}. Add --format with {known}")
    return SUFFIXES[output.suffix.lower()]
