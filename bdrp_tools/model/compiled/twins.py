"""Drivers who are alike in all but pay. No best roster uses one while a cheaper twin is idle."""

import numpy as np

from bdrp_tools.model.compiled.problem import BY_CLASS, Problem


class Twins:
    def __init__(self, problem: Problem) -> None:
        traits = [getattr(problem, name) for name in BY_CLASS if name != "duty_cost"]
        traits.append(np.packbits(np.isfinite(problem.duty_cost), axis=1))
        alike: dict[tuple[bytes, ...], list[int]] = {}
        for own in np.argsort(problem.mean_duty_cost, kind="stable") if not problem.has_patterns else ():
            alike.setdefault(tuple(trait[own].tobytes() for trait in traits), []).append(own)
        self._sets = [  # each lists its drivers, the cheapest first
            np.concatenate([problem.members[own] for own in classes])
            for classes in alike.values()
            if len(classes) > 1 and (problem.duty_cost[classes[:-1]] <= problem.duty_cost[classes[1:]]).all()
        ]

    def cheapest_first(self, order: np.ndarray) -> np.ndarray:
        """An order of all drivers, in which twins have traded places."""
        place, order = np.argsort(order), order.copy()
        for drivers in self._sets:
            order[np.sort(place[drivers])] = drivers
        return order
