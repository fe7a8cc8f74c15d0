"""The tuning values of weekly lines. None of them can make a bound wrong, only weaker or slower.

Costs are multiples of the cheapest kind of cost, `fine`, or of the dearest, `coarse`.
"""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class LineTuning:
    # The network. Work is that of one round's tables, in blocks of cells.
    small_work: float = 1.2e7  # any depot may have so much
    work_a_duty: float = 1.5e4  # more prices each kind more often, and slows every round
    turns: tuple[int, ...] = (1, 2, 3, 4)  # to choose from. More starve a kind of one driver
    overwork: float = 2.2  # times that work is borne before the states hold less, which costs far more
    most_states: int = 600  # at a week's edge, beyond which the counts over several weeks are only summed
    most_kinds: int = 200  # in a week. More take longer to build than they are worth
    most_sums: int = 6  # of a cohort. Each lengthens every column
    coarseness: float = (
        1.35  # of a table, beside that which serves a bound. Coarser is quicker, and misses lines
    )

    # The master. A stiffer row moves its price sooner, and makes the sweeps crawl.
    implied_stiffness: float = 0.1  # of the rows that follow from the others
    work_unit: float = 0.25  # of a duty's minutes, which count as one line in the row of work
    sum_unit: float = 0.5  # the same for one driver's sum
    long_sum_softness: float = 1.3  # the power of its months that widens it. Less makes the weeks swing
    average_unit: float = 1.5  # and for each line of a rota's sum
    dearest: float = 100  # coarse: the price of a place that must be filled
    passes: int = 8  # over all columns, in a step. More bring a column in sooner
    sweeps: int = 12  # over those in use, in a pass. More are more exact
    lines_a_duty: int = 8  # kept in the master. More forget fewer good lines, and are slower to sweep
    fewest_lines: int = 100

    # Pricing.
    lines_a_driver: float = 6  # sought in a round. More make fewer rounds, and slower ones
    margin: float = 0.1  # fine: a line with a reduced cost up to this is still wanted
    repeat_penalty: tuple[float, float] = (0.06, 0.6)  # fine: its range. More makes lines differ, and dearer
    noise: float = 0.2  # of that penalty, to break ties

    # The rounds.
    rounds: int = 40  # from the first stiffness to the last. Fewer overshoot while lines are few
    fewest_rounds: int = 15  # the same, where time is short
    first_stiffness: float = 0.2  # fine
    last_stiffness: float = 1  # coarse
    balanced: float = 0.015  # the imbalance for each line that ends them
    steady: float = 0.004  # the share by which the value may move in the last rounds, to count as steady
    steady_rounds: int = 5
    steady_slack: float = 4  # times the imbalance then ends them
    most_progress: float = 2  # times their number are the most
    rising: float = (
        1.1  # a value that has then grown so much in their last third is of a flow with no solution
    )
    rounds_share: float = 0.4  # of a time limit. More leaves the dive less

    # The bound.
    fine_resolutions: tuple[int, ...] = (6, 6, 4, 4, 3, 3, 2, 2, 1, 1, 1)  # more rounds raise it, slowly
    fine_stiffness: float = 0.1  # coarse. Softer prices are smoother, and so prove more
    calming: float = 0.87  # of that, each round
    small_proof: float = 2e9  # the work that it may take without a time limit
    proof_a_duty: float = 1.2e6  # the same, if that is more
    proof_share: float = 1.3  # of the time left, by an estimate that is too high

    # The dive.
    weeks_in_view: int = 2  # more see further, and slow each round
    weeks_with_sums: int = 5  # so many are all in view where a driver has sums of their own
    ahead_every: int = 2  # rounds, in which the later weeks are priced once
    first_rounds: int = 4  # before a week's first line is fixed
    most_rounds: int = 3  # after each step, while the imbalance is above `settled`
    settled: float = 3
    dive_stiffness: float = (
        0.6  # coarse. Stiffer prices run away after a step, and softer ones hide a shortage
    )
    fixed_share: float = 0.1  # of the lines left, in a step. More is quicker, and dearer
    nearly_whole: float = 0.95  # a weight that is fixed as well
    leftover: float = 1.5  # coarse. More leaves fewer duties to the search, and takes worse lines for them
    leftover_in_a_cycle: float = 0.4  # the same. Its last lines are bound at both ends, and so are worse
    retries: float = 1.5  # the rounds for trying again, as a multiple of the first descent's
    weeks_with_retries: int = 8  # in a longer period, a first dive has none
    small_loss: float = 3  # fine: a week that has lost less is not tried again
    steps_back: float = 2.5  # on average, before the step that lost most
    retry_noise: float = 1  # on the weights, so that a retry differs. More takes lighter lines
    first_noise: float = 0.5  # the same, for the first descents of later dives

    # A driver's weekly share of their long limits.
    give: float = (
        0.03  # by which a later week can differ from the usual at no cost. More leaves more to the end
    )
    broken: float = 3  # coarse: the price of a unit beyond a hard limit
    slack_step: float = (
        0.025  # of the longest duty: slacks are rounded down to it, so that drivers share tables
    )
    evening: float = 0.1  # of the longest duty: so near to a limit, a driver already prefers other lines

    paths_a_driver: int = 20  # sampled from the flow for the pots


TUNING = LineTuning()
