"""A roster's network, in as much detail as a round of pricing can afford."""

import numpy as np

from bdrp_tools.colgen.lines.network import Network, turns_of
from bdrp_tools.colgen.lines.roster.cohorts import Cohort, CohortBuilder, Detail
from bdrp_tools.colgen.lines.tuning import TUNING
from bdrp_tools.model.compiled.forms import Floats, Ints
from bdrp_tools.model.compiled.prices import price_range
from bdrp_tools.model.compiled.problem import Problem


class RosterNetwork(Network):
    def __init__(self, builder: CohortBuilder, cohorts: list[Cohort]) -> None:
        self.problem = problem = builder.problem
        kinds = [kind for cohort in cohorts for week in cohort.weeks for kind in week]
        super().__init__(builder.choices, builder.weeks, problem.places, kinds)
        self.limits, self.cohorts, self.unit = builder.limits, cohorts, problem.cost_unit
        self.fine, self.coarse = (price / self.unit for price in price_range(problem))
        self.drivers = np.flatnonzero(problem.is_always_used[problem.class_of])
        in_use = problem.use_cost + problem.off_cost[:, : problem.first_day].sum(axis=1)
        each = np.where(problem.is_always_used, in_use, problem.idle_cost)
        self.constant = float(problem.past_cost + problem.class_size @ each) / self.unit
        # Whether the flow may go on with another driver's week.
        self.mixes_drivers = len(kinds) < len(builder.kind_sizes(Detail.KINDS))
        self.first_rows = np.zeros(problem.classes, np.int32)  # of each class's node before the first week
        for cohort in cohorts:
            self._add_cohort(cohort)
        self.finish()

    def _add_sums_of(self, cohort: Cohort) -> tuple[Ints, Floats]:
        """Their rows, and their terms [row, choice]."""
        choices, drivers = self.choices, self.problem.class_size[cohort.classes].sum()
        # The duties fix the sums of a lone cohort, and short spans sum to little.
        is_long = 2 * (cohort.sums.last - cohort.sums.first) >= self.weeks[-1].stop
        sums = cohort.sums.take(np.flatnonzero(is_long & (len(self.cohorts) > 1))[: TUNING.most_sums])
        unit = self.problem.amounts.mean(axis=1)[sums.amount].clip(1) * TUNING.sum_unit * np.sqrt(drivers)
        unit *= np.maximum(1, (sums.last - sums.first) / 28) ** TUNING.long_sum_softness
        terms = sums.sign[:, None] * choices.amounts.T[sums.amount] * sums.days[:, choices.day]
        usual = sum(kind.drivers * self.usual(kind, terms) for week in cohort.weeks for kind in week)
        return self.add_sums(sums.bound - usual, sums.price, unit), terms

    def _add_cohort(self, cohort: Cohort) -> None:
        sizes, (sum_rows, terms) = self.problem.class_size[cohort.classes], self._add_sums_of(cohort)
        first = cohort.weeks[0][0]
        drivers = np.zeros((len(first.graph.roots), np.diff(first.links.day_start)[0]))
        np.add.at(drivers, tuple(cohort.starts.T), sizes)
        nodes = self.add_nodes(drivers > 0, drivers, 0)
        self.first_rows[cohort.classes] = nodes[tuple(cohort.starts.T)]
        for week, kinds in enumerate(cohort.weeks):
            supplies = [self.new_supply(kind, nodes, sum_rows, self.centred(kind, terms)) for kind in kinds]
            is_last = week + 1 == len(self.weeks)
            states = 1 if is_last else len(cohort.weeks[week + 1][0].graph.roots)
            is_reached = np.any([supply.reached(states) for supply in supplies], axis=0) & (not is_last)
            nodes = self.add_nodes(is_reached, 0 * is_reached, week + 1)
            for supply in supplies:
                self.add_supply(supply, nodes)

    def kind_rows(self, week: int) -> Ints:
        """[class]"""
        rows = np.zeros(self.problem.classes, np.int32)
        for supply in self.supplies[week]:
            rows[supply.kind.members] = supply.row
        return rows

    def days_of(self, week: int) -> slice:
        """In the horizon."""
        return slice(
            *(self.problem.first_day + day for day in (self.weeks[week].start, self.weeks[week].stop))
        )


def network_in(builder: CohortBuilder, detail: Detail) -> RosterNetwork | None:
    cohorts = builder.build(detail, TUNING.most_states)
    return None if cohorts is None else RosterNetwork(builder, cohorts)


def affordable_network(problem: Problem) -> RosterNetwork | None:
    """None if even the plainest is too large, or some driver has no legal schedule."""
    builder, allowed = CohortBuilder(problem), max(TUNING.small_work, TUNING.work_a_duty * problem.duties)
    if len(builder.kind_sizes(Detail.NOTHING)) > TUNING.most_kinds * len(builder.weeks):
        return None
    for plainest in (Detail.COUNTS, Detail.NOTHING):
        if not (network := network_in(builder, plainest)):
            continue
        kinds = len(builder.kind_sizes(plainest))
        work_a_kind = network.work() / kinds
        for detail in reversed(range(plainest, (max(Detail) if plainest else plainest) + 1)):
            sizes = builder.kind_sizes(Detail(detail))
            work = np.array([(1 / turns_of(sizes, most)).sum() for most in TUNING.turns]) * work_a_kind
            if work[-1] <= TUNING.overwork * allowed:
                network = (len(sizes) > kinds and network_in(builder, Detail(detail))) or network
                network.turns = TUNING.turns[np.count_nonzero(work[:-1] > allowed)]
                return network
    return None
