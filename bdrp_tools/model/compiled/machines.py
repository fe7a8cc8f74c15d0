"""The rules that compile to the automaton, each as a small machine, and where a driver starts in them."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bdrp_tools.model.compiled.alphabet import UNKNOWN_TYPE, Letter
from bdrp_tools.model.compiled.automaton import Machine, Start
from bdrp_tools.model.compiled.terms import Terms
from bdrp_tools.model.patterns import ANY_WORK, DAY_OFF, DaySet, RunRule, WeeksRule

OUT = 1000  # as the misfits by which a kind of week is behind the best


class _RunState(NamedTuple):
    length: int  # 0 outside a run
    may_be_short: bool = False  # as its beginning is not known
    holds_leave: bool = False


@dataclass(frozen=True)
class RunMachine:
    """Each day too many is paid at once. If leave may yet excuse the run, all are paid at its end."""

    of: DaySet
    least: int
    most: int | None
    weight: float | None
    days_in_doubt: int = 0  # how many days too many to count, where leave may excuse them
    start = _RunState(0, may_be_short=True)

    def step(self, state: _RunState, day: Letter) -> tuple[_RunState, int]:
        if not day.is_among(self.of):
            too_few = 0 if state.may_be_short or not state.length else max(0, self.least - state.length)
            return _RunState(0), too_few + self.end(state)
        length = state.length + 1
        holds_leave = state.holds_leave or bool(self.days_in_doubt and day.is_leave)
        is_capped = self.most is not None and not holds_leave
        longest = max(1, self.least, (self.most or 0) + self.days_in_doubt if is_capped else 0)
        too_many = is_capped and not self.days_in_doubt and length > (self.most or 0)
        return _RunState(
            min(length, longest), state.may_be_short and length < self.least, holds_leave
        ), too_many

    def end(self, state: _RunState) -> int:
        is_owing = self.days_in_doubt and not state.holds_leave
        return max(0, state.length - (self.most or 0)) if is_owing else 0

    def after(self, past: Sequence[Letter]) -> _RunState:
        state = self.start
        for day in past:
            state = self.step(state, day)[0]
        return state._replace(length=state.length - self.end(state)) if self.end(state) else state


@dataclass(frozen=True)
class SequenceMachine:
    """The state has a bit for each beginning of the sequence that the last days match."""

    steps: tuple[DaySet, ...]
    weight: float | None
    start = 0

    def step(self, state: int, day: Letter) -> tuple[int, int]:
        matched = (2 * state + 1) & sum(day.is_among(days) << at for at, days in enumerate(self.steps))
        is_whole, begun = divmod(matched, 1 << len(self.steps) - 1)
        return begun, is_whole

    def end(self, state: int) -> int:
        return 0

    def after(self, past: Sequence[Letter]) -> int:
        state = self.start
        for day in past:
            state = self.step(state, day)[0]
        return state


@dataclass(frozen=True)
class WeeksMachine:
    """The state has, for each place that this week may have, the misfits by which it is behind the best.

    One that falls behind by `lead` is out, which can only overcharge. For a bound it stays there instead.
    """

    rule: WeeksRule
    lead: int
    is_for_a_bound: bool = False

    @property
    def weight(self) -> float | None:
        return self.rule.weight

    def step(self, state: tuple[int, ...], day: Letter) -> tuple[tuple[int, ...], int]:
        rule, behind = self.rule, self.lead if self.is_for_a_bound and self.weight is not None else OUT
        misfits = [own + bool(day.type and not rule.fits(at, day.type)) for at, own in enumerate(state)]
        least = min(misfits)
        state = tuple(
            OUT if own >= OUT else own - least if own - least < self.lead else behind for own in misfits
        )
        if day.is_weeks_last:
            state = (state[-1], *state[:-1]) if rule.order else (0,) * len(state)
        return state, least

    def end(self, state: tuple[int, ...]) -> int:
        return 0


def _weeks_machine(rule: WeeksRule) -> WeeksMachine:
    """A lead of 4 is never lost within a week, nor one of 8 within two."""
    return WeeksMachine(rule, 1 if rule.weight is None else 8 if len(rule.order) == 2 else 4)


def _places_left(terms: Terms, rule: WeeksRule) -> tuple[int, ...]:
    """Those with the fewest misfits on the days already worked, as the first state of its machine."""
    size, start = len(rule.places), terms.instance.horizon.weeks()[0].start
    this_week, known_from = (terms.first_day - start) // 7, max(start, -terms.driver.history_days)
    past = [
        ((day - start) // 7, duty)
        for day, own in terms.past.items()
        if day >= known_from
        for duty in own.duties
    ]
    misfits = [
        sum(
            not rule.fits((place + week - this_week) % size, duty.type_name)
            for week, duty in past
            if rule.order or week == this_week
        )
        for place in range(size)
    ]
    if rule.order and (carried := dict(terms.driver.places).get(rule.subject)) is not None:
        misfits = [place != (carried + this_week) % size for place in range(size)]
    return tuple(0 if own == min(misfits) else OUT for own in misfits)


def _past(terms: Terms, known_from: int) -> list[Letter]:
    def letter(day: int) -> Letter:
        if day not in terms.past:
            return Letter(None, terms.driver.is_away(day))
        return Letter(next((duty.type_name for duty in terms.past[day].duties), UNKNOWN_TYPE))

    return [letter(day) for day in range(known_from, terms.first_day)]


def _run(terms: Terms, rule: RunRule, known_from: int) -> tuple[Machine, Hashable]:
    in_doubt = 0
    if rule.max is not None and DAY_OFF in rule.of and terms.days_away:
        in_doubt = 1 if rule.weight is None else terms.instance.horizon.days
    machine = RunMachine(rule.of, rule.min, rule.max, rule.weight, in_doubt)
    return machine, machine.after(_past(terms, known_from))


def _machines(terms: Terms) -> Iterator[tuple[Machine, Hashable]]:
    """Each with its state after the past. The named rules know more of that than `history_days`."""
    rules, driver = terms.rules, terms.driver
    if (most := rules.max_consecutive_work_days) is not None:
        yield _run(terms, RunRule(of=ANY_WORK, max=most), -driver.days_worked_before)
    if (least := rules.min_consecutive_days_off or 0) > 1:
        yield _run(terms, RunRule(of=frozenset({DAY_OFF}), min=least), max(terms.past, default=0))
    for run in filter(driver.is_under, rules.runs):
        yield _run(terms, run, -driver.history_days)
    for sequence in filter(driver.is_under, rules.sequences):
        machine = SequenceMachine(sequence.forbid, sequence.weight)
        yield machine, machine.after(_past(terms, -driver.history_days))
    for weeks in filter(driver.is_under, rules.weeks):
        yield _weeks_machine(weeks), _places_left(terms, weeks)


def start_of(terms: Terms) -> Start:
    machines = list(_machines(terms)) if terms.has_patterns else []
    is_at_work = terms.first_day > terms.instance.first_day
    return Start(
        tuple(each for each, _ in machines),
        tuple(state for _, state in machines),
        is_at_work and bool(machines),
    )
