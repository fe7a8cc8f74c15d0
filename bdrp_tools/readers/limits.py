"""The stated limits on input. Past one, reading stops at once."""

from pathlib import Path

from bdrp_tools.readers.faults import PastLimit
from bdrp_tools.support.errors import InputError

MOST_DRIVERS = 5_000
MOST_DAYS = 371
MOST_DUTIES = 750_000  # on all dates together
MOST_ROWS = 1_000_000
MOST_CELLS = 20_000_000
MOST_COST = 1e9
MOST_RULES = 1_000  # of each of the four kinds
MOST_KINDS_OF_WEEK = 8  # of one rule, and in its order
MOST_SEQUENCE_DAYS = 14
MOST_KEYS = 20_000

MEGABYTE = 1_000_000
MOST_FILE_BYTES = 100 * MEGABYTE
MOST_SETTINGS_BYTES = 1 * MEGABYTE
MOST_UNPACKED_BYTES = 250 * MEGABYTE  # of a whole workbook


def check_count(place: str, count: int, most: int, things: str) -> None:
    if count > most:
        raise PastLimit(f"{place}: more than the limit of {most:,} {things}. Plan it in smaller parts.")


def check_size(place: str, size: int, most: int, *, unpacked: bool = False) -> None:
    if size > most:
        how = " when unpacked" if unpacked else ""
        raise PastLimit(
            f"{place}: larger{how} than the limit of {most // MEGABYTE} MB. Is it the right file?"
        )


def read_file(path: Path, most: int = MOST_FILE_BYTES) -> bytes:
    try:
        check_size(str(path), path.stat().st_size, most)
        with path.open("rb") as file:
            data = file.read(most + 1)  # a pipe or a device states no size
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    check_size(str(path), len(data), most)
    return data
