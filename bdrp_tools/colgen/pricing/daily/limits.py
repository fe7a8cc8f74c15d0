"""A class's budgets as limits: signed sums that pay a price for each unit above a bound.

A cap is one limit, and a floor another, with the sign turned. A schedule so far has a slack under each.
More slack than the days to come can use is dropped, and a lack that they cannot make up is paid at
once, so schedules whose sums no longer matter become alike.
"""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.daily.choices import Choices
from bdrp_tools.jit import kernel, lean_step
from bdrp_tools.jit.records import Record, record_of, whole
from bdrp_tools.model.compiled.forms import DAYS, NEVER, Bools, Floats, Ints
from bdrp_tools.model.compiled.problem import Problem

# A resource window [day, slot] says what the day does to a limit's slack. Limits may share a slot.
ENTRY = record_of(
    "limit",
    "amount",
    "sign",  # 0 on a day that does not count
    "is_joined",
    "opening",  # the bound, on the span's first day
    "least",  # that the later days can use
    "most",
    real=("price",),
)


class SumLimits(NamedTuple):
    amount: Ints  # [limit]
    sign: Ints
    bound: Ints
    price: Floats  # in the cost unit; infinity is hard
    days: Bools  # [limit, day]
    joined: Bools  # [limit, day]
    ahead: Ints  # [limit, day + 1]: the most that the days from this one can add

    def take(self, chosen: np.ndarray) -> "SumLimits":
        return SumLimits._make(np.ascontiguousarray(field[chosen]) for field in self)

    def within(self, days: range) -> "SumLimits":
        """Of limits that lie within these days, which are then counted from the first."""
        own = slice(days.start, days.stop)
        ahead = self.ahead[:, days.start : days.stop + 1]
        return self._replace(days=self.days[:, own], joined=self.joined[:, own], ahead=ahead)

    @property
    def first(self) -> np.ndarray:
        return self.days.argmax(axis=1)

    @property
    def last(self) -> np.ndarray:
        return self.days.shape[1] - 1 - self.days[:, ::-1].argmax(axis=1)


class LimitTable(NamedTuple):
    """The limits of all classes, over the planned days: each budget's cap, and then each one's floor."""

    amount: Ints  # [limit]
    sign: Ints
    days: Bools  # [limit, day]
    joined: Bools
    bound: Ints  # [class, limit]; NEVER where it has none
    price: Floats

    @classmethod
    def of(cls, problem: Problem) -> "LimitTable":
        budgets, planned = problem.all_budgets, slice(problem.first_day, None)
        budget = np.tile(np.arange(len(budgets.amount)), 2)
        return cls(
            budgets.amount[budget],
            np.repeat([1, -1], len(budgets.amount)),
            budgets.days[budget, planned],
            budgets.joined[budget, planned],
            np.hstack([budgets.caps, np.where(budgets.floors, -budgets.floors, NEVER)]),
            budgets.price[:, budget] / problem.cost_unit,
        )

    def with_a_duty(self) -> "LimitTable":
        """One more limit asks for a duty at all."""
        row, column = ((0, 1), (0, 0)), ((0, 0), (0, 1))
        return LimitTable(
            np.append(self.amount, DAYS),
            np.append(self.sign, -1),
            np.pad(self.days, row, constant_values=True),
            np.pad(self.joined, row),
            np.pad(self.bound, column, constant_values=-1),
            np.pad(self.price, column, constant_values=np.inf),
        )

    def limits(self, choices: Choices, bound: Ints, price: Floats, allowed: Bools) -> SumLimits:
        """For a driver with these bounds and prices [limit], who may take the `allowed` choices."""
        most = np.maximum.reduceat(choices.amounts * allowed[:, None], choices.day_start[:-1])
        most = most.T[self.amount] * self.days
        most[:, :-1] -= self.joined[:, 1:] * most[:, 1:] * most[:, :-1]
        ahead = np.pad(np.cumsum(most[:, ::-1], axis=1)[:, ::-1], ((0, 0), (0, 1)))
        return SumLimits(self.amount, self.sign, bound, price, self.days, self.joined, ahead)


def open_limits(limits: SumLimits) -> tuple[SumLimits, float]:
    """Those that depend on the schedule, and what the others cost."""
    is_open = (limits.ahead[:, 0] > 0) & (np.maximum(0, limits.sign * limits.ahead[:, 0]) > limits.bound)
    is_lost = ~is_open & (limits.bound < 0)
    return limits.take(is_open), float(limits.price[is_lost] @ -limits.bound[is_lost])


def resource_windows(
    limits: SumLimits, chosen: Bools, pays_last: Bools, first: np.ndarray | None = None
) -> np.ndarray:
    """Of the chosen limits. Those in `pays_last` pay nothing before their last day."""
    first, last = limits.first if first is None else first, limits.last
    windows = np.zeros((limits.days.shape[1], chosen.sum()), ENTRY)
    taken_until: list[int] = []
    for limit in sorted(np.flatnonzero(chosen), key=lambda limit: first[limit]):
        slot = next((at for at, until in enumerate(taken_until) if until < first[limit]), len(taken_until))
        taken_until[slot : slot + 1] = [last[limit]]
        span, sign = slice(first[limit], last[limit] + 1), limits.sign[limit]
        entries, later = windows[span, slot], sign * limits.ahead[limit, 1:][span]
        entries["price"], entries["amount"] = limits.price[limit], limits.amount[limit]
        entries["sign"], entries["is_joined"] = sign * limits.days[limit, span], limits.joined[limit, span]
        entries["least"], entries["most"] = np.minimum(0, later), np.maximum(0, later)
        entries["limit"], entries["opening"][0] = limit, limits.bound[limit]
        if pays_last[limit]:
            entries["least"][:-1] = -NEVER
    return windows[:, : len(taken_until)].copy()


@lean_step
def use(choices: Choices, entry: Record, choice: int, saturday: int) -> int:
    """What a choice takes from a slack, less what the day opens it with."""
    amount = entry.amount
    is_counted = entry.is_joined and choices.saturday_amounts[saturday, amount]
    return (0 if is_counted else entry.sign * choices.amounts[choice, amount]) - entry.opening


@lean_step
def spend(
    choices: Choices, entries: np.ndarray, choice: int, saturday: int, before: Ints, after: Ints
) -> float:
    """Writes the slacks `after` a choice, and returns what it pays."""
    paid = 0.0
    for slot in range(len(entries)):
        entry = entries[slot]
        slack = before[slot] - use(choices, entry, choice, saturday)
        if slack < entry.least:
            paid += entry.price * (entry.least - slack)
        after[slot] = min(max(slack, entry.least), entry.most)
    return paid


@kernel
def add_excess(choices: Choices, windows: np.ndarray, path: Ints, excess: Floats, later_use: Floats) -> None:
    """How far a path's sum is above each bound [limit], and what it uses after each day [day, slot]."""
    for day in range(len(path) - 1, -1, -1):
        for slot in range(windows.shape[1]):
            entry, saturday = windows[day, slot], choices.saturday[path[max(0, day - 1)]]
            later_use[day, slot] = excess[entry.limit]
            excess[entry.limit] += use(choices, entry, whole(path[day]), saturday)
