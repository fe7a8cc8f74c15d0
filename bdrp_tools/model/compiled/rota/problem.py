"""A rota as its solver sees it: the forms of `Problem`, for one week that repeats.

A day's choices are its day off and then its duties. A measure is a sum over the choices of one line,
and a budget adds up one measure from each of a few successive lines.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.model.compiled.forms import Bools, Floats, Ints
from bdrp_tools.model.rota import WEEK, Rota


class WeekChoices(NamedTuple):
    """The choices and their succession. A day off clashes with nothing, and changes to nothing."""

    first: Ints  # [day + 1]: the choices of a day are first[day], its day off, up to first[day + 1]
    cost: Floats  # [choice]
    symbol: Ints  # [choice]
    begin: Ints  # [choice]: minutes from its own day's midnight
    finish: Ints  # [choice]
    rest: Ints  # [days apart]; duties further apart than the table are free
    change: Floats  # [choice, choice of the next day less its `first`]


class CycleAutomaton(NamedTuple):
    """The automaton. After enough days its state depends only on those, and on the kind of the week."""

    next: Ints  # [state, symbol]
    cost: Floats
    broken: Ints


class Sums(NamedTuple):
    """The measures and the budgets. The first `within_line` budgets read one line each."""

    value: Ints  # [measure, choice]
    overlap: Ints  # [measure, choice]: what a Sunday does not add, if its Saturday is counted
    is_counted: Bools  # [measure, choice]
    sunday: int  # its day in a line
    measures: Ints  # [budget, line from its first]
    length: Ints  # [budget], in lines
    floor: Ints  # [budget]
    cap: Ints  # [budget]
    price: Floats  # [budget], of each unit outside; infinity makes it hard
    unit: Floats  # [budget]: what a usual duty adds
    within_line: int


class WeekPlaces(NamedTuple):
    """As `Places`, by choice. Any number of lines may have the day off."""

    need: Ints
    open_cost: Floats
    extra_cost: Floats


class LineRests(NamedTuple):
    """As `Rests`. Times count from a line's first midnight."""

    forms: NDArray[np.int64]
    price: Floats
    days: NDArray[np.int64]
    cycle: int  # the lines in one


class WeekForms(NamedTuple):
    """All that a kernel needs of a rota's rules."""

    choices: WeekChoices
    steps: CycleAutomaton
    sums: Sums
    cover: WeekPlaces
    rests: LineRests


@dataclass(frozen=True, eq=False)
class RotaProblem:
    """With `lines` unset, it leaves out the pattern and whatever else depends on their number."""

    week: WeekForms
    lines: int | None
    is_fixed: bool  # also of a single line, which follows itself
    line_cost: float
    allowed: Bools  # [row of the pattern, choice]
    first_states: Ints  # of the automaton: one for each way in which the orders of weeks can begin
    lines_in_a_round: int  # of those orders. A cycle has whole rounds

    @cached_property
    def day_of(self) -> Ints:
        return np.repeat(np.arange(WEEK, dtype=np.int32), np.diff(self.week.choices.first))

    @cached_property
    def is_duty(self) -> Bools:
        return np.arange(len(self.day_of)) != self.week.choices.first[self.day_of]

    @cached_property
    def required(self) -> Ints:
        """[choice]: its places that have no price."""
        cover = self.week.cover
        return np.where(np.isinf(cover.open_cost), cover.need, 0).astype(np.int32)

    @cached_property
    def whole_budgets(self) -> tuple[Ints, Ints]:
        """[budget, choice]: a choice's value and its overlap, summed over all spans that hold it."""
        sums = self.week.sums
        terms = np.zeros((len(sums.length), len(sums.value)), np.int32)
        for budget, length in enumerate(sums.length):
            np.add.at(terms[budget], sums.measures[budget, :length], 1)
        return terms @ sums.value, terms @ sums.overlap

    def without_prices(self, *, line_cost: float = 0.0, uncovered_cost: float = np.inf) -> "RotaProblem":
        """The hard rules alone, with a cost only for each line or for each uncovered place."""
        choices, steps, sums, cover, rests = self.week
        week = WeekForms(
            choices._replace(cost=0 * choices.cost, change=0 * choices.change),
            steps._replace(cost=0 * steps.cost),
            sums._replace(price=np.where(np.isinf(sums.price), np.inf, 0)),
            cover._replace(
                open_cost=np.where(np.isinf(cover.open_cost), uncovered_cost, 0.0),
                extra_cost=np.where(np.isinf(cover.extra_cost), np.inf, 0),
            ),
            rests._replace(price=0 * rests.price),
        )
        return replace(self, week=week, line_cost=line_cost)

    def rota_of(self, cells: Ints, *, is_fixed: bool) -> Rota:
        """The rota of a choice for each [line, day]."""
        duties = np.where(self.is_duty[cells], cells - self.day_of[cells] - 1, None)  # type: ignore[call-overload]
        return Rota(tuple(map(tuple, duties.tolist())), is_fixed)
