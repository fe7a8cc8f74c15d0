"""All that one stage hands to the next."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from bdrp_tools.model.instance import Instance
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.rota import Rota, RotaShortages

if TYPE_CHECKING:
    from bdrp_tools.model.pots import LpSolution, Pots

Kind = Literal["instance", "pots", "lp", "roster", "rota"]


class Point(NamedTuple):
    """A stage's state at one moment. `seconds` counts from the start of that stage."""

    seconds: float
    iteration: int
    cost: float | None = None  # of the best roster
    uncovered: int | None = None
    bound: float | None = None
    master: float | None = None  # the restricted master's value


class Run(NamedTuple):
    """One of several seeded runs."""

    seed: int
    cost: float
    uncovered: int
    seconds: float
    iterations: int


class Shortfall(NamedTuple):
    """What is proven of a depot that cannot cover every duty."""

    uncovered: int  # every legal roster leaves at least so many places
    bound: float | None  # on the cost of one that leaves no more


def stronger(*shortfalls: Shortfall | None) -> Shortfall | None:
    return max(filter(None, shortfalls), key=lambda each: (each.uncovered, each.bound or 0), default=None)


@dataclass(frozen=True)
class Stage:
    """The record of one command's work."""

    command: str  # such as "bdrp-cg"
    settings: dict[str, Any] = field(default_factory=dict)  # plain JSON values
    seed: int | None = None
    seconds: float = 0.0
    iterations: int = 0
    stopped_by: str = ""  # such as "converged", "optimal", "iterations", "time limit", "interrupt"
    trace: tuple[Point, ...] = ()
    runs: tuple[Run, ...] = ()
    versions: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Bundle:
    """The content of a Parquet file. `kind` says which part is its table; the rest is metadata."""

    kind: Kind
    instance: Instance
    pots: "Pots | None" = None
    lp: "LpSolution | None" = None
    bound: float | None = None  # proven, for any legal roster that covers every duty, or any such rota
    roster: Roster | None = None  # the best so far
    stages: tuple[Stage, ...] = ()
    rota: Rota | None = None  # this and the next are set only in the kind "rota"
    rota_shortages: RotaShortages | None = None
    shortfall: Shortfall | None = None
    is_recounted: bool = False  # from a release that counted leave by the calendar, where that matters

    def without_proofs(self) -> "Bundle":
        stages = tuple(
            replace(stage, trace=tuple(point._replace(bound=None, master=None) for point in stage.trace))
            for stage in self.stages
        )
        return replace(self, bound=None, shortfall=None, rota_shortages=None, stages=stages)
