"""The compiled rota, the annealer and the flow, each against plain code."""

import datetime as dt
import random
from dataclasses import replace

import numpy as np
import pytest
from random_rotas import random_rota, random_rota_instance

from bdrp_tools.model.check.rota import judge_rota
from bdrp_tools.model.compiled.rota.compiler import RotaCompiler
from bdrp_tools.model.instance import Duty, Horizon, Instance
from bdrp_tools.model.patterns import RunRule, TotalRule
from bdrp_tools.model.rules import Rules
from bdrp_tools.rota.anneal.annealing import Effort, appraised, blank_cells, find_cover, lower_cost
from bdrp_tools.rota.flow.bounding import Goal, prove
from bdrp_tools.rota.flow.dive import dive, keeping_most
from bdrp_tools.rota.flow.master import Master
from bdrp_tools.rota.flow.memory import with_memory
from bdrp_tools.rota.flow.pricing import Pricer
from bdrp_tools.rota.flow.relaxation import Relaxation
from bdrp_tools.rota.flow.search import search_lines


def cells_of(rota, problem):
    first = problem.week.choices.first
    cells = [
        [first[day] if duty is None else duty + day + 1 for day, duty in enumerate(line)]
        for line in rota.lines
    ]
    return np.array(cells, np.int32)


def relaxed(problem):
    pricer = Pricer(problem)
    relaxation = Relaxation(Master(pricer, range(problem.lines, problem.lines + 1)), 60.0)
    goal = Goal(lambda bound: False, lambda: False, 1e6, 0.0, False)
    return relaxation, pricer, prove(relaxation, pricer, goal, np.random.default_rng(0))


@pytest.mark.parametrize("seed", range(40))
def test_the_compiled_forms_agree_with_the_checker(seed):
    instance, lines, is_fixed = (
        random_rota_instance(seed, working_days=2 + seed % 4),
        1 + seed % 4,
        seed % 3 == 0,
    )
    problem = RotaCompiler(instance, is_fixed=is_fixed).problem(lines)
    for form in problem, with_memory(problem, 24):
        for number in range(5):
            rota = random_rota(instance, 10 * seed + number, lines, is_fixed)
            verdict, cells = judge_rota(instance, rota), cells_of(rota, problem)
            found = appraised(form, cells) if problem.allowed[0, cells].all() else None
            assert (found is None) == bool(verdict.violations)
            if found:
                assert found[1:] == pytest.approx(
                    (len(verdict.uncovered), verdict.cost - verdict.driver_cost)
                )


@pytest.mark.parametrize("seed", range(25))
def test_the_annealers_running_cost_is_that_of_a_recount(seed):
    instance = random_rota_instance(seed, per_day=4)
    problem = RotaCompiler(instance, is_fixed=seed % 4 == 0).problem(1 + seed % 7)
    met = []

    def recount(found):
        met.append(found)
        assert found[1:] == pytest.approx(appraised(problem, found.cells)[1:])

    start = find_cover(problem, blank_cells(problem), 0, Effort(20_000, seed))
    if start:
        assert lower_cost(problem, start.cells, Effort(20_000, seed, on_progress=recount))[1:] <= start[1:]
    assert bool(met) == bool(start)


@pytest.mark.parametrize("seed", range(40))
def test_pricing_finds_the_least_of_all_lines(seed):
    instance = random_rota_instance(seed, per_day=3)
    problem = RotaCompiler(instance, is_fixed=seed % 3 == 0).problem(9)
    pricer, rng = Pricer(with_memory(problem, 4) if seed % 2 else problem), np.random.default_rng(seed)
    every = pricer.all_lines(0, 300_000)
    duty, measure, ending = (rng.normal(size=len(zeros)) for zeros in pricer.no_prices())
    prices = pricer.no_prices()._replace(
        duty=200 * duty * problem.is_duty,
        measure=(0.1 * measure) * (not problem.is_fixed),
        ending=(30 * ending) * (not problem.is_fixed),
    )
    least = pricer.best_lines(prices, 0, np.ones(len(duty), bool), 1e12, 1.0, 10**7).least
    assert every.is_whole
    assert least == pytest.approx(every.columns.values(prices).min(initial=1e12), abs=1e-4)
    assert len(search_lines.signatures) == 1  # arrays of another layout or type would cost a compile


def timed_depot(**rules):
    """Six duties on weekdays and three at weekends, at random times."""
    rng = random.Random(1)
    times = [(rng.randint(300, 900), rng.randint(400, 560)) for _ in range(9)]
    duties = [
        Duty(f"D{number}", day, start, start + work, work, work)
        for day in range(28)
        for number, (start, work) in enumerate(times)
        if (number < 6) == (day % 7 < 5)
    ]
    runs = (RunRule(of=frozenset({"off"}), min=2, weight=60),)
    plain = Rules(min_rest=660, min_days_off_per_week=2, contract_week=2400, runs=runs, **rules)
    horizon = Horizon(dt.date(2027, 1, 4), 28)
    return Instance("timed", horizon, plain, 0, tuple(duties), (), start_change_cost=0.25, duty_change_cost=5)


def test_dives_give_full_rotas_above_the_bound_whose_lines_are_a_flow():
    instance = timed_depot(max_consecutive_work_days=6, totals=(TotalRule(measure="weekends", max=2),))
    problem = RotaCompiler(instance, is_fixed=False).problem(9)
    relaxation, pricer, bound = relaxed(with_memory(problem, 24))
    rng = np.random.default_rng(0)
    dives = [dive(relaxation, pricer, rng, lambda: False) for _ in range(3)]
    polished = filter(None, (lower_cost(problem, cells, Effort(200_000, 0), 0.5) for cells in dives))
    best = min(polished, key=lambda found: found[1:])
    assert not best.uncovered and 0 < bound <= best.cost

    kept = keeping_most(relaxation, pricer, best.cells, 0, rng)
    assert kept.fixed.cost.sum() == pytest.approx(best.cost)
    assert not kept.rows.need[: kept.master.side_rows.start].any()


def test_the_currency_does_not_matter():
    instance = timed_depot()
    rules = replace(instance.rules, contract_week=None)
    dear_rules = replace(rules, runs=(replace(rules.runs[0], weight=60 * 1024),))
    dear = replace(instance, rules=dear_rules, start_change_cost=256, duty_change_cost=5 * 1024)
    found = []
    for each in replace(instance, rules=rules), dear:
        problem = RotaCompiler(each, is_fixed=False).problem(8)
        start = find_cover(problem, blank_cells(problem), 0, Effort(100_000, 0))
        found.append(lower_cost(problem, start.cells, Effort(50_000, 0)))
    assert (found[0].cells == found[1].cells).all()
