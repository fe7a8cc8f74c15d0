"""A change to a roster, in the making. Only the drivers whom it touches are judged, so that it is quick."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from bdrp_tools.edit.naming import shown
from bdrp_tools.edit.outcome import Edit, Refused, log_entry, mended, newly, tidy
from bdrp_tools.edit.places import places_changed
from bdrp_tools.errors import InputError
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.accepted import acceptance, can_be_accepted, settled, without_locks
from bdrp_tools.model.check.verdict import (
    Account,
    judge,
    judge_driver,
    overstaffed,
    patterns_broken,
    unaccepted,
)
from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.check.worked import as_a_contract
from bdrp_tools.model.instance import Driver, Instance
from bdrp_tools.model.locks import amended
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.wording import date_span, named_date


def reopened(instance: Instance, roster: Roster, day: int) -> Instance:
    """With a repair's plan beginning on that earlier day. What was broken since then stays as it was."""
    assert instance.repair is not None
    drivers = tuple(as_a_contract(instance, driver) for driver in instance.drivers)
    opened = replace(instance, drivers=drivers, repair=replace(instance.repair, first_day=day, clock=None))
    found = newly(judge(opened, roster).violations, judge(instance, roster).violations)
    for each in (each for each in found if not can_be_accepted(each)):
        raise InputError(
            f"{named_date(instance.horizon, day)} is history. It cannot be planned again, as no plan may have"
            f" this: {in_words(instance, each)}. Correct the table that the repair was made from"
        )
    worked = [acceptance(each, "already worked") for each in found]
    opened = amended(opened, accepted=(*opened.accepted, *worked))
    return settled(opened, dict(enumerate(roster.by_driver(len(drivers)))))


def in_words(instance: Instance, found: Violation) -> str:
    dates = date_span(instance.horizon, found.first_day, found.last_day)
    return f"{shown(instance, instance.driver_index[found.driver])}, {dates}: {found.what} ({found.rule})"


