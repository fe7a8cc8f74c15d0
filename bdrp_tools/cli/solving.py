"""What the solver commands share. Each is its usage and one function:

    def _work(solver: Solver) -> None:
        settings = solver.arguments.settings(GaSettings())
        bundle = solver.read(needs_pots=True, warm_up=_load_kernels)
        from bdrp_tools.search.ga.evolution import run_ga

        solver.finish(run_ga(bundle, settings, solver.control))

    def main(argv: Sequence[str] | None = None) -> int:
        return run_solver(USAGE, _work, argv)

The usage lists `SOLVER_OPTIONS` and `COMMON_OPTIONS`. Where it has `FILE`, `--pots`, `--lp` and
`--lp-out`, they are handled here.
"""

import importlib
import threading
from collections.abc import Callable, Collection, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path

from bdrp_tools.cli import streams
from bdrp_tools.cli.arguments import COMMON_OPTIONS, SOLVER_OPTIONS
from bdrp_tools.cli.common import Command, run
from bdrp_tools.cli.console import describe
from bdrp_tools.model.bundle import Bundle, Kind, Point
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.control import Control
from bdrp_tools.model.gap import is_optimal
from bdrp_tools.support.atomic import write_atomically
from bdrp_tools.support.errors import InputError
from bdrp_tools.support.text import counted

__all__ = ["COMMON_OPTIONS", "SOLVER_OPTIONS", "Solver", "run_solver"]

NAMED_UNCOVERED_DUTIES = 3


