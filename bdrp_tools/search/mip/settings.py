"""The settings of MipSearch and of the compact model."""

from dataclasses import dataclass

from bdrp_tools.model.control import SolverSettings, require

SOLVERS = ("highs", "scip")
DEFAULT_SECONDS = 60.0


@dataclass(frozen=True, kw_only=True)
class MipSettings(SolverSettings):
    """`iterations` counts branch-and-bound nodes. With neither limit, the search stops after 60 s."""

    solver: str = "highs"
    compact: bool = False  # solve the compact model (1)-(14), and not the master over the pots

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.solver in SOLVERS, "solver", " or ".join(SOLVERS))
