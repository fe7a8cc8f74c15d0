"""What every way to a roster works with."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bdrp_tools.colgen.diving.best import BestRoster
from bdrp_tools.colgen.diving_tuning import DivingTuning
from bdrp_tools.colgen.effort import Effort
from bdrp_tools.colgen.pricing.interface import ColumnRequest, Priced, Pricer, Prices
from bdrp_tools.model.compiled.forms import Floats
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.control import Watch

Progress = Callable[[], float]  # the share of a task's time or work that is spent


@dataclass(eq=False)
class DiveContext:
    problem: Problem
    pricer: Pricer
    best: BestRoster
    effort: Effort
    tuning: DivingTuning
    watch: Watch
    cores: Executor

    @cached_property
    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.watch.settings.seed)

    def price(
        self, classes: Sequence[int], prices: Sequence[Floats], count: int = 1, repeat_penalty: float = 0
    ) -> list[Priced] | None:
        """Each of these different classes at its own prices [duty]. None if the work must end."""
        problem, no_multipliers = self.problem, np.zeros(self.problem.caps.shape)
        each, row = np.full(problem.classes, count, np.int32), np.arange(problem.duties, dtype=np.int32)
        request = ColumnRequest(each, row, repeat_penalty, int(self.rng.integers(2**62)))

        def price(driver_class: int, own: Floats) -> Priced | None:
            if self.watch.cut_short():
                return None
            return self.pricer.price(int(driver_class), Prices(own, no_multipliers), request)

        self.effort.done += self.effort.of_pricing(len(classes))
        spread = self.cores.map if len(classes) > 1 and self.watch.settings.threads > 1 else map
        results = [priced for priced in spread(price, classes, prices) if priced is not None]
        return results if len(results) == len(classes) else None

    def count_iteration(self) -> None:
        self.watch.iteration += 1
        self.best.record(self.watch)
