"""The default search's closing step, in which the compact model proves a small depot's optimum."""

import math
from dataclasses import replace

import pytest
from mip_support import small_instance
from random_instances import brute_force, random_instance

from bdrp_tools import parse
from bdrp_tools.exchange.files import bundle_bytes, read_bundle
from bdrp_tools.model.bundle import Bundle, Stage
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.rank import rank_of
from bdrp_tools.model.control import Control, SolverSettings
from bdrp_tools.model.patterns import TotalRule
from bdrp_tools.model.pots import Pots
from bdrp_tools.model.stopping import Stop
from bdrp_tools.search import closing
from bdrp_tools.search.closing import run_search
from bdrp_tools.search.ga.paper.presets import GA_PRESETS
from bdrp_tools.search.ga.settings import GaSettings
from bdrp_tools.search.mip import proof
from bdrp_tools.search.mip.tuning import PROOF
from bdrp_tools.search.outcome import NoLegalRoster
from bdrp_tools.support.errors import SolverError


def unbounded(instance):
    """With no bound, only the closing step can prove a roster."""
    return Bundle("pots", instance, pots=Pots.empty(instance.horizon.days))


@pytest.fixture
def pots():
    return unbounded(small_instance(23))


@pytest.fixture
def no_solver(monkeypatch):
    monkeypatch.setattr(proof, "prove", lambda *_: pytest.fail("the compact model was tried"))


def rank(bundle):
    return judge(bundle.instance, bundle.roster).rank


def test_the_command_proves_the_optimum_with_no_flags_in_one_stage(bdrp, pots):
    result = read_bundle(bdrp("ga", stdin=bundle_bytes(pots)).out)
    assert rank(result) == brute_force(pots.instance) == (0, result.bound)
    (stage,) = result.stages
    assert (stage.command, stage.stopped_by, stage.trace[-1].bound) == ("bdrp-ga", "optimal", result.bound)


def test_a_proof_hands_back_the_rest_of_a_time_limit(pots, monkeypatch):
    monkeypatch.setattr(closing, "PROOF", replace(PROOF, search_share=1e-4))
    stage = run_search(pots, GaSettings(time_limit=3000), Control()).stages[-1]
    assert (stage.stopped_by, stage.settings["time_limit"]) == ("optimal", 3000)


def test_where_the_proof_fails_the_search_gets_the_rest_of_a_time_limit(pots, monkeypatch):
    monkeypatch.setattr(closing, "PROOF", replace(PROOF, least_seconds=0))
    monkeypatch.setattr(proof, "prove", lambda bundle, *_: replace(bundle, stages=(Stage("no proof"),)))
    stage = run_search(pots, GaSettings(time_limit=0.5), Control()).stages[-1]
    assert stage.stopped_by == "time limit"
    assert stage.seconds >= 0.5


@pytest.mark.parametrize(
    "settings",
    [
        replace(GA_PRESETS["paper"], stall=3),
        GaSettings(use_pots=False),
        GaSettings(iterations=1),
        GaSettings(time_limit=0.1),
    ],
)
def test_a_part_of_the_method_or_a_tight_limit_gets_no_proof(pots, settings, no_solver):
    assert run_search(pots, settings, Control()).bound is None


def test_a_proven_roster_and_a_larger_depot_start_no_solver(pots, no_solver, monkeypatch):
    proven = run_search(replace(pots, bound=brute_force(pots.instance)[1]), GaSettings(), Control())
    assert proven.stages[-1].stopped_by == "optimal"
    choices = len(pots.instance.drivers) * len(pots.instance.duties)
    monkeypatch.setattr(proof, "PROOF", replace(PROOF, most_variables=choices))
    assert run_search(pots, GaSettings(), Control()).bound is None


def test_an_interrupt_in_the_proof_keeps_the_roster_and_ends_the_solver(monkeypatch):
    control, solve, statuses = Control(), proof.solve_with_scip, []

    def interrupted(program, options, reporter, adjust):
        control.interrupt.set()
        solve(program, options, reporter, lambda model: adjust(model) or statuses.append(model.getStatus))

    monkeypatch.setattr(proof, "solve_with_scip", interrupted)
    monkeypatch.setattr(proof, "PROOF", replace(PROOF, trial_work=math.inf))
    instance = random_instance(1, days=21, drivers=5, per_day=3, further=True)
    start = run_search(unbounded(instance), GaSettings(iterations=0), Control())
    result = proof.prove(start, SolverSettings(time_limit=3000), control)
    assert (result.stages[-1].stopped_by, [status() for status in statuses]) == (
        "interrupt",
        ["userinterrupt"],
    )
    assert rank(result) <= rank(start)


def test_a_solver_that_fails_costs_only_the_proof(pots, monkeypatch):
    def fail(*_):
        raise MemoryError("no room")

    monkeypatch.setattr(proof, "solve_with_scip", fail)
    messages = []
    result = run_search(pots, GaSettings(), Control(on_message=messages.append))
    assert (rank(result)[0], result.bound) == (0, None)
    assert messages[-1].startswith("scip failed: no room")


def test_a_proof_that_runs_out_of_work_repeats_with_its_seed(monkeypatch):
    monkeypatch.setattr(proof, "PROOF", replace(PROOF, work=1))
    instance = random_instance(1, days=21, drivers=5, per_day=3, further=True)
    start = run_search(unbounded(instance), GaSettings(iterations=0), Control())
    first, second = (proof.prove(start, SolverSettings(), Control()) for _ in range(2))
    assert first.stages[-1].stopped_by == "effort"
    assert (first.roster, first.bound) == (second.roster, second.bound)


def test_where_the_ga_finds_no_legal_roster_the_compact_model_finds_one_or_proves_none(pots, monkeypatch):
    def fail(*_):
        raise NoLegalRoster("none was found")

    monkeypatch.setattr(closing.evolution, "run_ga", fail)
    instance = small_instance(164, patterns=True)
    assert rank(run_search(unbounded(instance), GaSettings(), Control())) == brute_force(instance)
    rules = replace(instance.rules, use_all=True, totals=(TotalRule(measure="days", min=50),))
    with pytest.raises(SolverError, match="proven that no legal roster exists"):
        run_search(unbounded(replace(instance, rules=rules)), GaSettings(), Control())


def test_a_roster_that_the_compact_model_does_not_prove_is_left_to_the_search(monkeypatch):
    def without_a_bound(problem, model, best, *_):
        best.offer(rank_of(problem, schedules), schedules)
        return stops.pop()

    bundle, stops = parse("tiny_week"), [Stop.INTERRUPT, Stop.EFFORT]
    optimum = proof.proven_optimum(bundle, SolverSettings(), Control())
    schedules = compile_problem(bundle.instance).schedules_of(optimum.roster)
    monkeypatch.setattr(proof, "branch_and_bound", without_a_bound)
    assert proof.proven_optimum(bundle, SolverSettings(), Control()) is None
    interrupted = proof.proven_optimum(bundle, SolverSettings(), Control())
    assert (interrupted.roster, interrupted.stages[-1].stopped_by) == (optimum.roster, "interrupt")
