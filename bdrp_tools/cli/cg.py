"""bdrp-cg: column generation."""

from collections.abc import Sequence
from importlib import import_module

from bdrp_tools.cli.solving import COMMON_OPTIONS, SOLVER_OPTIONS, Solver, run_solver
from bdrp_tools.colgen.paper.presets import CG_PRESETS
from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.model.bundle import Kind

USAGE = f"""\
Fills pots with legal schedules by column generation, proves a lower bound, and dives for a roster.

Usage:
  bdrp-cg [FILE] [--pots FILE]... [options]

FILE holds an instance, pots or a roster, and is standard input if it is left out. The bound is
valid whenever it stops. The best whole roster goes with the pots, and a search starts from it.
At least half of a time limit goes to better rosters, and all that the bound leaves. An iteration
is one round: the master is solved, then pricing.

Options:
  --preset NAME           The paper's master, without dives. ga1 adds a column from every
                          subproblem in each round, and ga2 from one driver's, in turn.
  --gap PERCENT           Stop when the master's value is this close to the bound.
  --no-dive               Work only on the bound, and look for no roster.
  --pots FILE             Resume from the pots in this file. May be repeated.
  --lp-out FILE           Also write the LP solution to this file.
  --perturb               One SearchCol step on a roster: schedules for its uncovered and its
                          dearest duties. The bound stays as it is.
{SOLVER_OPTIONS}
{COMMON_OPTIONS}

Examples:
  bdrp-parse depot | bdrp-cg -o pots.parquet
  bdrp-cg roster.parquet --perturb | bdrp-ga -o better.parquet
"""


def _warm_up() -> None:
    """Which kernels are needed depends on the instance."""
    import_module("bdrp_tools.colgen.generate")


def _work(solver: Solver) -> None:
    preset = solver.arguments.choice("--preset", CG_PRESETS)
    diving = False if solver.arguments.flag("--no-dive") else None
    settings = solver.arguments.settings(CG_PRESETS[preset] if preset else CgSettings(), diving=diving)
    kinds: tuple[Kind, ...] = ("roster",) if settings.perturb else ("instance", "pots", "roster")
    bundle = solver.read(kinds, warm_up=_warm_up)
    from bdrp_tools.colgen.generate import generate_columns

    solver.finish(generate_columns(bundle, settings, solver.control))


def main(argv: Sequence[str] | None = None) -> int:
    return run_solver(USAGE, _work, argv)
