"""A rota's network: one week, whose last edge is its first.

It is a relaxation: the lines may form several cycles, a pattern's rows may come in any order, and a budget
over several lines that no state holds need only hold on average.
"""

from dataclasses import replace

import numpy as np

from bdrp_tools.colgen.lines.columns import NO_ROW, LineColumns
from bdrp_tools.colgen.lines.kinds import Kind, on_the_axis
from bdrp_tools.colgen.lines.network import Network, Supply
from bdrp_tools.colgen.lines.tuning import TUNING
from bdrp_tools.colgen.pricing.daily.choices import Choices, build_choices, choices_within
from bdrp_tools.colgen.pricing.daily.graph import NO_STATE, GraphSource, build_graph, minimised
from bdrp_tools.colgen.pricing.daily.limits import LimitTable, open_limits, resource_windows
from bdrp_tools.colgen.pricing.daily.links import Links, build_links, links_within
from bdrp_tools.model.compiled.forms import MINUTES, NEVER, Bools, Floats, Ints, Places
from bdrp_tools.model.compiled.rota.compiler import RotaCompiler
from bdrp_tools.model.compiled.rota.problem import RotaProblem, Sums
from bdrp_tools.model.pots import OFF
from bdrp_tools.model.rota import WEEK
from bdrp_tools.rota.flow.memory import with_weekends_in_memory

MIDDLE_WEEK = range(WEEK, 2 * WEEK)  # of the dated span, in which every link occurs
MEASURES = MINUTES + 1  # where they begin among the amounts


def _week_of(compiler: RotaCompiler, problem: RotaProblem, unit: float) -> tuple[Choices, Links, Ints]:
    """The choices have the rota's as their duties, and its measures as amounts. Last, the rota's of each."""
    dated, is_priced = compiler.running, bool(problem.week.choices.change.any())
    start, name = (price * is_priced * dated.cost_unit / unit for price in dated.changes[2:4])
    dated = replace(dated, changes=dated.changes._replace(start_price=start, name_price=name))
    every = build_choices(dated)
    choices, links = (
        choices_within(every, MIDDLE_WEEK),
        links_within(build_links(dated, every)[0], every, MIDDLE_WEEK),
    )
    own = compiler.first[choices.day]
    own[choices.duty != OFF] = compiler.choice_of[choices.duty[choices.duty != OFF] - dated.day_start[WEEK]]
    amounts = np.hstack([choices.amounts[:, :MEASURES], problem.week.sums.value.T[own]])
    duty, no_saturdays = np.where(choices.duty == OFF, OFF, own), np.zeros((1, amounts.shape[1]), np.int32)
    return (
        choices._replace(
            duty=duty.astype(np.int32),
            amounts=amounts,
            saturday=0 * choices.saturday,
            saturday_amounts=no_saturdays,
        ),
        links,
        own,
    )


