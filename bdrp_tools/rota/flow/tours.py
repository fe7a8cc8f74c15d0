"""From the lines of a flow to the cycles of a rota."""

from collections import defaultdict

import numpy as np

from bdrp_tools.colgen.lines.columns import ENTRY, EXIT, KIND, LineColumns
from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.rota.flow.network import RotaNetwork


def tours(lines: LineColumns) -> list[list[int]]:
    """Each line once, in as few runs as Hierholzer's method gives. A connected flow is one closed run."""
    leaving: dict[int, list[int]] = defaultdict(list)
    for line, start in enumerate(lines.rows[:, ENTRY].tolist()):
        leaving[start].append(line)
    runs = []
    while any(leaving.values()):
        run, stack = [], [next(filter(None, leaving.values())).pop()]
        while stack:
            if onward := leaving[int(lines.rows[stack[-1], EXIT])]:
                stack.append(onward.pop())
            else:
                run.append(stack.pop())
        runs.append(run[::-1])
    return runs


def cells_in_order(network: RotaNetwork, lines: LineColumns) -> Ints:
    """With several kinds, each line goes to a place of its kind, if possible after one that leads to it."""
    order, rows = [line for run in tours(lines) for line in run], lines.rows
    row_of = {line: supply.row for supply in network.by_kind for line in supply.kind.members}
    if len(set(row_of.values())) > 1:
        left, order = order, []
        for place in range(len(left)):
            fitting = [line for line in left if rows[line, KIND] == row_of[place]]
            follow = [line for line in fitting if order and rows[order[-1], EXIT] == rows[line, ENTRY]]
            order.append((follow or fitting)[0])
            left.remove(order[-1])
    return np.ascontiguousarray(network.own_choice[network.choices_of(lines.take(np.array(order)), 0)])
