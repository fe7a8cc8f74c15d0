"""Who could take a duty: by themselves, or by moving over so that another takes theirs."""

from collections import Counter
from functools import cache
from typing import Any, NamedTuple

from bdrp_tools.edit.draft import Draft, reopened
from bdrp_tools.edit.naming import Date, Name, days_named, duty_named, shown
from bdrp_tools.edit.outcome import newly
from bdrp_tools.edit.places import is_taken_over, places_changed
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.accepted import without_locks
from bdrp_tools.model.check.verdict import DriverVerdict, judge_driver, unaccepted
from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.instance import Duty, PastDuty
from bdrp_tools.model.locks import OF_REST, locked_days
from bdrp_tools.support.errors import InputError

MOST_CHAINS = 10
MOST_TRIALS = 250  # of chains. Each costs as much time as one driver's direct offer

Offer = dict[str, Any]


class Move(NamedTuple):
    """A driver takes a duty, or none, in place of what they have that day."""

    position: int
    duty: int | None
    cost: float  # the driver's own part, without the prices of places
    broken: list[Violation]


class _CoverSearch:
    def __init__(self, bundle: Bundle, date: Date, duty: Name) -> None:
        self.draft, instance = Draft(bundle), bundle.instance
        self.day = days_named(instance.horizon, date)[0]
        if (index := duty_named(instance, self.day, duty)) is None:
            raise InputError("a day off needs no cover. Name a duty")
        if not instance.is_planned(instance.duties[index]):
            instance = reopened(instance, self.draft.roster, self.day)
        self.instance, self.duty, self.holders = instance, index, self.draft.holders(index)
        self.verdict = cache(self._verdict)
        is_taken = is_taken_over(instance.duties[index], [shown(instance, at) for at in self.holders])
        self.handover = [self.move(self.holders[0], None)] if is_taken else []

    def _verdict(self, position: int) -> DriverVerdict:
        return judge_driver(self.instance, position, self.draft.before[position])

    def own(self, position: int) -> list[int]:
        return self.draft.on(position, self.day)

    def with_duty(self, position: int, duty: int | None) -> list[int]:
        kept = set(self.draft.before[position]).difference(self.own(position))
        return sorted(kept if duty is None else kept | {duty})

    def move(self, position: int, duty: int | None) -> Move:
        old = self.verdict(position)
        new = judge_driver(self.instance, position, self.with_duty(position, duty))
        broken = newly(unaccepted(self.instance, without_locks(new)), old.violations)
        return Move(position, duty, new.cost - old.cost, broken)

    def priced(self, moves: list[Move]) -> float:
        added = Counter(move.duty for move in [*moves, *self.handover] if move.duty is not None)
        added.subtract(duty for move in [*moves, *self.handover] for duty in self.own(move.position))
        places = places_changed(self.instance.duties, self.draft.cover, added)
        return round(places.cost + sum(move.cost for move in [*moves, *self.handover]), 6)

    def is_free(self, position: int) -> bool:
        """With no duty, or only a place that may stay open, such as stand-by."""
        left = dict.fromkeys(self.own(position), -1)
        return (
            self.can_move(position)
            and not places_changed(self.instance.duties, self.draft.cover, left).uncovered
        )

    def can_move(self, position: int) -> bool:
        has_begun = self.day < self.instance.first_day_of(self.instance.drivers[position])
        return not has_begun and position not in self.holders

    def is_locked(self, position: int) -> bool:
        return self.day in locked_days(self.instance, position)

    def chains(self, moves: list[Move]) -> list[list[Move]]:
        """Pairs in which one driver moves over, and a free one takes their duty.

        The likeliest are tried first: the cheap ones, whose free driver lacks only rest or a skill for
        the duty to be covered, and so may well be fit for another.
        """
        moves = [move for move in moves if self.can_move(move.position) and not self.is_locked(move.position)]
        movers = [
            m for m in moves if not (m.broken or self.is_free(m.position)) and len(self.own(m.position)) == 1
        ]
        drivers = self.instance.drivers
        spares = [
            (any(found.rule not in (*OF_REST, "skill") for found in move.broken), move.cost, move.position)
            for move in moves
            if self.is_free(move.position) and self.instance.is_available(drivers[move.position], self.day)
        ]
        pairs = sorted(
            (doubt, cost + m.cost, at, spare) for at, m in enumerate(movers) for doubt, cost, spare in spares
        )
        tried = (
            [movers[at], self.move(spare, *self.own(movers[at].position))]
            for *_, at, spare in pairs[:MOST_TRIALS]
        )
        best: dict[int, list[Move]] = {}
        for chain in sorted((chain for chain in tried if not chain[1].broken), key=self.priced):
            best.setdefault(chain[0].position, chain)
        return list(best.values())[:MOST_CHAINS]

    def figures(self, move: Move) -> Offer:
        """Minutes: the work of that week with the duty, and the rests round it. An endless rest is None."""
        assert move.duty is not None
        driver, duty = self.instance.drivers[move.position], self.instance.duties[move.duty]
        horizon = self.instance.horizon
        duties = [self.instance.duties[each] for each in self.with_duty(move.position, move.duty)]
        worked: list[Duty | PastDuty] = [*driver.history, *duties]
        week = next(week for week in horizon.weeks() if self.day in week)
        ends = [(-1, driver.last_end)] if driver.last_end is not None else []
        ends += [(it.day, it.end) for it in worked if it.day < self.day]
        starts = [(it.day, it.start) for it in duties if it.day > self.day]
        begin = horizon.elapsed(self.day, duty.start, is_end=False)
        finish = horizon.elapsed(self.day, duty.end, is_end=True)
        return {
            "driver": driver.name,
            "label": driver.label or None,
            "duty": duty.name,
            "instead_of": " and ".join(self.instance.duties[each].name for each in self.own(move.position))
            or None,
            "locked": self.is_locked(move.position),
            "week_work": sum(it.work for it in worked if it.day in week),
            "rest_before": begin - horizon.elapsed(*max(ends), is_end=True) if ends else None,
            "rest_after": horizon.elapsed(*min(starts), is_end=False) - finish if starts else None,
        }

    def obstacles(self, move: Move) -> list[str]:
        if move.position in self.holders:
            return ["has this duty already"]
        busy = f"works {self.figures(move)['instead_of']} that day (one_duty_a_day)"
        found = [f"{each.what} ({each.rule})" for each in move.broken]
        for giver in self.handover:
            found += [
                f"{shown(self.instance, giver.position)} {each.what} ({each.rule})" for each in giver.broken
            ]
        return found if self.is_free(move.position) else [busy, *found]

    def offer(self, moves: list[Move], obstacles: list[str]) -> Offer:
        first, *then = map(self.figures, moves)
        why = f"moves over from {first['instead_of']}" if first["instead_of"] else "has the day off"
        if then:
            why += f", which {shown(self.instance, moves[1].position)} takes"
        elif first["instead_of"]:
            why += ", which may stay open"
        return first | {
            "legal": not obstacles,
            "cost": self.priced(moves),
            "why": "; ".join(obstacles) or why + ", and is locked" * first["locked"],
            "then": then[0] if then else None,
        }


def cover(bundle: Bundle, date: Date, duty: Name) -> list[Offer]:
    """The list of `bdrp-edit cover --format json`: each driver once, from the best offer to the worst."""
    search = _CoverSearch(bundle, date, duty)
    moves = [search.move(position, search.duty) for position in range(len(search.instance.drivers))]
    chains = [] if any(giver.broken for giver in search.handover) else search.chains(moves)
    in_chains = {chain[0].position for chain in chains}
    direct, barred = list[tuple[Any, Offer]](), list[tuple[Any, Offer]]()
    for move in (move for move in moves if move.position not in in_chains):
        offer = search.offer([move], obstacles := search.obstacles(move))
        driver = search.instance.drivers[move.position]
        is_there = search.is_free(move.position) and search.instance.is_available(driver, search.day)
        rank = not is_there, len(obstacles), offer["cost"], offer["week_work"], move.position
        (barred if obstacles else direct).append((rank, offer))
    return [
        *(offer for _, offer in sorted(direct, key=lambda each: each[0][2:])),
        *(search.offer(chain, []) for chain in chains),
        *(offer for _, offer in sorted(barred)),
    ]