def _limits_of_a_line(sums: Sums, unit: float) -> LimitTable:
    budget = np.tile(np.flatnonzero(sums.price[: sums.within_line]), 2)
    sign = np.repeat([1, -1], len(budget) // 2)
    bound = np.where(sign > 0, sums.cap[budget], np.where(sums.floor[budget], -sums.floor[budget], NEVER))
    every_day = np.ones((len(budget), WEEK), bool)
    return LimitTable(
        MEASURES + sums.measures[budget, 0],
        sign,
        every_day,
        ~every_day,
        bound[None],
        sums.price[None, budget] / unit,
    )


class RotaNetwork(Network):
    """For a number of lines within `numbers`. With a pattern, that is one number."""

    is_cycle = True

    def __init__(
        self, compiler: RotaCompiler, problem: RotaProblem, numbers: range, prices: tuple[float, float]
    ) -> None:
        """`prices` are the cheapest kind of cost and the dearest."""
        self.problem, self.numbers = (problem := with_weekends_in_memory(problem)), numbers
        self.unit = 2.0 ** round(float(np.log2(prices[1])))
        self.fine, self.coarse = (price / self.unit for price in prices)
        self.constant = numbers.start * problem.line_cost / self.unit
        choices, self._links, self.own_choice = _week_of(compiler, problem, self.unit)
        allowed, of_row = np.unique(problem.allowed, axis=0, return_inverse=True)
        self.kind_of_line = np.resize(of_row.ravel(), numbers.start)
        kinds = self._recurring(choices, allowed[np.unique(self.kind_of_line)][:, self.own_choice])
        super().__init__(choices, [range(WEEK)], Places(*problem.week.cover), kinds)
        self._add_supplies(kinds)
        self.finish()
        if len(numbers) > 1:
            self.more_lines = self._one_line_more()

    def _kind(self, choices: Choices, allowed: Bools, lines: list[int], states: np.ndarray) -> Kind:
        week, table = self.problem.week, _limits_of_a_line(self.problem.week.sums, self.unit)
        limits, constant = open_limits(table.limits(choices, table.bound[0], table.price[0], allowed))
        divisor = np.gcd.reduce(choices.amounts, axis=0).clip(1)
        is_count = (choices.amounts.max(axis=0) <= divisor)[limits.amount]
        steps = GraphSource(
            roots=states[:, None].astype(np.int32),
            is_final=False,
            next=week.steps.next,
            cost=np.where(week.steps.broken, np.inf, week.steps.cost / self.unit),
            end_cost=np.zeros(len(week.steps.next)),
            symbol=week.choices.symbol[self.own_choice],
            allowed=allowed,
            is_saturday=np.zeros(WEEK, bool),
        )
        graph = build_graph(
            choices, steps, resource_windows(limits, is_count, np.zeros_like(is_count)), np.inf
        )
        assert graph is not None
        costs = np.where(allowed, week.choices.cost[self.own_choice] / self.unit, np.inf)
        minutes = on_the_axis(choices, costs, limits.take(~is_count))
        return Kind(0, lines, len(lines), choices, self._links, costs, constant, graph, *minutes)

    def _recurring(self, choices: Choices, allowed: Bools) -> list[Kind]:
        """Between the automaton's states that any number of legal weeks can lead to, and go on from."""
        states: np.ndarray = np.arange(len(self.problem.week.steps.next))
        lines = [np.flatnonzero(self.kind_of_line == kind).tolist() for kind in np.unique(self.kind_of_line)]
        while True:
            kinds = [self._kind(choices, *each, states) for each in zip(allowed, lines, strict=True)]
            goes_on = np.any([kind.graph.roots != NO_STATE for kind in kinds], axis=0)
            kept = np.intersect1d(states[goes_on], np.concatenate([kind.graph.ends[:, 0] for kind in kinds]))
            if len(kept) in (0, len(states)):
                break
            states = kept
        number = np.full(len(self.problem.week.steps.next), NO_STATE)
        number[kept] = np.arange(len(kept))
        ends = [number[kind.graph.ends[:, 0]] for kind in kinds]
        return [
            replace(kind, graph=minimised(kind.ending_in(end).graph, end))
            for kind, end in zip(kinds, ends, strict=True)
        ]

    def _add_averages(self) -> tuple[Ints, Floats]:
        """The rows of the budgets over several lines, and their whole-number terms [row, choice]."""
        sums, (values, overlaps) = self.problem.week.sums, self.problem.whole_budgets
        terms, prices, units = [], [], []
        for budget in sums.within_line + np.flatnonzero(sums.price[sums.within_line :]):
            value, length = 2 * values[budget, self.own_choice], sums.length[budget]
            # A weekend counts at least half of its two days, and at most both.
            sides = (
                (value // (1 + overlaps[budget].any()), 2 * sums.cap[budget]),
                (-value, -2 * sums.floor[budget]),
            )
            for (term, most), binds in zip(
                sides, (sums.cap[budget] < NEVER, sums.floor[budget] > 0), strict=True
            ):
                if binds:
                    terms.append(term - most * (self.choices.day == 0))
                    prices.append(sums.price[budget] / 2 / self.unit)
                    units.append(2 * sums.unit[budget] * length * TUNING.average_unit * np.sqrt(self.lines))
        rows = self.add_sums(np.zeros(len(terms)), np.array(prices), np.array(units))
        return rows, np.array(terms, float).reshape(len(rows), len(self.own_choice))

    def _add_supplies(self, kinds: list[Kind]) -> None:
        sums, shape = self._add_averages(), (len(kinds[0].graph.roots), np.diff(self._links.day_start)[0])
        is_node = np.any([Supply.from_every_state(kind).reached(shape[0]) for kind in kinds], axis=0)
        self._nodes = nodes = self.add_nodes(is_node, np.zeros(shape), 0)
        whole = (self.new_supply(kind, nodes, *sums) for kind in kinds)
        self.by_kind = [replace(supply, exit_rows=nodes[supply.kind.graph.ends[:, 0]]) for supply in whole]
        for supply in self.by_kind:
            parts = [supply]
            if self.problem.is_fixed:
                ones = zip(supply.starts[:, None], supply.entry_rows[:, None], strict=True)
                parts = [
                    replace(supply, starts=start, entry_rows=row, is_part=True, is_closed=True)
                    for start, row in ones
                ]
            self.supplies[0] += parts

    def _one_line_more(self) -> LineColumns:
        """It takes back what a line with no duty adds to the rows that count the lines."""
        supply, off = self.by_kind[0], self.choices.day_start[:-1]
        rows = np.array([[supply.row, supply.sum_rows[0], *self.choice_rows[off]]])
        terms = -np.array([[1, supply.sum_terms[0, off].sum(), *np.ones(WEEK)]])
        return LineColumns.of(rows, terms, np.array([self.problem.line_cost / self.unit]), self.width)

    @property
    def last_duties(self) -> Ints:
        """[row]: the duty before a node, counted from 1, if just one line can follow it. Or else 0."""
        links, (need, _, extra_cost) = self._links, self.problem.week.cover
        sundays, link = (
            self.own_choice[self.choices.day == WEEK - 1][1:],
            links.after[self.choices.day == WEEK - 1][1:],
        )
        places = np.where(np.isinf(extra_cost), need, 2)[sundays]
        is_own = np.bincount(link - links.day_start[WEEK], places, self._nodes.shape[1]) == 1
        is_own &= links.records["is_priced"][: len(is_own)] * (not self.problem.is_fixed) > 0
        duties = np.zeros(len(self.need), np.int32)
        duties[self._nodes] = (self._nodes != NO_ROW) * is_own * (1 + np.arange(len(is_own)))
        return duties

    @property
    def has_lines(self) -> bool:
        """False if it is plain that no rota is legal."""
        return all(len(supply.starts) for supply in self.by_kind)
