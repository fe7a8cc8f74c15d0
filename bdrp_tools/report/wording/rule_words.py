"""An instance's rules and prices, as labelled lines."""

from bdrp_tools.model.instance import Instance
from bdrp_tools.model.patterns import (
    FairRule,
    LongRestRule,
    Pattern,
    RestRule,
    RunRule,
    SequenceRule,
    ShortRestRule,
    TotalRule,
    WeeksRule,
)
from bdrp_tools.model.rules import RULE_SWITCHES, RULE_UNITS, format_minutes
from bdrp_tools.model.wording import (
    day_set_in_words,
    measure_in_words,
    rule_name,
    singular,
    some_of,
    span_in_words,
)
from bdrp_tools.report.wording.words import number
from bdrp_tools.support.text import counted


def price(value: float) -> str:
    """With all its digits, as a price for a minute may be far below a cent."""
    return f"{value:,.10g}"


def _is_of_minutes(rule: Pattern) -> bool:
    return isinstance(rule, TotalRule | FairRule) and rule.measure in ("work", "driving")


def _amount(rule: Pattern, value: int) -> str:
    return format_minutes(value) if _is_of_minutes(rule) else str(value)


def _limits(rule: RunRule | TotalRule, of: str) -> str:
    least, most = _amount(rule, rule.min), _amount(rule, rule.min if rule.max is None else rule.max)
    of = singular(of) if most == "1" else of
    if rule.max is None:
        return f"at least {least} {of}"
    start = "exactly" if least == most else f"{least} to" if rule.min else "at most"
    return f"{start} {most} {of}"


def _of_rests(rule: RestRule) -> str:
    if isinstance(rule, LongRestRule):
        weeks = "each week" if rule.weeks == 1 else f"any {rule.weeks} weeks"
        when = f"in {weeks}" if rule.weeks else f"at most {format_minutes(rule.apart)} after the last"
        return f"a rest of {format_minutes(rule.length)} {when}"
    within = "" if rule.within is None else f" within {format_minutes(rule.within)} of the duty's start"
    span = "in each week" if rule.reset is None else f"between two of {format_minutes(rule.reset)}"
    return f"at most {counted(rule.max, 'rest')} under {format_minutes(rule.below)}{within} {span}"


def _demand(rule: Pattern) -> str:
    if isinstance(rule, RunRule):
        return f"{_limits(rule, day_set_in_words(rule.of))} in a row"
    if isinstance(rule, SequenceRule):
        return "never " + ", then ".join(" or ".join(sorted(days)) for days in rule.forbid)
    if isinstance(rule, TotalRule):
        span = {"period": "the period", "week": "each week"}.get(rule.per, f"any {span_in_words(rule)}")
        return f"{_limits(rule, measure_in_words(rule))} in {span}"
    if isinstance(rule, ShortRestRule | LongRestRule):
        return _of_rests(rule)
    if isinstance(rule, WeeksRule):
        kinds = " or ".join(f"{name} ({', '.join(sorted(days))})" for name, days in rule.kinds)
        return f"each week {kinds}" + (f", in the order {', '.join(rule.order)}" if rule.order else "")
    assert isinstance(rule, FairRule)
    within = f", within {_amount(rule, rule.tolerance)}" if rule.tolerance else ""
    return f"a fair share of {measure_in_words(rule).removeprefix('of ')}{within}"


def pattern_in_words(rule: Pattern) -> str:
    whom = "" if rule.drivers is None else f", for {some_of(sorted(rule.drivers))}"
    if rule.weight is None:
        return _demand(rule) + whom
    is_by_case = isinstance(rule, SequenceRule | RestRule) or getattr(rule, "measure", "") == "weekends"
    unit = "each" if is_by_case else "a minute" if _is_of_minutes(rule) else "a day"
    return f"{_demand(rule)}{whom}, or pay {price(rule.weight)} {unit}"


def _changes(instance: Instance) -> list[tuple[str, str]]:
    tolerance = instance.rules.start_tolerance
    beyond = f" beyond {format_minutes(tolerance)}" if tolerance else ""
    prices = (
        ("start_change", instance.start_change_cost, f"for each minute that a start moves{beyond}"),
        ("duty_change", instance.duty_change_cost, "for another duty than the day before"),
    )
    return [(name, f"{price(cost)} {what}") for name, cost, what in prices if cost]


def soft_rules_in_words(instance: Instance) -> dict[str, str]:
    """By name, which rules may share."""
    soft = [rule for rule in instance.rules.patterns if rule.weight is not None]
    meanings: dict[str, str] = {}
    for name, meaning in [*((rule_name(rule), pattern_in_words(rule)) for rule in soft), *_changes(instance)]:
        meanings[name] = f"{meanings[name]}; {meaning}" if name in meanings else meaning
    return meanings


def rule_rows(instance: Instance) -> list[tuple[str, str]]:
    rules, rows = instance.rules, []
    for name, unit in RULE_UNITS.items():
        if (limit := getattr(rules, name)) is not None:
            rows.append((name, format_minutes(limit) if unit == "minutes" else str(limit)))
    rows += [(name, "true") for name in RULE_SWITCHES if getattr(rules, name)]
    for window in rules.windows:
        rows.append(("window", f"{format_minutes(window.max)} of {window.of} in any {window.days} days"))
    rows += [(rule_name(rule), pattern_in_words(rule)) for rule in rules.patterns]
    if own := [driver.name for driver in instance.drivers if driver.own_rules]:
        rows.append(("with their own limits", some_of(own)))
    return [*rows, ("cost of a driver", number(instance.driver_cost)), *_changes(instance)]
