"""A look for each type of duty: a colour, and a bar that tells it apart in black and white too."""

import colorsys
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import count
from statistics import mode
from typing import NamedTuple

from bdrp_tools.model.instance import Duty
from bdrp_tools.model.patterns import usual_type
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.report.facts.feel import types_by_start

# Each is a pale fill, for dark text, and an ink for the bar.
USUAL_COLOURS = {
    "early": ("#fdf0c2", "#a8740a"),
    "middle": ("#d7f0e0", "#23794d"),
    "late": ("#d9e4fa", "#2f56b0"),
    "split": ("#f3ddf0", "#96398a"),
}
FURTHER_COLOURS = (
    ("#bfb8ea", "#3d2c91"),
    ("#fbcfb0", "#a8480f"),
    ("#a9e2e6", "#0d6770"),
    ("#d3e59a", "#566b0c"),
    ("#f5b9c8", "#9c2447"),
    ("#d9cbb8", "#66502f"),
)
USUAL_MEANINGS = {
    "early": "starts before 08:00",
    "middle": "starts before 12:00",
    "late": "starts from 12:00",
    "split": "2 hours or more unpaid",
}
STROKES = ("solid", "dashed", "double", "dotted")
GOLDEN_TURN = 0.381966  # of the colour wheel: however many steps are taken, neighbours lie far apart


class Look(NamedTuple):
    name: str
    meaning: str
    fill: str
    ink: str
    place: str  # of the bar: as a rule, the usual type of most of its duties
    stroke: str  # of the bar, which differs between types of one place
    number: int

    @property
    def classes(self) -> str:
        """For the page. They hold nothing of the name, which may be any text."""
        return f"{self.place} {self.stroke} type-{self.number}"


def _colour(hue: float, lightness: float) -> str:
    return "#" + "".join(f"{round(255 * part):02x}" for part in colorsys.hls_to_rgb(hue, lightness, 0.65))


def _further_colours() -> Iterator[tuple[str, str]]:
    yield from FURTHER_COLOURS
    for step in count():
        hue = step * GOLDEN_TURN % 1
        yield _colour(hue, (0.76, 0.83, 0.9)[step % 3]), _colour(hue, 0.3)


def _meaning(name: str, duties: list[Duty]) -> str:
    if not any(duty.type for duty in duties):
        return USUAL_MEANINGS[name]
    starts = sorted(duty.start for duty in duties)
    return "starts " + " to ".join(dict.fromkeys(format_minutes(starts[end]).zfill(5) for end in (0, -1)))


def _place(name: str, duties: list[Duty]) -> str:
    if name in USUAL_COLOURS:
        return name
    return mode(usual_type(duty.start, duty.end - duty.start - duty.work) for duty in duties)


def looks_of(duties: Iterable[Duty]) -> dict[str, Look]:
    """By type, from the earliest. The first of each place has that place's usual colour."""
    types, further, sharing = types_by_start(duties), _further_colours(), Counter[str]()
    looks = {}
    for number, name in enumerate(sorted(types, key=lambda name: name not in USUAL_COLOURS)):
        place = _place(name, types[name])
        if sharing[place] >= len(STROKES):  # to be told apart matters more than the time of day
            place = min(USUAL_COLOURS, key=sharing.__getitem__)
        fill, ink = next(further) if sharing[place] else USUAL_COLOURS[place]
        stroke = STROKES[sharing[place] % len(STROKES)]
        looks[name] = Look(name, _meaning(name, types[name]), fill, ink, place, stroke, number)
        sharing[place] += 1
    return {name: looks[name] for name in types}
