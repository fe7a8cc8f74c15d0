"""The values that only a developer tunes.

Costs are in units of a usual breach. Work is counted in paths that pricing tries, under a microsecond each.
"""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class FlowTuning:
    # Pricing.
    most_choices_times_states: int = 300_000  # at up to some 4 kB each. Beyond it only counting bounds
    usual_budgets: int = 16  # within a line, for that size. With more, the most is as much less
    most_pricing_work: int = 300_000  # in one round. Less is quicker, and finds worse lines
    most_proof_work: int = 4_000_000  # in a round that proves a bound. Less may leave the bound far too low
    choices_priced: float = 30  # a day, in other rounds. More find better lines, at the cube of the work
    widening: float = 1.01  # of those, each round. More ends in fewer rounds, and slower ones
    margin: float = 0.5  # above the best line, for the others. Less is quicker, and gives fewer lines
    paths_kept: int = 16  # to each duty, to dominate later ones. More prune more, and take longer to compare
    most_path_cells: int = 30_000_000  # of eight bytes, beyond which fewer are kept: speed against memory
    fewest_paths_kept: int = 8

    # The linear program.
    most_columns: int = 12_000  # more forget fewer good lines, and are slower to sweep
    sweeps: int = 120  # in a step. More are more exact
    sweeps_per_full_one: int = 20  # fewer bring a column in sooner, and read many that stay out
    column_steps: int = 30_000  # in a round, between the next two. More converge in fewer rounds
    fewest_steps: int = 3
    most_steps: int = 10
    balanced: float = 1e-3  # an imbalance that needs no more steps
    lines_of_full_stiffness: int = 5  # with more, a row that all share is softer. More makes sweeps crawl
    boost_rise: float = 1.2  # of a row's stiffness while its price moves one way. More overshoots
    boost_fade: float = 0.6  # when it turns. Less steadies it sooner

    # The bound.
    stiffness: float = 0.04  # more moves the prices faster, and overshoots while columns are few
    radius: float = 0.02  # that the prices move in a round. The same trade
    first_rounds: int = 10  # in which the stiffness rises from nothing. Fewer overshoot at the start
    calming: float = 0.98  # of both, each round. Less ends sooner, further from the optimum
    calmest: float = 0.25  # where that ends
    rough_rounds: int = 35  # before any boost, or any proof that needs a round of its own
    settling_boost: float = 10  # the most after those. More mends imbalance sooner, with rougher prices
    rounds_per_proof: int = 15  # fewer stop sooner, and each is slow
    most_rounds: int = 150
    small_gap: float = 0.02  # between the flow's value and the bound. Less gains little, slowly
    settled: float = 0.02  # the imbalance for each line at which that value is believed

    most_proof_work_for_a_dive: int = 500_000  # where another flow proves the bound. More may raise it
    near_optimum: float = 0.25  # the imbalance for each line up to which a dive is worth its time

    # The integer program.
    most_lines_listed: int = 30_000  # more decide more rotas exactly, and are slow to solve
    most_lines_listed_with_memory: int = 2_000  # whose many rows make the program far slower
    most_seconds: float = 15  # of all its solutions, as nodes do not limit the first. Less may not repeat
    most_nodes: int = 300  # in one solution. The same trade
    most_cut_rounds: int = 12  # solutions that fall into several tours. The same trade

    # The dive.
    fixed_share: float = 0.07  # of the lines left, at each depth. More is quicker, and dearer
    nearly_whole: float = 0.9  # an amount that is fixed as well
    dive_noise: float = 0.7  # on the amounts, so that dives differ. More takes lighter columns
    dive_stiffness: float = 0.03  # these three as above
    dive_radius: float = 0.015
    dive_boost: float = 30
    fewest_dive_rounds: int = 1  # at each depth. More find better lines for what is left
    most_dive_rounds: int = 2
    dive_settled: float = 0.02  # the imbalance for each line that ends those rounds
    lines_left_to_polish: int = 8  # so few that a dive ends whatever they cost. Fewer give up more dives
    hopeless: float = 0.5  # above the cost to beat, where a dive ends. More gives the polish a chance
    rounds_to_dive_again: int = 3  # times one depth's, once most lines are kept. More give better prices
    kindred_minutes: float = 150  # between the starts of lines freed together. More frees more varied ones


TUNING = FlowTuning()
