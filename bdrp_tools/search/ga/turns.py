"""How long a step of a generation may take."""

import math

import numpy as np

from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.control import Watch
from bdrp_tools.search.fitness import evaluate
from bdrp_tools.search.ga.steps import Step, TimedStep
from bdrp_tools.search.ga.tuning import BREEDING
from bdrp_tools.search.space import Space


class Turns:
    """Steps share each generation's part of a time limit, by what they have lately gained in a second."""

    def __init__(self, watch: Watch) -> None:
        self._watch, self._least_cost = watch, math.inf
        self._gain_rates: list[float] = []

    def join(self, step: TimedStep) -> Step:
        own = len(self._gain_rates)
        self._gain_rates.append(0.0)

        def take_turn(space: Space, population: Ints) -> tuple[Space, Ints]:
            began, before = self._watch.seconds, self._note(space, population)
            space, population = step(space, population, self._seconds(own))
            gain = before - after if (after := self._note(space, population)) < before < math.inf else 0
            rate = gain / max(self._watch.seconds - began, 1e-3)
            self._gain_rates[own] = BREEDING.memory * self._gain_rates[own] + rate
            return space, population

        return take_turn

    def _note(self, space: Space, population: Ints) -> float:
        """The least cost of a full roster so far."""
        uncovered, cost = evaluate(space, population)
        self._least_cost = float(np.min(cost, where=uncovered == 0, initial=self._least_cost))
        return self._least_cost

    def _seconds(self, own: int) -> float:
        if (limit := self._watch.settings.time_limit) is None:
            return math.inf
        rates, least = self._gain_rates, BREEDING.least_share
        share = rates[own] / sum(rates) if sum(rates) else 1 / len(rates)
        share = least + (1 - least * len(rates)) * share
        return min(share * limit / BREEDING.generations, self._watch.seconds_left)
