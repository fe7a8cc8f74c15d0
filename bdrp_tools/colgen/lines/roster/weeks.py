"""From the relaxation to a roster: a dive for each week in turn.

In that week each driver has their own state, kind and limits, so the roster keeps what the flow relaxes.
"""

from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from bdrp_tools.colgen.lines.columns import ENTRY, EXIT, KIND, NO_ROW, LineColumns, joined
from bdrp_tools.colgen.lines.dive import DiveStep, LineDive
from bdrp_tools.colgen.lines.network import NO_WEEK, Supply
from bdrp_tools.colgen.lines.relaxation import Relaxation
from bdrp_tools.colgen.lines.roster.cohorts import numbered
from bdrp_tools.colgen.lines.roster.network import RosterNetwork
from bdrp_tools.colgen.lines.roster.weekly_limits import WeeklyLimits
from bdrp_tools.colgen.lines.tuning import TUNING
from bdrp_tools.model.compiled.forms import Floats, Ints
from bdrp_tools.model.pots import OFF


class WeekByWeek:
    """Drivers are counted among those in use."""

    def __init__(self, network: RosterNetwork, dive: LineDive) -> None:
        self.network, self.dive, self.limits = network, dive, WeeklyLimits(network)
        self.classes = network.problem.class_of[network.drivers]
        sizes = network.problem.class_size
        alone = [cohort.classes[0] for cohort in network.cohorts if sizes[cohort.classes].sum() == 1]
        self._has_own_sums = np.isin(self.classes, alone) & (network.row_week[1:] == NO_WEEK).any()

    def _solves_sums(self, week: int) -> bool:
        """Whether a driver's own rows steer their sums in that week. They do better than weekly limits."""
        return bool(self._has_own_sums.any()) and 1 < len(self.network.weeks) - week <= TUNING.weeks_with_sums

    def run(self, relaxation: Relaxation) -> Ints | None:
        """[driver, day], of all drivers. Some duties may be left uncovered."""
        network, problem = self.network, self.network.problem
        schedules, nodes = (
            np.full((problem.drivers, problem.days), OFF, np.int32),
            network.first_rows[self.classes],
        )
        for week in range(len(network.weeks)):
            slacks = self.limits.slacks(week, schedules[network.drivers])
            slacks[self._has_own_sums & self._solves_sums(week)] = np.inf
            relaxation, rows = self._begin(relaxation, week, nodes, slacks)
            if (last := self.dive.lines(relaxation)) is None:
                return None
            lines = last.fixed.take(self._dealt(last, rows, slacks))
            schedules[network.drivers, network.days_of(week)] = network.duties_of(lines, week)
            relaxation, nodes = last.relaxation, lines.rows[:, EXIT]
        return schedules

    def _tight(self, slacks: Floats, lines: LineColumns, week: int, kinds: Ints) -> Floats:
        """A slack that the kind's lines in use all keep to becomes infinite, so most drivers stay alike."""
        used, usual = lines.take(lines.weight > 0), np.full((kinds.max() + 1, slacks.shape[1]), -np.inf)
        np.maximum.at(usual, used.rows[:, KIND], self.limits.sums(week, used))
        steps = np.ceil(TUNING.slack_step * self.limits.largest)
        return np.where(slacks >= usual[kinds], np.inf, np.floor(slacks / steps) * steps)

    def _begin(self, before: Relaxation, week: int, nodes: Ints, slacks: Floats) -> tuple[Relaxation, Ints]:
        """Drivers of one kind, slack and node share a row, in place of the node's. Returns each one's too."""
        network, after, kinds = self.network, before.snapshot(), self.network.kind_rows(week)[self.classes]
        slacks = self._tight(slacks, before.lines[week], week, kinds)
        group = numbered(kinds, slacks)
        rows = network.spare_rows[numbered(group, nodes)]
        after.weeks = range(week, min(week + TUNING.weeks_in_view, len(network.weeks)))
        after.need, after.prices = before.need.copy(), before.prices.copy()
        after.has_sums = self._solves_sums(week)
        if after.has_sums:
            after.weeks = range(week, len(network.weeks))
        elif len(after.weeks) == 1:
            after.prices[network.row_week == NO_WEEK] = 0  # the slacks are exact
        after.need[nodes], after.prices[rows] = 0, before.prices[nodes]
        np.add.at(after.need, rows, 1)
        supply_of, parts = {supply.row: supply for supply in network.supplies[week]}, []
        for driver in np.unique(group, return_index=True)[1].tolist():
            is_alike, row_of = group == group[driver], np.zeros(len(before.need), np.int32)
            row_of[nodes[is_alike]] = rows[is_alike]
            supply, lines = self._part(
                supply_of[kinds[driver]], before.lines[week], row_of, slacks[driver], driver
            )
            parts.append((supply, lines._replace(weight=lines.weight * is_alike.sum() / supply.kind.drivers)))
        after.supplies, after.lines = list(before.supplies), list(before.lines)
        after.supplies[week], after.lines[week] = (
            [supply for supply, _ in parts],
            joined([lines for _, lines in parts]),
        )
        return after, rows

    def _part(
        self, supply: Supply, lines: LineColumns, row_of: Ints, slacks: Floats, driver: int
    ) -> tuple[Supply, LineColumns]:
        """The supply and its lines, from the nodes that have a new row, and under that driver's limits."""
        week, entry_rows = supply.kind.week, row_of[supply.entry_rows]
        kind, is_start = (
            supply.kind.with_limits(self.limits.within(week, slacks, driver)),
            entry_rows != NO_ROW,
        )
        part = replace(
            supply, kind=kind, starts=supply.starts[is_start], entry_rows=entry_rows[is_start], is_part=True
        )
        lines = lines.take((lines.rows[:, KIND] == supply.row) & (row_of[lines.rows[:, ENTRY]] != NO_ROW))
        lines.rows[:, ENTRY] = row_of[lines.rows[:, ENTRY]]
        excess = (self.limits.sums(week, lines) - slacks).clip(0)
        return part, lines._replace(cost=lines.cost + excess @ self.limits.price[driver])

    def _dealt(self, last: DiveStep, rows: Ints, slacks: Floats) -> np.ndarray:
        """[driver]: their line, among those for their row. It suits their limits, and their next week."""
        network, (relaxation, lines) = self.network, last
        week, cost = relaxation.weeks.start, np.where(rows[:, None] == lines.rows[:, ENTRY], 0, np.inf)
        sums, widths = self.limits.sums(week, lines), TUNING.evening * self.limits.largest
        for limit in np.flatnonzero(sums.any(axis=0)):
            excess = (
                np.logaddexp(0, (sums[:, limit] - slacks[:, limit, None]) / widths[limit]) * widths[limit]
            )
            cost += self.limits.price[:, limit, None] * excess
        for supply in network.supplies[week + 1] if week + 1 < len(network.weeks) else ():
            onward = np.full(len(relaxation.need), np.inf)
            onward[supply.entry_rows] = relaxation.values[supply.row]
            values = onward[lines.rows[:, EXIT]] - relaxation.prices[lines.rows[:, EXIT]]
            cost[network.kind_rows(week + 1)[self.classes] == supply.row] += values.clip(
                max=relaxation.dearest
            )
        return linear_sum_assignment(cost)[1]
