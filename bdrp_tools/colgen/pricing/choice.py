"""Which pricing algorithm suits a problem."""

from bdrp_tools.colgen.pricing.daily.tuning import DailyTuning
from bdrp_tools.colgen.pricing.weekly.layout import enforced_budgets
from bdrp_tools.model.compiled.forms import DAYS
from bdrp_tools.model.compiled.problem import Problem


def suits_daily_pricing(problem: Problem, tuning: DailyTuning) -> bool:
    """Weekly pricing is quicker, but knows no patterns, and relaxes the rules that reach across weeks."""
    if problem.has_patterns:
        return True
    size = problem.classes * problem.duties
    if problem.has_runs_off:
        return size <= tuning.most_with_runs_off
    has_windows = bool((problem.budget_amount[~enforced_budgets(problem)] != DAYS).any())
    return size <= tuning.most_with_windows and (has_windows or problem.reach > 1)
