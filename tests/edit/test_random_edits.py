"""Random runs of edits, each held to the plain checker's verdict on the whole roster."""

import random
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from random_instances import all_schedules, brute_force, legal_schedules, random_instance
from random_patterns import random_pattern_instance
from random_rests import with_rests

import bdrp_tools as bdrp
from bdrp_tools.exchange.files import bundle_bytes, read_bundle
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.locks import locked_days
from bdrp_tools.model.roster import Roster


def some_roster(seed, **size):
    """Empty but for a repair's history, and so perhaps short of a hard minimum."""
    make = random_pattern_instance if seed % 2 else random_instance
    instance = make(seed, further=True, **size)
    instance = with_rests(instance, seed) if seed % 3 == 2 else instance
    held = instance.repair.held if instance.repair else ()
    past = Roster.of(pair for pair in held if not instance.is_planned(instance.duties[pair[1]]))
    return Bundle("roster", instance, roster=past)


def random_edit(rng, bundle, accept):
    instance = bundle.instance
    one, other = (driver.name for driver in rng.sample(instance.drivers, 2))
    duty = rng.choice(instance.duties)
    date, until = (instance.horizon.date(min(duty.day + more, instance.horizon.days - 1)) for more in (0, 1))
    gives = [lambda: bdrp.give(bundle, one, date, duty.name, accept=accept)] * 8
    others = [
        lambda: bdrp.give(bundle, one, date, "off", accept=accept),
        lambda: bdrp.swap(bundle, one, other, date, until, accept=accept),
        lambda: bdrp.away(bundle, one, date, accept=accept),
        lambda: bdrp.back(bundle, one, date, accept=accept),
        lambda: bdrp.lock(bundle, one, date, until),
        lambda: bdrp.unlock(bundle, one, date, until),
    ]
    return rng.choice(gives + others)


def afresh(bundle, **changes):
    """With nothing cached."""
    return judge(replace(bundle.instance, **changes), bundle.roster)


def is_new(found, before):
    return not any(map(found.is_within, before))


@pytest.mark.parametrize("seed", range(20))
def test_each_edit_says_and_does_what_the_checker_finds(seed):
    bundle, rng = some_roster(seed, days=9, drivers=3), random.Random(seed)
    for step in range(25):
        before, state, refusal = afresh(bundle), rng.getstate(), None
        try:
            try:
                edit = random_edit(rng, bundle, None)()
            except bdrp.Refused as refused:
                rng.setstate(state)
                refusal, edit = refused, random_edit(rng, bundle, "why not")()
        except (bdrp.InputError, bdrp.Refused):
            continue
        after = afresh(edit.bundle)
        if edit.bundle.instance.repair == bundle.instance.repair:
            assert edit.added_cost == pytest.approx(after.cost - before.cost)
            assert edit.added_uncovered == len(after.uncovered) - len(before.uncovered)
            unexcused = afresh(edit.bundle, accepted=bundle.instance.accepted).violations
            assert len(edit.broken) == sum(is_new(found, before.violations) for found in unexcused)
        assert edit.broken == (refusal.edit.broken if refusal else ())
        assert not [found for found in after.violations if is_new(found, before.violations)]
        if not refusal or step % 3 == 0:
            bundle = edit.bundle
    read = read_bundle(bundle_bytes(bundle, checked=False))
    assert (read.instance, read.roster) == (bundle.instance, bundle.roster) and bundle.instance.log


@pytest.mark.parametrize("seed", range(10))
def test_cover_offers_what_give_allows(seed):
    bundle, rng = some_roster(seed, days=6, drivers=5, per_day=3), random.Random(seed)
    for _ in range(50):
        with suppress(bdrp.BdrpError):
            bundle = random_edit(rng, bundle, None)().bundle
    instance = bundle.instance
    for duty in (duty for duty in instance.duties if duty.takes_one and instance.is_planned(duty)):
        date = instance.horizon.date(duty.day)
        offers = bdrp.cover(bundle, date, duty.name)
        assert sorted(offer["driver"] for offer in offers) == sorted(instance.driver_index)
        order = [(bool(it["then"]), it["cost"]) if it["legal"] else (2, 0) for it in offers]
        assert order == sorted(order)
        for offer in offers:
            if not offer["legal"] and not offer["instead_of"]:
                with pytest.raises(bdrp.Refused):
                    bdrp.give(bundle, offer["driver"], date, duty.name)
            elif offer["legal"]:
                given = bdrp.give(bundle, offer["driver"], date, duty.name)
                cost, uncovered = given.added_cost, given.added_uncovered
                if then := offer["then"]:
                    second = bdrp.give(given.bundle, then["driver"], date, then["duty"])
                    cost, uncovered = cost + second.added_cost, uncovered + second.added_uncovered
                assert cost == pytest.approx(offer["cost"]) and uncovered <= 0


def under_repair_after_breaches(seed):
    bundle, rng = some_roster(seed, days=4 + seed % 3, drivers=2), random.Random(seed)
    for _ in range(8):
        with suppress(bdrp.BdrpError):
            bundle = random_edit(rng, bundle, "why not")().bundle
    return bundle, bdrp.parse(bundle, repair_from=bundle.instance.horizon.date(seed % 4 // 2)).instance


@pytest.mark.parametrize("seed", range(54))
def test_solvers_may_keep_an_accepted_breach_and_make_no_other(seed):
    edited, instance = under_repair_after_breaches(seed)
    problem, schedules = compile_problem(instance), all_schedules(instance)
    # What the depot pins and the planner has overruled takes no place from others.
    pins = (
        r for r in instance.requests if r.is_lock or r.weight or r.day not in locked_days(instance, r.driver)
    )
    for driver, driver_class in enumerate(problem.class_of):
        costs = problem.schedule_costs(np.full(len(schedules), driver_class), np.array(schedules, np.int32))
        compiled = {s: cost for s, cost in zip(schedules, costs, strict=True) if np.isfinite(cost)}
        plain = legal_schedules(replace(instance, requests=tuple(pins := list(pins))), driver)
        assert compiled.keys() == plain.keys()
        assert len({round(compiled[s] - plain[s], 6) for s in plain}) <= 1
    if not afresh(edited).violations and not edited.instance.repair:
        assert not judge(instance, edited.roster).violations


@pytest.mark.parametrize("seed", [0, 4, 7])
def test_a_repair_round_accepted_breaches_is_optimal(seed):
    instance = under_repair_after_breaches(seed)[1]
    best, result = brute_force(instance), bdrp.solve(Bundle("instance", instance), jobs=1)
    assert judge(instance, result.roster).rank == pytest.approx(best)
    assert best[0] or result.bound <= best[1] + 1e-9
