from dataclasses import replace

import numpy as np
import pytest
from pot_fixtures import plain_instance, small_bundle

from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.rank import WORST, rank_of
from bdrp_tools.model.instance import Request
from bdrp_tools.model.rules import Rules
from bdrp_tools.search.ga.population import uniform
from bdrp_tools.search.overcover import drop_overcover, drop_overcover_legally
from bdrp_tools.search.space import build_space


def decoded(instance, schedules):
    return drop_overcover_legally(compile_problem(instance), np.array(schedules, np.int32)).tolist()


def test_a_duty_stays_with_the_lowest_priority_and_a_later_one_breaks_ties():
    schedules = np.array([[0, 2, -1], [0, 2, 4], [1, 2, 4]], np.int32)
    first, second = np.array([[1, 1, 0], [0, 0, 0], [0, 0, 0]]), np.array([[0, 0, 0], [9, 2, 0], [0, 1, 1]])
    assert drop_overcover(schedules, first, second).tolist() == [[-1, -1, -1], [0, -1, 4], [1, 2, -1]]


def test_the_dearer_driver_drops_every_shared_duty():
    instance = plain_instance(3, 2, 2, rates=(1, 4))
    assert decoded(instance, [[1, 3, 4], [1, 3, 5]]) == [[1, 3, 4], [-1, -1, 5]]


def test_a_driver_with_nothing_of_their_own_is_idled():
    # Idling D0 saves 500 + 20. Dropping both duties from D1 would save only 80.
    instance = plain_instance(3, 2, 2, rates=(1, 4))
    assert decoded(instance, [[1, 3, -1], [1, 3, 5]]) == [[-1, -1, -1], [1, 3, 5]]


def test_a_floor_sends_the_drop_to_the_cheaper_driver():
    instance = plain_instance(3, 2, 2, Rules(contract_day=480, min_work_days=2), rates=(1, 4))
    assert decoded(instance, [[1, 2, 4], [1, 3, -1]]) == [[-1, 2, 4], [1, 3, -1]]


def test_an_uncovered_duty_stands_in_where_neither_may_drop():
    instance = plain_instance(2, 2, 2, Rules(contract_day=480, min_work_days=2), rates=(1, 4))
    assert decoded(instance, [[1, 2], [1, 3]]) == [[1, 2], [0, 3]]


def test_a_driver_is_idled_as_the_last_resort():
    instance = plain_instance(3, 1, 2, Rules(min_work_days=2))
    assert sorted(decoded(instance, [[0, 1, -1], [-1, 1, 2]]))[0] == [-1, -1, -1]


def test_days_off_in_pairs_take_a_neighbour_along():
    # Both work all five days and share the only duty of the third, so one gives up two days.
    instance = plain_instance(5, 2, 2, Rules(min_consecutive_days_off=2))
    instance = replace(instance, duties=instance.duties[:5] + instance.duties[6:])
    after = np.array(decoded(instance, [[0, 2, 4, 5, 7], [1, 3, 4, 6, 8]]))
    assert rank_of(compile_problem(instance), after) == (1, 1000)


def test_two_drivers_with_pins_trade_for_a_duty_on_another_day():
    pins = (Request(0, 0, 0, None), Request(1, 3, 3, None))
    instance = plain_instance(4, 1, 2, Rules(min_work_days=2), requests=pins)
    after = decoded(instance, [[0, 1, -1, -1], [-1, 1, -1, 3]])
    assert after in ([[0, -1, 2, -1], [-1, 1, -1, 3]], [[0, 1, -1, -1], [-1, -1, 2, 3]])


def test_pins_that_allow_no_roster_give_the_worst_rank():
    pins = (Request(0, 0, 0, None), Request(1, 2, 2, None))
    instance = plain_instance(3, 1, 2, Rules(min_work_days=2), requests=pins)
    after = np.array(decoded(instance, [[0, 1, -1], [-1, 1, 2]]))
    assert rank_of(compile_problem(instance), after) == WORST


@pytest.mark.parametrize("seed", range(60))
def test_any_legal_schedules_decode_into_a_roster_that_the_checker_passes(seed):
    bundle = small_bundle(seed, days=6, drivers=4)
    problem = compile_problem(bundle.instance)
    if len(set(bundle.pots.group)) < problem.classes:
        pytest.skip("the pins allow no roster")
    space = build_space(problem, bundle)
    may_always_drop = not problem.floors.any() and problem.reach == 1
    for before in space.schedules(uniform(space, 8, np.random.default_rng(seed))):
        if np.isinf(problem.schedule_costs(problem.class_of, before)).any():
            assert problem.has_patterns  # then a repair's old schedules are genes, even if they are illegal
            continue
        after = drop_overcover_legally(problem, before)
        verdict = judge(bundle.instance, problem.roster_of(after))
        assert not verdict.violations
        assert rank_of(problem, after) == verdict.rank
        if may_always_drop:
            assert set(after.ravel()) | {-1} == set(before.ravel()) | {-1}
