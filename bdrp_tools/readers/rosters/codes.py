"""What a cell of a roster or a rota may say: one duty or several, a day off, or stand-by."""

import re
from collections.abc import Callable, Iterable, Iterator
from enum import Enum, auto

from bdrp_tools.model.instance import Duty
from bdrp_tools.model.notation import Notation
from bdrp_tools.readers.values.cells import Names, plain
from bdrp_tools.readers.values.spans import TIMES

_DAY_OFF = re.compile(
    r"[-.~/_ ·]*|[\W_]*((day )?off|rest( day)?|free|(annual |sick |on )?leave|sick|holiday|vacation|left"
    r"|not employed|[or0]|rd|al|do|rdo|r/d|d/o|r\.d|rest ?days?|days? off|non[- ]?working( day)?|nwd"
    r"|frei|ruhe(tag)?|repos|descanso|libre|folga|riposo|vrij|rust(dag)?|fri(dag)?|ledig|vapaa|wolne|volno)[\W_]*"
)
_LIKELY_OFF = re.compile(r"[\W_]*[xl]?[\W_]*")  # elsewhere, these mark a day of work or a late duty
_STANDBY = re.compile(r"[\W_]*(spare|stand[- ]?by|reserve|on[- ]call|extra[- ]?board)[\W_]*")
_NO_DRIVER = re.compile(r"[\W_]*((uncovered|unassigned|open|vacant|vacancy|nobody)[\W\d]*)?(dut(y|ies)\W*)?")
_LONGEST_CELL = 200  # characters of a cell that may still be a duty with its times


class CodeMeaning(Enum):
    OFF = auto()
    LIKELY_OFF = auto()
    STANDBY = auto()


_USUAL = {_DAY_OFF: CodeMeaning.OFF, _LIKELY_OFF: CodeMeaning.LIKELY_OFF, _STANDBY: CodeMeaning.STANDBY}


class Codes:
    """The depot's own codes come before the usual ones."""

    def __init__(self, notation: Notation) -> None:
        self._own = dict.fromkeys(map(plain, notation.off), CodeMeaning.OFF)
        self._own |= dict.fromkeys(map(plain, notation.standby), CodeMeaning.STANDBY)

    def is_own(self, text: str) -> bool:
        return plain(text) in self._own

    def meaning(self, text: str) -> CodeMeaning | None:
        usual = (meaning for pattern, meaning in _USUAL.items() if pattern.fullmatch(plain(text)))
        return self._own.get(plain(text)) or next(usual, None)

    def standby_duties(self, duties: Iterable[Duty]) -> list[Duty]:
        """Those of a day's duties that a code for stand-by may mean, as their name or type is such a code."""
        return [
            duty
            for duty in duties
            if CodeMeaning.STANDBY in (self.meaning(duty.name), self.meaning(duty.type))
        ]


def is_no_driver(text: str) -> bool:
    return bool(_NO_DRIVER.fullmatch(plain(text)))


def several_named(text: str, find: Callable[[str], str | None]) -> list[str]:
    """What each part of a cell names. Nothing if `find` does not know them all."""
    for separator in (r"\n", r"\|", r" \+ ", r"[;/&]", r", ", r"[,;+/|&\n]", r"\s"):
        found = [find(part.strip()) for part in re.split(separator, text) if part.strip()]
        if all(found):
            return list(dict.fromkeys(filter(None, found)))
    return []


def duties_named(text: str, names: Names) -> list[str]:
    """One duty, or several in one cell. Nothing if any part of the text is something else."""
    return [name] if (name := names.find(text)) else several_named(text, names.find)


def parts_of(text: str) -> Iterator[list[str]]:
    """A rota's cell whole, and then in ever smaller pieces, as a duty's name may hold spaces or digits."""
    yield [text]
    if len(text) > _LONGEST_CELL or TIMES.fullmatch(text):
        return
    if (times := TIMES.search(text)) and "\n" in text[: times.start()].strip():
        yield [text[: times.start()].strip(), text[times.start() :]]  # a name may have several lines
    yield [row.strip() for row in text.split("\n") if row.strip()]
    apart = TIMES.sub(lambda times: f"\n{times[0]}\n", text)
    for whole, separator in (
        (apart, r"[\n()\[\]*†!?]"),
        (apart, r"[\n()\[\]*†!?]|\s(?=\d\d?[:.]\d\d)|(?<=[:.]\d\d)\s"),
        (text, r"[\s()\[\]*†!?]"),
        (text, r"[\s()\[\]*†!?/|+&,;]"),
    ):
        yield [bare for part in re.split(separator, whole) if (bare := part.strip(" -\u2013:,/|"))]