class Solver:
    """One call of a solver command: `read`, solve with `control`, `finish`."""

    def __init__(self, command: Command, cleanup: ExitStack) -> None:
        self.arguments = command.arguments
        self.console = command.console
        self.control = Control(self.console.progress, self.console.say, command.interrupts.event)
        self.command = command
        self._cleanup = cleanup

    def read(
        self,
        kinds: Collection[Kind] = ("instance", "pots", "roster"),
        *,
        needs_pots: bool = False,
        warm_up: Callable[[], object] = lambda: None,
        compiles: bool = True,
    ) -> Bundle:
        """`FILE` or standard input, with `--pots` merged in and the solution of `--lp`.

        `warm_up` imports the solver and loads its kernels. It runs once, in a thread while the
        stage before is still at work. A solver without kernels turns `compiles` off, to spare numba.
        """
        if lp_out := self.arguments.text("--lp-out"):
            self._check_lp_out(lp_out)

        prepare = partial(self._prepare, warm_up, compiles=compiles)
        file = self.arguments.text("FILE")
        waits = file in (None, "-") and streams.stdin_keeps_us_waiting()
        get_ready = _in_background(prepare) if waits else prepare
        bundle = self.command.read(file, kinds)
        from bdrp_tools.exchange.files import require_legal

        bundle = self._with_reused_parts(require_legal(bundle))
        if needs_pots and bundle.pots is None:
            raise InputError(
                f"the input has no pots to search. Pipe it through bdrp-cg, as in: bdrp-parse SOURCE"
                f" | bdrp-cg | {self.console.name}, or give --pots"
            )
        self.console.start_progress(self.control.interrupt)
        get_ready()
        return bundle

    def start_from(self, bundle: Bundle, *, warm_up: Callable[[], object] | None) -> Bundle:
        """As `read`, for a command that makes its own input."""
        bundle = self._with_reused_parts(bundle)
        self.console.start_progress(self.control.interrupt)
        if warm_up:
            self._prepare(warm_up, compiles=True)
        return bundle

    def finish(self, bundle: Bundle) -> None:
        """Sums the result up, and writes it."""
        self.sum_up(bundle)
        self.command.write_bundle(bundle)
        if lp_out := self.arguments.text("--lp-out"):
            self._write_lp(bundle, lp_out)

    def _prepare(self, warm_up: Callable[[], object], *, compiles: bool) -> None:
        if compiles:
            from bdrp_tools.jit.first_run import announcing

            self._cleanup.enter_context(announcing(self.console.say))
        warm_up()

    def _check_lp_out(self, path: str) -> None:
        output = self.command.output
        if path == "-" or (output and output.resolve() == Path(path).resolve()):
            raise InputError("--lp-out must name a file of its own, apart from the pots")
        self.command.check_output(path)

    def _with_reused_parts(self, bundle: Bundle) -> Bundle:
        pots, lp = self.arguments.texts("--pots"), self.arguments.text("--lp")
        if not pots and not lp:
            return bundle
        from bdrp_tools.exchange.reuse import with_lp, with_pots

        if pots:
            bundle = with_pots(bundle, [self.command.source(file) for file in pots], self.console.say)
        return with_lp(bundle, self.command.source(lp)) if lp else bundle

    def _write_lp(self, bundle: Bundle, path: str) -> None:
        from bdrp_tools.exchange.files import bundle_bytes

        if bundle.lp is None:
            self.console.warn(f"{path} is not written: the work stopped before the first LP was solved")
        else:
            write_atomically(path, bundle_bytes(replace(bundle, kind="lp")))

    def sum_up(self, bundle: Bundle, stages: int = 1) -> None:
        """A line on the result of the last few stages, and a warning of uncovered duties."""
        self.console.stop_progress()
        stage, instance = bundle.stages[-1], bundle.instance
        point = Point(stage.seconds, stage.iterations, bound=bundle.bound)
        ending = f"{sum(each.seconds for each in bundle.stages[-stages:]):.1f} s ({stage.stopped_by})"
        if bundle.kind != "roster" or bundle.roster is None:
            if bundle.roster is not None and stage.trace:
                point = point._replace(cost=stage.trace[-1].cost, uncovered=stage.trace[-1].uncovered)
            self.console.say(f"{counted(len(bundle.pots or ()), 'schedule')}, {describe(point)}, {ending}")
            return
        verdict = judge(instance, bundle.roster)
        uncovered = len(verdict.uncovered)
        is_news = stage.stopped_by != "optimal" and is_optimal(
            instance, verdict.cost, uncovered, bundle.bound
        )
        optimal = "optimal, " if is_news else ""
        self.console.say(
            f"{optimal}{describe(point._replace(cost=verdict.cost, uncovered=uncovered))}, {ending}"
        )
        if uncovered:
            duties = [instance.duties[duty] for duty in verdict.uncovered[:NAMED_UNCOVERED_DUTIES]]
            named = ", ".join(f"{duty.name} on {instance.horizon.date(duty.day)}" for duty in duties)
            more = " and more" if uncovered > len(duties) else ""
            self.console.warn(
                f"{counted(uncovered, 'duty is', 'duties are')} uncovered: {named}{more}. See bdrp-report"
            )


def _in_background(task: Callable[[], None]) -> Callable[[], None]:
    """Starts a task, and returns the function that waits for its end and raises its failure."""
    failures: list[Exception] = []

    def attempt() -> None:
        try:
            task()
        except Exception as error:
            failures.append(error)

    def wait() -> None:
        thread.join()
        if failures:
            raise failures[0]

    # Both threads need numpy and pyarrow, and two that import one package at once can see half of it.
    for module in ("files", "schedule_tables"):
        importlib.import_module(f"bdrp_tools.exchange.{module}")
    thread = threading.Thread(target=attempt, daemon=True)
    thread.start()
    return wait


def run_solver(
    usage: str,
    work: Callable[[Solver], None],
    argv: Sequence[str] | None = None,
    *,
    checks_output: bool = True,
) -> int:
    """As `common.run`. The first Ctrl-C sets the control's interrupt, and the second aborts."""

    def solve(command: Command) -> None:
        with ExitStack() as cleanup:
            work(Solver(command, cleanup))

    return run(usage, solve, argv, checks_output=checks_output, patient=True)
