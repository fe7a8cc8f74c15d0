"""Builds the solvers' `Problem`: compiles each driver's rules, and groups the drivers who are alike."""

from collections.abc import Sequence

import numpy as np

from bdrp_tools.model.compiled.automaton import build_automaton
from bdrp_tools.model.compiled.budgets import WORK, WORK_DAYS, Amount
from bdrp_tools.model.compiled.driver import Compiled, Compiler, OtherKey
from bdrp_tools.model.compiled.forms import NEVER, Bools, Budgets, Changes, Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.compiled.rests import Rests
from bdrp_tools.model.compiled.size import refuse_too_many_sums
from bdrp_tools.model.instance import Instance
from bdrp_tools.support.errors import InputError

MOST_CHOICES = 100_000_000  # classes times duties; the solvers need about 60 bytes for each


def _classes(compiler: Compiler) -> tuple[list[Compiled], tuple[tuple[int, ...], ...]]:
    """Each class in the forms, and its drivers."""
    instance = compiler.instance
    alike: dict[tuple[object, ...], tuple[Compiled, list[int]]] = {}
    for index in range(len(instance.drivers)):
        compiled = compiler.driver(index)
        alike.setdefault(compiled.signature(), (compiled, []))[1].append(index)
        if len(alike) * len(instance.duties) > MOST_CHOICES:
            raise InputError(
                f"{instance.name} is too large to solve: its kinds of driver times its duties are over"
                f" {MOST_CHOICES:,}. Plan a shorter period, and the next with --previous"
            )
    return [compiled for compiled, _ in alike.values()], tuple(
        tuple(drivers) for _, drivers in alike.values()
    )


def _rest_table(classes: list[Compiled]) -> Ints:
    table = np.full((len(classes), max((len(c.rest) for c in classes), default=2)), -NEVER, np.int32)
    for row, compiled in zip(table, classes, strict=True):
        row[: len(compiled.rest)] = compiled.rest
    return table


def _day_table(sets: Sequence[Sequence[int]], days: int) -> Bools:
    table = np.zeros((len(sets), days), bool)
    for row, marked in zip(table, sets, strict=True):
        row[list(marked)] = True
    return table


def _other_budgets(
    classes: list[Compiled], keys: list[OtherKey], amounts: list[Amount], days: int
) -> Budgets:
    limits = np.array([[c.other_limits.get(key, (0, NEVER, 0)) for key in keys] for c in classes], float)
    floors, caps, price = limits.reshape(len(classes), len(keys), 3).transpose(2, 0, 1).copy()
    counted = _day_table([key[1] for key in keys], days)
    joined = counted & np.array([key[2] for key in keys], bool)[:, None]
    joined &= np.pad(counted, ((0, 0), (1, 0)))[:, :-1]
    amount = np.array([amounts.index(key[0]) for key in keys], np.int32)
    return Budgets(amount, counted, joined, caps.astype(np.int32), floors.astype(np.int32), price)


def compile_problem(instance: Instance) -> Problem:
    if not instance.drivers:
        raise InputError(
            f"{instance.name} has no table of drivers, which a roster needs. Add drivers.csv, or a sheet"
            " drivers, with a row for each. bdrp-rota makes a rota without it"
        )
    if instance.roster_faults:
        raise InputError("\n  ".join(instance.roster_faults))
    refuse_too_many_sums(instance, instance.drivers)
    compiler, days = Compiler(instance), instance.horizon.days
    (classes, members), duties = _classes(compiler), compiler.duties
    budgets = sorted({key for compiled in classes for key in compiled.limits})
    others = sorted({key for compiled in classes for key in compiled.other_limits})
    amounts = list(
        dict.fromkeys([WORK_DAYS, WORK, *(key[0] for key in budgets), *(key[0] for key in others)])
    )
    limits = np.array([[c.limits.get(key, (0, NEVER)) for key in budgets] for c in classes], np.int32)
    limits = limits.reshape(len(classes), len(budgets), 2)
    automaton, first_state = build_automaton([c.start for c in classes], compiler.alphabet.letters)
    return Problem(
        instance=instance,
        members=members,
        day_start=duties.day_start,
        begin=duties.begin,
        finish=duties.finish,
        duty_cost=np.array([c.duty_cost for c in classes]).reshape(len(classes), len(instance.duties)),
        off_cost=np.array([c.off_cost for c in classes]).reshape(len(classes), days),
        use_cost=np.array([c.use_cost for c in classes], float),
        past_cost=sum(compiler.past_cost(index) for index in range(len(instance.drivers))),
        rest=_rest_table(classes),
        last_day=np.array([c.last_duty[0] for c in classes], np.int32),
        last_finish=np.array([c.last_duty[1] for c in classes], np.int32),
        rests=Rests.of(instance, [c.rests for c in classes]),
        amounts=np.array([duties.amount(amount)[0] for amount in amounts], np.int32),
        budget_amount=np.array([amounts.index(amount) for amount, _ in budgets], np.int32),
        budget_days=_day_table([spanned for _, spanned in budgets], days),
        caps=np.ascontiguousarray(limits[:, :, 1]),
        floors=np.ascontiguousarray(limits[:, :, 0]),
        has_patterns=compiler.has_patterns,
        places=duties.places,
        is_always_used=np.array([c.is_always_used for c in classes], bool),
        changes=Changes(
            start=duties.start,
            name=np.unique(duties.names, return_inverse=True)[1].astype(np.int32),
            start_price=float(instance.start_change_cost),
            name_price=float(instance.duty_change_cost),
            tolerance=np.array([c.start_tolerance for c in classes], np.int32),
        ),
        other_budgets=_other_budgets(classes, others, amounts, days),
        automaton=automaton,
        symbol=compiler.alphabet.of_duty,
        off_symbol=np.array([compiler.alphabet.of_days_off(c.leave) for c in classes]),
        first_state=first_state,
    )
