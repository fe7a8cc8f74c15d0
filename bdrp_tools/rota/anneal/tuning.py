"""The values that only a developer tunes."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class AnnealTuning:
    # In the search for cover, temperatures and weights are in uncovered duties.
    cover_hot: float = 0.25  # hotter leaves a dead end sooner, and is full less often
    cover_cold: float = 0.08  # colder ends with fewer gaps, and moves less
    cover_replace_percent: int = 20  # more moves the gaps about sooner, and leaves less for mending rules

    hot: float = 0.25  # of the dearest soft breach. Hotter forgets more of the start, and wastes moves
    cold: float = 0.25  # of the cheapest. Colder polishes more, with moves that seldom change anything
    widest_cooling: float = 1e4  # from hot to cold. Wider heeds a very dear rule sooner, and slows the rest
    narrowest_cooling: float = 4  # where all breaches cost alike. Wider starts hotter
    first_weight: float = 4  # in dearest breaches. Less strays further from a legal start
    usual_minutes: int = 30  # a breach that is priced by the minute counts as so many. More is hotter
    replace_percent: int = 2  # where cover is settled. More lets a duty wait outside, and is mostly refused
    open_replace_percent: int = 15  # where it is not. More finds the places to leave sooner
    neighbours: int = 24  # the best successors that a swap aims for. Fewer hit more often, and miss some

    moves_per_review: int = 2000  # of the weights. Fewer react sooner, and swing more
    rise: float = 1.02  # of a weight while its rules are broken. More is legal sooner, and freezes the rota
    fade: float = 0.99  # otherwise. Less passes through illegal rotas more often
    least_weight: float = 2.0  # in temperatures. Less explores more, and is seldom legal
    most_weight: float = 1e3  # in dearest breaches, or in uncovered duties. Less may never be legal
    most_infeasible_reviews: int = 1500  # before a return to the best legal rota. Fewer explore less
    moves_per_call: int = 200_000  # between looks at the clock. Fewer stop sooner, and recount more often
    reads_per_call: int = 20_000_000  # the same, of lines' totals by the budgets over several lines


TUNING = AnnealTuning()
