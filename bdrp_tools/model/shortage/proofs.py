"""Why some duties cannot be covered, as far as counting proves it.

Each proof sets what the duties need against a figure that no legal roster can exceed, so a shortage
found here is certain. Finding none proves nothing. A place with a price may stay open, and is not counted.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bdrp_tools.model.check.checker import broken_rules
from bdrp_tools.model.compiled.budgets import Amount
from bdrp_tools.model.compiled.forms import Bools
from bdrp_tools.model.instance import Instance, skills_in
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.model.shortage.patterns import lasting_breaches
from bdrp_tools.model.shortage.supply import DriverSupply, crowded_duties
from bdrp_tools.model.shortage.words import amount_in_words, days_in_words, skills_in_words
from bdrp_tools.model.wording import count_of_duties, dates_in_brief, some_of
from bdrp_tools.support.text import counted

DATES = "<dates>"  # stands for a proof's days until all of them are known


@dataclass(frozen=True)
class Shortages:
    """`extra_drivers` is a least number, of drivers with every skill, no leave and the depot's rules."""

    reasons: tuple[str, ...] = ()
    extra_drivers: int = 0


class Proof(NamedTuple):
    """A shortage in words, or only in drivers. Those with the same words are told once, with all `days`."""

    words: str = ""
    extra_drivers: int = 0
    days: tuple[int, ...] = ()

    def untold(self) -> "Proof":
        """For a shortage that has a plainer reason, but still counts towards the extra drivers."""
        return self._replace(words="")


def find_shortages(instance: Instance) -> Shortages:
    is_due = (instance.is_planned(d) and d.count and d.uncovered_cost is None for d in instance.duties)
    is_only_for_rotas = not instance.drivers or instance.roster_faults
    if is_only_for_rotas or not any(is_due):
        return Shortages()
    supply = DriverSupply(instance)
    too_long = _too_long(supply)
    wanted = supply.needs > 0
    wanted[list(too_long)] = False
    held = {driver.skills for driver in instance.drivers if not driver.has_left}
    needed = set(supply.skill_of[wanted].tolist()) - {""}
    lacking = [joined for joined in needed if not any(skills_in(joined) <= skills for skills in held)]
    unskilled = wanted & np.isin(supply.skill_of, lacking)

    proofs = [*too_long.values(), *_missing_skills(supply, unskilled)]
    proofs += _short_days(supply, wanted, unskilled)
    told = {day for proof in proofs for day in proof.days}
    for night in _short_nights(supply, wanted & ~unskilled):
        proofs.append(night if told.isdisjoint({night.days[0], night.days[0] + 1}) else night.untold())
    proofs += _short_totals(supply, wanted & ~unskilled, "")
    for skill in sorted(needed.union(*map(skills_in, needed))):
        needing = [joined for joined in needed if skills_in(skill) <= skills_in(joined)]
        totals = _short_totals(supply, wanted & np.isin(supply.skill_of, needing), skill)
        proofs += [proof.untold() if set(needing) & set(lacking) else proof for proof in totals]
    return Shortages(_sentences(instance, proofs), max((p.extra_drivers for p in proofs), default=0))


def _sentences(instance: Instance, proofs: list[Proof]) -> tuple[str, ...]:
    days_of: dict[str, set[int]] = defaultdict(set)
    for proof in proofs:
        if proof.words:
            days_of[proof.words].update(proof.days)
    return tuple(
        words.replace(DATES, dates_in_brief(instance.horizon, sorted(days)), bool(days))
        for words, days in days_of.items()
    )


def _names(supply: DriverSupply, duties: np.ndarray) -> str:
    return some_of(list(dict.fromkeys(supply.instance.duties[duty].name for duty in duties)))


def _too_long(supply: DriverSupply) -> dict[int, Proof]:
    """The duties that break a rule all by themselves, whoever works them, a new driver included."""
    instance, proofs = supply.instance, {}
    for index in np.flatnonzero(~supply.can_take.any(axis=0) & (supply.needs > 0)).tolist():
        duty = instance.duties[index]
        for broken in lasting_breaches(supply.staffed, supply.newcomer, [duty]):
            words = f"On {DATES}, duty {duty.name} breaks the rule {broken.rule} by itself: {broken.what}."
            proofs[index] = Proof(words, days=(duty.day,))
        for broken in broken_rules(instance, supply.newcomer, [duty]):
            if broken.rule != "min_work_days":
                fault = "is longer than" if broken.unit == "minutes" else "needs a day that"
                verb = "allows" if broken.unit == "minutes" else "does not allow"
                words = f"On {DATES}, duty {duty.name} {fault} the rule {broken.rule} {verb}: {broken.what}."
                proofs[index] = Proof(words, days=(duty.day,))
    return proofs


def _missing_skills(supply: DriverSupply, unskilled: Bools) -> Iterator[Proof]:
    for skill in np.unique(supply.skill_of[unskilled]):
        duties = np.flatnonzero(unskilled & (supply.skill_of == skill))
        needed_by = f"{count_of_duties(len(duties))} ({_names(supply, duties)})"
        verb = "are" if "|" in skill else "is"
        yield Proof(f"Nobody has {skills_in_words(skill)}, which {verb} needed for {needed_by}.")


