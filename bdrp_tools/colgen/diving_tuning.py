"""The tuning values of the search for whole rosters."""

from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class AdmmTuning:
    """Penalties are multiples of what a place costs on average. A slower rise gives a cheaper roster."""

    sweeps: int = 36  # over which the penalty rises
    wanted_sweeps: int = 50  # for which the bound gives up time, where open places have a price
    timed_sweeps: int = 150  # the most, where a time limit sets the pace and no dive follows
    fewest_sweeps: int = 15  # work that buys fewer gives a roster that helps no search
    kept_sweeps: int = 10  # the last ones, whose schedules join the pots
    first_penalty: float = 0.7  # lower stays nearer to the LP, and covers more slowly
    last_penalty: float = 6  # higher forces cover, and freezes the roster
    # Where open places have a price, the penalty has least values, as shares of that price.
    first_open_penalty: float = 0.005
    last_open_penalty: float = 0.1
    least_scale: float = 1e-4  # of M, for where the bound says nothing of what a place costs
    price_step: float = 0.5  # of the penalty, for each driver that a duty lacks: more is quick, and swings
    day_step: float = 0.2  # the same, for each that its whole day lacks
    total_step: float = 0.3  # the same, if the whole period lacks any
    day_penalty: float = 0.3  # on a day's total, as a share of that on a duty
    share_at_once: float = 0.07  # of the drivers: more use more cores, and more often reach for one duty


@dataclass(frozen=True, kw_only=True)
class DiveTuning:
    first_rounds: int = 40  # before the first fixing: more fix on better prices, and later
    rounds_per_fixing: int = 8  # more fit the rest better to what is fixed, in a longer dive
    root_share: float = 0.3  # of its time, the most that a dive spends before the first fixing
    gap: float = 1e-4  # as a share of the master's value, at which it counts as solved
    smoothing: float = 0.5  # how far the prices stay at the best so far, from the master's
    columns_per_class: int = 2  # in a round: more take fewer rounds, and slow the master
    columns_per_row: int = 3  # that the master holds
    repeat_penalty: float = 0.02  # of the mean price: more makes a round's columns differ, and dearer


@dataclass(frozen=True, kw_only=True)
class DivingTuning:
    admm: AdmmTuning = field(default_factory=AdmmTuning)
    dive: DiveTuning = field(default_factory=DiveTuning)
    levels: int = 2  # of finishes in weekly pricing: more steer the beam better, in larger tables

    # Time and work.
    default_work: float = 0.15  # without a limit, as a share of what the bound may take
    bound_share: float = 0.5  # of a time limit: the most that goes to the bound
    least_bound_share: float = 0.1  # however slow ADMM's sweeps are
    admm_share: float = 0.2  # of the time left, where a dive follows
    admm_share_alone: float = 0.9  # where none does; the rest is for dives on a part
    dive_share: float = 0.5  # of the time left, for the first dive
    rounds_per_driver: float = 1.5  # of the full master, that the time left must buy for a dive from the root
    wide_gap: float = 0.15  # of the cost, within which the master's prices count as good
    usable_gap: float = 0.03  # a master is dived from if its value is within this share of its bound

    # Dives on a part of the best roster.
    freed_drivers: int = 6  # of those in use, at first: more can change more, in a larger master
    spare_drivers: int = 12  # of those not in use, in a perturbation: more offer more ways to cover
    growth: float = 1.25  # of the part, when its master proves that it cannot be bettered
    shrinking: float = 0.97  # when the dive fails further down
    patience: int = 10  # dives without a better roster, for each driver
