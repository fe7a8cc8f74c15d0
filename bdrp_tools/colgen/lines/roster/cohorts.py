"""The graph of a cohort: drivers on the same terms, who share the states at the weeks' edges.

Within a week, those with the same choices and limits are of one kind. A state also tells what is foreseen
of the kinds to come. Where that is not all, the flow may go on with another driver's week. That relaxes.
"""

from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.lines.kinds import Kind, on_the_axis
from bdrp_tools.colgen.pricing.daily.choices import build_choices, choice_costs, choices_within
from bdrp_tools.colgen.pricing.daily.graph import NO_STATE, SLACKS, build_graph, minimised, steps_of
from bdrp_tools.colgen.pricing.daily.limits import LimitTable, SumLimits, open_limits, resource_windows
from bdrp_tools.colgen.pricing.daily.links import build_links, links_within
from bdrp_tools.model.compiled.capacity import planned_weeks
from bdrp_tools.model.compiled.forms import DAYS, NEVER, Bools, Floats, Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.pots import OFF

SEVERAL = -1  # weeks, as the week of a limit


class Detail(IntEnum):
    """What a state holds beside the automaton's. Each also has that of the one before."""

    NOTHING = 0
    COUNTS = 1  # over several weeks, such as weekend days
    WEEKS_AWAY = 2  # which of the weeks to come are leave
    KINDS = 3  # all that is to come
    SUMS = 4  # all that is past too, so that each driver's sums have rows of their own


class Cohort(NamedTuple):
    classes: list[int]
    weeks: list[list[Kind]]
    starts: Ints  # [class, (state, link)] at the first edge
    sums: SumLimits  # those that are left and bind them all, with their drivers' bounds added up
    is_left: Bools  # [limit of the table]: whether it spans several weeks, and is not in the states


def numbered(*traits: np.ndarray) -> Ints:
    """The same number for the same rows."""
    numbers: dict[bytes, int] = {}
    rows = np.column_stack(traits).astype(float)
    return np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in rows], np.int32)


def _groups(numbers: Ints, members: list[int]) -> list[list[int]]:
    alike: dict[int, list[int]] = {}
    for member in members:
        alike.setdefault(int(numbers[member]), []).append(member)
    return list(alike.values())


