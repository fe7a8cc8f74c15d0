"""The copy of a file that anyone may see. A page, a workbook or a calendar is made from it by default.

It is built from the fields that are named here, so a new field is private until it is added. No format can
then give away what the copy does not hold. `View.is_private` only tells a format what to leave no room for.
"""

from collections.abc import Iterable
from dataclasses import replace

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.check.worked import PastBreaches
from bdrp_tools.model.instance import Driver, Instance
from bdrp_tools.model.shortage.proofs import Shortages
from bdrp_tools.report.facts.lines import LEAVE, absence_on
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.rotas.view import RotaView


def _driver(instance: Instance, driver: Driver) -> Driver:
    """Who they are, what they may drive, what they have worked, and which whole days they are away."""
    return Driver(
        driver.name,
        overtime_rate=0.0,
        label=driver.label,
        line=driver.line,
        skills=driver.skills,
        leave=frozenset(day for day in driver.leave if absence_on(instance, driver, day) == LEAVE),
        has_left=driver.has_left,
        employed_from=driver.employed_from,
        employed_until=driver.employed_until,
        days_worked_before=driver.days_worked_before,
        last_end=driver.last_end,
        history=driver.history,
        history_days=driver.history_days,
        places=driver.places,
    )


def _instance(instance: Instance) -> Instance:
    """With the rules that are the same for all, and no price. A fair share follows from a contract's size."""
    common = instance.rules.for_all.with_patterns(lambda rule: replace(rule, weight=rule.weight and 0.0))
    return Instance(
        instance.name,
        instance.horizon,
        replace(common, fair=()),
        driver_cost=0.0,
        duties=instance.duties,
        drivers=tuple(_driver(instance, driver) for driver in instance.drivers),
        repair=instance.repair,
        note=instance.note,
        stated_opening=instance.stated_opening,
        published=instance.published,
    )


def _bundle(bundle: Bundle, instance: Instance) -> Bundle:
    return Bundle(
        bundle.kind,
        _instance(instance),
        roster=bundle.roster,
        rota=bundle.rota,
        rota_shortages=bundle.rota_shortages,
        is_recounted=bundle.is_recounted,
    )


def _also_in(private: Iterable[Violation], public: Iterable[Violation]) -> tuple[Violation, ...]:
    """What anyone could work out from the roster and the common rules, where it is true of that driver."""
    true = {replace(found, cost=found.cost and 0.0) for found in private}
    return tuple(found for found in public if found in true)


def _rota(private: RotaView) -> RotaView:
    """All of its broken rules are named, as no rule of a rota is one driver's own."""
    view = RotaView(_bundle(private.bundle, private.depot), private.name)
    view.is_private, view.rule_costs, view.broken = False, [], private.broken
    view.verdict = replace(view.verdict, violations=private.verdict.violations, breaches=())
    view.beside = private.beside and _rota(private.beside)
    return view


def public_view(private: View) -> View:
    """A broken rule that would give away something private is counted, but not named."""
    if isinstance(private, RotaView):
        return _rota(private)
    view = View(_bundle(private.bundle, private.instance), private.name)
    view.is_private, view.has_types, view.broken = False, private.has_types, private.broken
    view.rule_costs, view.shares, view.shortages = [], [], Shortages()
    violations = _also_in(private.verdict.violations, view.verdict.violations)
    view.verdict = replace(view.verdict, violations=violations, breaches=())
    view.worked = PastBreaches(*map(_also_in, private.worked, view.worked))
    return view
