"""Prices a kind of week: a table, and lines from the nodes that the flow has a use for."""

import threading
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any, NamedTuple

import numpy as np

from bdrp_tools.colgen.lines.columns import ENTRY, EXIT, KIND, SUMS, LineColumns
from bdrp_tools.colgen.lines.network import Network, Supply
from bdrp_tools.colgen.lines.tuning import TUNING
from bdrp_tools.colgen.lines.walks import FoundLines, WalkRequest, walk_lines
from bdrp_tools.colgen.pricing.daily.subproblem import Subproblem
from bdrp_tools.colgen.pricing.daily.table import BoundTable, at_start, fill_table, new_table
from bdrp_tools.model.compiled.forms import Bools, Floats, Ints


class Demand(NamedTuple):
    """What a round asks for, by the master's rows."""

    prices: Floats
    need: Floats
    leaving: Floats  # of a node: the lines that leave it, or must
    is_open: Bools  # whether another line may have it
    is_wanted: Bools  # of a node: whether to look for lines from it
    is_stranded: Bools  # of a node: a good line leads to it, and none from it
    repeat_penalty: float
    seed: int


class Offer(NamedTuple):
    values: Floats  # [start]: about the least reduced cost of a line, but for the price of its node
    lines: LineColumns


class LinePricer:
    def __init__(self, network: Network, resolution: int, cores: Executor | None) -> None:
        self.network, self.resolution = network, resolution
        self.map: Callable[..., Any] = cores.map if cores else map
        self._own = threading.local()

    def fill(
        self, supply: Supply, subproblem: Subproblem, prices: Floats, is_open: Bools
    ) -> tuple[BoundTable, Floats, float]:
        """The table, its value at each start, and the most by which a line's charges are below zero."""
        if len(getattr(self._own, "cells", ())) < subproblem.layout.cells:
            self._own.cells = np.zeros(subproblem.layout.cells, np.float32)
        value = supply.kind.costs - prices[supply.choice_rows] - prices[supply.sum_rows] @ supply.sum_terms
        value[~is_open[supply.choice_rows]] = np.inf
        onward = prices[supply.exit_rows]
        if supply.is_closed:
            onward[supply.exit_rows != supply.entry_rows[0]] = np.inf
        table = new_table(subproblem, value, np.zeros(1), onward, self._own.cells)
        gains, values = fill_table(subproblem, table), at_start(subproblem, table, *supply.starts.T)
        return table, values + supply.kind.constant - prices[supply.row], gains

    def offer(self, supply: Supply, demand: Demand) -> Offer:
        kind, prices, rows, subproblem = (
            supply.kind,
            demand.prices,
            supply.entry_rows,
            supply.for_lines(self.resolution),
        )
        table, values, _ = self.fill(supply, subproblem, prices, demand.is_open)
        hope, margin = values - prices[rows], TUNING.margin * self.network.fine + demand.repeat_penalty
        is_exact = demand.is_stranded[rows] & ((hope < margin) | (demand.need[rows] > 0.5))
        is_wanted = (demand.is_wanted[rows] | supply.is_closed) & ~is_exact
        starts = np.append(np.flatnonzero(is_exact), np.flatnonzero(is_wanted))
        noise = np.random.default_rng([demand.seed, supply.row]).random(len(kind.costs))
        request = WalkRequest(
            starts=supply.starts[starts],
            entry=kind.constant - prices[supply.row] - prices[rows[starts]],
            hope=hope[starts],
            surcharge=TUNING.noise * demand.repeat_penalty * noise,
            exact=int(is_exact.sum()),
            repeat_penalty=demand.repeat_penalty,
        )
        drivers = demand.leaving[rows].sum() if supply.is_part else demand.need[supply.row]
        room = (request.exact + int(TUNING.lines_a_driver * drivers) + 1) * bool(len(starts))
        found = FoundLines.room_for(room, len(kind.choices.day_start) - 1)
        count = walk_lines(subproblem, table, kind.minutes, request, found)
        lines = columns_of(
            supply, rows[starts], FoundLines._make(field[:count] for field in found), self.network.width
        )
        return Offer(
            values,
            lines.take((lines.reduced_costs(prices) < margin) | demand.is_stranded[lines.rows[:, ENTRY]]),
        )


def columns_of(supply: Supply, entry_rows: Ints, lines: FoundLines, width: int) -> LineColumns:
    (start, state, link), kind = lines.ends.T, supply.kind
    rows = np.zeros((len(start), SUMS + len(supply.sum_rows)), np.int32)
    rows[:, : lines.choices.shape[1]], rows[:, SUMS:] = supply.choice_rows[lines.choices], supply.sum_rows
    rows[:, ENTRY], rows[:, EXIT], rows[:, KIND] = (
        entry_rows[start],
        supply.exit_rows[state, link],
        supply.row,
    )
    terms, is_loop = np.ones(rows.shape), rows[:, ENTRY] == rows[:, EXIT]
    terms[:, ENTRY], terms[:, EXIT] = ~is_loop, -1.0 * ~is_loop
    terms[:, SUMS:] = supply.sum_terms[:, lines.choices].sum(axis=2).T
    cost = lines.cost + kind.costs[lines.choices].sum(axis=1) + kind.constant
    return LineColumns.of(rows, terms, cost, width)
