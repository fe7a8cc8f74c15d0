"""`run_mipsearch` with its solver in a child process."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from mip_support import pots_of_drivers, small_instance
from random_instances import brute_force

import bdrp_tools
from bdrp_tools.exchange.files import bundle_bytes, read_bundle
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.rank import rank_of
from bdrp_tools.model.control import Control
from bdrp_tools.model.instance import Request
from bdrp_tools.model.patterns import TotalRule
from bdrp_tools.model.pots import Pots
from bdrp_tools.readers.source import read_instance
from bdrp_tools.search.mip import mipsearch, process
from bdrp_tools.search.mip.columns import columns_of, greedy_roster
from bdrp_tools.search.mip.compact import CompactModel
from bdrp_tools.search.mip.mipsearch import run_mipsearch
from bdrp_tools.search.mip.settings import SOLVERS, MipSettings
from bdrp_tools.support.errors import InputError, SolverError

SEED = 35  # an instance that can be fully covered, and on which the greedy roster is not the best
PLACES_SEED = 164  # the same, with patterns, an open place and a duty that takes two drivers


@pytest.fixture(scope="module")
def with_pots():
    instance = small_instance(SEED)
    return Bundle("pots", instance, pots=pots_of_drivers(instance))


def rank(bundle):
    verdict = judge(bundle.instance, bundle.roster)
    assert not verdict.violations
    return verdict.rank


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_master_finds_the_best_of_the_pots_and_claims_no_bound(with_pots, solver):
    result = run_mipsearch(with_pots, MipSettings(solver=solver), Control())
    stage = result.stages[-1]
    assert rank(result) == brute_force(result.instance)
    assert (stage.trace[0].uncovered, stage.trace[0].cost) > rank(result)
    assert result.bound is None
    assert (stage.stopped_by, stage.settings["time_limit"]) == ("best of the pots", 60)


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_compact_model_proves_its_optimum(solver):
    instance = small_instance(SEED)
    result = run_mipsearch(Bundle("instance", instance), MipSettings(solver=solver, compact=True), Control())
    assert rank(result) == brute_force(instance) == (0, result.bound)
    assert result.stages[-1].stopped_by == "optimal"


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"iterations": 0}])
def test_with_no_time_the_roster_is_greedy_or_the_one_carried_in(with_pots, limit, children):
    greedy = run_mipsearch(with_pots, MipSettings(**limit), Control())
    assert rank(greedy)[0] < len(with_pots.instance.duties)
    carried = run_mipsearch(replace(greedy, pots=None), MipSettings(**limit), Control())
    assert carried.roster == greedy.roster
    assert not children


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_interrupt_keeps_the_solvers_incumbent_and_ends_its_process(solver, children):
    month = read_instance("P80_1")
    first_days = tuple(duty for duty in month.duties if duty.day < 3)
    instance = replace(month, horizon=replace(month.horizon, days=3), duties=first_days)

    def stop_at_first_cover(point):
        if point.uncovered < len(instance.duties):
            control.interrupt.set()

    control = Control(on_progress=stop_at_first_cover)
    result = run_mipsearch(Bundle("instance", instance), MipSettings(solver=solver, compact=True), control)
    assert result.stages[-1].stopped_by == "interrupt"
    assert rank(result)[0] < len(instance.duties)
    assert [child.returncode is not None for child in children] == [True]


def test_a_solver_that_dies_is_a_clear_error(with_pots, monkeypatch):
    start = process._start

    def start_and_kill(*arguments):
        child = start(*arguments)
        child.kill()
        return child

    monkeypatch.setattr(process, "_start", start_and_kill)
    with pytest.raises(SolverError, match="highs ended with status -9"):
        run_mipsearch(with_pots, MipSettings(), Control())


def test_the_solver_ends_when_its_parent_is_gone(tmp_path):
    program = CompactModel(compile_problem(read_instance("P80_1"))).program
    with (tmp_path / "log").open("wb") as log, process._start(MipSettings(solver="scip"), log) as child:
        program.write(child.stdin)
        child.stdout.close()  # as the system does when the parent dies
        assert child.wait(timeout=60) == 1
    assert b"Traceback" not in (tmp_path / "log").read_bytes()


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(f"""
import sys
sys.path[:0] = {[str(Path(bdrp_tools.__file__).parents[1]), str(Path(__file__).parents[2] / "support")]!r}
from mip_support import small_instance
from bdrp_tools.search.mip.mipsearch import Bundle, Control, MipSettings, run_mipsearch
bundle = run_mipsearch(Bundle("instance", small_instance({SEED})), MipSettings(compact=True), Control())
print(bundle.stages[-1].stopped_by)
""")
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("optimal\n", "")


def test_pins_that_allow_no_roster_are_an_input_error():
    instance = small_instance(SEED)
    pinned = replace(instance, repair=None, requests=(Request(0, 0, 0, None), Request(0, 0, None, None)))
    with pytest.raises(InputError, match="keeps every pin"):
        run_mipsearch(Bundle("instance", pinned), MipSettings(compact=True), Control())


def test_an_instance_without_pots_names_the_command_that_makes_them():
    with pytest.raises(InputError, match="bdrp-cg"):
        run_mipsearch(Bundle("instance", small_instance(SEED)), MipSettings(), Control())


def test_a_compact_model_too_large_to_solve_is_refused(monkeypatch):
    monkeypatch.setattr(mipsearch, "MAX_COEFFICIENTS", 10)
    with pytest.raises(InputError, match="too many"):
        run_mipsearch(Bundle("instance", small_instance(SEED)), MipSettings(compact=True), Control())


def test_the_command_takes_an_instance_only_with_compact(bdrp):
    instance = bundle_bytes(Bundle("instance", small_instance(SEED)))
    refused = bdrp("mipsearch", stdin=instance)
    assert (refused.status, "bdrp-cg" in refused.err) == (2, True)
    assert "--solver must be highs or scip" in bdrp("mipsearch", "--solver", "cplex", stdin=instance).err
    result = read_bundle(bdrp("mipsearch", "--compact", "--iterations", 1000, stdin=instance).out)
    assert rank(result) == brute_force(result.instance)
    assert result.stages[-1].settings["time_limit"] is None


@pytest.mark.parametrize("flags", [[], ["--compact"]])
def test_where_no_roster_is_legal_nothing_is_written_and_the_status_is_3(bdrp, flags):
    instance = small_instance(SEED)
    too_much = TotalRule(measure="days", min=50, name="fifty days")
    rules = replace(instance.rules, use_all=True, totals=(too_much,))
    bundle = Bundle("pots", replace(instance, rules=rules), pots=Pots.empty(instance.horizon.days))
    result = bdrp("mipsearch", *flags, stdin=bundle_bytes(bundle))
    assert (result.status, result.out, "no legal roster" in result.err) == (3, b"", True)
    if flags:
        assert all(word in result.err for word in ("proven", "fifty days", "`weight`"))


@pytest.mark.parametrize("compact", [False, True])
def test_a_roster_with_open_and_shared_duties_is_searched_to_the_optimum(compact):
    instance = small_instance(PLACES_SEED, patterns=True)
    bundle = Bundle("pots", instance, pots=pots_of_drivers(instance))
    result = run_mipsearch(bundle, MipSettings(compact=compact), Control())
    verdict, first = judge(instance, result.roster), result.stages[-1].trace[0]
    assert verdict.open and len({duty for _, duty in result.roster.assignments}) < len(
        result.roster.assignments
    )
    assert (first.uncovered, first.cost) > rank(result) == brute_force(instance)


def test_it_starts_from_the_first_columns_of_a_cold_start_where_they_cover_more():
    pots = bdrp_tools.generate_columns(bdrp_tools.parse("P80_9"), preset="ga2", iterations=150, jobs=1)
    problem = compile_problem(pots.instance)
    of_all_columns = rank_of(problem, greedy_roster(columns_of(problem, pots.pots)))
    started = run_mipsearch(pots, MipSettings(iterations=0), Control())
    assert rank(started)[0] == 0 < of_all_columns.uncovered
