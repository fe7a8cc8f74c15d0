"""The budgets in the compact model: (6)-(12), and any other cap or floor, hard or priced."""

from functools import cache, partial

import numpy as np

from bdrp_tools.model.compiled.forms import DAYS, NEVER, Bools, Ints
from bdrp_tools.search.mip.compact.block import Block, Row


def add_budgets(block: Block) -> None:
    budgets, driver_class = block.problem.all_budgets, block.driver_class
    caps, floors, prices = (by_class[driver_class] for by_class in budgets[3:])
    weekend = cache(partial(_add_weekend, block))
    for budget in np.flatnonzero((caps < NEVER) | (floors > 0)):
        amount, joined = budgets.amount[budget], budgets.joined[budget]
        weekends = np.array([weekend(amount, sunday) for sunday in np.flatnonzero(joined)], np.int32)
        variables, amounts = _spending(block, amount, budgets.days[budget] & ~joined & ~np.roll(joined, -1))
        if (cap := caps[budget]) < NEVER:
            most = _most(block, amount, budgets.days[budget])
            over: Row = [(variables, amounts), (weekends, 1), (block.used, -cap)]
            _add_limit(block, over, most - cap, prices[budget])
            if amount != DAYS and np.isinf(prices[budget]) and not joined.any():
                _add_most_days(block, amount, budgets.days[budget], cap)
        if floor := floors[budget]:
            _add_limit(
                block, [(variables, -amounts), (weekends, -1), (block.used, floor)], floor, prices[budget]
            )


def _add_limit(block: Block, excess: Row, most_excess: int, price: float) -> None:
    if most_excess <= 0:
        return
    if np.isinf(price):
        block.add_at_most(excess)
    else:
        block.greatest([excess], upper=most_excess, price=price)


def _add_most_days(block: Block, amount: int, days: Bools, cap: int) -> None:
    """A cap on minutes is also one on whole days, which the LP would not see."""
    least = np.full(len(days), NEVER, np.int64)
    np.minimum.at(least, block.day_of, block.problem.amounts[amount, block.duties])
    workable = days & (least < NEVER)
    if (most := (np.cumsum(np.sort(least[workable])) <= cap).sum()) < workable.sum():
        block.add_at_most([(block.works[workable], 1), (block.used, -most)])


def _spending(block: Block, amount: int, days: Bools) -> tuple[Ints, Ints]:
    """The variables that add to a sum over those days, and how much each adds."""
    if amount == DAYS:
        return block.works[days], np.ones(days.sum(), np.int32)
    amounts = block.problem.amounts[amount, block.duties]
    counted = days[block.day_of] & (amounts > 0)
    return block.y[counted], amounts[counted]


def _most(block: Block, amount: int, days: Bools) -> int:
    """No schedule's sum over those days is greater."""
    daily = np.zeros(len(days), np.int64)
    np.maximum.at(daily, block.day_of, block.problem.amounts[amount, block.duties])
    return int(daily[days].sum())


def _add_weekend(block: Block, amount: int, sunday: int) -> int:
    """A variable that is 1 just if the Saturday or the Sunday has a duty that counts."""
    days = np.arange(block.problem.days)
    each_day = [_spending(block, amount, days == day)[0] for day in (sunday - 1, sunday)]
    worked = block.greatest([[(variables, 1)] for variables in each_day])
    block.add_at_most([(worked, 1), (np.concatenate(each_day), -1)])
    block.add_at_most([(worked, 1), (block.used, -1)])
    return worked
