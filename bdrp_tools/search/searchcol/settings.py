"""The settings of the SearchCol loop."""

from dataclasses import dataclass, field

from bdrp_tools.model.control import SolverSettings, require
from bdrp_tools.search.ga.paper.presets import GA_PRESETS
from bdrp_tools.search.ga.settings import GaSettings

SEARCHES = ("ga", "mip", "msls", "vns")


@dataclass(frozen=True, kw_only=True)
class SearchColSettings(SolverSettings):
    """`iterations` counts the rounds of perturbing and searching that follow the first search."""

    search: str = "ga"
    default_rounds: int = 5  # with neither limit
    cg_preset: str | None = None  # a preset of column generation
    cg_iterations: int | None = None  # the rounds of the first column generation
    search_iterations: int | None = None  # of each search: generations, nodes or descents
    ga: GaSettings = field(default_factory=GaSettings)  # the loop sets its limits, seed and jobs

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.search in SEARCHES, "search", "ga, mip, msls or vns")
        require((self.cg_iterations or 0) >= 0, "cg-iterations", "0 or more")
        require((self.search_iterations or 0) >= 0, "search-iterations", "0 or more")


SEARCHCOL_PRESETS = {
    "paper": SearchColSettings(cg_preset="ga2", ga=GA_PRESETS["paper"]),  # the better of the paper's two
    "ga1": SearchColSettings(cg_preset="ga1", ga=GA_PRESETS["paper"]),
    "ga2": SearchColSettings(cg_preset="ga2", ga=GA_PRESETS["paper"]),
}
