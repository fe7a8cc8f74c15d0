"""Succession. A link is what the last duty means for a day: which duties may follow, and at what price.

Duties that mean the same share a link, so without rest or prices of change a day has only one.
"""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.daily.choices import Choices, of_choices
from bdrp_tools.jit import lean_step
from bdrp_tools.jit.records import Record, record_of
from bdrp_tools.model.compiled.forms import NEVER, Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.pots import OFF

NO_CHOICE = -1
LINK = record_of(
    "first",  # the day's earliest duty that leaves enough rest
    "near",  # from this one, no duty starts earlier than the tolerance allows
    "far",  # from this one, they start later than it allows
    "same",  # the one of the same name, if it may follow
    "start",  # of yesterday's duty
    "is_priced",  # whether a change costs anything
    "after_off",  # tomorrow's link, if this day is off
)


class Links(NamedTuple):
    day_start: Ints  # [day + 2]: the day after the last has a link too
    records: np.ndarray  # [link] of LINK
    after: Ints  # [choice]: tomorrow's link, for a duty
    root: int  # the first day's
    start_price: float
    name_price: float
    tolerance: int


@lean_step
def change_cost(links: Links, link: Record, choice: int, start: int) -> float:
    if not link.is_priced:
        return 0.0
    moved = max(0, abs(start - link.start) - links.tolerance)
    return links.start_price * moved + (0.0 if choice == link.same else links.name_price)


def _first_from(choices: Choices, values: Ints, day: np.ndarray, least: np.ndarray) -> np.ndarray:
    """The first duty of each `day` whose value reaches `least`, or the day's end."""
    span = np.int64(8 * NEVER)
    keys = np.maximum.accumulate(choices.day * span + np.where(choices.duty == OFF, -3 * NEVER, values))
    return np.searchsorted(keys, day * span + np.clip(least, -2 * NEVER, 2 * NEVER))


def _barred(problem: Problem, choices: Choices, rest: Ints, day: Ints, finish: Ints) -> np.ndarray:
    """[last duty, days apart - 1]: how many of that later day's duties begin too soon."""
    days = len(choices.day_start) - 1
    later = day[:, None] + np.arange(1, len(rest))
    within = later.clip(0, days - 1)
    first = _first_from(choices, of_choices(choices.duty, problem.begin), within, finish[:, None] + rest[1:])
    return np.where((later == within) & (finish[:, None] > -NEVER), first - choices.day_start[within] - 1, 0)


def _price_changes(problem: Problem, choices: Choices, links: Links, day: Ints, yesterday: Ints) -> None:
    """Fills in the links that know `yesterday`'s choice."""
    priced = np.flatnonzero(yesterday != NO_CHOICE)
    records, day, yesterday = links.records, day[priced], yesterday[priced]
    first, start = records["first"][priced], choices.start[yesterday]
    records["is_priced"][priced], records["start"][priced] = True, start
    if links.start_price:
        for field, least in (("near", start - links.tolerance), ("far", start + links.tolerance + 1)):
            records[field][priced] = np.maximum(first, _first_from(choices, choices.start, day, least))
    name = of_choices(choices.duty, problem.changes.name, -1)
    named = {key: choice for choice, key in enumerate(zip(choices.day.tolist(), name.tolist(), strict=True))}
    same = np.array([named.get(key, NO_CHOICE) for key in zip(day, name[yesterday], strict=True)], np.int32)
    records["same"][priced] = np.where(same >= first, same, NO_CHOICE)


def _shared_links(problem: Problem, choices: Choices, classes: list[int]) -> list[Links]:
    """Follows each choice, and each class's last duty of the past, through the days off that may follow."""
    days, reach, changes = len(choices.day_start) - 1, problem.reach, problem.changes
    past_day = np.maximum(problem.last_day[classes] - problem.first_day, -reach - 1)
    day, planned = np.append(choices.day, past_day), slice(len(choices.day))
    finish = np.append(of_choices(choices.duty, problem.finish, -NEVER), problem.last_finish[classes])
    barred = _barred(problem, choices, problem.rest[classes[0]], day, finish)
    if (is_at_work := past_day == 0).any():  # a duty that has begun counts as yesterday's
        rows, reach = len(choices.day) + np.flatnonzero(is_at_work), reach + 1
        barred = np.pad(barred, ((0, 0), (0, 1)))
        barred[rows], day[rows], past_day[is_at_work] = np.roll(barred[rows], 1, axis=1), -1, -1
    barred = np.pad(barred, ((0, 0), (0, reach)))
    is_priced = (choices.duty != OFF) & (choices.day < days - 1)
    is_priced &= bool(changes.start_price or changes.name_price)

    # In order of symbols, the links that lead to one state lie together.
    traits = np.full((len(day), reach + 1, 3 + reach), NO_CHOICE)
    traits[:, :, 0] = np.minimum(day[:, None] + np.arange(1, reach + 2), days)
    traits[planned, 0, 1] = np.where(is_priced, of_choices(choices.duty, problem.symbol), NO_CHOICE)
    traits[planned, 0, 2] = np.where(is_priced, np.arange(len(choices.day)), NO_CHOICE)
    traits[:, :, 3:] = np.lib.stride_tricks.sliding_window_view(barred, reach, axis=1)
    unique, link = np.unique(traits.reshape(-1, 3 + reach), axis=0, return_inverse=True)
    link, link_day = link.reshape(len(day), reach + 1).astype(np.int32), unique[:, 0]
    day_start = np.searchsorted(link_day, np.arange(days + 2)).astype(np.int32)

    records = np.zeros(len(unique), LINK)
    records["first"] = choices.day_start[link_day.clip(0)] + 1 + unique[:, 3]
    records["near"] = records["far"] = records["first"]
    records["same"] = NO_CHOICE
    records["after_off"] = day_start[(link_day + 1).clip(0, days)]  # a day's first link bars nothing
    records["after_off"][link[:, :-1]] = link[:, 1:]
    prices = changes.start_price / problem.cost_unit, changes.name_price / problem.cost_unit
    links = Links(
        day_start, records, link[planned, 0].astype(np.int32), 0, *prices, int(changes.tolerance[classes[0]])
    )
    _price_changes(problem, choices, links, link_day, unique[:, 2])
    roots = link[len(choices.day) + np.arange(len(classes)), -past_day - 1]
    return [links._replace(root=root) for root in roots.tolist()]


def build_links(problem: Problem, choices: Choices) -> dict[int, Links]:
    """By class. Those with the same rest and tolerance differ only in their root."""
    alike: dict[tuple[bytes, int], list[int]] = {}
    for index in range(problem.classes):
        alike.setdefault((problem.rest[index].tobytes(), problem.changes.tolerance[index]), []).append(index)
    links: dict[int, Links] = {}
    for classes in alike.values():
        links |= zip(classes, _shared_links(problem, choices, classes), strict=True)
    return links


def links_within(links: Links, choices: Choices, days: range) -> Links:
    """As `choices_within`. They have no root."""
    first_choice, end = choices.day_start[[days.start, days.stop]]
    day_start = links.day_start[days.start : days.stop + 2]
    records = links.records[day_start[0] : day_start[-1]].copy()
    for field in ("first", "near", "far", "same"):
        records[field] = np.maximum(NO_CHOICE, records[field] - first_choice)
    records["after_off"] -= day_start[0]
    after = links.after[first_choice:end] - day_start[0]
    return links._replace(day_start=day_start - day_start[0], records=records, after=after, root=0)
