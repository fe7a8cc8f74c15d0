"""Which drivers of a roster to free for a dive. Those who are more to blame for its cost are likelier."""

import numpy as np

from bdrp_tools.model.compiled.columns import sum_over
from bdrp_tools.model.compiled.forms import Bools, Floats, Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.pots import OFF


def above_the_cheapest(problem: Problem, schedules: Ints) -> Floats:
    """[driver]: what their schedule costs beyond the least that its duties could."""
    cost = problem.schedule_costs(problem.class_of, schedules) - problem.use_cost[problem.class_of]
    return (cost - sum_over(schedules, problem.duty_cost.min(axis=0))).clip(0)


def reduced_costs(problem: Problem, schedules: Ints, prices: Floats, least: Floats) -> Floats:
    """[driver], given the `least` net cost of each class at these prices."""
    net = problem.schedule_costs(problem.class_of, schedules) - sum_over(schedules, prices)
    return (net - least[problem.class_of]).clip(0)


def draw_drivers(
    problem: Problem, schedules: Ints, excess: Floats, counts: tuple[int, int], rng: np.random.Generator
) -> Bools:
    """`counts` are of those in use and of the others. Blame is `excess` [driver], and days to spare."""
    works = schedules != OFF
    in_use = works.any(axis=1) | problem.is_always_used[problem.class_of]
    empty = (problem.places.need - problem.cover(schedules)).clip(0)
    spare_days = ~works @ np.bincount(problem.duty_day, empty, problem.days)
    blame = sum(part / part[in_use].mean() for part in (excess, spare_days) if part[in_use].any())
    draw = np.log(0.5 + blame) + rng.gumbel(size=problem.drivers)
    freed = np.zeros(problem.drivers, bool)
    for among, most in zip((in_use, ~in_use), counts, strict=True):
        drivers = np.flatnonzero(among)
        freed[drivers[np.argsort(-draw[drivers])[:most]]] = True
    return freed
