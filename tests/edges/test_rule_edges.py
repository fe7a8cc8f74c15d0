"""The checker, the compiled forms and each solver give the answers worked out in `edge_cases.py`."""

import numpy as np
import pytest
from edge_cases import EDGES
from edge_solvers import SOLVERS
from random_instances import brute_force, past_duties

from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.roster import Roster

pytestmark = pytest.mark.parametrize("edge", EDGES.values(), ids=EDGES)


def all_to_ann(instance):
    planned = [index for index, duty in enumerate(instance.duties) if duty.day >= instance.first_day]
    return Roster.of((0, duty) for duty in past_duties(instance, 0) + planned)


def test_the_checker_names_the_rule_and_the_value(edge):
    violations = judge(edge.instance, all_to_ann(edge.instance)).violations
    assert [(violation.rule, violation.value) for violation in violations] == edge.breaks


def test_the_compiled_forms_agree(edge):
    problem, roster = compile_problem(edge.instance), all_to_ann(edge.instance)
    cost = problem.past_cost + problem.schedule_costs(problem.class_of, problem.schedules_of(roster)).sum()
    assert cost == (np.inf if edge.breaks else judge(edge.instance, roster).cost)


def test_no_roster_beats_the_answer(edge):
    assert brute_force(edge.instance) == edge.best


@pytest.mark.parametrize("solve", SOLVERS.values(), ids=SOLVERS)
def test_a_solver_finds_the_answer(edge, solve):
    verdict = judge(edge.instance, solve(edge.instance))
    assert not verdict.violations
    assert verdict.rank == edge.best
