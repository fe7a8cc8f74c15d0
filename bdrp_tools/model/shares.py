"""Fair shares: what each driver is due of a sum over all duties."""

import math
from fractions import Fraction
from typing import TYPE_CHECKING

from bdrp_tools.model.patterns import FairRule, TotalRule, is_among

if TYPE_CHECKING:
    from bdrp_tools.model.instance import Driver, Duty, Instance, PastDuty


def counted(instance: "Instance", rule: FairRule | TotalRule, duty: "Duty | PastDuty") -> int:
    """What a duty adds to a rule's measure."""
    if not is_among(duty.type_name, rule.of) or instance.horizon.weekday(duty.day) not in rule.on:
        return 0
    return {"work": duty.work, "driving": duty.driving}.get(rule.measure, 1)


def _claim(instance: "Instance", rule: FairRule, driver: "Driver") -> Fraction:
    days = range(instance.first_day if driver.has_left else instance.horizon.days)
    present = sum(instance.horizon.weekday(day) in rule.on and day not in driver.leave for day in days)
    return present * Fraction(str(driver.fte))


def share_rate(instance: "Instance", rule: FairRule) -> Fraction:
    """The share of a full-time driver for one day."""
    whole = sum(duty.count * counted(instance, rule, duty) for duty in instance.duties)
    claims = sum(_claim(instance, rule, driver) for driver in instance.drivers)
    return whole / Fraction(claims) if claims else Fraction(0)


def fair_share(instance: "Instance", rule: FairRule, driver: "Driver") -> Fraction:
    """Less what the driver had above their share in the period before."""
    share = instance.share_rates[rule] * _claim(instance, rule, driver)
    if surplus := dict(driver.surplus).get(rule.subject):
        # The surplus was stored as a float, and its error must not carry a whole share over an edge.
        share = round(share - Fraction(surplus), 6)
    return max(share, Fraction(0))


def fair_band(share: Fraction, tolerance: int) -> tuple[int, int]:
    """The least and the most that count as fair."""
    return max(0, math.floor(share) - tolerance), math.ceil(share) + tolerance
