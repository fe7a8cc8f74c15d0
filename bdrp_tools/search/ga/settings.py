"""The settings of the genetic algorithm."""

from dataclasses import dataclass

from bdrp_tools.model.control import SolverSettings, require
from bdrp_tools.support.text import either

CROSSOVERS = ("mip", "one-point", "two-point")
FEWEST = 2  # individuals
MAX_POPULATION = 100_000
MAX_RUNS = 10_000


@dataclass(frozen=True, kw_only=True)
class GaSettings(SolverSettings):
    """Rates and shares are percentages. `iterations` counts the generations of each run."""

    population: int | None = None  # None suits the time allowed
    crossover: str | None = None  # None suits the instance, and most do without
    crossover_rate: float | None = None  # of the pairs; None suits the crossover
    mutation_rate: float = 15  # of the individuals
    gene_rate: float | None = None  # of a mutant's genes; None means one gene on average
    stall: int = 2  # generations without improvement that end a run
    stall_with_limits: bool = False  # otherwise `time_limit` or `iterations` replaces `stall`
    generations: int | None = 4  # the most, without a limit; twice as many while a duty is uncovered
    close_enough: float = 0.01  # a gap that ends a run that has no limit

    improvement: bool = True  # anneal each new individual
    moves: int = 4000  # of an annealing, for each day of the period and team of drivers
    elitism: bool = True  # children replace only parents who are no fitter
    use_pots: bool = True

    # The first population. The shares count in proportion to their sum.
    uniform_share: float = 40
    biased_share: float = 30
    rounded_share: float = 10
    first_share: float = 10
    last_share: float = 10

    runs: int = 1  # with the seeds `seed`, `seed` + 1, ...
    scheduler: str | None = None  # the address of a Dask scheduler that takes the runs

    def __post_init__(self) -> None:
        super().__post_init__()
        is_in_range = self.population is None or FEWEST <= self.population <= MAX_POPULATION
        require(is_in_range, "population", f"from {FEWEST} to {MAX_POPULATION}")
        require(self.crossover in (None, *CROSSOVERS), "crossover", either(CROSSOVERS))
        percentages = {f"{kind}-share": share for kind, share in self.shares.items()} | {
            "crossover-rate": self.crossover_rate or 0,
            "mutation-rate": self.mutation_rate,
            "gene-rate": self.gene_rate or 0,
        }
        for flag, value in percentages.items():
            require(0 <= value <= 100, flag, "a percentage, from 0 to 100")
        require(any(self.shares.values()), "uniform-share", "above 0 when the other four shares are 0")
        require(self.stall >= 1, "stall", "1 or more")
        require(self.moves >= 1, "moves", "1 or more")
        require(1 <= self.runs <= MAX_RUNS, "runs", f"from 1 to {MAX_RUNS}")

    @property
    def shares(self) -> dict[str, float]:
        return {
            "uniform": self.uniform_share,
            "biased": self.biased_share,
            "rounded": self.rounded_share,
            "first": self.first_share,
            "last": self.last_share,
        }
