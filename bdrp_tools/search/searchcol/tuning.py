"""The tuning values of the SearchCol loop and of its local searches."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class TimeShares:
    """The most that each step may take of a time limit. Smaller shares give more rounds, each shallower."""

    first_generation: float = 0.25  # more gives the first search better pots and a better bound
    further_generation: float = 0.06  # in each round, for the bound alone
    perturbation: float = 0.04  # more gives more columns for the duties that the roster handles badly
    search: float = 0.2  # more gets further with the same pots
    last_step: float = 1.5  # a step takes all that is left, up to this many shares: no round is half done


@dataclass(frozen=True, kw_only=True)
class LocalSearchTuning:
    # Descents without improvement that end a search. More find more, in time that new columns could have.
    multi_start_stall: int = 200
    variable_neighbourhood_stall: int = 1000
    widest_shake: int = 10  # drivers. More escape a deeper local optimum, and keep less of it
    schedules_per_call: int = 1_000_000  # between looks at the clock: less Python against a later stop


TIME_SHARES = TimeShares()
LOCAL_SEARCH = LocalSearchTuning()
