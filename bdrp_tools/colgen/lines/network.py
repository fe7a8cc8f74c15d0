"""The master of weekly lines. Each of its rows is an equation.

    choices   each duty has its drivers, and the others are off
    nodes     as many lines leave a state at a week's edge as reach it, or start there
    kinds     each kind of week has a line for each of its drivers
    sums      drivers together keep the limits that no state holds
    work      a week's lines hold the minutes of its duties

The rows of days off and of work follow from the others. They let the prices of many duties move as one.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from bdrp_tools.colgen.lines.columns import NO_ROW, SUMS, LineColumns, joined
from bdrp_tools.colgen.lines.kinds import Kind
from bdrp_tools.colgen.lines.tuning import TUNING
from bdrp_tools.colgen.pricing.daily.axis import build_axis
from bdrp_tools.colgen.pricing.daily.choices import Choices, of_choices
from bdrp_tools.colgen.pricing.daily.graph import NO_STATE
from bdrp_tools.colgen.pricing.daily.layout import find_reach, lay_out
from bdrp_tools.colgen.pricing.daily.limits import ENTRY
from bdrp_tools.colgen.pricing.daily.subproblem import Subproblem
from bdrp_tools.model.compiled.forms import MINUTES, Bools, Floats, Ints, Places
from bdrp_tools.model.pots import OFF

NO_WEEK = -1  # of a row


def turns_of(drivers: np.ndarray | int, most: int) -> np.ndarray:
    """In how many rounds a kind is priced once. Few drivers need few new lines."""
    return np.maximum(1, most // drivers)


@dataclass(frozen=True, eq=False)
class Supply:
    """Lines of one kind, from some of its nodes, and their rows."""

    kind: Kind
    row: int
    choice_rows: Ints  # [choice]
    starts: Ints  # [start, (state, link)]
    entry_rows: Ints  # [start]
    exit_rows: Ints  # [state, link] after the last day
    sum_rows: Ints  # [sum]
    sum_terms: Floats  # [sum, choice]
    is_part: bool = False  # whether others supply lines of the same kind
    is_closed: bool = False  # whether a line must end at the node that it starts from
    _for_lines: dict[int, Subproblem] = field(default_factory=dict, init=False)

    @classmethod
    def from_every_state(cls, kind: Kind) -> "Supply":
        """With no rows: only to see what it reaches."""
        states, no_rows = np.setdiff1d(kind.graph.roots, NO_STATE), np.zeros(0, np.int32)
        links = np.tile(kind.links.day_start[:2] - [0, 1], len(states))
        starts = np.column_stack([states.repeat(2), links])
        return cls(kind, NO_ROW, no_rows, starts, no_rows, no_rows, no_rows, np.zeros(0))

    @cached_property
    def reach(self) -> np.ndarray:
        kind = self.kind
        return find_reach(kind.choices, kind.links, kind.graph, kind.spans, self.starts)

    def reached(self, states: int) -> Bools:
        """[state, link] at the edge after its week."""
        graph, links = self.kind.graph, np.arange(*self.kind.links.day_start[-2:])
        ends, is_reached = self.reach[graph.day_start[-2] :], np.zeros((states, len(links)), bool)
        is_reached[graph.ends[:, 0]] = (ends["first_link"][:, None] <= links) & (
            links <= ends["last_link"][:, None]
        )
        return is_reached

    def for_lines(self, resolution: int) -> Subproblem:
        if resolution not in self._for_lines:
            self._for_lines[resolution] = self.subproblem(resolution, is_bound=False)
        return self._for_lines[resolution]

    def subproblem(self, resolution: int, *, is_bound: bool) -> Subproblem:
        kind = self.kind
        axis = build_axis(kind.spans, resolution, is_bound=is_bound)
        layout = lay_out(kind.choices, kind.graph, self.reach, resolution)
        no_limits = np.zeros((len(kind.choices.day_start) - 1, 0), ENTRY)
        return Subproblem(kind.choices, kind.links, kind.graph, axis, layout, no_limits)


class Network:
    """What a roster's network and a rota's share. Each adds its nodes and supplies, then calls `finish`."""

    is_cycle = False  # whether the week leads back to its own first edge
    turns = 1  # rounds, in which a kind of one driver is priced once
    unit: float  # of cost
    fine: float  # the cheapest kind of cost, and the dearest, in that unit
    coarse: float
    constant: float  # what is paid beside the lines

    def __init__(self, choices: Choices, weeks: list[range], places: Places, kinds: list[Kind]) -> None:
        """`places` are by the choices' duties."""
        self.choices, self.weeks, self._places = choices, weeks, places
        self.week_of = np.repeat(np.arange(len(weeks)), [len(week) for week in weeks])[
            choices.day
        ]  # [choice]
        self.supplies: list[list[Supply]] = [[] for _ in weeks]
        self.lines = sum(kind.drivers for kind in kinds if kind.week == 0)  # in each week
        self._rows = [(np.zeros(1), np.zeros(1), np.full(1, NO_WEEK), np.zeros(1, bool))]
        self._sums: list[tuple[Ints, Floats]] = []

        is_duty, need = choices.duty != OFF, of_choices(choices.duty, places.need).astype(float)
        minutes = choices.amounts[:, MINUTES]
        self._work = minutes / (TUNING.work_unit * minutes.sum() / max(1, is_duty.sum()) or 1)
        self._duty_need = need * is_duty
        self._workable_days = np.bincount(
            [kind.week for kind in kinds], [kind.workable_days * kind.drivers for kind in kinds]
        )
        # Where nobody can work, the lines take no usual work off the row.
        work = np.bincount(self.week_of, need * self._work) * (self._workable_days == 0)
        need[~is_duty] = self.lines - np.bincount(choices.day, need)
        self.choice_rows = self.add_rows(need, np.where(is_duty, 1, TUNING.implied_stiffness), self.week_of)
        self._work_rows = self.add_rows(work, TUNING.implied_stiffness, np.arange(len(weeks)))

    def usual(self, kind: Kind, terms: Floats) -> Floats:
        """[row]: a line's share of its week's terms [row, choice], by the days on which it can work."""
        within = self.week_of == kind.week
        return (
            terms[:, within]
            @ self._duty_need[within]
            * kind.workable_days
            / max(1, self._workable_days[kind.week])
        )

    def centred(self, kind: Kind, terms: Floats) -> Floats:
        """Of its week. A line counts less the usual, or the row would nearly repeat those of the kinds."""
        return terms[:, self.week_of == kind.week] - np.outer(self.usual(kind, terms), kind.choices.day == 0)

    def add_rows(
        self,
        need: np.ndarray,
        stiffness: np.ndarray | float,
        week: np.ndarray | int,
        *,
        is_node: bool = False,
    ) -> Ints:
        first, traits = (
            sum(len(part[0]) for part in self._rows),
            np.broadcast_arrays(need, stiffness, week, is_node),
        )
        self._rows.append((traits[0].astype(float), traits[1], traits[2], traits[3]))
        return np.arange(first, first + len(need), dtype=np.int32)

    def add_nodes(self, is_node: Bools, drivers: np.ndarray, week: int) -> Ints:
        """[state, link]: the rows at the edge before a week, from which so many drivers start."""
        rows = np.full(is_node.shape, NO_ROW, np.int32)
        rows[is_node] = self.add_rows(drivers[is_node], 1, week, is_node=True)
        return rows

    def add_sums(self, most: np.ndarray, price: Floats, unit: Floats) -> Ints:
        """`unit` is how much of each counts as one line."""
        self._sums.append((self.add_rows(most, unit**-2.0, NO_WEEK), price))
        return self._sums[-1][0]

    def new_supply(self, kind: Kind, nodes: Ints, sum_rows: Ints, terms: Floats) -> Supply:
        """From these nodes. Its exits are yet to be set."""
        within = self.week_of == kind.week
        state, link = np.nonzero((nodes != NO_ROW) & (kind.graph.roots != NO_STATE)[:, None])
        return Supply(
            kind,
            int(self.add_rows(np.array([kind.drivers]), kind.drivers**-0.5, kind.week)[0]),
            self.choice_rows[within],
            np.column_stack([kind.graph.roots[state], link]).astype(np.int32),
            nodes[state, link],
            nodes,
            np.append(self._work_rows[kind.week], sum_rows),
            np.vstack([self.centred(kind, self._work[None]), terms]),
        )

    def add_supply(self, supply: Supply, next_nodes: Ints) -> None:
        self.supplies[supply.kind.week].append(
            replace(supply, exit_rows=next_nodes[supply.kind.graph.ends[:, 0]])
        )

    def finish(self) -> None:
        self.spare_rows = self.add_rows(np.zeros(self.lines), 1, 0)  # for the drivers of a dive's week
        self.need, self.stiffness, self.row_week, self.is_node = map(
            np.concatenate, zip(*self._rows, strict=True)
        )
        self.is_unlimited = self.is_node | (
            np.arange(len(self.need)) == NO_ROW
        )  # any number of lines may have it
        self.is_unlimited[self.choice_rows] = np.isfinite(
            of_choices(self.choices.duty, self._places.extra_cost)
        )
        self.width = SUMS + 1 + max((len(rows) for rows, _ in self._sums), default=0)
        sums = [
            LineColumns.of(rows[:, None], np.array([[sign]]), cost, self.width)
            for rows, price in self._sums
            for sign, cost in ((1, np.zeros(len(rows))), (-1, price))
        ]
        self.empty_places = self._place_columns(1, self._places.open_cost)
        extra = self._place_columns(-1, self._places.extra_cost)
        self.more_lines = LineColumns.none(self.width)  # where a rota's number of lines is free
        self.slacks = joined([self.empty_places, extra.take(np.isfinite(extra.cost)), *sums])

    def _place_columns(self, sign: int, cost: Floats) -> LineColumns:
        choices, duties = self.choices, np.flatnonzero(self.choices.duty != OFF)
        off_rows = self.choice_rows[choices.day_start[choices.day[duties]]]
        rows = np.column_stack([self.choice_rows[duties], off_rows, self._work_rows[self.week_of[duties]]])
        terms = np.column_stack(np.broadcast_arrays(1, -1, self._work[duties]))
        return LineColumns.of(rows, sign * terms, cost[choices.duty[duties]] / self.unit, self.width)

    @cached_property
    def resolution(self) -> int:
        """The sums that a cell of a table holds, in the rounds that only look for lines."""
        coarsest = max((supply.kind.spans.coarsest for week in self.supplies for supply in week), default=1)
        return max(1, int(TUNING.coarseness * coarsest))

    def work(self, turns: int = 1) -> float:
        """Of pricing in such a round."""
        supplies = [each for week in self.supplies for each in week]
        work = [each.for_lines(self.resolution).layout.work for each in supplies]
        return float((work / turns_of(np.array([each.kind.drivers for each in supplies]), turns)).sum())

    def has_turn(self, supply: Supply, number: int) -> bool:
        """Whether it is priced in that round."""
        kind = supply.kind
        # A week's turn follows that of the week before, whose new lines end at nodes that need lines.
        return (
            supply.is_part or (number - kind.week + kind.members[0]) % turns_of(kind.drivers, self.turns) == 0
        )

    @property
    def implied_rows(self) -> Ints:
        return np.append(self.choice_rows[self.choices.duty == OFF], self._work_rows)

    def duty_prices(self, prices: Floats) -> Floats:
        """[duty among the choices]: with its part in the rows that follow from the others."""
        return (self.empty_places.terms * prices[self.empty_places.rows]).sum(axis=1)

    def choices_of(self, lines: LineColumns, week: int) -> Ints:
        """[line, day of the week]"""
        return lines.rows[:, : len(self.weeks[week])] - self.choice_rows[0]

    def duties_of(self, lines: LineColumns, week: int) -> Ints:
        """[line, day of the week]"""
        return self.choices.duty[self.choices_of(lines, week)]
