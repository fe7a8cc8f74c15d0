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

    # Each of these trades time for the chance of a better rota. The first five are moves.
    cover: PerCell = PerCell(6_000, 100_000, 30_000_000)  # in the first search for a full rota
    trial: PerCell = PerCell(6_000, 50_000, 4_000_000)  # to compare one number of lines with another
    annealing: PerCell = PerCell(40_000, 200_000, 16_000_000)  # from hot
    reordering: PerCell = PerCell(500, 20_000, 1_000_000)  # of the lines from the flow
    polish: PerCell = PerCell(7_000, 100_000, 2_500_000)  # after that
    relaxation: PerCell = PerCell(40_000, 1_000_000, 8_000_000)  # the work of solving the flow
    whole: PerCell = PerCell(75_000, 1_000_000, 26_000_000)  # the work of each task, without a limit

    polish_heat: float = 0.65  # the share of the cooling in a polish with all its moves. More forgets more
    moves_per_unit_of_work: int = 3
    cover_tries: int = 3  # each twice as long, while nothing is proven. More cover more, slowly
    patience: int = 3  # steps to other numbers of lines that do not help. More find a further dip
    most_lines_tried: int = 14  # without a full rota. More reach further, in steps that grow
    lines_per_step: int = 24  # with so many lines more, a step is one line longer. More compare more finely
    usual_breach: float = 0.66  # the quantile of soft prices that is the flow's unit. Higher moves faster
    most_growth: int = 6  # of the flow's states, to remember budgets. More bounds better, and prices slower
    most_growth_of_few_choices: int = 24  # the same, where pricing is quick
    most_choices_proven_with_memory: int = 250  # more get the better bound, and may get none in time
    most_lines_dived_afresh: int = 50  # in every round. More meet new rotas, and refine the best less
    few_choices: int = 50
    lines_dived_again: tuple[int, int] = (12, 45)  # the range of a later dive. More change more, slowly
    share_dived_again: float = 0.8  # of the lines, at most. The same trade
    small_gap: float = 1.0  # in per cent of what counting leaves open. Less goes on for small gains
    annealing_time_share: float = 0.4  # of a time limit, for one annealing. More leaves the flow less


TUNING = RotaTuning()
