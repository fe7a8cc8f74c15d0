"""How many drivers each day needs: in all, and for each skill."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from bdrp_tools.model.compiled.forms import Bools, Ints
from bdrp_tools.model.compiled.problem import Problem


class Demands(NamedTuple):
    """Each is the duties of a planned day, or those of them that take one skill."""

    day: Ints  # [demand]
    is_whole_day: Bools  # [demand]
    duties: sparse.csr_array  # [demand, duty]
    need: Ints  # [demand]
    is_able: Bools  # [class, demand]: whether it may take any of the duties


def daily_demands(problem: Problem) -> Demands:
    skills = np.array([duty.skill for duty in problem.instance.duties])
    days, sets = list[int](), list[np.ndarray]()
    for day in range(problem.first_day, problem.days):
        today = np.arange(problem.day_start[day], problem.day_start[day + 1])
        sets += [today, *(today[skills[today] == skill] for skill in np.unique(skills[today]) if skill)]
        days += [day] * (len(sets) - len(days))
    members, starts = np.concatenate(sets), np.cumsum([0, *map(len, sets)])
    return Demands(
        day=np.array(days, np.int32),
        is_whole_day=np.diff(days, prepend=-1) > 0,
        duties=sparse.csr_array((np.ones(len(members)), members, starts), (len(sets), problem.duties)),
        need=np.array([problem.required[duties].sum() for duties in sets], np.int32),
        is_able=np.array([np.isfinite(problem.duty_cost[:, duties]).any(axis=1) for duties in sets]).T,
    )
