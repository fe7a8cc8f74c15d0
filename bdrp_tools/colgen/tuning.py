"""The tuning values of column generation. None of them can make a bound wrong, only weaker or slower."""

from dataclasses import dataclass, field

from bdrp_tools.colgen.pricing.daily.tuning import DailyTuning
from bdrp_tools.colgen.pricing.weekly.tuning import PricingTuning


@dataclass(frozen=True, kw_only=True)
class DiveTuning:
    """For the perturbation, which frees a part of a roster and dives on it."""

    freed_drivers: int = 6  # of those in use: more can change more of the roster, in a larger master
    spare_drivers: int = 12  # of those not in use: more offer more ways to cover, at a subproblem each
    first_rounds: int = 12  # before the first fixing: more fix on better prices, and later
    rounds_per_fixing: int = 3  # more fit the rest better to what is fixed, in a longer dive
    columns_per_class: int = 4  # in a round: more fill the pots sooner, and slow the master
    levels: int = 8  # of finishes in pricing: more steer the beam better, in larger tables


@dataclass(frozen=True, kw_only=True)
class Tuning:
    pricing: PricingTuning = field(default_factory=PricingTuning)
    daily_pricing: DailyTuning = field(default_factory=DailyTuning)
    dive: DiveTuning = field(default_factory=DiveTuning)

    # When to stop. A smaller gap, or more of the rest, buys a better bound with time.
    default_gap: float = 0.005  # percent between the master's value and the bound
    finest_gap: float = 0.0005  # the same, when a limit replaces the default stop
    patience: int = 30  # rounds in which the bound must rise by the gap
    mispricings: int = 2  # rounds in a row that may find no improving column, since the beam can miss one
    base_work: float = 0.5  # what any instance may spend, in about seconds
    work_per_root_duty: float = 0.18  # what the square root of the number of duties adds to that
    fewest_useful_rounds: int = 15  # work that buys fewer is cut short, as it seldom beats the first prices

    # The estimate. A larger one gives better first prices, and takes longer before the first bound.
    estimate_variables: int = 40_000
    fewest_pools: int = 4  # of drivers, however many rows there are

    # The box. A wide one lets the prices travel, and a narrow one keeps them from swinging.
    first_radius: float = 0.1  # of the mean price
    radius_leap: float = 2.85  # when the master is optimal but for the box
    radius_growth: float = 1.3  # when the bound rose and the box binds
    radius_decay: float = 0.93  # otherwise

    # The columns. More of them make fewer rounds, but each solve of the master is slower.
    master_columns_per_row: int = 3
    master_extra_columns: int = 200  # so that a small master is not starved
    new_columns_per_row: float = 0.25  # in a round
    new_columns_per_driver: float = 0.5  # in use; the lesser of the two holds
    repeat_penalty: float = 0.05  # of the box's radius: more makes a round's columns differ, and dearer

    # Refining. Each step tightens the bound, and slows every later round.
    least_fraction: float = 0.01  # of a driver, that is worth a branch
    notable_excess: float = 0.05  # of a duty: how far a class must break a cap for that to get a row
    first_levels: int = 4  # of finishes in pricing, until it is tightened
    rounds_to_gain: int = 40  # that the work left must buy, for tighter pricing or dated rows to pay

    # The LP solution. More rounds leave less of its cover to the artificial variables, and take longer.
    closing_rounds: int = 10
    closing_work: float = 0.4  # as a share of the default work
    closing_radius: float = 0.002  # of M: further from the best prices, columns cover more and cost more
    grace_seconds: float = 0.7  # past a time limit or an interrupt; with less there may be no solution
