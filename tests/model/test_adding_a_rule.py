"""The example of docs/adding-a-rule.md, put into the package as the page says."""

from dataclasses import dataclass, fields, replace

from manual import blocks_of

import bdrp_tools as bdrp
from bdrp_tools.model import rules
from bdrp_tools.model.check import checker
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled import budgets, driver


def defined(block, module):
    own = {}
    exec(block, dict(vars(module)), own)
    return own


def test_three_steps_make_the_checker_and_the_solvers_keep_a_new_rule(monkeypatch):
    field, check, compile_step = blocks_of("adding-a-rule.md", "python")
    with_field = dataclass(frozen=True)(defined(f"class More(Rules):\n    {field}", rules)["More"])
    bundle = bdrp.parse("tiny_week")
    before, old = bdrp.solve(bundle), bundle.instance.rules
    held = before.roster.by_driver(len(bundle.instance.drivers))
    most = max(sum(bundle.instance.duties[duty].driving for duty in own) for own in held)
    capped = with_field(
        **{each.name: getattr(old, each.name) for each in fields(old)}, max_week_driving=most - 1
    )
    instance = replace(bundle.instance, rules=capped)

    monkeypatch.setattr(checker, "CHECKS", (*checker.CHECKS, *defined(check, checker).values()))
    monkeypatch.setattr(
        driver, "BUDGET_RULES", (*budgets.BUDGET_RULES, *defined(compile_step, budgets).values())
    )
    assert {found.rule for found in judge(instance, before.roster).violations} == {"max_week_driving"}
    verdict = judge(instance, bdrp.solve(replace(bundle, instance=instance)).roster)
    assert not verdict.violations and not verdict.uncovered
