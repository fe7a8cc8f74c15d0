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

    rate_on_genes: float = 30  # percent of the couples, for one-point and two-point: more upsets more rosters

    # The MIP crossover. Its size is the days of a span times the donors, and follows how hard it proves.
    first_size: float = 60
    size_growth: float = 1.1  # after an easy program
    size_decay: float = 0.75  # after a hard one
    easy_pivots: int = 500
    most_checks: int = 40  # rounds of cuts and nodes, after which the best so far is taken
    shortest_span: int = 10  # days: in a shorter one, few paths part and meet again
    most_donors: int = 24
    passes: int = 3  # over all days, for a child without a time limit
    # Of a time limit, for it and for annealing in turn. Less merges the children's gains sooner.
    turn: float = 0.05


BREEDING = BreedingTuning()
