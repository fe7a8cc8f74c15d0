"""Where the table keeps each state: a row of cells for each link, over the sums that can occur."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.daily.axis import NO_SPAN, Spans
from bdrp_tools.colgen.pricing.daily.blocks import BLOCK
from bdrp_tools.colgen.pricing.daily.choices import Choices
from bdrp_tools.colgen.pricing.daily.graph import NO_STATE, Graph
from bdrp_tools.colgen.pricing.daily.links import Links
from bdrp_tools.jit import kernel, lean_step
from bdrp_tools.jit.records import Record, record_of
from bdrp_tools.model.compiled.forms import NEVER, Ints
from bdrp_tools.model.pots import OFF

NO_SWEEP = -1
FEW_LINKS = 3  # of a state: up to so many, each tries every duty
LOOP_WORK = 4  # what it takes to begin a loop, in blocks
SWEEP_LOOPS, LINK_LOOPS = 8, 3  # about: for each duty of a sweep, and for each link that asks it


# Of a state: its links, the sums that reach it, those that go on to a legal end, and what is yet to add.
# All these ranges hold both ends.
REACH = record_of("first_link", "last_link", "low", "high", "live_low", "live_high", "least", "most", "sweep")
# The same in cells. `row_of` finds them.
ROWS = record_of(
    *("origin", "stride", "first_link", "last_link", "low", "high", "live_low", "live_high"),
    *("sweep", "sweep_low", "sweep_blocks"),  # states with the same arcs for duties share a sweep
)


class TableLayout(NamedTuple):
    """The cells begin with `widest` that stay infinite, and then room for the sweeps."""

    rows: np.ndarray  # [state] of ROWS
    order: Ints  # [state]: each day's, with those together that share a sweep
    widest: int
    cells: int
    work: float  # of one fill


@lean_step
def _look_ahead(choices: Choices, graph: Graph, spans: Spans, reach: np.ndarray) -> None:
    """Finds what each state can still add to its span."""
    days = len(choices.day_start) - 1
    for day in range(days - 1, -1, -1):
        goes_on = spans.closed[day + 1] == NO_SPAN
        for state in range(graph.day_start[day], graph.day_start[day + 1]):
            least, most = NEVER, -1
            for choice in range(choices.day_start[day], choices.day_start[day + 1]):
                following = graph.next[state, graph.kind[choice]]
                if following == NO_STATE:
                    continue
                least = min(least, spans.adds[choice] + goes_on * reach[following].least)
                most = max(most, spans.adds[choice] + goes_on * reach[following].most)
            reach[state].least, reach[state].most = least, most


@lean_step
def _arrive(there: Record, link: int, low: int, high: int) -> None:
    there.first_link, there.last_link = min(there.first_link, link), max(there.last_link, link)
    there.low, there.high = min(there.low, low), max(there.high, high)


@kernel
def _trace(choices: Choices, links: Links, graph: Graph, spans: Spans, reach: np.ndarray) -> None:
    _look_ahead(choices, graph, spans, reach)
    for day in range(len(spans.closed)):
        for state in range(graph.day_start[day], graph.day_start[day + 1]):
            here = reach[state]
            low, high = (here.low, here.high) if spans.closed[day] == NO_SPAN else (0, 0)
            low, high = max(low, spans.least[day] - here.most), min(high, spans.most[day] - here.least)
            if low > high or here.low > here.high:
                continue
            here.live_low, here.live_high = low, high
            if day + 1 == len(spans.closed):
                continue
            off = choices.day_start[day]
            following = graph.next[state, graph.kind[off]]
            if following != NO_STATE:
                for link in range(here.first_link, here.last_link + 1):
                    _arrive(reach[following], links.records[link].after_off, low, high)
            for choice in range(off + 1, choices.day_start[day + 1]):
                following = graph.next[state, graph.kind[choice]]
                if following != NO_STATE:
                    added = spans.adds[choice]
                    _arrive(reach[following], links.after[choice], low + added, high + added)


def _days(graph: Graph) -> np.ndarray:
    return np.repeat(np.arange(len(graph.day_start) - 1), np.diff(graph.day_start))


def find_reach(choices: Choices, links: Links, graph: Graph, spans: Spans, starts: np.ndarray) -> np.ndarray:
    """[state] of REACH, from the `starts`, each of which is a state and a link."""
    reach = np.zeros(len(graph.saturday), REACH)
    reach["first_link"], reach["low"] = len(links.records), NEVER
    reach["last_link"] = reach["high"] = reach["live_high"] = -1
    state, link = starts.T
    np.minimum.at(reach["first_link"], state, link)
    np.maximum.at(reach["last_link"], state, link)
    reach["low"][state] = reach["high"][state] = 0
    _trace(choices, links, graph, spans, reach)
    is_swept = (reach["last_link"] - reach["first_link"] >= FEW_LINKS) & (reach["live_high"] >= 0)
    of_duties = np.unique(graph.kind[choices.duty != OFF])
    arcs = graph.next[is_swept][:, of_duties], graph.cost[is_swept][:, of_duties]
    traits = np.column_stack([_days(graph)[is_swept], graph.saturday[is_swept], *arcs])
    reach["sweep"] = NO_SWEEP
    reach["sweep"][is_swept] = np.unique(traits, axis=0, return_inverse=True)[1].ravel()
    return reach


def _rows(reach: np.ndarray, resolution: int) -> np.ndarray:
    """A row has a spare cell at each end for rounding, and room for a last block that overruns."""
    rows = np.zeros(len(reach), ROWS)
    for field in ("first_link", "last_link", "sweep"):
        rows[field] = reach[field]
    rows["low"], rows["high"] = reach["low"] // resolution - 1, reach["high"] // resolution + 1
    rows["live_low"], rows["live_high"] = reach["live_low"] // resolution, reach["live_high"] // resolution
    rows["stride"] = (rows["high"] - rows["low"]).clip(0) + BLOCK
    low, high = np.full(len(rows) + 1, NEVER), np.full(len(rows) + 1, -1)
    np.minimum.at(low, rows["sweep"], rows["live_low"])
    np.maximum.at(high, rows["sweep"], rows["live_high"])
    rows["sweep_low"], rows["sweep_blocks"] = low[rows["sweep"]], (high - low + BLOCK)[rows["sweep"]] // BLOCK
    return rows


def lay_out(choices: Choices, graph: Graph, reach: np.ndarray, resolution: int) -> TableLayout:
    rows, day = _rows(reach, resolution), _days(graph)
    links = (rows["last_link"] - rows["first_link"] + 1).clip(0).astype(np.int64)
    blocks = (rows["live_high"] - rows["live_low"] + BLOCK) // BLOCK
    duties, is_swept = np.append(np.diff(choices.day_start), 0)[day], rows["sweep"] != NO_SWEEP
    sweeps = np.flatnonzero(is_swept)[np.unique(rows["sweep"][is_swept], return_index=True)[1]]
    work = (links * np.where(is_swept, LINK_LOOPS, duties)) @ (blocks + LOOP_WORK)
    work += SWEEP_LOOPS * duties[sweeps] @ (rows["sweep_blocks"][sweeps] + LOOP_WORK)

    widest = BLOCK * int(max(blocks.max(), rows["sweep_blocks"][sweeps].max(initial=0)) + 1)
    swept = int(duties[sweeps].max(initial=0))
    ends = np.cumsum(np.append(widest * (1 + 2 * (swept + 1) * swept.bit_length()), links * rows["stride"]))
    rows["origin"] = ends[:-1] - rows["low"]
    order = np.lexsort((rows["sweep"], day)).astype(np.int32)
    return TableLayout(rows, order, widest, int(ends[-1]) + BLOCK, float(work))


@lean_step
def row_of(rows: Record, link: int) -> int:
    """The place of the row's cell 0, which itself may lie outside the row."""
    return rows.origin + (link - rows.first_link) * rows.stride
