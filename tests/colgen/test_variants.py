"""The parts of column generation: each one does something, and any mix of them gives a true bound."""

from dataclasses import replace

import numpy as np
import pytest
from enumerating_pricer import Enumeration
from random_instances import brute_force, random_instance

from bdrp_tools import Control, parse
from bdrp_tools.colgen import variants
from bdrp_tools.colgen.generate import generate_columns
from bdrp_tools.colgen.paper.presets import CG_PRESETS
from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.model.bundle import Bundle

OPTIMUM = 22_614  # of P80_2


@pytest.mark.parametrize("switch", ["per_driver", "in_turn", "folding", "smoothing", "seeding", "bulk"])
def test_one_of_the_papers_parts_in_the_default_changes_the_pots_and_keeps_the_bound_true(switch):
    instance, default = parse("P80_2"), CgSettings(iterations=4, diving=False)
    mixed = replace(default, **{switch: getattr(CG_PRESETS["ga2"], switch)})
    ours, other = (generate_columns(instance, settings, Control()) for settings in (default, mixed))
    assert not np.array_equal(ours.pots.duties, other.pots.duties)
    assert other.bound <= OPTIMUM


def test_without_branching_there_is_one_crew():
    result = generate_columns(parse("P80_1"), CgSettings(iterations=0, branching=False), Control())
    assert len(result.lp.crews) == 1


@pytest.mark.parametrize("seed", range(100, 104))
def test_another_pricer_plugs_in_and_an_exact_one_bounds_no_lower(seed, monkeypatch):
    instance = replace(random_instance(seed, days=5, drivers=4), repair=None)
    bundle, (uncovered, cost) = Bundle("instance", instance), brute_force(instance)
    weekly = generate_columns(bundle, CgSettings(), Control())
    monkeypatch.setattr(variants, "new_pricer", lambda problem, *_: Enumeration(problem))
    exact = generate_columns(bundle, CgSettings(), Control())
    assert len(exact.pots)
    if not uncovered:
        assert weekly.bound <= exact.bound <= cost


def test_rows_for_relaxed_budgets_see_a_rolling_window_that_pricing_drops(monkeypatch):
    depot = parse("P80_3", overrides={"rules.window.days": 14, "rules.window.max": "80:00"})
    settings = CgSettings(diving=False)
    with_rows = generate_columns(depot, settings, Control()).bound
    monkeypatch.setattr(variants.refinement, "add_violated_budgets", lambda *_: False)
    assert with_rows > 1.02 * generate_columns(depot, settings, Control()).bound
