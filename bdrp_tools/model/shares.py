"""Fair shares: what each driver is due of a sum over all duties."""

import math
from fractions import Fraction

from bdrp_tools.model.instance import Driver, Duty, Instance, PastDuty
from bdrp_tools.model.patterns import FairRule, TotalRule, is_among
from bdrp_tools.model.presence import claim
from bdrp_tools.model.shifts import is_over


def counted(instance: Instance, rule: FairRule | TotalRule, duty: Duty | PastDuty) -> int:
    """What a duty adds to a rule's measure."""
    if not is_among(duty.type_name, rule.of) or not instance.horizon.is_on(rule.on, duty.day):
        return 0
    if isinstance(rule, TotalRule) and not is_over(duty, rule.over):
        return 0
    return {"work": duty.work, "driving": duty.driving}.get(rule.measure, 1)


def _share_rate(instance: Instance, rule: FairRule) -> Fraction | None:
    """The share for one working day. None if nobody has a claim."""
    if rule not in instance.share_rates:
        if rule not in instance.sums_to_share:
            instance.sums_to_share[rule] = sum(
                it.count * counted(instance, rule, it) for it in instance.duties
            )
        claims = sum(claim(instance, driver, rule.on) for driver in instance.drivers)
        instance.share_rates[rule] = Fraction(instance.sums_to_share[rule]) / claims if claims else None
    return instance.share_rates[rule]


def fair_rules(instance: Instance, driver: Driver) -> list[FairRule]:
    """Those that bind the driver. One to which nobody has a claim binds nobody."""
    rules = filter(driver.is_under, instance.rules.fair)
    return [rule for rule in rules if _share_rate(instance, rule) is not None]


def fair_share(instance: Instance, rule: FairRule, driver: Driver) -> Fraction:
    """Less what the driver had above their share in the period before."""
    share = (_share_rate(instance, rule) or 0) * claim(instance, driver, rule.on)
    if surplus := dict(driver.surplus).get(rule.subject):
        # The surplus was stored as a float, and its error must not carry a whole share over an edge.
        share = round(share - Fraction(surplus), 6)
    return max(share, Fraction(0))


def fair_band(share: Fraction, tolerance: int) -> tuple[int, int]:
    """The least and the most that count as fair."""
    return max(0, math.floor(share) - tolerance), math.ceil(share) + tolerance
