"""The rules that compile to the cost of a choice, or to the rest between two duties."""

from collections.abc import Iterator

import numpy as np

from bdrp_tools.model.compiled.budgets import WORK
from bdrp_tools.model.compiled.duties import DutyArrays
from bdrp_tools.model.compiled.forms import NEVER, Bools, Floats
from bdrp_tools.model.compiled.locks import locked_duties
from bdrp_tools.model.compiled.terms import Terms
from bdrp_tools.model.instance import DAY, Request, skills_in


def rest_between(terms: Terms, days_apart: int) -> int:
    """The least rest between two successive duties: (4) and (5)."""
    rest = terms.rules.min_rest or 0
    if days_apart == 1:
        return rest
    if days_apart <= (terms.rules.min_consecutive_days_off or 0) and not terms.has_patterns:
        return NEVER
    return max(rest, terms.rules.min_rest_over_day_off or 0)


def _hours_away(terms: Terms) -> Iterator[tuple[int, int]]:
    """The times, on the first day's clock, that no duty may overlap."""
    yield from terms.driver.absences
    if terms.rules.leave_from_midnight:
        yield from ((day * DAY, (day + 1) * DAY) for day in terms.days_away)


def _is_available(terms: Terms, duties: DutyArrays) -> Bools:
    """[duty]: by skills, leave, free days, the contract, and the pins of others."""
    driver, midnight = terms.driver, duties.day_of * DAY
    is_free = ~duties.is_full
    is_free[[r.duty for r in terms.requests if r.weight is None and r.duty is not None and not r.negated]] = (
        True
    )
    is_free &= np.array([skills_in(skill) <= driver.skills for skill in duties.skills], bool)[duties.skill_of]
    for expiring, last_day in driver.skills_until:
        needs_it = np.array([expiring in skills_in(skill) for skill in duties.skills], bool)
        is_free &= ~needs_it[duties.skill_of] | (duties.day_of <= last_day)
    days = range(terms.instance.horizon.days)
    is_open = [day >= terms.first_day and terms.instance.is_available(driver, day) for day in days]
    is_free &= np.array(is_open)[duties.day_of] & duties.is_planned
    for since, until in _hours_away(terms):
        is_free &= (midnight + duties.end <= since) | (until <= midnight + duties.start)
    is_free &= not driver.has_left
    is_free[locked_duties(terms.requests)] = True
    return is_free


def _granting(request: Request, duties: DutyArrays) -> tuple[Bools, bool]:
    """Which of the day's duties grant a request, and whether the day off does."""
    today = duties.of_day(request.day)
    matches = duties.types[today] == request.type
    if request.duty is not None:
        matches = np.arange(today.start, today.stop) == request.duty
    return matches != request.negated, (request.duty is None and not request.type) != request.negated


def _change_from_the_past(terms: Terms, duties: DutyArrays) -> Floats | float:
    """For each duty of the first planned day, the prices of changing to it from the day before."""
    instance, day_before = terms.instance, terms.first_day - 1
    worked = (
        terms.past[day_before].duties
        if day_before in terms.past and day_before >= -terms.driver.history_days
        else ()
    )
    if not worked or (start := worked[-1].start) is None:
        return 0.0
    today = duties.of_day(terms.first_day)
    moved = (np.abs(duties.start[today] - start) - (terms.rules.start_tolerance or 0)).clip(0)
    is_other = duties.names[today] != worked[-1].name
    return instance.start_change_cost * moved + instance.duty_change_cost * is_other


def choice_costs(terms: Terms, duties: DutyArrays) -> tuple[Floats, Floats]:
    """The cost of each duty and of each day off: (1), with skills, leave, wishes and pins."""
    work, contract_day = duties.amount(WORK)[0], terms.rules.contract_day
    overtime = np.zeros_like(work) if contract_day is None else np.maximum(0, work - contract_day)
    duty_cost = np.where(_is_available(terms, duties), terms.driver.overtime_rate * 1.0 * overtime, np.inf)
    duty_cost[duties.of_day(terms.first_day)] += _change_from_the_past(terms, duties)
    off_cost = np.zeros(terms.instance.horizon.days)
    for request in terms.requests:
        weight = np.inf if request.weight is None else request.weight
        by_duty, by_day_off = _granting(request, duties)
        duty_cost[duties.of_day(request.day)] += np.where(by_duty, 0, weight)
        off_cost[request.day] += 0 if by_day_off else weight
    return duty_cost, off_cost
