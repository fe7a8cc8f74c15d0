"""Fair shares under a rota, which is fair over its whole cycle and not over any few weeks of it.

So a driver's share is what their lines give them. Those without a line share what the others cannot work.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from bdrp_tools.model.instance import Instance
from bdrp_tools.model.patterns import FairRule
from bdrp_tools.model.shares import counted, fair_share


def _surpluses(instance: Instance, rule: FairRule, kept: list[tuple[int, int]]) -> Iterator[Fraction]:
    """For each driver, what to take off their even share."""
    own, cover = Counter[int](), Counter(duty for _, duty in kept)
    for driver, duty in kept:
        own[driver] += counted(instance, rule, instance.duties[duty])
    rest = sum(
        max(0, duty.count - cover[index]) * counted(instance, rule, duty)
        for index, duty in enumerate(instance.duties)
        if duty.uncovered_cost is None and instance.is_planned(duty)
    )
    even = [fair_share(instance, rule, replace(driver, surplus=())) for driver in instance.drivers]
    claims = [share * (driver.line is None) for driver, share in zip(instance.drivers, even, strict=True)]
    claims = claims if any(claims) else even
    all_claims = sum(claims) or 1
    for driver, (share, claim) in enumerate(zip(even, claims, strict=True)):
        yield share - own[driver] - rest * claim / all_claims


def with_shares_of_lines(instance: Instance) -> Instance:
    assert instance.repair is not None
    drivers, duties = instance.drivers, instance.duties
    kept = [
        (driver, duty)
        for driver, duty in instance.repair.held
        if not instance.is_planned(duties[duty])
        or (instance.is_available(drivers[driver], duties[duty].day) and not drivers[driver].has_left)
    ]
    by_subject = {rule.subject: list(_surpluses(instance, rule, kept)) for rule in instance.rules.fair}
    surpluses = (
        tuple(sorted((subject, float(each[at])) for subject, each in by_subject.items() if each[at]))
        for at in range(len(drivers))
    )
    return replace(
        instance, drivers=tuple(replace(d, surplus=s) for d, s in zip(drivers, surpluses, strict=True))
    )
