"""The master over the lines found so far, and the two steps of a round: pricing, and solving."""

import copy

import numpy as np
from numpy.random import Generator

from bdrp_tools.colgen.lines import multipliers
from bdrp_tools.colgen.lines.chains import Chains
from bdrp_tools.colgen.lines.columns import ENTRY, EXIT, KIND, NO_ROW, LineColumns, joined
from bdrp_tools.colgen.lines.network import NO_WEEK, Network, Supply
from bdrp_tools.colgen.lines.pricing import Demand, LinePricer, Offer
from bdrp_tools.colgen.lines.tuning import TUNING
from bdrp_tools.model.compiled.forms import Bools, Floats


class Relaxation:
    """The lines, their weights, and the rows' prices. No array or list is changed once it is shared."""

    def __init__(self, network: Network, rng: Generator) -> None:
        self.network, self.rng, self.supplies = network, rng, network.supplies
        self.weeks = range(len(network.weeks))  # that are solved. The prices of the others stay as they are
        self.has_sums = True  # the same for the sums over several weeks
        self.lines = [LineColumns.none(network.width) for _ in self.weeks]
        self.dearest = TUNING.dearest * network.coarse  # stands for an infinite cost
        self.slacks = joined(
            [network.slacks._replace(cost=network.slacks.cost.clip(max=self.dearest)), network.more_lines]
        )
        self.need = self.lacking = network.need
        self.prices = np.zeros(len(self.need))
        self.values: dict[int, Floats] = {}  # by a kind's row: `Offer.values`, when it was last priced
        self.chains: Chains | None = None  # in a rota's dive
        self._fixed_cost, self._cost = network.constant, 0.0
        self._repeat_penalty = TUNING.repeat_penalty[1] * network.fine
        self._pricings = np.zeros(len(self.lines), int)  # of each week
        self._keys = np.random.default_rng(0).integers(2**58, size=len(self.need))

    def snapshot(self, rng: Generator | None = None) -> "Relaxation":
        """For another thread, it needs random numbers of its own."""
        other = copy.copy(self)
        other.rng = rng or self.rng
        return other

    @property
    def value(self) -> float:
        """What the whole flow costs, with what it lacks at its price. It is an estimate, and no bound."""
        return float(self._fixed_cost + self._cost + self.prices @ self.lacking)

    @property
    def imbalance(self) -> float:
        """About so many lines too many or too few."""
        return float(np.abs(self.lacking) @ np.sqrt(self._stiffness))

    @property
    def uncovered(self) -> float:
        """The places left empty that must be filled."""
        is_required = np.isinf(self.network.empty_places.cost)
        return float(self.slacks.weight[: len(is_required)] @ is_required)

    @property
    def _stiffness(self) -> Floats:
        """[row], or 0 where the price stays."""
        week = self.network.row_week
        return self.network.stiffness * np.where(week == NO_WEEK, self.has_sums, week < self.weeks.stop)

    @property
    def _is_open(self) -> Bools:
        """[row]: whether another line may have it."""
        return self.network.is_unlimited | (self.need > 0.5)

    def with_fixed(self, chosen: np.ndarray) -> tuple["Relaxation", LineColumns]:
        """With these lines of its first week taken out of what is needed. Also returns them."""
        after, lines = self.snapshot(), self.lines[self.weeks.start]
        fixed = lines.take(chosen)
        after.need, after._fixed_cost = (
            self.need - fixed.use(len(self.need)),
            self._fixed_cost + fixed.cost.sum(),
        )
        lines = lines._replace(weight=(lines.weight - np.bincount(chosen, minlength=len(lines.cost))).clip(0))
        after.lines, after.chains = list(self.lines), self.chains and self.chains.with_lines(fixed)
        after.lines[self.weeks.start] = lines.take(np.all(after._is_open[lines.rows[:, : KIND + 1]], axis=1))
        return after, fixed

    def solve(self, stiffness: float) -> None:
        parts = [*(self.lines[week] for week in self.weeks), self.slacks]
        columns, self.lacking, self.prices = joined(parts), self.need.copy(), self.prices.copy()
        multipliers.step(
            columns, self.lacking, self.prices, stiffness * self._stiffness, TUNING.passes, TUNING.sweeps
        )
        self._cost = float(columns.cost @ columns.weight)
        weights = np.split(columns.weight, np.cumsum([len(part.cost) for part in parts[:-1]]))
        *solved, self.slacks = (
            part._replace(weight=weight) for part, weight in zip(parts, weights, strict=True)
        )
        self.lines = [*self.lines[: self.weeks.start], *solved, *self.lines[self.weeks.stop :]]

    def price(self, pricer: LinePricer, weeks: range | None = None) -> None:
        """From the last week back, so that a node far from every line takes the price of what can follow."""
        self.prices, self.lines, self.values = self.prices.copy(), list(self.lines), dict(self.values)
        gain = np.mean([self._price_week(pricer, week) for week in reversed(weeks or self.weeks)])
        least, most = (self.network.fine * share for share in TUNING.repeat_penalty)
        self._repeat_penalty = min(max(float(gain) / 2, least), most)

    def _demand(self, week: int, reduced: Floats) -> tuple[Demand, Bools]:
        """Also which nodes a line is near to entering or leaving, so that their prices must stay."""
        network, lines, near = self.network, self.lines[week], self.network.fine
        leaving = np.maximum(self.need, np.bincount(lines.rows[:, ENTRY], lines.weight, len(self.need)))
        is_wanted, is_left = (
            (leaving > 0) | (network.is_cycle and not len(lines.cost)),
            np.zeros(len(self.need), bool),
        )
        is_left[lines.rows[reduced < near, ENTRY]] = True
        is_near = is_wanted.copy()
        if network.is_cycle or week > self.weeks.start:
            before = self.lines[week - 1]
            arriving = before.reduced_costs(self.prices)
            is_near[before.rows[arriving < near, EXIT]] = True
            is_wanted[before.rows[(before.weight > 0) | (arriving < TUNING.margin * near), EXIT]] = True
        is_wanted[NO_ROW], seed = False, int(self.rng.integers(2**62))
        masks = self._is_open, is_wanted, is_wanted & ~is_left
        return Demand(self.prices, self.need, leaving, *masks, self._repeat_penalty, seed), is_near

    def _price_week(self, pricer: LinePricer, week: int) -> float:
        """Returns how far below zero the reduced costs of the best new lines go."""
        network, lines = self.network, self.lines[week]
        reduced = lines.reduced_costs(self.prices)
        demand, is_near = self._demand(week, reduced)
        supplies = [
            each
            for each in self.supplies[week]
            if demand.is_open[each.row] and demand.is_open[each.entry_rows].any()
        ]

        def offer(supply: Supply) -> Offer:
            if self._pricings[week] > 1 and not network.has_turn(supply, self._pricings[week]):
                return Offer(self.values[supply.row], LineColumns.none(network.width))
            return pricer.offer(supply, demand)

        offers = list(pricer.map(offer, supplies))
        self._pricings = self._pricings + (np.arange(len(self.lines)) == week)
        new = joined([LineColumns.none(network.width), *(offer.lines for offer in offers)])
        gain = -new.reduced_costs(self.prices).clip(max=0)

        onward = np.full(len(self.need), self.dearest + np.abs(self.prices[is_near]).max(initial=0))
        for supply, offer in zip(supplies, offers, strict=True):
            self.values[supply.row], is_near[supply.entry_rows] = (
                offer.values,
                is_near[supply.entry_rows] | supply.is_closed,
            )
            onward[supply.entry_rows] = np.minimum(onward[supply.entry_rows], offer.values)
        is_idle = network.is_node & (network.row_week == week) & ~is_near
        self.prices[is_idle] = onward[is_idle]

        duties = np.count_nonzero(self.need[network.choice_rows[network.week_of == week]])
        if len(reduced) > (most := TUNING.lines_a_duty * duties + TUNING.fewest_lines):
            lines = lines.take(np.argpartition(np.where(lines.weight > 0, -np.inf, reduced), most)[:most])
        lines = joined([lines, new])
        if self.chains:
            lines = lines.take(~self.chains.closes(lines))
        self.lines[week] = lines.take(
            np.unique(self._keys[lines.rows[:, : KIND + 1]].sum(axis=1), return_index=True)[1]
        )
        return float(np.quantile(gain, 0.9)) if len(gain) else 0.0
