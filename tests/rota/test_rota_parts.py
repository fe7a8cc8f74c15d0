"""The compiled rota, the annealer and the flow, each against plain code."""

import datetime as dt
import itertools
import random
from dataclasses import replace

import numpy as np
import pytest
from random_rotas import random_rota, random_rota_instance

from bdrp_tools.colgen.lines.pricing import LinePricer
from bdrp_tools.colgen.lines.proof import least_values
from bdrp_tools.colgen.pricing.daily.table import fill_table
from bdrp_tools.model.check.rota import judge_rota
from bdrp_tools.model.compiled.rota.compiler import RotaCompiler
from bdrp_tools.model.control import Control, Watch
from bdrp_tools.model.instance import Duty, Horizon, Instance
from bdrp_tools.model.patterns import RunRule, TotalRule
from bdrp_tools.model.rules import Rules
from bdrp_tools.rota.anneal.annealing import MoveBudget, appraised, blank_cells, find_cover, lower_cost
from bdrp_tools.rota.flow.flow import Flow, mended
from bdrp_tools.rota.flow.listing import every_line
from bdrp_tools.rota.flow.memory import with_memory
from bdrp_tools.rota.job import Job
from bdrp_tools.rota.settings import RotaSettings


def cells_of(rota, problem):
    first = problem.week.choices.first
    cells = [
        [first[day] if duty is None else duty + day + 1 for day, duty in enumerate(line)]
        for line in rota.lines
    ]
    return np.array(cells, np.int32)


def flow_of(instance, lines, *, is_fixed=False, growth=1):
    settings = RotaSettings(lines=lines, fixed=is_fixed)
    job = Job(RotaCompiler(instance, is_fixed=is_fixed), settings, Watch(settings, Control()))
    return Flow(job, with_memory(job.problem(lines), growth), range(lines, lines + 1))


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

    start = find_cover(problem, blank_cells(problem), 0, MoveBudget(20_000, seed))
    if start:
        assert (
            lower_cost(problem, start.cells, MoveBudget(20_000, seed, on_progress=recount))[1:] <= start[1:]
        )
    assert bool(met) == bool(start)


@pytest.mark.parametrize("seed", range(40))
def test_pricing_finds_the_least_of_all_lines(seed):
    instance = random_rota_instance(seed, per_day=3)
    network = flow_of(instance, 9, is_fixed=seed % 3 == 0, growth=4 if seed % 2 else 1).network
    every, rng = every_line(network, 300_000), np.random.default_rng(seed)
    prices = rng.normal(size=len(network.need)) * (np.arange(len(network.need)) > 0)
    prices[network.supplies[0][0].sum_rows if network.supplies[0] else []] *= 1e-3
    least = min(
        (
            (least_values(LinePricer(network, 1, None), supply, prices) - prices[supply.entry_rows]).min(
                initial=np.inf
            )
            for supply in network.supplies[0]
        ),
        default=np.inf,
    )
    best = every.reduced_costs(prices).min(initial=np.inf)
    assert least <= best
    if all(supply.kind.spans.holds.all() for supply in network.supplies[0]):
        assert least == pytest.approx(best, rel=1e-3, abs=1e-2)
    assert len(fill_table.signatures) <= 1  # arrays of another layout or type would cost a compile


@pytest.mark.parametrize("seed", range(30))
def test_the_listed_fixed_lines_are_those_that_the_checker_allows_at_its_cost(seed):
    instance = random_rota_instance(seed, per_day=1)
    flow = flow_of(instance, 1, is_fixed=True)
    network, problem = flow.network, flow.job.problem(1)
    listed = every_line(network, 300_000)
    cells = network.own_choice[network.choices_of(listed, 0)]
    days = (range(*problem.week.choices.first[day : day + 2]) for day in range(7))
    lines = (
        np.array([line], np.int32) for line in itertools.product(*days) if problem.allowed[0, line].all()
    )
    verdicts = {tuple(line[0]): judge_rota(instance, problem.rota_of(line, is_fixed=True)) for line in lines}
    legal = {line: v.cost - v.driver_cost - v.cover_cost for line, v in verdicts.items() if not v.violations}
    assert dict(zip(map(tuple, cells), network.unit * listed.cost, strict=True)) == pytest.approx(legal)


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


@pytest.mark.parametrize("is_fixed", [False, True])
def test_dives_give_full_rotas_near_the_bound(is_fixed):
    totals = () if is_fixed else (TotalRule(measure="weekends", max=2),)
    flow = flow_of(timed_depot(max_consecutive_work_days=6, totals=totals), 9, is_fixed=is_fixed, growth=24)
    flow.relax()
    dived = (mended(flow.job, flow.dive(seed, is_first=not seed)[0], seed) for seed in range(3))
    best = min(dived, key=flow.job.rank)
    assert not best.uncovered and best.cost / 2 < flow.bound(0) <= best.cost


def test_the_currency_does_not_matter():
    instance = timed_depot()
    rules = replace(instance.rules, contract_week=None)
    dear_rules = replace(rules, runs=(replace(rules.runs[0], weight=60 * 1024),))
    dear = replace(instance, rules=dear_rules, start_change_cost=256, duty_change_cost=5 * 1024)
    found = []
    for each in replace(instance, rules=rules), dear:
        problem = RotaCompiler(each, is_fixed=False).problem(8)
        start = find_cover(problem, blank_cells(problem), 0, MoveBudget(100_000, 0))
        found.append(lower_cost(problem, start.cells, MoveBudget(50_000, 0)))
    assert (found[0].cells == found[1].cells).all()
