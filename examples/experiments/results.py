"""Reads the rosters that experiments.mk leaves in an instance's folder."""

from dataclasses import dataclass
from pathlib import Path

from bdrp_tools.exchange.files import read_bundle
from bdrp_tools.model.bundle import Stage
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.gap import gap_percent

METHODS = {"mip": "MipSearch", "ga1": "GA1", "ga2": "GA2", "loop": "SearchCol", "default": "default"}


@dataclass(frozen=True)
class Result:
    """One method on one instance, as the plain checker judges it."""

    instance: str
    note: str  # such as "synthetic"
    uncovered: int
    cost: float
    bound: float | None
    master: float | None  # the value of the LP solution that came with the pots
    generation: Stage
    search: Stage

    @property
    def gap(self) -> float | None:
        return gap_percent(self.cost, self.uncovered, self.bound)

    @property
    def first_search_uncovered(self) -> int:
        """What the SearchCol loop had reached before its first perturbation."""
        return min(p.uncovered for p in self.search.trace if p.iteration == 0 and p.uncovered is not None)


Results = dict[str, Result]  # by method


def read_results(folder: Path) -> Results:
    return {method: _read(folder / f"roster-{method}.parquet") for method in METHODS}


def _read(path: Path) -> Result:
    bundle = read_bundle(path, kinds=["roster"])
    assert bundle.roster is not None
    verdict = judge(bundle.instance, bundle.roster)
    if verdict.violations:
        raise SystemExit(f"{path} breaks a rule: {verdict.violations[0].what}")
    generation, search = bundle.stages[-2:]
    uncovered = len(verdict.uncovered)
    name, note, master = path.parent.name, bundle.instance.note, bundle.lp.value if bundle.lp else None
    return Result(name, note, uncovered, verdict.cost, bundle.bound, master, generation, search)
