"""What is proven of a depot that cannot cover every duty."""

import json

import pytest
from pot_fixtures import plain_instance
from random_instances import brute_force, random_instance
from random_patterns import random_pattern_instance

from bdrp_tools import add_pots, generate_columns, parse, read, solve, summarize, write
from bdrp_tools.model.bundle import Bundle, Shortfall
from bdrp_tools.model.rules import Rules


@pytest.fixture(scope="module")
def short():
    # Two drivers may work 5 days each of the 21 duties, so 11 are left. The ten that they take can all be
    # a day's first duty, which has no overtime, on 7 days, and its second, with 10 minutes, three times.
    instance = plain_instance(days=7, per_day=3, drivers=2, rules=Rules(contract_day=480, max_work_days=5))
    return solve(Bundle("instance", instance))


def test_the_least_uncovered_and_the_cost_at_that_number_are_proven(short):
    facts = summarize(short)
    assert (facts["uncovered"], facts["cost"], facts["bound"]) == (11, 1030, None)
    assert (facts["least_uncovered"], facts["least_uncovered_bound"]) == (11, 1030)


def test_the_proof_stays_with_the_file_and_is_shown(short, tmp_path, bdrp):
    write(short, path := tmp_path / "short.parquet")
    assert read(path).shortfall == Shortfall(11, 1030)
    assert add_pots(Bundle("instance", short.instance), path).shortfall == short.shortfall
    assert json.loads(bdrp("report", str(path), "--format", "json").out)["least_uncovered"] == 11
    words = " ".join(bdrp("report", str(path)).out.decode().split())
    assert "every legal roster leaves at least 11 uncovered" in words


def test_a_depot_that_can_cover_all_has_no_shortfall():
    facts = summarize(generate_columns(parse("tiny_week")))
    assert (facts["least_uncovered"], facts["least_uncovered_bound"]) == (0, facts["bound"])


def test_no_proof_exceeds_brute_force_and_most_meet_it():
    instances = [random_instance(seed, days=4, drivers=2, per_day=3, further=True) for seed in range(10)]
    instances += [random_pattern_instance(seed, days=3, drivers=2, per_day=3) for seed in range(14)]
    is_met = []
    for instance in instances:
        if (best := brute_force(instance)) is None:
            continue
        shortfall = generate_columns(Bundle("instance", instance)).shortfall
        assert shortfall is None or (shortfall.uncovered, shortfall.bound or 0) <= (best[0], best[1] + 1e-6)
        if best[0]:
            is_met.append(shortfall is not None and shortfall.uncovered == best[0])
    assert len(is_met) >= 12
    assert sum(is_met) >= 0.8 * len(is_met)
