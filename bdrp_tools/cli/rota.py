"""bdrp-rota: a rotating rota, or bid lines, for an instance's usual week."""

from collections.abc import Sequence

from bdrp_tools.cli.console import describe
from bdrp_tools.cli.solving import COMMON_OPTIONS, NAMED_UNCOVERED_DUTIES, SOLVER_OPTIONS, Solver, run_solver
from bdrp_tools.model.bundle import Bundle, Point
from bdrp_tools.model.check.rota import judge_rota
from bdrp_tools.model.rota import with_usual_week
from bdrp_tools.model.wording import some_of, weekday
from bdrp_tools.rota.settings import RotaSettings
from bdrp_tools.support.text import counted

USAGE = f"""\
Makes a rota: one week's duties on numbered lines, with a proof of how close to the cheapest it is.

Usage:
  bdrp-rota [FILE] [-o FILE] [-q] [options]

FILE is an instance, or any file that carries one. Each weekday has the duties that it has in most weeks
of the horizon, holidays apart. Its drivers are not used. Each driver moves down one line a week, and
from the last line to the first.

Options:
  --lines N               Make exactly N lines. Default: the cheapest number that covers every duty.
  --fixed                 Each line repeats by itself, as bid lines do.
  --pattern TABLE         Keep this grid of lines by weekdays, whose cells fix a day off, a type or a
                          duty. Empty cells are free. With more lines than rows, it repeats.
{SOLVER_OPTIONS}
{COMMON_OPTIONS}

Examples:
  bdrp-parse depot | bdrp-rota -o rota.parquet
  bdrp-parse depot | bdrp-rota --lines 27 --pattern rest-days.csv | bdrp-report -o rota.html
  bdrp-parse depot --set rules.min_sundays_off=none | bdrp-rota --fixed
"""


def _warm_up() -> None:
    from bdrp_tools.rota.solver import warm_up

    warm_up()


def _sum_up(solver: Solver, bundle: Bundle) -> None:
    assert bundle.rota
    instance, stage, console = bundle.instance, bundle.stages[-1], solver.console
    verdict = judge_rota(instance, bundle.rota)
    point = Point(stage.seconds, stage.iterations, verdict.cost, len(verdict.uncovered), bundle.bound)
    console.stop_progress()
    lines = counted(len(bundle.rota.lines), "line")
    console.say(f"{lines}, {describe(point)}, {stage.seconds:.1f} s ({stage.stopped_by})")
    if (shortages := bundle.rota_shortages) is None:
        return
    duties = (instance.duties[duty] for duty in dict.fromkeys(verdict.uncovered))
    named = some_of(
        [f"{d.name} on {weekday(instance.horizon, d.day)}" for d in duties], NAMED_UNCOVERED_DUTIES
    )
    console.warn(f"{counted(len(verdict.uncovered), 'duty is', 'duties are')} uncovered: {named}")
    for reason in shortages.reasons or [
        "It is not proven that this cannot be helped. Another --seed may do better."
    ]:
        console.warn(reason)
    if shortages.least_lines and shortages.least_lines != len(bundle.rota.lines):
        console.warn(f"A full rota takes at least {counted(shortages.least_lines, 'line')}.")


def _work(solver: Solver) -> None:
    settings, console = solver.arguments.settings(RotaSettings()), solver.console
    bundle = solver.read(("instance", "pots", "roster", "rota"), warm_up=_warm_up)
    bundle = Bundle("instance", with_usual_week(bundle.instance, console.warn))
    pattern = None
    if table := solver.arguments.text("--pattern"):
        from bdrp_tools.readers.rotas.pattern import read_pattern

        pattern = read_pattern(
            table, bundle.instance, is_fixed=settings.fixed, on_message=console.say, on_warning=console.warn
        )
    from bdrp_tools.rota.solver import make_rota

    rota = make_rota(bundle, settings, solver.control, pattern)
    _sum_up(solver, rota)
    solver.command.write_bundle(rota)


def main(argv: Sequence[str] | None = None) -> int:
    return run_solver(USAGE, _work, argv)
