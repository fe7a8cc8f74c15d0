"""The lines of least value at the master's prices."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.model.compiled.problem import Bools, Floats
from bdrp_tools.model.compiled.rota.problem import RotaProblem
from bdrp_tools.model.instance import DAY
from bdrp_tools.model.rota import WEEK
from bdrp_tools.rota.flow.ahead import Tariff, empty_ahead, look_ahead
from bdrp_tools.rota.flow.columns import LineColumns, Prices, joined, kinds_of
from bdrp_tools.rota.flow.endings import endings_of
from bdrp_tools.rota.flow.path import Aim, Catch, Search, Seen, empty_path
from bdrp_tools.rota.flow.roots import Beginnings
from bdrp_tools.rota.flow.search import search_lines
from bdrp_tools.rota.flow.tangents import LineBudgets
from bdrp_tools.rota.flow.tuning import TUNING

TOLERANCE = 1e-7  # of the margin
WORK_OF_A_CALL, STEPS_AHEAD_PER_UNIT_OF_WORK = 3000, 30


class Priced(NamedTuple):
    columns: LineColumns
    least: float  # no line has less value
    is_whole: bool  # the search came to its end


def can_price(problem: RotaProblem) -> bool:
    width = max(1, problem.week.sums.within_line / TUNING.usual_budgets)  # the tables grow with each
    return len(problem.day_of) * len(problem.week.steps.next) * width <= TUNING.most_choices_times_states


def _links(problem: RotaProblem) -> Floats:
    choices, link = problem.week.choices, problem.week.choices.change.copy()
    for day in range(WEEK):
        today, next_day = (slice(*choices.first[d : d + 2]) for d in (day, (day + 1) % WEEK))
        clashes = DAY + choices.begin[next_day] - choices.finish[today, None] < choices.rest[1]
        link[today, : clashes.shape[1]][clashes] = np.inf
    return link


class Pricer:
    """It counts its `work`. It keeps its tables from call to call, so each thread needs one of its own."""

    def __init__(self, problem: RotaProblem) -> None:
        self.problem, self.endings, self.kinds = problem, endings_of(problem), kinds_of(problem)
        self.work = 0
        self._link, self._budgets = _links(problem), LineBudgets(problem)
        self._beginnings = Beginnings(problem, self.endings)
        self._ahead = empty_ahead(problem.week, self._budgets.tangents(1.0).slope.shape[1])
        nodes = *self._ahead.after.shape[:2], WEEK + 1
        width = len(self._budgets.limits.price) + 1
        kept = np.clip(
            TUNING.most_path_cells // (np.prod(nodes) * width), TUNING.fewest_paths_kept, TUNING.paths_kept
        )
        self._paths = np.empty((*nodes, kept, width))
        self._states = self.endings.is_reached.sum(axis=2)[problem.day_of, problem.week.choices.symbol]

    def no_prices(self) -> Prices:
        sizes = len(self.problem.day_of), len(self.problem.week.sums.value), max(1, len(self.endings.key))
        return Prices._make(np.zeros(size) for size in sizes)

    def _tariff(self, prices: Prices, allowed: Bools) -> Tariff:
        choices, steps, sums, _ = self.problem.week
        by_choice, link, endings = np.where(allowed, -prices.duty, np.inf), self._link, self.endings
        if sums.overlap[prices.measure != 0].any():
            link, day_before = link.copy(), (sums.sunday - 1) % WEEK
            saturday, sunday = (slice(*choices.first[d : d + 2]) for d in (day_before, sums.sunday))
            overlap = (sums.is_counted[:, saturday].T * prices.measure) @ sums.overlap[:, sunday]
            link[saturday, : overlap.shape[1]] -= overlap
        last_day = choices.first[WEEK - 1]
        at_end = np.full((choices.first[WEEK] - last_day, len(steps.next)), np.inf)
        choice = np.where(endings.days_since == 1, endings.last - last_day, 0)
        np.minimum.at(at_end, (choice, endings.state), -prices.ending[: len(choice)])
        by_day = by_choice + choices.cost + prices.measure @ sums.value
        return Tariff(by_choice, prices.measure, prices.ending, by_day, link, at_end)

    def _search(self, prices: Prices, kind: int, is_wanted: Bools, aim: Aim, slots: int) -> Priced:
        week, allowed = self.problem.week, self.kinds.allowed[kind] & is_wanted
        tariff, tangents = self._tariff(prices, allowed), self._budgets.tangents(np.abs(prices.duty).max())
        width, limits, ahead = tangents.slope.shape[1], self._budgets.limits, self._ahead
        look_ahead(week, self.endings.is_reached, tariff, tangents, ahead)
        roots = self._beginnings.roots(
            tariff, ahead.after, width, whole_groups=aim.lists_all and not aim.is_fixed
        )
        cells, ends, totals = (np.zeros((slots, size), np.int32) for size in (WEEK, 2, len(week.sums.value)))
        catch = Catch(cells, ends, totals, np.zeros(slots), np.full(slots, np.inf))
        path, seen = (
            empty_path(week, width, limits),
            Seen(self._paths, *np.zeros((2, *self._paths.shape[:3]), np.int32)),
        )
        search = Search(week, self.endings, tariff, tangents, limits, ahead, path, seen, aim, catch)
        done, work = search_lines(search, roots)
        steps_ahead = int(self._states @ allowed * allowed.sum()) // WEEK
        self.work += WORK_OF_A_CALL + work + steps_ahead // STEPS_AHEAD_PER_UNIT_OF_WORK
        columns = LineColumns(
            cells, ends * (not aim.is_fixed), totals, catch.cost, np.full(slots, kind, np.int32)
        )
        least = min(aim.ceiling, catch.value.min(), roots.bound[done:].min(initial=np.inf)) - aim.tolerance
        return Priced(joined(columns.take(np.isfinite(catch.value))), float(least), done == len(roots.bound))

    def best_lines(
        self, prices: Prices, kind: int, is_wanted: Bools, ceiling: float, margin: float, most_work: int
    ) -> Priced:
        """The best line of a kind under the ceiling, and for each duty met the best within the margin."""
        merges, is_fixed = self._budgets.are_all_limits, self.problem.is_fixed
        aim = Aim(
            float(ceiling), False, float(margin), float(TOLERANCE * margin), most_work, merges, is_fixed
        )
        return self._search(prices, kind, is_wanted, aim, len(is_wanted))

    def all_lines(self, kind: int, most: int) -> Priced:
        """Every legal line of a kind, unless there are more than `most`."""
        aim = Aim(np.inf, True, 0.0, 0.0, 100 * most, False, self.problem.is_fixed)
        return self._search(self.no_prices(), kind, np.ones(len(self.problem.day_of), bool), aim, most)
