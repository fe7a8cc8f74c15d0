"""The table's axis: one amount, summed over spans that do not overlap, such as each week's minutes.

The sum goes in steps of the amounts' common divisor. A cell holds a bound for `resolution` such sums.
"""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.daily.choices import Choices
from bdrp_tools.colgen.pricing.daily.limits import SumLimits
from bdrp_tools.model.compiled.forms import NEVER, Bools, Floats, Ints

NO_SPAN = -1
WEEK = 7
STEPS_TO_A_DUTY = 20  # at least, for a span of one day. A longer span adds up more rounding


class Spans(NamedTuple):
    holds: Bools  # [limit]: whether it is on the axis
    closed: Ints  # [day + 1]: the span that ended the day before, or NO_SPAN
    adds: Ints  # [choice]
    least: Ints  # [day + 1]: the sums that the day's span may end with
    most: Ints
    costs: Floats  # [span, sum]
    coarsest: int  # the resolution beyond which the table would mislead the labels


class Axis(NamedTuple):
    resolution: int
    closed: Ints  # [day + 1]
    shift: Ints  # [choice]: the whole cells that it adds
    remainder: Ints  # [choice]
    share: Floats  # [choice]: the remainder as a part of a cell. For a bound, it is infinite unless it is 0
    end_cost: np.ndarray  # [span, cell + 1], as 32-bit floats


def _best_spans(choices: Choices, limits: SumLimits) -> list[list[int]]:
    """The limits of each span. A multiplier does worst by a floor or a price, and over few days."""
    first, last = limits.first, limits.last
    alike: dict[tuple[int, bytes], list[int]] = {}
    for limit in np.flatnonzero(choices.amounts.max(axis=0)[limits.amount] > 1).tolist():
        alike.setdefault((limits.amount[limit], limits.days[limit].tobytes()), []).append(limit)

    def need(span: list[int]) -> tuple[bool, int, int]:
        is_hard_cap = (limits.sign[span] > 0) & np.isinf(limits.price[span])
        return bool(is_hard_cap.all()), (last[span[0]] - first[span[0]]) // WEEK, -limits.days[span[0]].sum()

    spans: list[list[int]] = []
    is_taken = np.zeros(limits.days.shape[1], bool)
    for span in sorted(alike.values(), key=need):
        days = slice(first[span[0]], last[span[0]] + 1)
        if not spans or (limits.amount[span[0]] == limits.amount[spans[0][0]] and not is_taken[days].any()):
            is_taken[days] = True
            spans.append(span)
    return spans


def choose_spans(choices: Choices, limits: SumLimits, allowed: Bools, *, is_wanted: bool) -> Spans:
    chosen = _best_spans(choices, limits) if is_wanted else []
    leaders = limits.take(np.array([span[0] for span in chosen], int))
    amount = (
        choices.amounts[:, leaders.amount.max(initial=0)]
        * allowed
        * (leaders.days.sum(axis=0) > 0)[choices.day]
    )
    divisor, size = max(1, int(np.gcd.reduce(amount))), len(choices.day_start)
    holds, closed = np.zeros(len(limits.amount), bool), np.full(size, NO_SPAN, np.int32)
    least, most = np.zeros(size, np.int32), np.full(size, NEVER, np.int32)
    sums = np.arange(0, leaders.ahead[:, 0].max(initial=0) + 1, divisor)
    costs = np.zeros((len(chosen), len(sums)))
    for index, (span, first, last) in enumerate(zip(chosen, leaders.first, leaders.last, strict=True)):
        excess = limits.sign[span, None] * sums - limits.bound[span, None]
        costs[index] = (np.where(excess > 0, limits.price[span, None], 0) * excess).sum(axis=0)
        legal = np.flatnonzero(np.isfinite(costs[index]))
        least[first : last + 1], most[first : last + 1] = legal.min(initial=NEVER), legal.max(initial=-1)
        holds[span], closed[last + 1] = True, index
    adds = (amount // divisor).astype(np.int32)
    coarsest = max(1, int(adds.max() // (STEPS_TO_A_DUTY * leaders.days.sum(axis=1).max(initial=1) ** 0.5)))
    return Spans(holds, closed, adds, least, most, costs, coarsest)


def build_axis(spans: Spans, resolution: int, *, is_bound: bool = True) -> Axis:
    """If it need not be a bound, a cell is the value at its first sum, and the others are interpolated."""
    firsts, remainder = np.arange(0, spans.costs.shape[1], resolution), spans.adds % resolution
    costs, share = np.minimum.reduceat(spans.costs, firsts, axis=1), np.where(remainder, np.inf, 0)
    if not is_bound:
        costs = np.where(np.isinf(spans.costs[:, firsts]), costs, spans.costs[:, firsts])
        share = remainder / resolution
    end_cost = np.pad(costs, ((0, 0), (1, 1)), constant_values=np.inf).astype(np.float32)
    return Axis(resolution, spans.closed, spans.adds // resolution, remainder, share, end_cost)
