"""The tuning values of daily pricing. None of them can make a bound wrong, only weaker or slower."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class DailyTuning:
    """Work is counted in blocks of cells, of which one core fills about a thousand million a second."""

    # The table. A larger one leaves less to the labels, and takes longer to fill.
    round_work: float = 1e8  # of all classes' tables together
    most_cells: int = 40_000_000  # for each thread, at four bytes each
    most_states: int = 200_000  # of a class, beyond which it does without counts
    coarsening: float = 0.3  # of the coarsest resolution: how far to go to afford one more count
    short_span: int = 7  # days: a count over no more is in the states from the start

    # The multipliers. More fills of the table steer the labels better.
    least_fills: int = 2  # in a call that cannot prove its schedule the best
    most_fills: int = 4  # if the work allows them
    tables: int = 3  # that are kept for the labels; at least two
    rescue_fills: int = 12  # more, while no legal schedule is known

    # The labels. More of them a day find the best schedule, and prove it, more often.
    first_width: int = 6
    growth: int = 6  # from one search to the next: faster may overshoot
    round_labels: float = 4e6  # the widest searches of all classes together, in labels times choices
    least_width: int = 36  # of the widest search, however large the problem
    most_width: int = 4000
    other_width: int = 4  # for each schedule after the best

    remembered: int = 8  # schedules of earlier calls, the best of which sets the first threshold

    tighter_factor: int = 6  # on the work and the labels of a round
