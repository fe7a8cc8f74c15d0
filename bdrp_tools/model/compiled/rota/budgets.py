"""The budgets of a dated `Problem`, as budgets on the successive lines of a rota."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from bdrp_tools.model.compiled.forms import NEVER, Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.compiled.rota.problem import Sums
from bdrp_tools.model.rota import WEEK


class LineBudget(NamedTuple):
    """It holds from the start of every line."""

    amount: Ints  # [choice]
    counted: Ints  # [line from its first, day]: how often the day counts
    joined: Ints  # the same, for a Sunday that is one weekend with its Saturday
    floor: int
    cap: int
    price: float

    def on_one_line(self) -> "LineBudget":
        """Where each line follows itself."""
        return self._replace(counted=self.counted.sum(axis=0)[None], joined=self.joined.sum(axis=0)[None])


def line_budgets(
    problem: Problem, choice_of: Ints, choices: int, first_day: int, only_week: int | None
) -> Iterator[LineBudget]:
    """Those of the first driver. With `only_week`, those that begin in it, as the others repeat them."""
    budgets, own = problem.all_budgets, problem.class_of[0]
    for index, days in enumerate(budgets.days):
        floor, cap = int(budgets.floors[own, index]), int(budgets.caps[own, index])
        counted, joined = (np.flatnonzero(each) + first_day for each in (days, budgets.joined[index]))
        first, last = (counted[0] // WEEK, counted[-1] // WEEK) if len(counted) else (0, 0)
        if (floor or cap < NEVER) and only_week in (None, first):
            amount = np.zeros(choices, np.int32)
            amount[choice_of] = problem.amounts[budgets.amount[index]]
            size = WEEK * (last - first + 1)
            by_line: list[np.ndarray] = [
                np.bincount(d - WEEK * first, minlength=size).reshape(-1, WEEK) for d in (counted, joined)
            ]
            yield LineBudget(amount, by_line[0], by_line[1], floor, cap, budgets.price[own, index])


def as_sums(budgets: Sequence[LineBudget], day_of: Ints, sunday: int) -> Sums:
    """Budgets share a measure wherever they add up the same."""
    budgets = sorted(budgets, key=lambda budget: len(budget.counted))
    lengths = np.array([len(budget.counted) for budget in budgets], np.int32)
    measures = np.zeros((len(budgets), lengths.max(initial=1)), np.int32)
    known: dict[bytes, tuple[int, Ints]] = {}
    units = []
    for row, budget in zip(measures, budgets, strict=True):
        for line, (counted, joined) in enumerate(zip(budget.counted, budget.joined, strict=True)):
            is_counted = (budget.amount > 0) & joined.any()
            measure = np.array([budget.amount * counted[day_of], budget.amount * joined[day_of], is_counted])
            row[line] = known.setdefault(measure.tobytes(), (len(known), measure))[0]
        added = budget.amount * budget.counted.max(axis=0)[day_of]
        units.append(added[added > 0].mean() if added.any() else 1.0)
    tables = np.array([measure for _, measure in known.values()], np.int32).reshape(-1, 3, len(day_of))
    return Sums(
        value=np.ascontiguousarray(tables[:, 0]),
        overlap=np.ascontiguousarray(tables[:, 1]),
        is_counted=np.ascontiguousarray(tables[:, 2] > 0),
        sunday=sunday,
        measures=measures,
        length=lengths,
        floor=np.array([budget.floor for budget in budgets], np.int32),
        cap=np.array([budget.cap for budget in budgets], np.int32),
        price=np.array([budget.price for budget in budgets], float),
        unit=np.array(units, float),
        within_line=int((lengths == 1).sum()),
    )
