"""What the annealing of each individual is to do: from which roster, with which crew, and how hot."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.control import Watch
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.anneal.crews import CrewSelector
from bdrp_tools.search.anneal.scaled import ScaledProblem
from bdrp_tools.search.anneal.work_days import dealt, has_legal_days
from bdrp_tools.search.space import Space


class Task(NamedTuple):
    """The annealing of one individual."""

    individual: int  # its position in the population
    schedules: Ints  # [driver, day], which may cover a duty twice or not at all
    crew_size: int
    crew: Ints
    temperature: float
    rng: Generator
    are_days_firm: bool = False  # its work days are legal, and must stay so
    are_days_fixed: bool = False  # at first, while its duties find their places


class Outcome(NamedTuple):
    schedules: Ints
    cost: float
    short: int  # the duties that the task's crew could not take


class TaskSetter:
    """Sets each generation's tasks, by how the earlier ones went."""

    def __init__(self, space: Space, scaled: ScaledProblem, watch: Watch, rng: Generator) -> None:
        self.problem, self.scaled, self.watch, self.rng = space.problem, scaled, watch, rng
        self.crews = CrewSelector(space.problem, space.crews, scaled.tuning.crews)
        self._set = 0  # tasks so far
        self._cheapest: dict[int, Ints] = {}  # the best full roster of each size of crew

    def tasks(self, space: Space, population: Ints, cost_to_beat: float) -> list[Task]:
        sizes = self.crews.sizes(len(population), cost_to_beat)
        tasks = [
            self._task(individual, space.schedules(genes), size)
            for individual, (genes, size) in enumerate(zip(population, sizes, strict=True))
        ]
        self._set += len(tasks)
        return tasks

    def learn(self, crew_size: int, outcome: Outcome) -> None:
        if not outcome.short and outcome.cost < self.crews.best_cost[crew_size]:
            self._cheapest[crew_size] = outcome.schedules
        self.crews.learn(crew_size, outcome.cost, outcome.short)

    def _task(self, individual: int, schedules: Ints, size: int) -> Task:
        rng, cooling, nth = self.rng.spawn(1)[0], self.scaled.tuning.cooling, self._set + individual
        has_plan = self.crews.has_plan(size)
        if np.isfinite(self.crews.best_cost[size]) and (self.watch.iteration or nth == 0):
            if has_plan and not has_legal_days(self.scaled, schedules):
                schedules = self._cheapest.get(size, schedules)
            crew = self.crews.drivers(size, (schedules != OFF).any(axis=1), rng)
            mildness = rng.random() if self.watch.iteration else 0
            temperature = cooling.warm * (cooling.mild / cooling.warm) ** mildness
            return Task(individual, schedules, size, crew, temperature, rng, are_days_firm=has_plan)
        if has_plan:
            return self._planned_task(individual, size, rng)
        crew = self.crews.drivers(size, None, rng if self.crews.failures[size] or nth > 1 else None)
        return Task(individual, schedules, size, crew, cooling.hot, rng)

    def _planned_task(self, individual: int, size: int, rng: Generator) -> Task:
        schedules = dealt(self.problem, self.crews.work_days(size), rng)
        crew = self.crews.drivers(size, (schedules != OFF).any(axis=1), None)
        task = Task(individual, schedules, size, crew, self.scaled.tuning.cooling.planned, rng)
        return task._replace(are_days_firm=True, are_days_fixed=True)
