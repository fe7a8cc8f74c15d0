"""A plan of work days, from column generation through a file to the annealer."""

from dataclasses import replace

import numpy as np
import pytest

from bdrp_tools import generate_columns, parse, read, run_ga, solve, summarize, write
from bdrp_tools.colgen import generate
from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.colgen.tuning import Tuning
from bdrp_tools.colgen.work_day_tuning import WorkDayTuning
from bdrp_tools.colgen.work_days import plan
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.control import Control
from bdrp_tools.search.anneal.kernel.epoch import Epoch
from bdrp_tools.search.anneal.scaled import ScaledProblem
from bdrp_tools.search.anneal.tuning import AnnealingTuning
from bdrp_tools.search.anneal.work_days import dealt, has_legal_days, with_firm_days
from bdrp_tools.search.anneal.working import WorkingRoster
from bdrp_tools.support.errors import InputError
from benchmark import generate as generator

PAIRS = {"rules.min_consecutive_days_off": 2}


@pytest.fixture(scope="module")
def depot(tmp_path_factory):
    folder = tmp_path_factory.mktemp("depots") / "varied_30x14"
    generator.generate(folder, seed=1)
    return parse(folder, overrides=PAIRS)


@pytest.fixture(scope="module")
def pots(depot):
    return generate_columns(depot, diving=False, iterations=0)


def planned_crew(pots):
    return next((crew for crew in pots.lp.crews if crew.work_days), None)


def work_days_of(pots):
    crew, instance = planned_crew(pots), pots.instance
    works = np.zeros((len(instance.drivers), instance.horizon.days), bool)
    for driver, days in zip(crew.drivers[: crew.size], crew.work_days, strict=True):
        works[driver, list(days)] = True
    return works


def with_crew(pots, **changes):
    return replace(pots, lp=replace(pots.lp, crews=(replace(planned_crew(pots), **changes),)))


def test_a_plan_staffs_each_day_exactly_and_never_has_a_single_day_off(pots):
    works, instance = work_days_of(pots), pots.instance
    assert works.sum(axis=0).tolist() == np.bincount([duty.day for duty in instance.duties]).tolist()
    assert not (works[:, :-2] & ~works[:, 1:-1] & works[:, 2:]).any()
    assert not any(works[at, day] for at, driver in enumerate(instance.drivers) for day in driver.leave)


def test_the_annealer_tells_legal_work_days_from_others(pots):
    problem, rng, works = compile_problem(pots.instance), np.random.default_rng(0), work_days_of(pots)
    scaled = ScaledProblem.of(problem, AnnealingTuning(), rng)
    assert has_legal_days(scaled, dealt(problem, works, rng))
    driver, day = np.argwhere(works[:, :-2] & works[:, 1:-1] & works[:, 2:])[0]
    works[[driver, works[:, day + 1].argmin()], day + 1] = False, True
    assert not has_legal_days(scaled, dealt(problem, works, rng))


def work_days_after_hot_annealing(pots, *, firm, fixed):
    problem, rng, works = compile_problem(pots.instance), np.random.default_rng(0), work_days_of(pots)
    scaled, crew = ScaledProblem.of(problem, AnnealingTuning(), rng), np.flatnonzero(works.any(axis=1))
    roster = WorkingRoster.of(
        with_firm_days(scaled) if firm else scaled, dealt(problem, works, rng), crew, 0, rng
    )
    roster.are_days_fixed = fixed
    roster.anneal(
        np.arange(len(crew)), Epoch(200, 0.5, 0.5, scaled.tuning.cooling.penalties), 0, keep_best=False
    )
    schedules = roster.by_driver(roster.schedules)
    return has_legal_days(scaled, schedules), bool(((schedules >= 0) == works).all())


@pytest.mark.parametrize(
    ("firm", "fixed", "are_legal", "are_as_planned"),
    [(False, False, False, False), (True, False, True, False), (True, True, True, True)],
)
def test_firm_days_stay_legal_and_fixed_days_stay_as_planned(pots, firm, fixed, are_legal, are_as_planned):
    assert work_days_after_hot_annealing(pots, firm=firm, fixed=fixed) == (are_legal, are_as_planned)


def test_a_plan_gives_a_higher_bound_and_a_cheaper_first_roster(depot, pots, monkeypatch):
    monkeypatch.setattr(generate, "plan_work_days", lambda state: None)
    plain = generate_columns(depot, diving=False, iterations=0)
    better, worse = (summarize(run_ga(each, iterations=0)) for each in (pots, plain))
    assert plain.bound < pots.bound <= better["cost"]
    assert (better["uncovered"], better["cost"]) < (worse["uncovered"], worse["cost"])


def test_after_a_plan_fewer_rounds_prove_as_much(depot):
    settings = CgSettings(diving=False, effort=0.3)
    tunings = Tuning(), Tuning(work_days=WorkDayTuning(effort_after=1))
    short, full = (generate.generate_columns(depot, settings, Control(), tuning) for tuning in tunings)
    assert short.stages[-1].iterations < full.stages[-1].iterations
    assert short.bound == full.bound


def test_with_no_flags_paired_days_off_leave_a_small_gap():
    assert summarize(solve(parse("P80_1", overrides=PAIRS)))["gap_percent"] < 0.4


def test_a_plan_caps_dear_drivers_first_and_drops_the_caps_if_that_fails(depot, monkeypatch):
    def round_only_without_caps(pools, drivers, *, caps_dear_drivers):
        tries.append(caps_dear_drivers)
        return None if caps_dear_drivers else real_round(pools, drivers, caps_dear_drivers=False)

    real_round, tries = plan._round, []
    monkeypatch.setattr(plan, "_round", round_only_without_caps)
    assert planned_crew(generate_columns(depot, diving=False, iterations=0))
    assert tries == [True, False]


def test_mending_staffs_the_days_that_a_dive_left_short(depot, monkeypatch):
    def dive_badly(master, drivers):
        classes, works = real_dive(master, drivers)
        works[0] = False
        return plan.WorkDays(classes, works)

    real_dive = plan.dive
    monkeypatch.setattr(plan, "dive", dive_badly)
    works = work_days_of(generate_columns(depot, diving=False, iterations=0))
    assert (works.sum(axis=0) == compile_problem(depot.instance).daily_need).all()


def test_without_work_to_spend_there_is_no_plan_and_the_bound_holds(depot, pots):
    tuning = Tuning(work_days=WorkDayTuning(work=0.003))
    hurried = generate.generate_columns(depot, CgSettings(diving=False, iterations=0), Control(), tuning)
    assert planned_crew(hurried) is None
    assert 0 < hurried.bound <= pots.bound


def test_a_plan_that_cannot_be_worked_gives_way_to_other_crews(pots):
    hopeless = with_crew(pots, size=3, work_days=planned_crew(pots).work_days[:3])
    summary = summarize(run_ga(hopeless, iterations=3))
    assert (summary["uncovered"], summary["violations"]) == (0, [])


def test_a_file_keeps_the_plan_and_a_day_outside_the_horizon_is_refused(pots, tmp_path):
    write(pots, tmp_path / "pots.parquet")
    assert read(tmp_path / "pots.parquet").lp.crews == pots.lp.crews
    write(with_crew(pots, work_days=((14,),)), tmp_path / "bad.parquet")
    with pytest.raises(InputError, match=r"bad\.parquet"):
        read(tmp_path / "bad.parquet")
