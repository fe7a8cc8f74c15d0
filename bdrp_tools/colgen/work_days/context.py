"""What the steps of a plan share, and the work and the time that they have left."""

from dataclasses import dataclass
from functools import cached_property

from numpy.random import Generator

from bdrp_tools.colgen.work_day_tuning import WorkDayTuning
from bdrp_tools.colgen.work_days.graph import WorkDayGraph
from bdrp_tools.model.compiled.capacity import Capacity, build_capacity
from bdrp_tools.model.compiled.demands import Demands, daily_demands
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.control import Watch


@dataclass(eq=False)
class WorkDayContext:
    problem: Problem
    graph: WorkDayGraph
    tuning: WorkDayTuning
    rng: Generator
    watch: Watch
    deadline: float  # by the watch
    work_left: float  # in about seconds, counted from the sizes of what is solved, so that a seed repeats

    @cached_property
    def capacity(self) -> Capacity:
        return build_capacity(self.problem)

    @cached_property
    def demands(self) -> Demands:
        return daily_demands(self.problem)

    @property
    def seconds_left(self) -> float:
        """Zero once the work is spent."""
        is_over = self.work_left <= 0 or self.watch.cut_short()
        return 0 if is_over else max(0, self.deadline - self.watch.seconds)

    def count_solve(self, entries: int, pivots: int) -> None:
        self.work_left -= 0.003 + 5e-8 * entries + (5e-5 + 1e-9 * entries) * pivots

    def count_pricing(self, cases: int) -> None:
        self.work_left -= 5e-9 * self.graph.nodes * cases
