"""Costs and counts, with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable

from bdrp_tools.readers.faults import BadValue
from bdrp_tools.readers.limits import MOST_COST
from bdrp_tools.readers.values.cells import Number, plain, read_name

_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")  # a thousand and more, or three decimals
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*")
_NUMBER = re.compile(r"-?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?|inf(inity)?")


def _bare(text: str) -> str:
    return re.sub(r"(?<=\d)[ '\u2019](?=\d{3})|^[$€£] ?| ?[$€£]$|^\+", "", plain(text))


class NumberStyle:
    """How one table writes numbers. Its other values, or else its delimiter, settle what 1,500 means."""

    def __init__(self, texts: Iterable[str] = (), delimiter: str = ",") -> None:
        clear = map(_bare, {text for text in texts if not isinstance(text, Number)})
        decimals = (re.search(r"([.,])(\d{1,2}|\d{4,})$|^0([.,])", text) for text in clear)
        self._marks = {match[1] or match[3] for match in decimals if match}
        self._usual_mark = {",": ".", ";": ","}.get(delimiter)

    def _is_decimal_mark(self, mark: str, text: str) -> bool:
        if len(self._marks) == 1:
            return mark in self._marks
        if mark == self._usual_mark:
            return True
        whole, rest = text.split(mark)
        raise BadValue(
            f"is ambiguous: the {'comma' if mark == ',' else 'point'} may mark thousands or decimals. "
            f"Write {whole}{rest}, or {whole}{mark}{rest}0."
        )

    def _number(self, text: str) -> float:
        bare = _bare(text)
        grouped = None if isinstance(text, Number) else _GROUPED.fullmatch(bare)
        if grouped and not (_EITHER.fullmatch(bare) and self._is_decimal_mark(grouped[1], bare)):
            bare = bare.replace(grouped[1], "")
        if not _NUMBER.fullmatch(bare):
            raise BadValue("is not a number. Write one such as 2 or 1.5.")
        return float(bare.replace(",", "."))

    def cost(self, text: str) -> float:
        value = self._number(text)
        if not 0 <= value <= MOST_COST:
            what = "too large" if value > 0 else "out of range"
            raise BadValue(f"is {what}. Write a number from 0 to {MOST_COST:,.0f}.")
        return abs(value)


def read_count(text: str, least: int = 0, most: int = 9999) -> int:
    bare, cure = plain(read_name(text)), f"from {least} to {most}."
    # In whatever form, such as 1e40 or 1,000,000.
    digits = re.sub("[.,]", "", _bare(bare)) if _THOUSANDS.fullmatch(_bare(bare)) else _bare(bare)
    if _NUMBER.fullmatch(digits) and float(digits.replace(",", ".")) > most:
        raise BadValue(f"is too large. Write a number {cure}")
    if not (whole := re.fullmatch(r"(-?\d+)(?:[.,]0{1,2})?", bare)):
        raise BadValue(f"is not a whole number. Write one {cure}")
    if float(whole[1]) < least:
        raise BadValue(f"is too small. Write a number {cure}")
    return int(float(whole[1]))
