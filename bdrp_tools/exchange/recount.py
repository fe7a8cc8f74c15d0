"""Formats 1 and 2 counted leave in calendar days. Where working days give other limits, no proof holds."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from bdrp_tools.model.bundle import Bundle, Kind
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.instance import Driver, Instance
from bdrp_tools.model.presence import creditable_leave, least_total
from bdrp_tools.model.rota_spans import period_span, week_span
from bdrp_tools.model.shares import counted, fair_band, fair_rules, fair_share

Limit = int | tuple[int, int] | None


def _minimums(instance: Instance, driver: Driver) -> Iterator[tuple[Limit, Limit]]:
    horizon = instance.horizon
    weeks = [range(max(w.start, -driver.history_days), min(w.stop, horizon.days)) for w in horizon.weeks()]
    for rule in (rule for rule in instance.rules.totals if rule.min and driver.is_under(rule)):
        spans, length = (weeks, 7) if rule.per == "week" else ([range(horizon.days)], horizon.days)
        for span in spans:
            # A week that two periods share was counted in both.
            today = least_total(instance, driver, rule, span) if span.start >= 0 else None
            yield rule.min * len(set(span) - driver.leave) // length, today


def _credits(instance: Instance, driver: Driver) -> Iterator[tuple[Limit, Limit]]:
    rules, horizon = instance.rules_of(driver), instance.horizon
    most = 7 - (rules.min_days_off_per_week or 0)
    then, today = driver.leave.intersection(range(horizon.days)), set(creditable_leave(instance, driver))
    for week in horizon.weeks() if rules.leave_credit is not None else ():
        yield min(most, len(then.intersection(week))), min(most, len(today.intersection(week)))


def _shares(instance: Instance) -> Iterator[tuple[Limit, Limit]]:
    for rule in instance.rules.fair:
        claims = []
        for driver in instance.drivers:
            days = range(instance.first_day if driver.has_left else instance.horizon.days)
            present = sum(instance.horizon.is_on(rule.on, day) and day not in driver.leave for day in days)
            claims.append(present * Fraction(str(driver.fte)))
        whole = sum(duty.count * counted(instance, rule, duty) for duty in instance.duties)
        rate = whole / (sum(claims) or Fraction(1))
        for driver, own in zip(instance.drivers, claims, strict=True):
            if driver.is_under(rule):
                share = round(rate * own - Fraction(dict(driver.surplus).get(rule.subject, 0)), 6)
                today = fair_band(fair_share(instance, rule, driver), rule.tolerance)
                binds = rule in fair_rules(instance, driver)
                yield fair_band(max(share, Fraction(0)), rule.tolerance), today if binds else None


def _limits(instance: Instance) -> Iterator[tuple[Limit, Limit]]:
    """Each limit that depends on leave, as formats 1 and 2 counted it, and as it is today."""
    yield from _shares(instance)
    for driver in instance.drivers:
        yield from _minimums(instance, driver)
        yield from _credits(instance, driver)


def recounted(bundle: Bundle) -> Bundle:
    """A bundle of format 1 or 2, without the proofs that may no longer hold."""
    own = bundle.instance
    instances = [week_span(own).instance, period_span(own).instance] if bundle.rota else [own]
    if all(then == today for instance in instances for then, today in _limits(instance)):
        return bundle
    return replace(bundle.without_proofs(), is_recounted=True)


def renewed(bundle: Bundle) -> Bundle:
    """What a solver can still use of a recounted bundle: the schedules and the roster that are legal."""
    from bdrp_tools.model.compiled.compiler import compile_problem
    from bdrp_tools.model.compiled.recosting import checked_again

    instance, roster = bundle.instance, bundle.roster
    pots = bundle.pots and checked_again(bundle.pots, compile_problem(instance))[0]
    if roster and judge(instance, roster).violations:
        roster = None
    kind: Kind = "roster" if roster else "pots" if pots else "instance"
    return Bundle(kind, instance, pots, roster=roster, stages=bundle.stages)
