"""The machines of `rests.py` as compiled code, and what whole schedules pay under them."""

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.jit import kernel, lean_step
from bdrp_tools.model.compiled import rests
from bdrp_tools.model.compiled.rests import NO_DUTY, DayTimes, Form, Rests, State
from bdrp_tools.model.pots import OFF

step, shifted = lean_step(rests.step), lean_step(rests.shifted)
Longs = NDArray[np.int64]


@lean_step
def form_at(forms: Longs, rule: int) -> Form:
    return Form(
        forms[rule, 0], forms[rule, 1], forms[rule, 2], forms[rule, 3], forms[rule, 4], forms[rule, 5]
    )


@lean_step
def day_at(days: Longs, day: int, begin: int, finish: int) -> DayTimes:
    return DayTimes(begin, finish, days[day, 2], days[day, 3], days[day, 4])


@lean_step
def state_at(states: Longs, row: int, column: int) -> State:
    return states[row, column, 0], states[row, column, 1], states[row, column, 2]


@kernel
def count_breaches(own: Rests, begin: Longs, finish: Longs, schedules: Longs, counts: Longs) -> None:
    """Adds to `counts` [schedule, rule]. `own` has a class for each schedule."""
    for row in range(len(schedules)):
        for rule in range(len(own.forms)):
            form, state = form_at(own.forms, rule), state_at(own.first_state, row, rule)
            for day in range(own.first_day[row], len(own.days) * own.binds[row, rule]):
                duty = schedules[row, day]
                times = (NO_DUTY, 0) if duty == OFF else (begin[duty], finish[duty])
                state, units = step(form, state, day_at(own.days, day, times[0], times[1]))
                counts[row, rule] += units