def _only(drivers: int) -> str:
    return f"only {counted(drivers, 'driver')}" if drivers else "no driver"


def _places(supply: DriverSupply, duties: np.ndarray) -> str:
    places = int(supply.needs[duties].sum())
    return count_of_duties(len(duties)) + (
        f" for {counted(places, 'driver')}" if places != len(duties) else ""
    )


def _crowded(supply: DriverSupply, duties: np.ndarray) -> tuple[np.ndarray, int]:
    """Those of a day's duties whose places most outnumber the drivers who can take them, and how many can."""
    if supply.needs[duties].sum() > max(len(duties), 2 * len(supply.can_take)):  # plainly too many to match
        return duties, int(supply.can_take[:-1, duties].any(axis=1).sum())
    places = np.repeat(duties, supply.needs[duties])
    positions, drivers = crowded_duties(supply.can_take[:-1, places])
    return np.unique(places[positions]), drivers


def _short_days(supply: DriverSupply, wanted: Bools, unskilled: Bools) -> Iterator[Proof]:
    """Dates on which some of the duties outnumber the drivers who can take any of them."""
    for day in supply.planned:
        today = wanted & (supply.day_of == day)
        duties = np.flatnonzero(today & ~unskilled)
        crowded, drivers = _crowded(supply, duties)
        yield Proof("", int(supply.needs[crowded].sum() + supply.needs[today & unskilled].sum()) - drivers)
        if len(crowded):
            skills, which = set(supply.skill_of[crowded].tolist()), ""
            if len(skills) == 1 and "" not in skills:
                which = f" with {skills_in_words(skills.pop())}"
            elif len(crowded) < len(duties):
                which = f" ({_names(supply, crowded)})"
            need = f"{_places(supply, crowded)}{which}"
            yield Proof(f"Too few drivers on {DATES}: {need}, and {_only(drivers)} available.", days=(day,))


def _short_nights(supply: DriverSupply, wanted: Bools) -> Iterator[Proof]:
    """Late duties, and early ones of the next day, of which one driver can work only one."""
    for day in supply.planned[:-1]:
        late, early = (np.flatnonzero(wanted & (supply.day_of == on)) for on in (day, day + 1))
        if not len(late) or not len(early):
            continue
        rested, begin = supply.finish[late] + supply.least_rest, supply.begin[early]
        too_tired = (rested > begin[:, None]) @ supply.needs[late]
        clashing = too_tired + (begin <= begin[:, None]) @ supply.needs[early]  # [early duty], at its start
        moment = begin[clashing.argmax()]
        late, early = late[rested > moment], early[begin <= moment]
        drivers = int(supply.can_take[:-1, np.concatenate([late, early])].any(axis=1).sum())
        tonight, tomorrow = int(supply.needs[late].sum()), int(supply.needs[early].sum())
        if (short := tonight + tomorrow - drivers) > 0:
            words = (
                f"Too little rest after {DATES}: {count_of_duties(tonight)} and the next day's "
                f"{tomorrow} each need a driver of their own, with {_only(drivers)} available."
            )
            yield Proof(words, short, (day,))


def _short_totals(supply: DriverSupply, wanted: Bools, skill: str) -> Iterator[Proof]:
    """Days or hours that all drivers together cannot give: over the period, and where it is worst."""
    duties = np.flatnonzero(wanted)
    if not len(duties):
        return
    available = supply.available(duties)
    for amount in supply.amounts:
        need, longest = supply.by_day(amount, duties)
        if not need.any():
            continue
        most = longest * (
            supply.available(supply.adding_to(amount, duties)) if amount.is_of_some else available
        )
        proofs = []
        for days in supply.spans(amount, rolling=not skill):
            limits = supply.most_over(amount, days, most)
            needed, offered, each = int(need[days].sum()), int(limits[:-1].sum()), int(limits[-1])
            if needed > offered:
                extra = -((offered - needed) // each) if each else 0
                words = _total_in_words(supply.instance, amount, days, skill, needed, offered)
                proofs.append((len(days) == len(supply.planned), Proof(words, extra)))
        period = [proof for is_period, proof in proofs if is_period]
        worst = max((proof for _, proof in proofs), key=lambda proof: proof.extra_drivers, default=None)
        yield from period
        if worst and all(worst.extra_drivers > proof.extra_drivers for proof in period):
            yield worst


def _total_in_words(
    instance: Instance, amount: Amount, days: list[int], skill: str, needed: int, offered: int
) -> str:
    when, need = days_in_words(instance.horizon, days), amount_in_words(amount, needed)
    holders = f"the drivers with {skills_in_words(skill)}" if skill else "the drivers"
    if amount.of == "days":
        return (
            f"Too few work days {when}: {need}, and the rules and leave let {holders} work at most {offered}."
        )
    offer = f"the rules and leave allow {holders} at most {format_minutes(offered)}"
    return f"Too few hours {when}: the duties hold {need}, and {offer}."
