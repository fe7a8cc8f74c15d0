"""What counting proves of a rota, in a planner's words. To name a rule, it counts with that one alone."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from bdrp_tools.model.compiled.rota.compiler import RotaCompiler
from bdrp_tools.model.instance import Instance
from bdrp_tools.model.rota import WEEK
from bdrp_tools.model.rota_spans import PERIOD_RULES, WEEKLY_RULES
from bdrp_tools.model.rules import RULE_UNITS, Rules, format_minutes
from bdrp_tools.model.wording import count_of_duties, rule_name, some_of, weekday
from bdrp_tools.rota.counting import Counts
from bdrp_tools.support.text import counted


def _each_limit(instance: Instance) -> Iterator[tuple[str, Rules]]:
    """Each hard rule on a sum, alone, with its name."""
    rules = instance.rules
    bare = Rules(contract_day=rules.contract_day)
    for name in *WEEKLY_RULES, *PERIOD_RULES:
        if (value := getattr(rules, name)) is not None:
            own: dict[str, Any] = {name: value}
            shown = format_minutes(value) if RULE_UNITS[name] == "minutes" else value
            yield f"{name} = {shown}", replace(bare, **own)
    for window in rules.windows:
        name = f"window of {format_minutes(window.max)} of {window.of} in {window.days} days"
        yield name, replace(bare, windows=(window,))
    for total in rules.for_all.totals:
        if total.weight is None:
            yield f"'{rule_name(total)}'", replace(bare, totals=(total,))


def _duties(compiler: RotaCompiler, is_among: np.ndarray) -> str:
    duties = [
        duty for duty, chosen in zip(compiler.duties, is_among[compiler.choice_of], strict=True) if chosen
    ]
    days = some_of(list(dict.fromkeys(weekday(compiler.instance.horizon, duty.day) for duty in duties)), WEEK)
    names = some_of(list(dict.fromkeys(duty.name for duty in duties)), most=3)
    return f"{count_of_duties(sum(duty.count for duty in duties))} on {days} ({names})"


class Reasons:
    def __init__(self, compiler: RotaCompiler, counts: Counts) -> None:
        self.compiler, self.counts, self.by_rule = compiler, counts, {}
        for name, rules in _each_limit(compiler.instance):
            alone = RotaCompiler(replace(compiler.instance, rules=rules), is_fixed=compiler.is_fixed)
            self.by_rule[name] = Counts(alone.problem(None), alone.allowed)

    def of_barred_duties(self) -> Iterator[str]:
        compiler, unnamed = self.compiler, self.counts.is_barred.copy()
        for name, counts in self.by_rule.items():
            if counts.is_barred.any():
                unnamed &= ~counts.is_barred
                duties = _duties(compiler, counts.is_barred)
                if compiler.is_fixed:
                    yield (
                        f"No fixed line can hold {duties}: a line that has one of them every week breaks"
                        f" the rule {name}. Ease that rule for this rota, or let the lines rotate."
                    )
                else:
                    yield f"No line can hold {duties}: one alone breaks the rule {name}."
        if unnamed.any():
            yield f"No line can hold {_duties(compiler, unnamed)}: the pattern has no place for them."

    def of_too_few(self, lines: int) -> Iterator[str]:
        counts, horizon = self.counts, self.compiler.instance.horizon
        for day in np.flatnonzero(counts.day_need > counts.day_supply[lines]).tolist():
            supply = int(counts.day_supply[lines, day])
            have = f"the rota has {counted(lines, 'line')}"
            if supply < lines:
                have = f"the pattern lets {counted(supply, 'line')} work"
            yield f"{weekday(horizon, day)} has {count_of_duties(int(counts.day_need[day]))}, and {have}."
        for name, own in self.by_rule.items():
            over = own.over @ np.isinf(own.problem.week.sums.price) > 0
            if over[lines]:
                takes = (
                    "more lines than any rota has" if over.all() else f"at least {np.argmin(over):,} lines"
                )
                yield f"Under the rule {name}, the week's duties take {takes}."

    def of_too_many(self, lines: int) -> Iterator[str]:
        for name, own in self.by_rule.items():
            if not own.is_legal[lines]:
                most = counted(int(own.is_legal.sum()), "line")
                yield f"Under the rule {name}, the week's duties are enough for at most {most}."
