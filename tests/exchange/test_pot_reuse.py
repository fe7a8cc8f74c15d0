import datetime as dt
import io
from dataclasses import replace

import polars as pl
import pytest
from random_instances import legal_schedules, random_instance
from sample_bundles import content, every_legal_schedule, full_bundle, with_drivers_reversed

from bdrp_tools.exchange.files import bundle_bytes
from bdrp_tools.exchange.reuse import with_lp, with_pots
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.instance import Driver, Duty, Horizon, Instance
from bdrp_tools.model.rules import Rules
from bdrp_tools.support.errors import InputError

# A late duty on Monday ends at 22:00, and Tuesday's early one starts at 9:00: 11 hours of rest.
DUTIES = (Duty("late", 0, 840, 1320, 480, 480), Duty("early", 1, 540, 1020, 480, 480))
DEPOT = Instance(
    "depot", Horizon(dt.date(2027, 1, 4), 2), Rules(min_rest=660), 500, DUTIES, (Driver("X"), Driver("Y"))
)


def reused(instance, *sources):
    messages = []
    return with_pots(Bundle("instance", instance), sources, messages.append), messages


def file_of(instance, kind="pots"):
    return bundle_bytes(full_bundle(0, kind, instance))


def pot_of(pots, driver):
    rows = zip(pots.group, pots.duties.tolist(), pots.cost, strict=True)
    return {tuple(duties): cost for group, duties, cost in rows if driver in pots.groups[group]}


def bare(data, edit=lambda frame: frame):
    buffer = io.BytesIO()
    edit(pl.read_parquet(io.BytesIO(data))).write_parquet(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize("seed", range(40))
def test_under_other_terms_just_the_legal_schedules_stay_at_their_new_cost(seed):
    new = random_instance(seed, days=4, further=True)
    alike = tuple(Driver(driver.name, skills=frozenset(["tram"])) for driver in new.drivers[::-1])
    old = Instance("old", new.horizon, Rules(), 7, new.duties, alike)
    data = bundle_bytes(Bundle("pots", old, every_legal_schedule(old), bound=1e6))
    bundle, _ = reused(new, data if seed % 2 else bare(data))
    problem = compile_problem(new)
    for driver in range(len(new.drivers)):
        legal, pot = legal_schedules(new, driver), pot_of(bundle.pots, driver)
        assert pot.keys() == legal.keys()
        # The checker's costs are above that of staying idle, so the two differ by a constant.
        assert len({round(pot[schedule] - legal[schedule], 6) for schedule in legal}) <= 1
    assert set(bundle.pots.groups) <= set(problem.members)
    assert bundle.bound is None and bundle.lp is None and bundle.roster is None


def test_a_longer_rest_drops_one_schedule_and_says_so():
    what_if = replace(DEPOT, rules=Rules(min_rest=720), driver_cost=100)
    bundle, messages = reused(what_if, file_of(DEPOT))
    assert pot_of(bundle.pots, 0) == {(-1, -1): 0, (-1, 1): 100, (0, -1): 100}
    assert messages == ["standard input: 4 schedules checked and costed, 1 dropped. The pots now hold 3"]
    assert bundle.bound is None


@pytest.mark.parametrize("kind", ["pots", "lp", "roster"])
def test_the_same_instance_takes_the_bound_and_no_schedule_twice(kind):
    original = full_bundle(0, kind, DEPOT)
    bundle, _ = reused(DEPOT, bundle_bytes(original), original, bare(file_of(DEPOT)))
    assert content(bundle.pots) == content(original.pots)
    assert (bundle.bound, content(bundle.lp)) == (original.bound, content(original.lp))


def test_a_pot_for_each_driver_stays_so():
    apart = replace(DEPOT, drivers=(Driver("X", cost=1), Driver("Y", cost=2)))
    assert reused(DEPOT, file_of(apart))[0].pots.groups == ((0,), (1,))


def test_a_new_driver_joins_the_pot_of_their_class_and_one_who_left_goes():
    bundle, _ = reused(replace(DEPOT, drivers=(Driver("Z"), Driver("X"))), file_of(DEPOT))
    assert bundle.pots.groups == ((0, 1),) and len(bundle.pots) == 4


def test_the_same_dates_in_a_horizon_that_starts_earlier():
    duties = tuple(replace(duty, day=duty.day + 1) for duty in DUTIES)
    longer = replace(DEPOT, horizon=Horizon(dt.date(2027, 1, 3), 3), duties=duties)
    assert (-1, 0, 1) in pot_of(reused(longer, file_of(DEPOT))[0].pots, 0)


def test_a_bare_table_may_be_filtered_and_cut_to_two_columns():
    table = bare(
        file_of(DEPOT), lambda f: f.filter(pl.col("duties").list.len() == 2).select("duties", "drivers")
    )
    assert pot_of(reused(DEPOT, table)[0].pots, 1) == {(0, 1): 500}
    assert len(reused(DEPOT, bare(file_of(DEPOT), lambda frame: frame.clear()))[0].pots) == 0


RETIMED = replace(DEPOT, duties=(DUTIES[0], replace(DUTIES[1], start=545)))
REFUSALS = {
    "other duties: early on 2027-01-05 is 9:00-17:00.* there, but 9:05-17:00": (RETIMED, file_of),
    "other duties: early on 2027-01-05 is .* but missing here": (replace(DEPOT, duties=DUTIES[:1]), file_of),
    "other duties: .* no duty early": (replace(DEPOT, duties=DUTIES[:1]), lambda made: bare(file_of(made))),
    "other duties: its column duties_fingerprint": (RETIMED, lambda made: bare(file_of(made))),
    "holds no pots": (DEPOT, lambda made: bundle_bytes(Bundle("instance", made))),
    "is no pots table": (DEPOT, lambda made: bare(file_of(made, "roster"))),
    "two duties on one date": (
        DEPOT,
        lambda made: bare(file_of(made), lambda f: f.with_columns(pl.concat_list("duties", "duties"))),
    ),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_unfit_pots_are_refused_with_the_reason(message):
    instance, source = REFUSALS[message]
    with pytest.raises(InputError, match=message):
        reused(instance, source(DEPOT))


def test_an_lp_solution_follows_its_drivers_by_name():
    original = full_bundle(3, "lp", random_instance(3, days=3))
    bundle = with_lp(Bundle("instance", with_drivers_reversed(original.instance)), bundle_bytes(original))
    assert bundle.lp.crews[0].drivers == tuple(2 - driver for driver in original.lp.crews[0].drivers)
    assert pot_of(bundle.lp.schedules, 0) == pot_of(original.lp.schedules, 2) == pot_of(bundle.pots, 0)
    assert bundle.bound == original.bound


def test_an_lp_solution_of_another_instance_is_refused():
    with pytest.raises(InputError, match="another instance: its rules"):
        with_lp(Bundle("instance", replace(DEPOT, driver_cost=1)), file_of(DEPOT, "lp"))
    with pytest.raises(InputError, match="holds no LP solution"):
        with_lp(Bundle("instance", DEPOT), bundle_bytes(Bundle("instance", DEPOT)))
