"""The values that only a developer tunes. A cell is one day of one line, and work is the flow's unit."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PerCell:
    """An effort that grows with the rota, between two limits."""

    each: int
    least: int
    most: int

    def of(self, cells: int) -> int:
        return min(max(self.each * cells, self.least), self.most)


@dataclass(frozen=True, kw_only=True)
class RotaTuning:
    tasks: int = 2  # side by side. It is fixed, so that a seed repeats on any number of cores

    # Each of these trades time for the chance of a better rota. The first four are moves.
    cover: PerCell = PerCell(6_000, 100_000, 30_000_000)  # in the first search for a full rota
    trial: PerCell = PerCell(6_000, 50_000, 4_000_000)  # to compare one number of lines with another
    annealing: PerCell = PerCell(40_000, 200_000, 16_000_000)  # from hot
    polish: PerCell = PerCell(7_000, 100_000, 2_500_000)  # of the lines from the flow
    whole: PerCell = PerCell(35_000, 1_000_000, 14_000_000)  # the work of each task, without a limit

    polish_heat: float = 0.55  # the share of the cooling in a polish with all its moves. More forgets more
    moves_per_unit_of_work: int = 3
    cover_tries: int = 3  # each twice as long, while nothing is proven. More cover more, slowly
    patience: int = 3  # steps to other numbers of lines that do not help. More find a further dip
    most_lines_tried: int = 14  # without a full rota. More reach further, in steps that grow
    lines_per_step: int = 24  # with so many lines more, a step is one line longer. More compare more finely
    few_lines: int = 12  # up to so many, annealing goes on beside the dives
    small_gap: float = 1.0  # in per cent of what counting leaves open. Less goes on for small gains
    annealing_time_share: float = 0.4  # of a time limit, for one annealing. More leaves the flow less

    # The flow.
    most_choices_times_states: int = 3_000_000  # beyond it only counting bounds
    most_growth: int = 24  # of its states, to remember budgets. More bounds better, and prices slower
    narrowest_prices: float = (
        10  # from the cheapest kind of cost to the dearest, so that the first rounds are soft
    )
    least_round_work: int = 1000  # with the next, what a round counts as
    blocks_per_unit_of_work: int = 800

    # Its integer program.
    most_lines_listed: int = 30_000  # more decide more rotas exactly, and are slow to solve
    most_lines_listed_with_memory: int = 2_000  # whose many rows make the program far slower
    most_exact_seconds: float = (
        15  # of all its solutions, as nodes do not limit the first. Less may not repeat
    )
    most_nodes: int = 300  # in one solution. The same trade
    most_cut_rounds: int = 12  # solutions that fall into several tours. The same trade


TUNING = RotaTuning()
