"""The limits over several weeks that no state holds, as each driver's own limits on the week that is dived.

The weeks to come can make up only so much, so a driver must keep about the pace of their limits.
"""

import numpy as np

from bdrp_tools.colgen.lines.columns import LineColumns
from bdrp_tools.colgen.lines.roster.network import RosterNetwork
from bdrp_tools.colgen.lines.tuning import TUNING
from bdrp_tools.colgen.pricing.daily.choices import of_choices
from bdrp_tools.colgen.pricing.daily.limits import SumLimits
from bdrp_tools.model.compiled.capacity import workable_days
from bdrp_tools.model.compiled.forms import NEVER, Floats, Ints


class WeeklyLimits:
    def __init__(self, network: RosterNetwork) -> None:
        problem, choices, table = network.problem, network.choices, network.limits
        self.network, self.classes = network, problem.class_of[network.drivers]
        is_left = np.zeros(table.bound.shape, bool)
        for cohort in network.cohorts:
            is_left[cohort.classes] = cohort.is_left
        own = np.flatnonzero(is_left.any(axis=0))
        everything = np.ones(len(choices.duty), bool)
        self.limits = table.limits(choices, table.bound[0], table.price[0], everything).take(own)
        self.bound = np.where(is_left, table.bound, NEVER)[:, own][self.classes]  # [driver, limit]
        self.price = table.price[:, own][self.classes].clip(max=TUNING.broken * network.coarse)

        self.largest = choices.amounts.max(axis=0)[self.limits.amount]  # [limit]: of one duty

        firsts = [week.start for week in network.weeks]
        places = of_choices(choices.duty, problem.places.need)
        days = np.add.reduceat(workable_days(problem)[self.classes, problem.first_day :] * 1, firsts, axis=1)
        drivers = (days / days.max(axis=0).clip(1)).sum(axis=0).clip(1)  # [week]: who are there
        usual_days = (np.bincount(network.week_of, places) / drivers).clip(1)
        by_day = np.add.reduceat(choices.amounts * places[:, None], choices.day_start[:-1]).T[
            self.limits.amount
        ]
        usual = np.add.reduceat(by_day * self.limits.days, firsts, axis=1) / drivers  # [limit, week]
        least = (1 - (days.max(axis=0) - days) / usual_days).clip(0) * (1 - TUNING.give)
        most = (days / usual_days).clip(max=1) * (1 + TUNING.give)
        # [driver, limit, week]: the least that it can add to the signed sum without much cost
        self._easy = np.where(self.limits.sign[:, None] > 0, least[:, None] * usual, -most[:, None] * usual)

    def slacks(self, week: int, schedules: Ints) -> Floats:
        """[driver, limit]: the most that the week may add to the signed sum, after these schedules."""
        problem, limits = self.network.problem, self.limits
        added = np.pad(problem.amounts, ((0, 0), (0, 1)))[:, schedules[:, problem.first_day :]][limits.amount]
        added[..., 1:] -= limits.joined[:, None, 1:] * added[..., 1:] * added[..., :-1]
        used = limits.sign * (added * limits.days[:, None]).sum(axis=2).T
        return self.bound - used - self._easy[..., week + 1 :].sum(axis=2)

    def within(self, week: int, slacks: Floats, driver: int) -> SumLimits:
        """That driver's limits on the week. They have none where the slack is infinite."""
        limits = self.limits._replace(
            bound=slacks.clip(-NEVER, NEVER).astype(np.int32), price=self.price[driver]
        )
        within = limits.take(np.isfinite(slacks)).within(self.network.weeks[week])
        return within._replace(ahead=within.ahead - within.ahead[:, -1:])

    def sums(self, week: int, lines: LineColumns) -> Floats:
        """[line, limit]: the signed sums of that week's lines."""
        days = self.limits.days[:, self.network.weeks[week]]
        added = self.network.choices.amounts[self.network.choices_of(lines, week)][..., self.limits.amount]
        return self.limits.sign * np.einsum("ldm,md->lm", added, days)
