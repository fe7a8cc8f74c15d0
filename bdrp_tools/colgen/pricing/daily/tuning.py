"""The tuning values of daily pricing. None of them can make a bound wrong, only weaker or slower."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class DailyTuning:
    """Work is counted in blocks of cells."""

    work_a_second: float = 1e9  # of one core. Less makes column generation stop sooner on large tables

    # Problems without patterns, by classes times duties. In larger ones, weekly pricing does as well.
    most_with_runs_off: int = 5000  # where days off must come together
    most_with_windows: int = 1000  # where there are windows, or a rest over a day off

    # The table. A larger one leaves less to the labels, and takes longer to fill.
    round_work: float = 1e8  # of all classes' tables together
    fine_share: float = 0.35  # of the coarsest resolution. Beyond it the bound soon suffers, so
    overdraft: float = 6  # a table may rather take this many times its share of the work
    most_cells: int = 30_000_000  # of one table, at four bytes each
    most_states: int = 200_000  # of a class, beyond which it does without counts
    short_span: int = 7  # days: a count over no more is in the states from the start
    cheap_work: float = 2e5  # a table this small takes less time than the steps of a multiplier

    # The multipliers. Each fill of a table tunes them further, and steers the labels better.
    tables: int = 3  # that each thread keeps for the labels
    least_fills: int = 2  # in a call that cannot prove its path the best
    most_fills: int = 5  # if the work allows them
    rescue_fills: int = 16  # while no legal path is known
    first_aim: float = 0.5  # of a day's gain: how far their first step hopes to raise the bound

    # The labels. More of them a day find the best path, and prove it, more often.
    first_width: int = 6
    growth: int = 6  # from one search to the next: faster may overshoot
    round_labels: float = 4e6  # the widest searches of all classes together, in labels times choices
    label_work: float = 15  # of one of those: a coarse table gets labels for as much work as its own
    most_width: int = 4000
    rescue_width: int = 200  # while no legal path is known
    other_width: int = 4  # for each path after the best
    remembered: int = 8  # paths of earlier calls, the best of which is the first to beat
