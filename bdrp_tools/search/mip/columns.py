"""The schedules that MipSearch chooses from, and a greedy roster of them."""

import numpy as np
from scipy import sparse

from bdrp_tools.model.compiled.columns import Columns, incidence
from bdrp_tools.model.compiled.forms import Bools, Floats, Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.pots import OFF, Pots
from bdrp_tools.search.mip.places import room_on
from bdrp_tools.search.overcover import nth_of_its_kind


def droppable_duties(problem: Problem) -> Bools:
    """[class, duty]: whether any legal schedule stays legal, and costs no more, without the duty."""
    rest_grows = (np.diff(problem.rest[:, 1:]) > 0).any(axis=1)
    rigid = np.logical_or(rest_grows, problem.floors.any(axis=1)) | problem.has_patterns
    return ~rigid[:, None] & (problem.off_cost[:, problem.duty_day] <= problem.duty_cost)


def _least_schedules(problem: Problem) -> Ints:
    """[class, day]: off on every day that may be, so empty but for the pins."""
    schedules = np.full((problem.classes, problem.days), OFF, np.int32)
    must_work = np.isinf(problem.off_cost)[:, problem.duty_day]
    classes, duties = np.nonzero(must_work & np.isfinite(problem.duty_cost))
    schedules[classes, problem.duty_day[duties]] = duties
    return schedules


def columns_of(problem: Problem, pots: Pots | None) -> Columns:
    """The least schedule of each class, then the legal schedules of each pot."""
    columns = Columns(problem)
    columns.add(np.arange(problem.classes), _least_schedules(problem))
    if pots:
        columns.add_pots(pots.take(np.argsort(pots.group, kind="stable")))
    return columns


def first_columns(columns: Columns) -> Columns:
    """As many of each class's earliest schedules as it has drivers. Those of a cold start hardly overlap."""
    problem, first = columns.problem, columns_of(columns.problem, None)
    working = np.flatnonzero((columns.schedules != OFF).any(axis=1))
    classes = columns.driver_class[working]
    chosen = working[nth_of_its_kind(classes, columns.round[working]) < problem.class_size[classes]]
    first.add(columns.driver_class[chosen], columns.schedules[chosen])
    return first


def kept_duties(columns: Columns) -> sparse.csr_array:
    """[column, duty]: the duties that a column covers and cannot give up."""
    problem, kept = columns.problem, columns.schedules.copy()
    column, day = np.nonzero(kept != OFF)
    may_drop = droppable_duties(problem)[columns.driver_class[column], kept[column, day]]
    kept[column[may_drop], day[may_drop]] = OFF
    return incidence(kept, problem.duties)


def greedy_roster(columns: Columns) -> Ints | None:
    """Each driver in turn takes the schedule that covers most of what is left. None if one has no choice."""
    problem, pots = columns.problem, columns.pots()
    all_covers, all_keeps = incidence(pots.duties, problem.duties), kept_duties(columns)
    schedules = np.full((problem.drivers, problem.days), OFF, np.int32)
    taken, room = np.zeros(problem.duties, np.int32), room_on(problem)
    pot_size = np.bincount(pots.group, minlength=problem.classes)
    mean_cost = np.bincount(pots.group, pots.cost, problem.classes) / np.maximum(1, pot_size)
    for driver_class in np.lexsort((mean_cost, np.isfinite(problem.idle_cost))):  # the pinned, then the cheap
        own = np.flatnonzero(pots.group == driver_class)
        covers, keeps = all_covers[own], all_keeps[own]
        for driver in problem.members[driver_class]:
            gain = np.where(keeps @ (taken >= room), -1, covers @ (taken < problem.required))
            if gain.max(initial=-1) < 0:
                return None
            cost = pots.cost[own] + covers @ _price_of_one_more(problem, taken)
            duties = pots.duties[own[np.where(gain == gain.max(), cost, np.inf).argmin()]]
            duties = duties[duties != OFF]
            duties = duties[taken[duties] < room[duties]]
            schedules[driver, problem.duty_day[duties]] = duties
            taken[duties] += 1
    return schedules


def _price_of_one_more(problem: Problem, taken: Ints) -> Floats:
    """[duty]: what another driver on it adds to the cost of open and extra places."""
    need, open_cost, extra_cost = problem.places
    return np.nan_to_num(np.where(taken < need, -open_cost, extra_cost), posinf=0, neginf=0)
