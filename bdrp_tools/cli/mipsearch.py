"""bdrp-mipsearch: pots, or with --compact an instance, to a roster."""

import importlib
from collections.abc import Sequence

from bdrp_tools.cli.solving import COMMON_OPTIONS, SOLVER_OPTIONS, Solver, run_solver
from bdrp_tools.search.mip.settings import MipSettings

USAGE = f"""\
Chooses the best roster from the pots with an integer programming solver.

Usage:
  bdrp-mipsearch [FILE] [--pots FILE]... [options]

FILE holds pots or a roster, or with --pots or --compact an instance. Default: standard input.
The result is never worse than the roster that came in. The search stops after 60 s, unless
it is given --time-limit, or --iterations, which counts branch-and-bound nodes.

Options:
  --solver NAME           highs or scip. Default: highs.
  --compact               Solve the compact model, which needs no pots and proves a bound of
                          its own. It suits small depots.
  --pots FILE             Search these pots too. May be given several times.
{SOLVER_OPTIONS}
{COMMON_OPTIONS}

Examples:
  bdrp-parse P80_1 | bdrp-cg | bdrp-ga | bdrp-mipsearch --time-limit 30 -o roster.parquet
  bdrp-parse tiny_week | bdrp-mipsearch --compact --solver scip
"""


def _work(solver: Solver) -> None:
    settings = solver.arguments.settings(MipSettings())
    bundle = solver.read(
        needs_pots=not settings.compact,
        warm_up=lambda: importlib.import_module("bdrp_tools.search.mip.mipsearch"),
        compiles=False,
    )
    from bdrp_tools.search.mip.mipsearch import run_mipsearch

    solver.finish(run_mipsearch(bundle, settings, solver.control))


def main(argv: Sequence[str] | None = None) -> int:
    return run_solver(USAGE, _work, argv)
