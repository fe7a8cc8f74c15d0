"""The tuning values of column generation. None of them can make a bound wrong, only weaker or slower."""

from dataclasses import dataclass, field

from bdrp_tools.colgen.diving_tuning import DivingTuning
from bdrp_tools.colgen.pricing.daily.tuning import DailyTuning
from bdrp_tools.colgen.pricing.weekly.tuning import PricingTuning
from bdrp_tools.colgen.work_day_tuning import WorkDayTuning


@dataclass(frozen=True, kw_only=True)
class PatternTuning:
    """What differs for a problem with patterns, whose pricing is slower, and whose first prices say less."""

    work: float = 3  # as a multiple of the usual default
    pricing_work: float = 16  # of a subproblem, as a multiple of weekly pricing's
    columns: float = 4  # in a round, as a multiple of the usual: each costs little beside the pricer's table
    rounds_to_gain: int = 15  # that the work or time left must buy, for dated rows to pay

    # A master is taken as solved when its value has stayed within a share of itself for some rounds.
    level_rounds: int = 5
    folded_level: float = 0.004  # coarse, as finer rows may follow
    dated_level: float = 0.0001


@dataclass(frozen=True, kw_only=True)
class Tuning:
    pricing: PricingTuning = field(default_factory=PricingTuning)
    daily_pricing: DailyTuning = field(default_factory=DailyTuning)
    patterns: PatternTuning = field(default_factory=PatternTuning)
    diving: DivingTuning = field(default_factory=DivingTuning)
    work_days: WorkDayTuning = field(default_factory=WorkDayTuning)

    levels: int = 4  # of finishes in weekly pricing: more see rest more exactly, in larger tables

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
    overflow: float = 1.15  # how far the paper's master may outgrow that, so that it is seldom thinned
    new_columns_per_row: float = 0.25  # in a round
    new_columns_per_driver: float = 0.5  # in use; the lesser of the two holds
    repeat_penalty: float = 0.05  # of the box's radius: more makes a round's columns differ, and dearer

    # Refining. Each step tightens the bound, and slows every later round.
    least_fraction: float = 0.01  # of a driver, that is worth a branch
    notable_excess: float = 0.05  # of a duty: how far a class must break a cap for that to get a row
    rounds_to_gain: int = 40  # that the work left must buy, for dated rows to pay

    # The bounds from other relaxations. More of each proves more, and wastes more where it fails.
    most_counts: int = 1200  # classes times folded rows, for whole numbers of duties
    counting_nodes: int = 3000  # of that integer program
    counting_share: float = 0.25  # of a time limit, for it
    most_single_choices: int = 5_000_000  # drivers times duties, for single days

    # The LP solution. More rounds leave less of its cover to the artificial variables, and take longer.
    closing_rounds: int = 10
    closing_work: float = 0.4  # as a share of the default work
    closing_radius: float = 0.002  # of M: further from the best prices, columns cover more and cost more
    grace_seconds: float = 0.7  # past a time limit or an interrupt; with less there may be no solution
