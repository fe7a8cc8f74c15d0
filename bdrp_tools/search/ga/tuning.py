"""The tuning values of the default GA."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class BreedingTuning:
    # The first population under a time limit. A larger one is more diverse, and has fewer generations.
    founding_share: float = 0.3  # of the time
    most_founders: int = 16

    # Without a limit, a generation of more than these counts as that much more effort.
    usual_drivers: int = 250
    usual_months: int = 3

    # The percentage of couples that are crossed. The others' children start from the mother alone.
    rate: float = 100
    rate_at_a_date_with_patterns: float = 50  # a join upsets fair shares and steady starts
    rate_on_genes: float = 30

    shortest_side: float = 0.25  # of a cut at a date, as a share of the days: less makes near copies

    # The MIP crossover. Its size is the days of a span times the donors, and follows how hard it proves.
    first_size: float = 60
    size_growth: float = 1.1  # after an easy program
    size_decay: float = 0.75  # after a hard one
    easy_pivots: int = 500
    most_checks: int = 40  # rounds of cuts and nodes, after which the best so far is taken
    shortest_span: int = 10  # days: in a shorter one, few paths part and meet again
    most_donors: int = 24
    passes: int = 3  # over all days, for a child without a time limit

    # A time limit, where the MIP crossover and annealing share it.
    generations: int = 10  # more merge the children's gains sooner, and shorten each annealing
    least_share: float = 0.2  # of a generation, for the step that has gained less
    memory: float = 0.5  # of a step's earlier gains, from one generation to the next


BREEDING = BreedingTuning()
