import datetime as dt
import hashlib
from dataclasses import replace

import pytest
from random_instances import random_instance
from sample_bundles import with_drivers_reversed

from bdrp_tools.exchange.fingerprints import fingerprints
from bdrp_tools.model.instance import Driver, Duty, Horizon, Instance, Repair, Request
from bdrp_tools.model.rules import RULE_UNITS, Rules

DUTY = Duty("A", 1, 360, 840, 450, 450)
SMALL = Instance("small", Horizon(dt.date(2027, 1, 4), 2), Rules(min_rest=660), 500, (DUTY,), (Driver("X"),))


def test_the_hashed_text_is_fixed_for_every_release():
    duties = hashlib.sha256(b'[["2027-01-05","A",360,840,450,{}]]').hexdigest()
    whole = (
        f'{{"driver_cost":500.0,"drivers":[{{"name":"X"}}],"duties":"{duties}",'
        '"horizon":{"days":2,"start":"2027-01-04"},"rules":{"min_rest":660}}'
    )
    assert fingerprints(SMALL) == (duties, hashlib.sha256(whole.encode()).hexdigest())


@pytest.mark.parametrize("seed", range(20))
def test_order_and_labels_do_not_count(seed):
    instance = random_instance(seed, further=True)
    from_a_feed = tuple(replace(duty, run_id=duty.name, service_id="week") for duty in instance.duties)
    other = replace(with_drivers_reversed(instance), name="other", note="a note", duties=from_a_feed)
    assert fingerprints(other) == fingerprints(instance)


@pytest.mark.parametrize(
    "change",
    [
        *({"rules": replace(SMALL.rules, **{rule: 0})} for rule in RULE_UNITS),
        {"driver_cost": 0},
        {"drivers": (Driver("X", leave=frozenset([0])),)},
        {"horizon": Horizon(dt.date(2027, 1, 4), 3)},
        {"requests": (Request(0, 1, None, 5.0),)},
        {"repair": Repair(0, ((0, 0),))},
    ],
)
def test_other_terms_change_only_the_whole_instance(change):
    before, after = fingerprints(SMALL), fingerprints(replace(SMALL, **change))
    assert before.duties == after.duties and before.instance != after.instance


@pytest.mark.parametrize("field", ["name", "day", "start", "end", "work", "driving", "skill"])
def test_another_duty_changes_both(field):
    duty = replace(DUTY, **{field: "B" if field in ("name", "skill") else 0})
    assert set(fingerprints(SMALL)).isdisjoint(fingerprints(replace(SMALL, duties=(duty,))))
