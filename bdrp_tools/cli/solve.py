"""bdrp-solve: from a planner's files to a roster, in one process."""

from collections.abc import Sequence
from functools import partial

from bdrp_tools.cli import parse, report
from bdrp_tools.cli.arguments import PRIVATE_OPTION
from bdrp_tools.cli.common import Command
from bdrp_tools.cli.solving import COMMON_OPTIONS, SOLVER_OPTIONS, Solver, run_solver
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.control import SolverSettings
from bdrp_tools.model.instance import Instance
from bdrp_tools.model.roster import Roster
from bdrp_tools.report.suffixes import SUFFIXES, format_of
from bdrp_tools.support.atomic import check_writable

USAGE = f"""\
Makes a roster from a depot's duties, drivers and rules, and proves how close to the cheapest it is.

Usage:
  bdrp-solve SOURCE [--set KEY=VALUE]... [--pots FILE]... [-o FILE] [-q] [options]
  bdrp-solve --list [-o FILE] [-q]
  bdrp-solve --rule-set NAME [-o FILE] [-q]
  bdrp-solve --template PATH [-q]

SOURCE is a folder with instance.toml, a workbook, or else the name of a bundled instance. It takes
the steps of bdrp-parse SOURCE | bdrp-cg | bdrp-ga. The suffix of -o chooses a report: .html, .xlsx,
.csv, .json, .txt, or .ics for a folder of calendars. Any other gives a Parquet file, from which
bdrp-report makes each of them. A time limit is for both stages together, and --iterations for each.

Options:
{parse.PARSE_OPTIONS}
  --pots FILE             Start from the schedules in an earlier roster's file. May be repeated.
{PRIVATE_OPTION}
{SOLVER_OPTIONS}
{COMMON_OPTIONS}

{parse.ROSTER_HELP}

Examples:
  bdrp-solve example
  bdrp-solve --template depot.xlsx
  bdrp-solve depot.xlsx -o roster.html
  bdrp-solve depot.xlsx --repair roster.parquet --from 2027-01-13 -o repaired.parquet
  bdrp-solve roster.parquet --from 2027-01-13 -o roster.parquet
"""

PARQUET_SUFFIXES = ("", ".parquet", ".pq")


def _report_format(command: Command) -> str | None:
    """The report that the name of the output asks for, if any. It must be possible to write it."""
    output = command.output
    if output is None:
        return None
    if output.suffix.lower() in SUFFIXES:
        form = format_of(output)
        report.check_output(command, form)
        if form == "ics" and not output.is_dir():
            check_writable(output)  # a slip in the name of the folder above must cost no search
        return form
    if parse.names_a_roster(command):  # the result holds all that was in it, and so may replace it
        command.inputs = ()
    command.check_output()
    if output.suffix.lower() not in PARQUET_SUFFIXES:
        command.console.warn(
            f"no report has the suffix {output.suffix}, so {output} will be a Parquet file."
            " For a page or a workbook, end the name in .html or .xlsx"
        )
    return None


def _check_tods(instance: Instance) -> None:
    """Only duties from a feed can be published as TODS. An empty roster tests that before the search."""
    from bdrp_tools.report.facts.view import View
    from bdrp_tools.report.formats import render

    render([View(Bundle("roster", instance, roster=Roster(())))], "tods")


def _work(solver: Solver) -> None:
    command = solver.command
    if parse.list_or_template(command):
        return
    settings = solver.arguments.settings(SolverSettings())
    form = _report_format(command)
    instance = parse.read_source(command, will_be_described=False)
    if form == "tods":
        _check_tods(instance)
    from bdrp_tools import pipeline

    needs_kernels = not pipeline.tries_the_compact_model_first(instance, settings)
    warm_up = partial(pipeline.warm_up, instance, settings) if needs_kernels else None
    bundle = solver.start_from(Bundle("instance", instance), warm_up=warm_up)
    # No work would be lost yet, and a roster made in no time must not replace the one at -o.
    if solver.control.interrupt.is_set():
        raise KeyboardInterrupt
    roster = pipeline.solve(bundle, settings, solver.control)
    solver.sum_up(roster, stages=len(roster.stages) - len(bundle.stages))
    if form is None:
        command.write_bundle(roster)
    else:
        from bdrp_tools.report.facts.view import View

        report.write_report(command, [View(roster)], form)


def main(argv: Sequence[str] | None = None) -> int:
    return run_solver(USAGE, _work, argv, checks_output=False)
