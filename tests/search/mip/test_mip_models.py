"""The compact model and the integer master, held against brute force."""

from itertools import product

import numpy as np
import pytest
from mip_support import fits, pots_of_drivers, small_instance, solve_here
from random_instances import brute_force

from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.mip.columns import columns_of, droppable_duties, greedy_roster
from bdrp_tools.search.mip.compact import CompactModel
from bdrp_tools.search.mip.master import IntegerMaster
from bdrp_tools.search.mip.settings import SOLVERS


@pytest.mark.parametrize("patterns", [False, True])
@pytest.mark.parametrize("seed", range(25))
def test_both_models_reach_the_brute_force_optimum_on_both_solvers(seed, patterns):
    instance = small_instance(seed, patterns)
    problem, optimum = compile_problem(instance), brute_force(instance)
    compact, master = CompactModel(problem), IntegerMaster(columns_of(problem, pots_of_drivers(instance)))
    has_every_class = len(set(master.pots.group)) == problem.classes
    for model, solver in product((compact, master) if has_every_class else (compact,), SOLVERS):
        values = solve_here(model.program, solver)
        assert (values is None) == (optimum is None)
        if values is not None:
            schedules = model.decode(values)
            verdict = judge(instance, problem.roster_of(schedules))
            assert not verdict.violations
            assert verdict.rank == optimum
            assert fits(model.program, model.encode(schedules))
            proven = model is compact and not verdict.uncovered
            assert model.roster_bound(model.program.cost @ values) == (verdict.cost if proven else None)


@pytest.mark.parametrize("patterns", [False, True])
@pytest.mark.parametrize("seed", range(30))
def test_thin_pots_give_legal_rosters_and_the_master_is_no_worse_than_greedy(seed, patterns):
    instance = small_instance(seed, patterns)
    problem = compile_problem(instance)
    columns = columns_of(problem, pots_of_drivers(instance, share=0.15))
    greedy = greedy_roster(columns)
    if greedy is None:
        assert np.isinf(problem.idle_cost).any()
        return
    columns.add(problem.class_of, greedy)
    master = IntegerMaster(columns)
    best = master.decode(solve_here(master.program))
    first, second = (judge(instance, problem.roster_of(schedules)) for schedules in (greedy, best))
    assert not first.violations and not second.violations
    assert second.rank <= first.rank


@pytest.mark.parametrize("seed", range(40))
def test_a_droppable_duty_leaves_its_schedule_legal_and_no_dearer(seed):
    instance = small_instance(seed)
    problem = compile_problem(instance)
    columns = columns_of(problem, pots_of_drivers(instance))
    pots = columns.pots()
    rows, days = np.nonzero(
        (pots.duties != OFF) & droppable_duties(problem)[pots.group[:, None], pots.duties]
    )
    shorter = pots.duties[rows]
    shorter[np.arange(len(rows)), days] = OFF
    assert (problem.schedule_costs(pots.group[rows], shorter) <= pots.cost[rows]).all()
