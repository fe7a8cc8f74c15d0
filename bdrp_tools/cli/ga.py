"""bdrp-ga: the genetic algorithm over the pots."""

from collections.abc import Sequence

from bdrp_tools.cli.solving import COMMON_OPTIONS, SOLVER_OPTIONS, Solver, run_solver
from bdrp_tools.search.ga.paper.presets import GA_PRESETS
from bdrp_tools.search.ga.settings import GaSettings

USAGE = f"""\
Searches the pots for a roster with a genetic algorithm.

Usage:
  bdrp-ga [FILE] [--pots FILE]... [options]

FILE holds pots or a roster, and is standard input if it is left out. The result is never worse
than a roster that came in. An iteration is one generation of one run. On a small depot, the
compact model then tries to prove the optimum, unless --iterations or --preset is given.

Options:
  --preset NAME           paper: Figure 4 with the paper's values and no improvement step.
  --pots FILE             Also search the pots in this file. May be repeated.
  --lp FILE               Build the first population from this LP solution.
  --runs N                The best of N runs, with the seeds from --seed upwards. Default: 1.
  --scheduler ADDRESS     Spread the runs over this Dask cluster. Needs bdrp-tools[cluster].
{SOLVER_OPTIONS}
{COMMON_OPTIONS}

Options of the algorithm, with the default and then the paper's value:
  --population N          Individuals in each generation (2, or up to 16 as a time limit allows; 200).
  --crossover KIND        mip: take the best stretches of two rosters. one-point or two-point:
                          exchange drivers' schedules. (mip where places have a price and changes
                          have none, else none, but two-point if a rate is given; two-point).
  --crossover-rate PCT    Percentage of the pairs that are crossed (100 for mip, else 30; 80).
  --mutation-rate PCT     Percentage of the individuals that mutate (15).
  --gene-rate PCT         Percentage of a mutant's genes that change (one gene on average).
  --stall N               Stop after N generations without improvement (2; 5000). A limit on time
                          or iterations replaces this stop, unless this flag is given too.
  --no-improvement        Do not anneal new individuals. The paper's preset does not either.
  --no-pots               Start without the pots and the LP solution: plain annealing.
  --uniform-share PCT     Of the first population: drawn uniformly from the pots (40),
  --biased-share PCT      drawn by the LP's weights (30),
  --rounded-share PCT     the LP's solution, rounded (10),
  --first-share PCT       each driver's first column (10),
  --last-share PCT        and each driver's last column (10). They count in proportion to their sum.

Examples:
  bdrp-parse depot | bdrp-cg | bdrp-ga -o roster.parquet
  bdrp-ga pots.parquet --preset paper --runs 10
"""


def _warm_up() -> None:
    from bdrp_tools.search.ga.evolution import warm_up

    warm_up()


def _work(solver: Solver) -> None:
    arguments = solver.arguments
    preset = arguments.choice("--preset", GA_PRESETS)
    base = GA_PRESETS[preset] if preset else GaSettings()
    switches = {"improvement": "--no-improvement", "use_pots": "--no-pots"}
    off = {name: False for name, flag in switches.items() if arguments.flag(flag)}
    settings = arguments.settings(base, stall_with_limits=arguments.flag("--stall"), **off)
    bundle = solver.read(needs_pots=settings.use_pots, warm_up=_warm_up)
    from bdrp_tools.search.closing import run_search

    solver.finish(run_search(bundle, settings, solver.control))


def main(argv: Sequence[str] | None = None) -> int:
    return run_solver(USAGE, _work, argv)
