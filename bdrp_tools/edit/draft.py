"""A change to a roster, in the making. Only the drivers whom it touches are judged, so that it is quick."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from bdrp_tools.edit.naming import shown
from bdrp_tools.edit.outcome import Edit, Refused, log_entry, mended, newly, tidy
from bdrp_tools.edit.places import places_changed
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.accepted import acceptance, can_be_accepted, settled, without_locks
from bdrp_tools.model.check.verdict import judge, judge_driver, overstaffed, unaccepted
from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.check.worked import as_a_contract
from bdrp_tools.model.instance import Driver, Instance
from bdrp_tools.model.locks import amended
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.shares import counted, fair_band, fair_rules, fair_share
from bdrp_tools.model.wording import date_span, named_date
from bdrp_tools.readers.depot.leave.time_away import with_entered
from bdrp_tools.support.errors import InputError


def reopened(instance: Instance, roster: Roster, day: int) -> Instance:
    """With the repair beginning on an earlier day. What the days between broke is accepted."""
    assert instance.repair is not None
    drivers = tuple(as_a_contract(instance, driver) for driver in instance.drivers)
    opened = replace(instance, drivers=drivers, repair=replace(instance.repair, first_day=day, clock=None))
    found = newly(judge(opened, roster).violations, judge(instance, roster).violations)
    if barred := [each for each in found if not can_be_accepted(each)]:
        raise InputError(
            f"{named_date(instance.horizon, day)} is history. It cannot be planned again, as no plan may have"
            f" this: {in_words(instance, barred[0])}. Correct the table that the repair was made from"
        )
    worked = [acceptance(each, "already worked") for each in found]
    opened = amended(opened, accepted=(*opened.accepted, *worked))
    return settled(opened, dict(enumerate(roster.by_driver(len(drivers)))))


def in_words(instance: Instance, found: Violation) -> str:
    dates = date_span(instance.horizon, found.first_day, found.last_day)
    return f"{shown(instance, instance.driver_index[found.driver])}, {dates}: {found.what} ({found.rule})"


class Draft:
    """Say what changes, with `put`, `enter_absence` or `drivers`, and then `finish`."""

    def __init__(self, bundle: Bundle) -> None:
        if bundle.kind == "rota":
            raise InputError("a rota has no drivers or dates. It takes give, swap and load")
        if bundle.roster is None:
            raise InputError(f"a file of the kind {bundle.kind} has no roster. bdrp-solve makes one")
        self.bundle, self.instance, self.roster = bundle, bundle.instance, bundle.roster
        self.before = self.roster.by_driver(len(self.instance.drivers))
        self.cover = Counter(duty for _, duty in self.roster.assignments)
        self.after: dict[int, list[int]] = {}  # of the drivers whose duties change
        self.drivers: dict[int, Driver] = {}  # the new records of those whose leave or locks change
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

    def enter_absence(self, position: int, kinds: Mapping[int, str]) -> None:
        self.drivers[position] = with_entered(self.instance, self.instance.drivers[position], kinds)
        for day, kind in kinds.items():
            self.put(position, day, ())
            if "sick" in kind:  # last night's duty was over before anybody knew
                self.excused["leave_from_midnight", day - 1] = "worked before the sickness began"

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

    def _is_hit_by_new_shares(self, instance: Instance, position: int) -> bool:
        """Whether a fair rule may judge the driver otherwise: not if their hours are in both bands."""
        was, driver = self.instance, self.instance.drivers[position]
        if (rules := fair_rules(was, driver)) != fair_rules(instance, driver):
            return True
        for rule in rules:
            old, new = (fair_band(fair_share(each, rule, driver), rule.tolerance) for each in (was, instance))
            if old != new and rule.measure == "days":
                return True
            own = (counted(was, rule, was.duties[duty]) for duty in self.before[position])
            if old != new and not max(old[0], new[0]) <= sum(own) <= min(old[1], new[1]):
                return True
        return False

    def _to_judge(self, instance: Instance) -> list[int]:
        """The drivers who are touched. One's leave moves the fair shares of the others too."""
        touched, was = {*self.after, *self.drivers}, self.instance
        if was.rules.fair and self._moves_leave():
            touched.update(at for at in range(len(self.before)) if self._is_hit_by_new_shares(instance, at))
        return sorted(touched)

    def _new_roster(self) -> Roster:
        """It shares the old one's pairs, so that a long run of steps to undo takes little memory."""
        kept = [pair for pair in self.roster.assignments if pair[0] not in self.after]
        return Roster(tuple(sorted([*kept, *((at, duty) for at, own in self.after.items() for duty in own)])))

    def finish(self, what: str, accept: str | None, reason: str | None) -> Edit:
        accept, reason = tidy(accept, "--accept"), tidy(reason, "--reason")
        self.drivers = {at: new for at, new in self.drivers.items() if new != self.instance.drivers[at]}
        if not (self.after or self.drivers):
            return Edit(self.bundle, "nothing changes", notes=tuple(self.notes))
        self._reopen_history()
        was, roster = self.instance, self._new_roster()
        instance = amended(was, drivers=tuple(self.drivers.get(*each) for each in enumerate(was.drivers)))
        duties_of = {at: self.after.get(at, self.before[at]) for at in self._to_judge(instance)}
        old = [judge_driver(was, at, self.before[at]) for at in duties_of]
        new = [judge_driver(instance, *each) for each in duties_of.items()]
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
            change_cost=sum(each.change_cost for each in new) - sum(each.change_cost for each in old),
            added_uncovered=places.uncovered,
            opened=tuple(f"{duty.name} on {named_date(was.horizon, duty.day)}" for duty in opened),
            broken=tuple(in_words(was, each) for each in broken),
            found=tuple(broken),
            mended=tuple(in_words(was, each) for each in mended(before, after)),
        )
        if not (is_possible := all(map(can_be_accepted, broken))) or not all(reasons):
            raise Refused(edit, is_possible)

        instance = amended(
            instance,
            accepted=(*map(acceptance, broken, reasons), *instance.accepted),
            log=(*instance.log, log_entry(what, edit.cells, reason, accept)),
        )
        bundle = self._with_what_holds(settled(instance, duties_of), roster)
        return replace(edit, bundle=bundle, notes=tuple(self.notes))

    def _with_what_holds(self, instance: Instance, roster: Roster) -> Bundle:
        """The new bundle. Its bound survives only further locks, and its pots no change to the instance."""
        was = self.bundle.instance
        bundle = replace(self.bundle, kind="roster", instance=instance, roster=roster)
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
