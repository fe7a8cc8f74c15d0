"""Rests and kinds of week in the solvers, against the plain checker and enumeration."""

import random
from dataclasses import replace

import numpy as np
import pytest
from random_instances import brute_force, random_instance
from random_patterns import random_pattern_instance
from random_rests import with_rests
from random_rotas import best_rank, random_rota, random_rota_instance

import bdrp_tools as bdrp
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.rota import judge_rota
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.relaxing import relaxed
from bdrp_tools.model.compiled.rota.compiler import RotaCompiler
from bdrp_tools.model.pots import OFF
from bdrp_tools.model.rota_spans import lines_in_a_round
from bdrp_tools.model.rules import Rules
from bdrp_tools.rota.anneal.annealing import appraised


def loose(instance):
    """Without the other rules, so that these decide."""
    drivers = tuple(replace(driver, own_rules=(), skills=frozenset({"tram"})) for driver in instance.drivers)
    return replace(instance, rules=Rules(contract_day=480), drivers=drivers)


def some_schedules(problem, driver, rng):
    allowed = np.flatnonzero(np.isfinite(problem.duty_cost[problem.class_of[driver]]))
    days = [allowed[problem.duty_day[allowed] == day].tolist() for day in range(problem.days)]
    return np.array(
        [
            [rng.choice(own) if own and rng.random() < busy else OFF for own in days]
            for busy in (0, 0.3, 0.6, 0.8, 1) * 3
        ],
        np.int32,
    )


@pytest.mark.parametrize("seed", range(80))
def test_the_forms_cost_a_schedule_as_the_checker_does_and_their_relaxation_no_more(seed):
    rng = random.Random(seed)
    instance = with_rests(loose(random_pattern_instance(seed, days=rng.randint(5, 15))), seed)
    problem = compile_problem(instance)
    weak, strong = relaxed(problem, takes_rests=False), relaxed(problem)
    is_exact = all(len(rule.order) < 3 or rule.weight is None for rule in instance.rules.weeks)
    nobody = np.full((problem.drivers, problem.days), OFF, np.int32)
    idle = judge(instance, problem.roster_of(nobody))
    for driver, name in enumerate(each.name for each in instance.drivers):
        schedules = some_schedules(problem, driver, rng)
        classes = np.full(len(schedules), problem.class_of[driver])
        costs, *lower = (each.schedule_costs(classes, schedules) for each in (problem, weak, strong))
        assert all((each <= costs + 1e-9).all() for each in lower)
        for schedule, cost, least in zip(schedules, costs, lower[1], strict=True):
            verdict = judge(
                instance, problem.roster_of(np.where(np.arange(3)[:, None] == driver, schedule, OFF))
            )
            assert np.isinf(cost) == any(found.driver == name for found in verdict.violations)
            if np.isfinite(cost + costs[0]):
                true = verdict.cost - verdict.cover_cost - idle.cost + idle.cover_cost + costs[0]
                assert least - 1e-9 <= true <= cost + 1e-9 and (cost == pytest.approx(true) or not is_exact)


def test_with_few_times_a_day_the_automaton_holds_the_rests_exactly():
    illegal = 0
    for seed in range(12):
        instance = with_rests(loose(random_instance(seed, days=8, further=True)), seed)
        instance = replace(
            instance,
            rules=replace(
                instance.rules,
                weeks=(),
                long_rests=instance.rules.long_rests[:1],
                short_rests=instance.rules.short_rests[:1],
            ),
        )
        problem = compile_problem(instance)
        schedules = some_schedules(problem, 0, random.Random(seed))
        classes = np.full(len(schedules), problem.class_of[0])
        costs = problem.schedule_costs(classes, schedules)
        assert relaxed(problem).schedule_costs(classes, schedules) == pytest.approx(costs)
        illegal += np.isinf(costs).sum()
    assert illegal > 10


@pytest.mark.parametrize("seed", range(8))
def test_by_default_a_small_depot_gets_its_optimum(seed):
    make = random_pattern_instance if seed % 2 else random_instance
    instance = with_rests(loose(make(seed, days=6, further=True)), seed, soft=seed % 2 / 2)
    best, result = brute_force(instance), bdrp.solve(Bundle("instance", instance))
    assert judge(instance, result.roster).rank == pytest.approx(best)
    assert result.bound is None or best[0] or result.bound <= best[1] + 1e-6


@pytest.mark.parametrize("seed", range(40))
def test_a_rota_costs_its_annealer_what_it_costs_the_checker(seed):
    instance = with_rests(loose(random_rota_instance(seed)), seed, soft=0.8)
    duties = tuple(replace(duty, count=1, extra_cost=0.0, uncovered_cost=0.0) for duty in instance.duties)
    instance = replace(instance, duties=duties, driver_cost=0.0)
    a_round = lines_in_a_round(instance)
    is_fixed, lines = a_round == 1 and seed % 4 == 0, a_round * (1 + seed % 3)
    compiler = RotaCompiler(instance, is_fixed=is_fixed)
    problem = compiler.problem(lines)
    for rota in (random_rota(instance, draw, lines, is_fixed) for draw in range(8)):
        cells = np.array(
            [
                [compiler.first[day] if d is None else compiler.choice_of[d] for day, d in enumerate(line)]
                for line in rota.lines
            ],
            np.int32,
        )
        verdict, found = (
            judge_rota(instance, rota),
            problem.allowed[0][cells].all() and appraised(problem, cells),
        )
        assert bool(found) == (not verdict.violations)
        assert not found or found.cost == pytest.approx(verdict.cost)


@pytest.mark.parametrize("seed", range(6))
def test_by_default_a_small_rota_gets_its_optimum(seed):
    instance = with_rests(loose(random_rota_instance(seed, per_day=1, working_days=5)), seed)
    duties = tuple(replace(duty, count=1, extra_cost=None) for duty in instance.duties)
    weeks = tuple(replace(rule, order=rule.order[-2:]) for rule in instance.rules.weeks)
    instance = replace(instance, duties=duties, rules=replace(instance.rules, weeks=weeks))
    best, result = best_rank(instance, 2, False), bdrp.make_rota(Bundle("instance", instance), lines=2)
    assert judge_rota(instance, result.rota).rank == pytest.approx(best)
    assert result.bound is None or best[0] or result.bound <= best[1] + 1e-6
