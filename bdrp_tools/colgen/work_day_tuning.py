"""The tuning values of the plan of work days. None of them can make a bound wrong."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class WorkDayTuning:
    # Sizes. More of each serves larger depots or sees more, in slower rounds.
    most_class_days: int = 12_000
    most_nodes: int = 120_000  # of the graph
    variables: int = 6_000  # for the pools' duties
    fewest_pools: int = 4  # however many duties there are
    most_dated_size: int = 10**7  # pools times the square of the duties, for a row on each date
    near_enough: float = 0.0015  # of the dated master's value: a plan within this is spared a dive there
    work: float = 1  # in about seconds, times the square root of the number of duties
    time_share: float = 0.5  # of the time left
    effort_after: float = 0.25  # of the usual, for rounds of weekly pricing once there is a plan

    # Rounds.
    most_rounds: int = 60  # for one number of drivers
    least_columns: int = 96  # in a round: where classes are few, each is priced again at shaken prices
    columns_per_row: int = 3  # that the master keeps: more take fewer rounds, and slow each
    shake: float = 0.1  # of the spread of the prices: more makes those columns differ, and dearer

    # What the dive pays for straying from the LP, in what a duty costs one tier more than the tier before.
    most_tiers: int = 6
    uneven_day: float = 0.3  # for each driver that a tier has more or fewer than on like days
    most_spare_days: int = 3  # that the graph tells apart

    # The dive. Each value trades its time against the cost of its plan.
    fixed_share: float = 0.15  # of the drivers left, in one step
    rounds_per_step: int = 3
    more_drivers: tuple[int, ...] = (0, 0, 1)  # than the best number, in each try until one gives a plan

    # Mending, in the unit of the prices above. Lower weights keep more of the plan, and take more steps.
    first_weight: float = 3
    weight_step: float = 1
    noise: float = 0.1  # on a day's worth, which breaks ties
    drivers_at_once: int = 32  # of whom the one who gains most moves
    most_steps: int = 600
