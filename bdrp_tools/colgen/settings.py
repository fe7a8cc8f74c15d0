"""The settings of column generation."""

from dataclasses import dataclass

from bdrp_tools.model.control import SolverSettings, require


@dataclass(frozen=True, kw_only=True)
class CgSettings(SolverSettings):
    """`iterations` counts rounds: one solve of the master, then pricing.

    The paper's presets change the switches from `per_driver` on. `variants.py` turns them into parts.
    """

    gap: float | None = None  # percent between the master's value and the bound, at which to stop
    perturb: bool = False  # one perturbed step on a roster, instead of work on the bound
    effort: float = 1.0  # scales the work after which it stops by itself
    diving: bool = True  # after the bound, look for whole rosters, and hand on the best

    per_driver: bool = False  # a subproblem and a pot for each driver, not for each class
    in_turn: bool = False  # one subproblem a round, not all
    folding: bool = True  # begin with one row for a duty on all its dates
    smoothing: float = 0.6  # how far the prices stay at the best so far, from the master's
    seeding: bool = True  # first prices from a small LP, and a box that keeps the master's near the best
    branching: bool = True  # on the number of drivers in use
    bulk: bool = True  # many schedules from a subproblem, of which the master holds the most promising

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.gap is None or 0 <= self.gap < float("inf"), "gap", "a percentage, 0 or more")
        require(0 <= self.smoothing < 1, "smoothing", "from 0 to under 1")
        require(self.effort > 0, "effort", "above 0")

    @property
    def stops_by_itself(self) -> bool:
        return not self.has_limit and self.gap is None

    @property
    def may_use_lines(self) -> bool:
        """The paper's switches, a perturbation and a stop on the gap need the master of whole schedules."""
        is_default = (
            self.folding
            and self.seeding
            and self.branching
            and self.bulk
            and not (self.per_driver or self.in_turn)
        )
        return is_default and not self.perturb and self.gap is None

    @property
    def counts_duties(self) -> bool:
        """Whether a bound from whole duties follows the rounds. A stop on the gap asks for the LP's alone."""
        return self.branching and self.gap is None
