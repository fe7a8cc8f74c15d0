"""The flow as whole schedules, for the pots and for the LP solution that later stages read."""

import numpy as np
from numpy.random import Generator

from bdrp_tools.colgen.lines.columns import ENTRY, EXIT, KIND
from bdrp_tools.colgen.lines.relaxation import Relaxation
from bdrp_tools.colgen.lines.roster.network import RosterNetwork
from bdrp_tools.colgen.lines.tuning import TUNING
from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.merging import class_pots
from bdrp_tools.model.pots import OFF, LpSolution

LEAST_WEIGHT = 1e-9  # lets a path go on where the flow does not


def _paths(network: RosterNetwork, relaxation: Relaxation, classes: Ints, rng: Generator) -> Ints:
    """[path, day]. Each takes lines of its own kinds, as likely as their weights, until there is none."""
    size = np.int64(len(relaxation.need))
    schedules, nodes = (
        np.full((len(classes), network.problem.days), OFF, np.int32),
        network.first_rows[classes],
    )
    for week, lines in enumerate(relaxation.lines):
        if not len(lines.cost):
            break
        keys = lines.rows[:, KIND] * size + lines.rows[:, ENTRY]
        order, wanted = np.argsort(keys), network.kind_rows(week)[classes] * size + nodes
        total = np.append(0, np.cumsum(lines.weight[order] + LEAST_WEIGHT))
        first, end = (np.searchsorted(keys[order], wanted, side) for side in ("left", "right"))
        drawn = np.searchsorted(total, rng.uniform(total[first], total[end]), "right") - 1
        taken = lines.take(order[drawn.clip(0, len(order) - 1)])
        schedules[:, network.days_of(week)] = np.where(
            (first < end)[:, None], network.duties_of(taken, week), OFF
        )
        nodes = taken.rows[:, EXIT] * (first < end)
    return schedules


def lp_solution(
    network: RosterNetwork, relaxation: Relaxation, made_in_round: int, rng: Generator
) -> LpSolution:
    """A sample of the flow's paths. Those that break a limit which the flow only sums are left out."""
    problem = network.problem
    classes = problem.class_of[network.drivers].repeat(TUNING.paths_a_driver)
    paths, counts = np.unique(
        np.column_stack([classes, _paths(network, relaxation, classes, rng)]), axis=0, return_counts=True
    )
    is_legal = np.isfinite(problem.schedule_costs(paths[:, 0], paths[:, 1:]))
    pots = class_pots(problem, paths[:, 0], paths[:, 1:], made_in_round)
    duals = np.zeros(problem.duties)
    duals[network.choices.duty[network.choices.duty != OFF]] = problem.cost_unit * network.duty_prices(
        relaxation.prices
    )
    net_costs = pots.cost - np.append(duals, 0)[pots.duties].sum(axis=1)
    class_duals = problem.idle_cost.clip(max=relaxation.dearest * problem.cost_unit)
    np.minimum.at(class_duals, pots.group, net_costs)
    row = np.where(
        np.arange(problem.duties) < problem.first_duty, -1, np.arange(problem.duties) - problem.first_duty
    )
    weights = counts[is_legal] / TUNING.paths_a_driver
    return LpSolution(
        problem.cost_unit * relaxation.value,
        pots,
        weights,
        row.astype(np.int32),
        duals[problem.first_duty :],
        class_duals,
    )
