"""The kinds of duty that the page and the workbook tell apart. They bear on no rule."""

from typing import NamedTuple

from bdrp_tools.model.instance import Duty


class ShiftKind(NamedTuple):
    name: str
    meaning: str
    colour: str  # pale, for dark text
    ink: str


EARLY = ShiftKind("early", "starts before 08:00", "#fdf0c2", "#a8740a")
MIDDLE = ShiftKind("middle", "starts before 12:00", "#d7f0e0", "#23794d")
LATE = ShiftKind("late", "starts from 12:00", "#d9e4fa", "#2f56b0")
SPLIT = ShiftKind("split", "2 hours or more unpaid", "#f3ddf0", "#96398a")
SHIFT_KINDS = (EARLY, MIDDLE, LATE, SPLIT)


def shift_kind(duty: Duty) -> ShiftKind:
    if duty.end - duty.start - duty.work >= 2 * 60:
        return SPLIT
    if duty.start < 8 * 60:
        return EARLY
    return MIDDLE if duty.start < 12 * 60 else LATE
