"""The integer program that picks the best roster from stretches of some parents' schedules.

A driver's schedules are paths over the days. Two meet wherever the rules remember the same of both, and
there the child may change from one to the other. One unit of flow picks the child's path, so successions
and the automaton hold by themselves. Budgets and cover are rows.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from bdrp_tools.model.compiled.costing import spending
from bdrp_tools.model.compiled.forms import NEVER, Floats, Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.mip.places import Slacks
from bdrp_tools.search.mip.program import Program


class StretchArcs(NamedTuple):
    """One for each different step of a driver's paths. All are [arc]."""

    driver: np.ndarray
    day: np.ndarray
    duty: Ints
    duty_before: Ints
    cost: Floats
    tail: np.ndarray  # the node before the day
    head: np.ndarray
    is_mothers: np.ndarray


def _rest_can_bind(problem: Problem) -> bool:
    earliest, latest = np.full(problem.days, np.inf), np.full(problem.days, -np.inf)
    np.minimum.at(earliest, problem.duty_day, problem.begin)
    np.maximum.at(latest, problem.duty_day, problem.finish)
    return any(
        (earliest[apart:] - latest[:-apart] < problem.rest[:, apart].max()).any()
        for apart in range(1, problem.reach + 1)
    )


def traces_of(problem: Problem) -> np.ndarray:
    """[duty + 1]: the same number for duties that bear alike on later days, and 0 for those that do not."""
    changes, budgets = problem.changes, problem.other_budgets
    is_eve = np.append(budgets.joined.any(axis=0), False)[problem.duty_day + 1]
    traits = np.vstack(
        [
            np.array([problem.finish, problem.duty_day + 1]) * _rest_can_bind(problem),
            np.array([changes.start, problem.duty_day + 1]) * bool(changes.start_price),
            np.array([changes.name, problem.duty_day + 1]) * bool(changes.name_price),
            problem.amounts[budgets.amount[budgets.joined.any(axis=1)]] * is_eve * (problem.duty_day + 1),
        ]
    )
    kind = np.unique(traits, axis=1, return_inverse=True)[1].ravel()
    return np.append((kind + 1) * traits.any(axis=0), 0)


def _walk(problem: Problem, traces: np.ndarray, classes: Ints, paths: Ints) -> tuple[np.ndarray, Floats]:
    """What the rules remember before each day [path, day + 1], and what each day costs [path, day]."""
    automaton, works = problem.automaton, paths != OFF
    cost = np.where(works, problem.duty_cost[classes[:, None], paths], problem.off_cost[classes])
    row, day = np.nonzero(works[:, :-1] & works[:, 1:])
    state = np.zeros((len(paths), problem.days + 1), int)
    if problem.has_patterns:
        cost[row, day + 1] += problem.changes.between(classes[row], paths[row, day], paths[row, day + 1])
        symbol = np.where(works, problem.symbol[paths], problem.off_symbol[classes])
        state[:, problem.first_day] = problem.first_state[classes]
        for today in range(problem.first_day, problem.days):
            state[:, today + 1] = automaton.next[state[:, today], symbol[:, today]]
        cost += automaton.cost[state[:, :-1], symbol]
        cost[:, -1] += automaton.end_cost[state[:, -1]]
    last_day = np.maximum.accumulate(np.where(works, np.arange(problem.days), 0), axis=1)
    is_recent = np.arange(problem.days) - last_day < max(1, problem.reach)
    memory = state * (traces.max() + 1)
    memory[:, 1:] += traces[np.take_along_axis(paths, last_day, axis=1)] * is_recent
    memory[:, -1] = 0
    return memory, cost


def _arcs(problem: Problem, traces: np.ndarray, parents: Ints, days: range) -> StretchArcs:
    """A driver who is idle in the mother stays so, and one in use takes nothing of an idle schedule."""
    in_use = (parents != OFF).any(axis=2) | problem.is_always_used[problem.class_of]
    parent, driver = np.nonzero(in_use & in_use[0])
    paths, span = parents[parent, driver], slice(days.start, days.stop)
    memory, cost = _walk(problem, traces, problem.class_of[driver], paths)
    place = driver[:, None] * (len(days) + 1) + np.arange(len(days) + 1)
    named = place * (memory.max(initial=0) + 1) + memory[:, days.start : days.stop + 1]
    node = np.unique(named, return_inverse=True)[1].reshape(named.shape)
    first = np.unique(node[:, :-1] * (problem.duties + 1) + paths[:, span] - OFF, return_index=True)[1]
    path, step = np.divmod(first, len(days))
    day = days.start + step
    before = np.where(day > 0, paths[path, day - 1], OFF)
    tail, head = node[path, step], node[path, step + 1]
    return StretchArcs(
        driver[path], day, paths[path, day], before, cost[path, day], tail, head, parent[path] == 0
    )


