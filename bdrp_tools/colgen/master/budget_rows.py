"""Rows for caps that pricing relaxes. Each holds a class to a cap on average, and so gives it a price."""

import numpy as np
import scipy.sparse as sp

from bdrp_tools.model.compiled.forms import NEVER, Bools, Floats, Ints
from bdrp_tools.model.compiled.problem import Problem


def long_budgets(problem: Problem) -> Bools:
    """[budget]: whether it is a cap that reaches over more than half of the planned days."""
    days = problem.budget_days
    reached = np.cumsum(days, axis=1) * np.cumsum(days[:, ::-1], axis=1)[:, ::-1]
    is_long = 2 * (reached > 0).sum(axis=1) > problem.days - problem.first_day
    return is_long & (problem.caps < NEVER).any(axis=0)


def excesses(problem: Problem, classes: Ints, schedules: Ints) -> Floats:
    """[schedule, budget]: how far above its cap."""
    return problem.budget_sums(schedules) - problem.caps[classes]


class BudgetRows:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.has_row = np.zeros(problem.caps.shape, bool)  # [class, budget]

    def __len__(self) -> int:
        return int(self.has_row.sum())

    def add(self, budgets: Bools) -> None:
        """For every class that has a cap on these budgets."""
        self.has_row |= budgets & (self.problem.caps < NEVER)

    def add_violated(self, excess: Floats, notable: float, most: int) -> bool:
        """Adds the rows whose excess [class, budget] is above `notable` duties. Says if there were any."""
        per_duty = self.problem.amounts.mean(axis=1).clip(1)[self.problem.budget_amount]
        in_duties = ~self.has_row * excess / per_duty
        worst = np.argsort(-in_duties, axis=None, kind="stable")[:most]
        violated = worst[in_duties.flat[worst] > notable]
        self.has_row.flat[violated] = True
        return bool(len(violated))

    def of(self, classes: Ints, schedules: Ints) -> sp.csr_array:
        """[row, schedule]: the coefficients, whose weighted sum may not be above 0."""
        if not (count := len(self)):
            return sp.csr_array((0, len(classes)))
        number = (np.cumsum(self.has_row) - 1).reshape(self.has_row.shape)
        column, budget = np.nonzero(self.has_row[classes])
        excess = excesses(self.problem, classes, schedules)[column, budget]
        return sp.csr_array((excess, (number[classes[column], budget], column)), (count, len(classes)))

    def multipliers(self, at_most_prices: Floats) -> Floats:
        """[class, budget], from the prices of these rows."""
        on_budgets = np.zeros(self.has_row.shape)
        on_budgets[self.has_row] = (-at_most_prices).clip(0)
        return on_budgets