class Draft:
    """Say what changes with `put` and `drivers`, and then `finish`."""

    def __init__(self, bundle: Bundle) -> None:
        if bundle.kind == "rota":
            raise InputError("a rota has no drivers or dates. It takes give, swap and load")
        if bundle.roster is None:
            raise InputError(f"a file of the kind {bundle.kind} has no roster. bdrp-solve makes one")
        self.bundle, self.instance, self.roster = bundle, bundle.instance, bundle.roster
        self.before = self.roster.by_driver(len(self.instance.drivers))
        self.cover = Counter(duty for _, duty in self.roster.assignments)
        self.after: dict[int, list[int]] = {}  # of the drivers whose duties change
        self.drivers: dict[int, Driver] = {}  # those whose leave or locks do
        self.excused: dict[tuple[str, int], str] = {}  # by rule and day: a reason that goes without saying
        self.notes: list[str] = []

    def on(self, position: int, day: int) -> list[int]:
        duties = self.after.get(position, self.before[position])
        return [duty for duty in duties if self.instance.duties[duty].day == day]

    def holders(self, duty: int) -> list[int]:
        return [at for at, duties in enumerate(self.before) if duty in self.after.get(at, duties)]

    def put(self, position: int, day: int, duties: Iterable[int]) -> None:
        kept = set(self.after.get(position, self.before[position])).difference(self.on(position, day))
        self.after[position] = sorted(kept.union(duties))
        if self.after[position] == self.before[position]:
            del self.after[position]

    def _changed_days(self, position: int) -> list[int]:
        changed = set(self.before[position]).symmetric_difference(self.after[position])
        return sorted({self.instance.duties[duty].day for duty in changed})

    def _cells(self) -> Iterator[str]:
        duties = self.instance.duties
        for position in sorted(self.after):
            for day in self._changed_days(position):
                now, was = (
                    " and ".join(duties[duty].name for duty in own if duties[duty].day == day) or "off"
                    for own in (self.after[position], self.before[position])
                )
                who, when = shown(self.instance, position), named_date(self.instance.horizon, day)
                yield f"{who}, {when}: now {now}, was {was}"

    def _reopen_history(self) -> None:
        """A repair's first date may lie ahead, so the days before it can change too, and are checked."""
        moved = (duty for at, own in self.after.items() for duty in set(own) ^ set(self.before[at]))
        past = [
            duty.day
            for duty in map(self.instance.duties.__getitem__, moved)
            if not self.instance.is_planned(duty)
        ]
        if past:
            self.instance = reopened(self.instance, self.roster, min(past))
            self.drivers = {at: as_a_contract(self.bundle.instance, it) for at, it in self.drivers.items()}
            self.notes.append(
                f"the days from {named_date(self.instance.horizon, min(past))} are planned again"
            )

    def _moves_leave(self) -> bool:
        return any(new.leave != self.instance.drivers[at].leave for at, new in self.drivers.items())

    def _accounts(self, instance: Instance, duties_of: Mapping[int, list[int]]) -> list[Account]:
        """Of the drivers who are touched. One's leave moves the fair shares of all the others too."""
        accounts = [judge_driver(instance, *each) for each in duties_of.items()]
        if not (instance.rules.fair and self._moves_leave()):
            return accounts
        rules = replace(instance.rules, runs=(), sequences=(), totals=())
        shares = amended(instance, rules=rules, start_change_cost=0.0, duty_change_cost=0.0)
        others = (each for each in enumerate(self.before) if each[0] not in duties_of)
        found = [it for at, own in others for it in patterns_broken(shares, at, own)]
        hard, soft = ([it for it in found if (it.cost is None) == is_hard] for is_hard in (True, False))
        return [*accounts, Account(violations=hard, breaches=soft)]

    def _new_roster(self) -> Roster:
        duties_of = (self.after.get(at, duties) for at, duties in enumerate(self.before))
        return Roster(tuple((at, duty) for at, duties in enumerate(duties_of) for duty in duties))

    def finish(self, what: str, accept: str | None, reason: str | None) -> Edit:
        accept, reason = tidy(accept, "--accept"), tidy(reason, "--reason")
        self.drivers = {at: new for at, new in self.drivers.items() if new != self.instance.drivers[at]}
        if not (self.after or self.drivers):
            return Edit(self.bundle, "nothing changes", notes=tuple(self.notes))
        self._reopen_history()
        was, roster = self.instance, self._new_roster()
        instance = amended(was, drivers=tuple(self.drivers.get(*each) for each in enumerate(was.drivers)))
        duties_of = {at: self.after.get(at, self.before[at]) for at in sorted({*self.after, *self.drivers})}
        old = self._accounts(was, {at: self.before[at] for at in duties_of})
        new = self._accounts(instance, duties_of)
        added = Counter(duty for duties in self.after.values() for duty in duties)
        added.subtract(duty for at in self.after for duty in self.before[at])
        places = places_changed(was.duties, self.cover, added)

        before, after = ([it for each in side for it in without_locks(each)] for side in (old, new))
        if any(more > 0 and self.cover[duty] + more > was.duties[duty].count for duty, more in added.items()):
            before, after = [*before, *overstaffed(was, self.roster)], [*after, *overstaffed(was, roster)]
        broken = newly(unaccepted(instance, after), before)
        reasons = [accept or self.excused.get((each.rule, each.first_day), "") for each in broken]
        opened = (was.duties[duty] for duty in places.opened)
        edit = Edit(
            self.bundle,
            what,
            cells=tuple(self._cells()),
            added_cost=round(
                sum(each.cost for each in new) - sum(each.cost for each in old) + places.cost, 6
            ),
            added_uncovered=places.uncovered,
            opened=tuple(f"{duty.name} on {named_date(was.horizon, duty.day)}" for duty in opened),
            broken=tuple(in_words(was, each) for each in broken),
            mended=tuple(in_words(was, each) for each in mended(before, after)),
        )
        if not (is_possible := all(map(can_be_accepted, broken))) or not all(reasons):
            raise Refused(edit, is_possible)

        instance = amended(
            instance,
            accepted=(*map(acceptance, broken, reasons), *instance.accepted),
            log=(*instance.log, log_entry(what, edit.cells, reason, accept)),
        )
        accepting = (was.driver_index[each.driver] for each in instance.accepted if self._moves_leave())
        duties_of = {at: self.before[at] for at in accepting} | duties_of
        bundle = self._with_what_holds(settled(instance, duties_of), roster)
        return replace(edit, bundle=bundle, notes=tuple(self.notes))

    def _with_what_holds(self, instance: Instance, roster: Roster) -> Bundle:
        """A further lock only narrows the choice, so a bound survives it. Pots survive no new term."""
        was, bundle = (
            self.bundle.instance,
            replace(self.bundle, kind="roster", instance=instance, roster=roster),
        )
        is_as_it_was = instance.accepted == was.accepted
        is_as_it_was &= instance.repair is was.repair and not self._moves_leave()
        if is_as_it_was and instance.requests == was.requests:
            return bundle
        bundle = replace(bundle, pots=None, lp=None)
        if is_as_it_was and set(instance.requests).issuperset(was.requests):
            return bundle
        if bundle.bound is not None:
            self.notes.append("the bound no longer holds, and is dropped")
        return bundle.without_proofs()