class CohortBuilder:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.choices, first = problem, build_choices(problem), problem.first_day
        self.weeks = [range(week.start - first, week.stop - first) for week in planned_weeks(problem)]
        self.limits, self._links = LimitTable.of(problem), build_links(problem, self.choices)
        self._costs = np.array([choice_costs(problem, self.choices, each) for each in range(problem.classes)])
        self._choices = [choices_within(self.choices, week) for week in self.weeks]
        self._is_count = self.choices.amounts.max(axis=0)[self.limits.amount] <= 1
        touches = np.array([self.limits.days[:, week].any(axis=1) for week in self.weeks])
        self._week = np.where(touches.sum(axis=0) > 1, SEVERAL, touches.argmax(axis=0))  # [limit]
        self._terms = self._terms_of_classes()
        self._kinds = np.array([self._kinds_of_classes(week) for week in range(len(self.weeks))])

    def _within(self, week: int) -> slice:
        return slice(*self.choices.day_start[[self.weeks[week].start, self.weeks[week].stop]])

    def _terms_of_classes(self) -> Ints:
        """The same for those who differ only in what passes: leave, history and wishes."""
        problem, numbers = self.problem, dict[tuple[object, ...], int]()
        drivers = (problem.instance.drivers[members[0]] for members in problem.members)
        terms = ((d.skills, d.overtime_rate, d.own_rules, d.free_weekdays, d.fte, d.group) for d in drivers)
        own = np.array([numbers.setdefault(each, len(numbers)) for each in terms])
        return numbered(own, problem.rest, problem.changes.tolerance)

    def _kinds_of_classes(self, week: int) -> Ints:
        own, off = self._week == week, self.problem.off_symbol[:, self.problem.first_day :]
        limits = self.limits.bound[:, own], self.limits.price[:, own]
        return numbered(self._terms, self._costs[:, self._within(week)], off[:, self.weeks[week]], *limits)

    def _futures(self, detail: Detail) -> Ints:
        """[edge, class]: the same number where the states tell no difference in the weeks from there on."""
        if detail == Detail.SUMS:
            return np.tile(numbered(self._kinds.T, self.limits.bound), (len(self.weeks) + 1, 1))
        futures = [np.zeros(self.problem.classes, np.int32)]
        for week in reversed(range(len(self.weeks))):
            duties = self._costs[:, self._within(week)][:, self._choices[week].duty != OFF]
            is_away = np.isinf(duties).all(axis=1) & (detail >= Detail.WEEKS_AWAY)
            futures.append(numbered(futures[-1], is_away, self._kinds[week] * (detail >= Detail.KINDS)))
        return np.array(futures[::-1])

    def kind_sizes(self, detail: Detail) -> Floats:
        """The drivers of each kind of each week."""
        pairs = zip(self._kinds, self._futures(detail), strict=False)
        return np.concatenate([np.bincount(numbered(*pair), self.problem.class_size) for pair in pairs])

    def build(self, detail: Detail, most_states: int) -> list[Cohort] | None:
        """None if a week's edge has too many states, or a driver no schedule."""
        futures, cohorts = self._futures(detail), []
        terms = futures[0] if detail == Detail.SUMS else self._terms
        for classes in _groups(terms, np.flatnonzero(self.problem.is_always_used).tolist()):
            cohort = self._cohort(classes, futures, detail >= Detail.COUNTS, most_states)
            if cohort is None or (cohort.starts[:, 0] == NO_STATE).any():
                return None
            cohorts.append(cohort)
        return cohorts

    def _most_by_weeks(self, limits: SumLimits, classes: list[int]) -> Ints:
        """[limit]: the most that it can sum under the weeks' hard caps on days."""
        table, largest = self.limits, self.choices.amounts.max(axis=0)[limits.amount]
        is_cap = (table.sign > 0) & (table.amount == DAYS) & np.isinf(table.price[classes]).all(axis=0)
        total = np.zeros(len(largest), np.int32)
        for number, week in enumerate(self.weeks):
            most = limits.ahead[:, week.start] - limits.ahead[:, week.stop]
            for cap in np.flatnonzero(is_cap & (self._week == number)):
                days = min(table.bound[classes, cap].max(), len(week))
                is_within = (limits.days <= table.days[cap])[:, week].all(axis=1)
                most = np.where(is_within, np.minimum(most, largest * days), most)
            total += most
        return total

    def _long_limits(self, classes: list[int]) -> tuple[SumLimits, np.ndarray]:
        """Those over several weeks that can bind, at their loosest. Also their places in the table."""
        table, allowed = self.limits, np.isfinite(self._costs[classes]).any(axis=0)
        bounds = table.bound[classes]
        price = np.where(bounds < NEVER, table.price[classes], np.inf).min(axis=0)
        loosest = table.limits(self.choices, bounds.max(axis=0), price, allowed)
        most = np.maximum(0, table.sign * self._most_by_weeks(loosest, classes))
        long = np.flatnonzero((self._week == SEVERAL) & (most > bounds.min(axis=0)))
        return loosest.take(long), long

    def _first_states(self, classes: list[int], limits: SumLimits, bounds: Ints) -> tuple[Ints, np.ndarray]:
        """[class, trait], and the limits' windows. Those of the first week begin with a class's own slack."""
        first = np.where(limits.first < self.weeks[0].stop, 0, limits.first)
        every = np.ones(len(first), bool)
        windows = resource_windows(limits, every, ~every, first)
        states, opened = (
            np.zeros((len(classes), SLACKS + windows.shape[1]), np.int32),
            np.count_nonzero(first == 0),
        )
        slacks = np.minimum(bounds, limits.ahead[:, 0] * (limits.sign > 0))
        states[:, 0] = self.problem.first_state[classes]
        states[:, SLACKS : SLACKS + opened], windows["opening"][0, :opened] = (
            slacks[:, windows["limit"][0, :opened]],
            0,
        )
        return states, windows

    def _cohort(self, classes: list[int], futures: Ints, counts: bool, most_states: int) -> Cohort | None:
        limits, long = self._long_limits(classes)
        is_held, bounds = self._is_count[long] & counts, self.limits.bound[classes][:, long]
        roots, windows = self._first_states(classes, limits.take(is_held), bounds[:, is_held])
        states, start = np.unique(np.column_stack([futures[0, classes], roots]), axis=0, return_inverse=True)
        weeks = []
        for number, week in enumerate(self.weeks):
            kinds, ends = [], []
            for members in _groups(numbered(self._kinds[number], futures[number]), classes):
                is_own = states[:, 0] == futures[number, members[0]]
                kinds.append(
                    self._kind(members, number, states[:, 1:], is_own, windows[week.start : week.stop])
                )
                traits = kinds[-1].graph.ends[:, : roots.shape[1]]
                ends.append(np.insert(traits, 0, futures[number + 1, members[0]], axis=1))
            states, end = np.unique(np.vstack(ends), axis=0, return_inverse=True)
            if not len(states) or np.bincount(states[:, 0]).max() > most_states:
                return None
            parts = np.split(end.ravel(), np.cumsum([len(each) for each in ends])[:-1])
            weeks.append([kind.ending_in(part) for kind, part in zip(kinds, parts, strict=True)])
        links = [self._links[each].root - self._links[each].day_start[0] for each in classes]
        starts = np.column_stack([_merge_edges(weeks)[start.ravel()], links])
        sums = limits._replace(bound=self.problem.class_size[classes] @ bounds.astype(float))
        is_left = np.isin(np.arange(len(self._week)), long[~is_held])
        return Cohort(classes, weeks, starts, sums.take(~is_held & (bounds < NEVER).all(axis=0)), is_left)

    def _kind(self, classes: list[int], week: int, states: Ints, is_own: Bools, held: np.ndarray) -> Kind:
        """From its own of the edge's states. `held` has the windows of the counts over several weeks."""
        table, days, choices, one = self.limits, self.weeks[week], self._choices[week], classes[0]
        allowed, costs = np.isfinite(self._costs[one]), self._costs[one, self._within(week)]
        limits = table.limits(self.choices, table.bound[one], table.price[one], allowed)
        limits, constant = open_limits(limits.take(self._week == week).within(days))
        is_count = choices.amounts.max(axis=0)[limits.amount] <= 1
        steps = steps_of(self.problem, self.choices, one, allowed, days)._replace(roots=states[is_own])
        windows = np.hstack(
            [held, resource_windows(limits, is_count, np.zeros_like(is_count))], dtype=held.dtype
        )
        graph = build_graph(choices, steps, windows, np.inf)
        assert graph is not None
        roots = np.full(len(states), NO_STATE, np.int32)
        roots[is_own] = graph.roots
        links, drivers = (
            links_within(self._links[one], self.choices, days),
            int(self.problem.class_size[classes].sum()),
        )
        minutes = on_the_axis(choices, costs, limits.take(~is_count))
        return Kind(
            week, classes, drivers, choices, links, costs, constant, graph._replace(roots=roots), *minutes
        )


def _merge_edges(weeks: list[list[Kind]]) -> np.ndarray:
    """From the last edge back, states with the same future become one. Returns what the first have become."""
    merged = np.zeros(1, int)
    for kinds in reversed(weeks):
        ends = [merged[kind.graph.ends[:, 0]] for kind in kinds]
        graphs = [minimised(kind.ending_in(end).graph, end) for kind, end in zip(kinds, ends, strict=True)]
        roots = np.column_stack([graph.roots for graph in graphs])
        futures, merged = np.unique(roots, axis=0, return_inverse=True)
        merged = np.where((roots == NO_STATE).all(axis=1), NO_STATE, merged.ravel())
        kinds[:] = (
            replace(kind, graph=graph._replace(roots=future.copy()))
            for kind, graph, future in zip(kinds, graphs, futures.T, strict=True)
        )
    return merged
