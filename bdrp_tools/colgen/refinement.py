"""The steps from a coarse master to a fine one. Each says whether it found anything to do."""

from collections.abc import Callable

from bdrp_tools.colgen.branch import Branch
from bdrp_tools.colgen.master.cover import dated_cover
from bdrp_tools.colgen.state import ColumnGeneration

Refinement = Callable[[ColumnGeneration, Branch], bool]  # taken when that branch is solved


def branch_on_drivers(state: ColumnGeneration, branch: Branch) -> bool:
    return bool(state.split(branch))


def add_violated_budgets(state: ColumnGeneration, branch: Branch) -> bool:
    master = state.master
    if branch.solution is None:
        return False
    excess, most = master.excess(branch.solution), len(master.cover.need)
    if not master.budget_rows.add_violated(excess, state.tuning.notable_excess, most):
        return False
    state.reopen_branches()
    return True


def unfold_rows(state: ColumnGeneration, _: Branch) -> bool:
    if not _can_afford_finer_rounds(state) or not state.master.cover.is_folded:
        return False
    state.master.cover = dated_cover(state.problem)
    state.reopen_branches()
    return True


def _can_afford_finer_rounds(state: ColumnGeneration) -> bool:
    effort, tuning = state.effort, state.tuning
    if not state.problem.has_patterns:
        return effort.can_afford(tuning.rounds_to_gain, effort.duties)
    rounds = tuning.patterns.rounds_to_gain
    is_in_time = rounds * effort.of_round(effort.duties) <= state.seconds_left * state.watch.settings.threads
    return is_in_time and effort.can_afford(rounds, effort.duties)
