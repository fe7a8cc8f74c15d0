"""What a user can set for a rota."""

from dataclasses import dataclass

from bdrp_tools.model.control import SolverSettings, require
from bdrp_tools.model.rota import MOST_LINES


@dataclass(frozen=True, kw_only=True)
class RotaSettings(SolverSettings):
    """`iterations` counts the rounds that lower the cost. With 0, the first rota found is the result."""

    lines: int | None = None  # None means the cheapest number, and the least of those
    fixed: bool = False  # each line repeats by itself

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.lines is None or 1 <= self.lines <= MOST_LINES, "lines", f"from 1 to {MOST_LINES:,}")
