"""The problem that a bound is proven on, by solvers that read the automaton and no rests.

Where a day has few different times, the automaton takes the rests over exactly. Otherwise they are left
out, which only relaxes. So are a driver's misfits beyond a few, under soft kinds of week.
"""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from bdrp_tools.model.compiled.alphabet import Alphabet, Letter
from bdrp_tools.model.compiled.automaton import MOST_STATES, Machine, Start, TooManyStates, build_automaton
from bdrp_tools.model.compiled.driver import Compiler
from bdrp_tools.model.compiled.machines import WeeksMachine, start_of
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.compiled.rests import Form, State, shifted, step
from bdrp_tools.model.shifts import midnight

MOST_TIMES_A_DAY = 6  # each is a symbol, and the states grow with their square
MOST_SYMBOLS = 160
MOST_WORK = 2e6  # states times classes times duties. More proves more on larger depots, and slows pricing
SHORT_LEAD = (
    2  # of a kind of week, where there are more times. More is seldom used, and multiplies the states
)


@dataclass(frozen=True)
class RestMachine:
    form: Form
    weight: float | None

    def step(self, state: State, day: Letter) -> tuple[State, int]:
        assert day.times
        state, units = step(self.form, state, day.times)
        return shifted(self.form, state, day.length, 0), units

    def end(self, state: State) -> int:
        return 0


def _has_few_times(problem: Problem) -> bool:
    days = np.unique(np.column_stack([problem.duty_day, problem.begin, problem.finish]), axis=0)[:, 0]
    return bool(np.bincount(days).max(initial=0) <= MOST_TIMES_A_DAY)


def _for_a_bound(machine: Machine, has_few_times: bool) -> Machine:
    if not isinstance(machine, WeeksMachine):
        return machine
    return replace(
        machine, is_for_a_bound=True, lead=machine.lead if has_few_times else min(machine.lead, SHORT_LEAD)
    )


def _with_rest(problem: Problem, rule: int, driver_class: int, start: Start) -> Start:
    rests, horizon = problem.rests, problem.instance.horizon
    if not rests.binds[driver_class, rule]:
        return start
    form, first_day = Form._make(rests.forms[rule].tolist()), int(rests.first_day[driver_class])
    state = shifted(
        form, tuple(rests.first_state[driver_class, rule].tolist()), midnight(horizon, first_day), 0
    )
    machine = RestMachine(form, None if form.is_hard else float(rests.price[rule]))
    return Start((*start.machines, machine), (*start.states, state), first_day > problem.first_day)


def relaxed(problem: Problem, *, takes_rests: bool = True) -> Problem:
    """With the same classes. No schedule costs more in it, and every legal one stays so."""
    instance = problem.instance
    if not (problem.has_rests or instance.rules.weeks):
        return problem
    compiler, has_few_times = Compiler(instance), takes_rests and _has_few_times(problem)
    terms = [compiler.terms(members[0]) for members in problem.members]
    starts = [
        start._replace(machines=tuple(_for_a_bound(machine, has_few_times) for machine in start.machines))
        for start in map(start_of, terms)
    ]
    alphabet, built = compiler.alphabet, build_automaton(starts, compiler.alphabet.letters)
    timed = Alphabet(instance, compiler.duties, is_timed=has_few_times and problem.has_rests)
    most_states = int(min(MOST_STATES, MOST_WORK / max(1, problem.classes * problem.duties)))
    for rule in range(len(problem.rests.forms) * (has_few_times and len(timed.letters) <= MOST_SYMBOLS)):
        more = [_with_rest(problem, rule, *each) for each in enumerate(starts)]
        with suppress(TooManyStates):
            built, alphabet, starts = build_automaton(more, timed.letters, most_states), timed, more
    return replace(
        problem.without_rests(),
        has_patterns=problem.has_patterns or alphabet is timed,
        automaton=built[0],
        first_state=built[1],
        symbol=alphabet.of_duty,
        off_symbol=np.array([alphabet.of_days_off(set(own.days_away)) for own in terms]),
    )
