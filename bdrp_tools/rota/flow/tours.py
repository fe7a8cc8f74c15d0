"""From the lines of a flow to the cycles of a rota."""

from collections import defaultdict

import numpy as np

from bdrp_tools.model.compiled.problem import Ints
from bdrp_tools.rota.flow.columns import Kinds, LineColumns


def tours(lines: LineColumns) -> list[list[int]]:
    """Each line once, in as few runs as Hierholzer's method gives. A connected flow is one closed run."""
    leaving: dict[int, list[int]] = defaultdict(list)
    for line, start in enumerate(lines.ends[:, 0].tolist()):
        leaving[start].append(line)
    runs = []
    while any(leaving.values()):
        run, stack = [], [next(filter(None, leaving.values())).pop()]
        while stack:
            if onward := leaving[int(lines.ends[stack[-1], 1])]:
                stack.append(onward.pop())
            else:
                run.append(stack.pop())
        runs.append(run[::-1])
    return runs


def cells_in_order(lines: LineColumns, kinds: Kinds) -> Ints:
    """With several kinds, each line goes to a place of its kind, if possible after one that leads to it."""
    order = [line for run in tours(lines) for line in run]
    if len(kinds.allowed) > 1:
        left, order = order, []
        for kind in kinds.of_line:
            fitting = [line for line in left if lines.kind[line] == kind]
            follow = [line for line in fitting if order and lines.ends[order[-1], 1] == lines.ends[line, 0]]
            order.append((follow or fitting)[0])
            left.remove(order[-1])
    return np.ascontiguousarray(lines.cells[order])
