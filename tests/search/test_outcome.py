"""The checker's gate at the end of every search."""

from dataclasses import replace

import numpy as np
import pytest
from pot_fixtures import plain_instance

from bdrp_tools.model.bundle import Bundle, Stage
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.pots import OFF
from bdrp_tools.model.rules import Rules
from bdrp_tools.search.outcome import NoLegalRoster, conclude


def test_a_roster_that_breaks_a_rule_never_leaves_a_search_however_well_it_covers():
    instance = plain_instance(days=2, per_day=1, drivers=1, rules=Rules(max_consecutive_work_days=1))
    problem, bundle = compile_problem(instance), Bundle("instance", instance)
    both_days, one_day = np.array([[[0, 1]], [[0, OFF]]], np.int32)
    with pytest.raises(NoLegalRoster, match="max_consecutive_work_days, 1 time"):
        conclude(bundle, problem, both_days, Stage("search"))
    carried = replace(bundle, roster=problem.roster_of(one_day))
    assert conclude(carried, problem, both_days, Stage("search")).roster == carried.roster
