"""The rules that compile to the automaton: runs, sequences, and the two named rules that are runs."""

from collections.abc import Iterator

from bdrp_tools.model.compiled.automaton import (
    FIRST_DUTY_SYMBOL,
    LEAVE_SYMBOL,
    OFF_SYMBOL,
    Machine,
    RunMachine,
    SequenceMachine,
    Start,
)
from bdrp_tools.model.compiled.terms import Terms
from bdrp_tools.model.instance import Instance
from bdrp_tools.model.patterns import ANY_WORK, DAY_OFF, DaySet, RunRule, is_among


class Alphabet:
    """A symbol for each group of types that the runs and sequences tell apart."""

    def __init__(self, instance: Instance) -> None:
        rules = instance.rules
        sets = [
            *(rule.of for rule in rules.runs),
            *(days for rule in rules.sequences for days in rule.forbid),
        ]
        past = (duty for driver in instance.drivers for duty in driver.history)
        types = sorted({duty.type_name for duty in instance.duties} | {duty.type_name for duty in past})
        groups: dict[tuple[bool, ...], int] = {}
        self.of_type = {
            name: FIRST_DUTY_SYMBOL + groups.setdefault(tuple(name in days for days in sets), len(groups))
            for name in types
        }
        self.size = FIRST_DUTY_SYMBOL + max(1, len(groups))

    def among(self, days: DaySet) -> frozenset[int]:
        duties = {symbol for name, symbol in self.of_type.items() if is_among(name, days)}
        every = set(range(FIRST_DUTY_SYMBOL, self.size)) if days >= ANY_WORK else set()
        return frozenset(duties | every | ({OFF_SYMBOL, LEAVE_SYMBOL} if DAY_OFF in days else set()))

    def past(self, terms: Terms, known_from: int) -> list[int]:
        """The symbols of the days before the planned ones."""

        def symbol(day: int) -> int:
            if day not in terms.past:
                return LEAVE_SYMBOL if terms.driver.is_away(day) else OFF_SYMBOL
            duties = terms.past[day].duties
            return self.of_type[duties[0].type_name] if duties else FIRST_DUTY_SYMBOL

        return [symbol(day) for day in range(known_from, terms.first_day)]


def _run_machine(terms: Terms, alphabet: Alphabet, rule: RunRule) -> RunMachine:
    in_doubt = 0
    if rule.max is not None and DAY_OFF in rule.of and terms.days_away:
        in_doubt = 1 if rule.weight is None else terms.instance.horizon.days
    return RunMachine(alphabet.among(rule.of), rule.min, rule.max, rule.weight, in_doubt)


def _machines(terms: Terms, alphabet: Alphabet) -> Iterator[tuple[Machine, int]]:
    """Each with the first day of which it knows. The named rules know more than `history_days`."""
    rules, driver = terms.rules, terms.driver
    if (most := rules.max_consecutive_work_days) is not None:
        yield _run_machine(terms, alphabet, RunRule(of=ANY_WORK, max=most)), -driver.days_worked_before
    if (least := rules.min_consecutive_days_off or 0) > 1:
        days_off = RunRule(of=frozenset({DAY_OFF}), min=least)
        yield _run_machine(terms, alphabet, days_off), max(terms.past, default=0)
    for run in filter(driver.is_under, rules.runs):
        yield _run_machine(terms, alphabet, run), -driver.history_days
    for sequence in filter(driver.is_under, rules.sequences):
        yield (
            SequenceMachine(tuple(map(alphabet.among, sequence.forbid)), sequence.weight),
            -driver.history_days,
        )


def start_of(terms: Terms, alphabet: Alphabet) -> Start:
    machines = list(_machines(terms, alphabet)) if terms.has_patterns else []
    states = (machine.after(alphabet.past(terms, known_from)) for machine, known_from in machines)
    is_at_work = terms.first_day > terms.instance.first_day
    return Start(tuple(machine for machine, _ in machines), tuple(states), bool(machines) and is_at_work)
