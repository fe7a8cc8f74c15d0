"""bdrp-searchcol: column generation and a search, in turn."""

from collections.abc import Sequence

from bdrp_tools.cli.solving import COMMON_OPTIONS, SOLVER_OPTIONS, Solver, run_solver
from bdrp_tools.search.searchcol.settings import SEARCHCOL_PRESETS, SearchColSettings

USAGE = f"""\
Generates columns and searches them, then steers new columns to the duties that the roster leaves
uncovered or pays most for, and searches again.

Usage:
  bdrp-searchcol [FILE] [--pots FILE]... [options]

FILE holds an instance, pots or a roster, and is standard input if it is left out. The result is
never worse than a roster that came in. An iteration is one round after the first search, and with
no limit there are {SearchColSettings.default_rounds}. Under a time limit the bound goes on improving too.

Options:
  --search NAME           ga, mip, msls (multi-start local search) or vns (variable neighbourhood
                          search). Default: ga.
  --preset NAME           ga1 or ga2: the paper's GA over those pots of the paper. paper is ga2.
  --pots FILE             Also use the pots in this file. May be repeated.
  --cg-iterations N       Rounds of the first column generation. Pots from bdrp-cg skip it.
  --search-iterations N   Generations, nodes or descents of each search.
{SOLVER_OPTIONS}
{COMMON_OPTIONS}

Examples:
  bdrp-parse depot | bdrp-searchcol --time-limit 300 -o roster.parquet
  bdrp-searchcol pots.parquet --preset paper --search vns --iterations 20
"""


def _warm_up(settings: SearchColSettings) -> None:
    from bdrp_tools.search.searchcol.steps import steps_for

    steps_for(settings)


def _work(solver: Solver) -> None:
    preset = solver.arguments.choice("--preset", SEARCHCOL_PRESETS)
    settings = solver.arguments.settings(SEARCHCOL_PRESETS[preset] if preset else SearchColSettings())
    bundle = solver.read(warm_up=lambda: _warm_up(settings))
    from bdrp_tools.search.searchcol.loop import run_searchcol

    solver.finish(run_searchcol(bundle, settings, solver.control))


def main(argv: Sequence[str] | None = None) -> int:
    return run_solver(USAGE, _work, argv)
