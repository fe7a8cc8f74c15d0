"""Every legal line of a network, where those are few, as with abstract shifts."""

import numpy as np

from bdrp_tools.colgen.lines.columns import ENTRY, EXIT, LineColumns, joined
from bdrp_tools.colgen.lines.network import Supply
from bdrp_tools.colgen.lines.pricing import columns_of
from bdrp_tools.colgen.lines.walks import FoundLines
from bdrp_tools.colgen.pricing.daily.graph import NO_STATE
from bdrp_tools.model.rota import WEEK
from bdrp_tools.rota.flow.network import RotaNetwork

BEGINNINGS_A_LINE = 10  # that may be followed, as limits on minutes rule many out only at the end


def _lines(supply: Supply, most: int) -> FoundLines | None:
    kind, (state, link) = supply.kind, supply.starts.T
    choices, graph, links = kind.choices, kind.graph, kind.links
    start, cost, paths = np.arange(len(state)), np.zeros(len(state)), np.zeros((len(state), 0), np.int32)
    for day in range(WEEK):
        today, records = np.arange(*choices.day_start[day : day + 2]), links.records[link]
        is_legal = (graph.next[state][:, graph.kind[today]] != NO_STATE) & np.isfinite(kind.costs[today])
        is_legal[:, 1:] &= today[1:] >= records["first"][:, None]
        if is_legal.sum() > most:
            return None
        parent, at = np.nonzero(is_legal)
        choice, records, state = today[at], records[parent], state[parent]
        moved = (np.abs(choices.start[choice] - records["start"]) - links.tolerance).clip(0)
        change = links.start_price * moved + links.name_price * (choice != records["same"])
        cost = cost[parent] + graph.cost[state, graph.kind[choice]] + change * records["is_priced"] * (at > 0)
        state, link = (
            graph.next[state, graph.kind[choice]],
            np.where(at > 0, links.after[choice], records["after_off"]),
        )
        start, paths = start[parent], np.column_stack([paths[parent], choice])
    minutes = kind.minutes
    excess = minutes.sign * choices.amounts[paths][..., minutes.amount].sum(axis=1) - minutes.bound
    cost += (np.where(excess > 0, minutes.price, 0) * excess).sum(axis=1)
    return FoundLines(
        paths, np.column_stack([start, state - graph.day_start[WEEK], link - links.day_start[WEEK]]), cost
    )


def every_line(network: RotaNetwork, most: int) -> LineColumns | None:
    """None if they are more than `most`."""
    listed = [LineColumns.none(network.width)]
    for supply in network.by_kind:
        if (found := _lines(supply, BEGINNINGS_A_LINE * most)) is None:
            return None
        lines = columns_of(supply, supply.entry_rows, found, network.width)
        is_loop = lines.rows[:, ENTRY] == lines.rows[:, EXIT]
        listed.append(lines.take(np.isfinite(lines.cost) & (is_loop | (not network.problem.is_fixed))))
        if (most := most - len(listed[-1].cost)) < 0:
            return None
    return joined(listed)