def _matrix(values: np.ndarray, row: np.ndarray, column: np.ndarray, *shape: int) -> sparse.csr_array:
    return sparse.csr_array((values, (row, column)), shape=shape, dtype=float)


class Stretches:
    """`parents` are legal schedules [parent, driver, day]. Outside the `days` the child is the first's.

    The variables are the arcs, the places' slacks, and the excess of each soft side of a budget.
    """

    def __init__(self, problem: Problem, traces: np.ndarray, parents: Ints, days: range) -> None:
        self.problem, self.mother = problem, parents[0]
        self.arcs = arcs = _arcs(problem, traces, parents, days)
        count, works = len(arcs.day), np.flatnonzero(arcs.duty != OFF)
        nodes, ones = int(arcs.head.max(initial=-1)) + 1, np.ones(count)
        flow = _matrix(ones, arcs.tail, np.arange(count), nodes, count)
        flow -= _matrix(ones, arcs.head, np.arange(count), nodes, count)
        budgets, room, price = self._budget_rows(days)
        soft = np.flatnonzero(np.isfinite(price))
        excess = _matrix(-np.ones(len(soft)), soft, np.arange(len(soft)), len(room), len(soft))

        duties = slice(*problem.day_start[[days.start, days.stop]])
        cover = _matrix(ones[works], arcs.duty[works], works, problem.duties, count)[duties]
        spread = np.abs(arcs.cost).sum() + price[soft] @ (abs(budgets[soft]) @ ones)
        slacks = Slacks(problem, float(spread))
        on_duties = slacks.rows(empty=1, extra=-1)[duties]
        used = np.unique(on_duties.indices)

        start = arcs.is_mothers.astype(float)
        breach = (budgets @ start - room)[soft].clip(0)
        rows = [[flow, None, None], [cover, on_duties[:, used], None], [budgets, None, excess]]
        self.program = Program(
            cost=np.concatenate(
                [arcs.cost / problem.cost_unit, slacks.cost[used], price[soft] / problem.cost_unit]
            ),
            lower=np.zeros(count + len(used) + len(soft)),
            upper=np.concatenate([ones, slacks.upper[used], np.full(len(soft), np.inf)]),
            matrix=sparse.block_array(rows, format="csr"),
            limit=np.concatenate([flow @ start, problem.places.need[duties], room]),
            equalities=nodes + cover.shape[0],
            start=np.concatenate([start, slacks.encode(problem.cover(self.mother))[used], breach]),
        )

    def _budget_rows(self, days: range) -> tuple[sparse.csr_array, Floats, Floats]:
        """The sides of budgets that the days bear on, with what the other days leave, and their prices."""
        problem, arcs, budgets = self.problem, self.arcs, self.problem.all_budgets
        near = np.flatnonzero(budgets.days[:, days.start : days.stop].any(axis=1))
        amounts = np.pad(problem.amounts, ((0, 0), (0, 1)))[budgets.amount[near]]
        adds = amounts[:, arcs.duty] * budgets.days[near][:, arcs.day]
        adds *= 1 - budgets.joined[near][:, arcs.day] * amounts[:, arcs.duty_before]
        budget, arc = np.nonzero(adds)
        shape = problem.drivers * len(near), len(arcs.day)
        spends = _matrix(adds[budget, arc], arcs.driver[arc] * len(near) + budget, arc, *shape)
        elsewhere = spending(problem, budgets, self.mother)[:, near].ravel() - spends @ arcs.is_mothers
        caps, floors, price = (
            each[problem.class_of][:, near].ravel() for each in (budgets.caps, budgets.floors, budgets.price)
        )
        binds = np.concatenate([caps < NEVER, floors > 0]) & np.tile(np.diff(spends.indptr) > 0, 2)
        room = np.concatenate([caps - elsewhere, elsewhere - floors])
        return sparse.vstack([spends, -spends], format="csr")[binds], room[binds], np.tile(price, 2)[binds]

    def decode(self, values: Floats) -> Ints:
        arcs, child = self.arcs, self.mother.copy()
        is_taken = values[: len(arcs.day)] > 0.5
        child[arcs.driver[is_taken], arcs.day[is_taken]] = arcs.duty[is_taken]
        return child
