"""bdrp-report: any of the pipeline's files, for people and for other programs."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from bdrp_tools.cli.arguments import COMMON_OPTIONS, PRIVATE_OPTION
from bdrp_tools.cli.common import CHECK_FAILED, Command, run
from bdrp_tools.report.suffixes import FORMATS, TODS_FILE, format_of
from bdrp_tools.support.atomic import check_writable
from bdrp_tools.support.errors import InputError
from bdrp_tools.support.text import counted, printable

if TYPE_CHECKING:
    from bdrp_tools.report.facts.view import View

USAGE = f"""
Show, check, compare or publish rosters and rotas. It describes an instance, pots or an LP solution too.

Usage:
  bdrp-report [FILE...] [--set KEY=VALUE]... [options]

FILE is a Parquet file of the pipeline, or an instance as bdrp-parse takes it. With none, or -, it is
standard input. Several files give a comparison, with a row for each.

Options:
  --format FORMAT         text, csv, json, html, xlsx, ics, tods or payroll. Default: by the suffix
                          of -o, else text. For ics, -o names a folder, which gets a file for each driver.
  --roster TABLE          Report on this roster instead, under FILE's rules: a list or a grid, in CSV or
                          a workbook, or a roster's Parquet file.
  --rota TABLE            Report on this rota instead, from the same kinds of file. If FILE holds a rota,
                          the two are set side by side.
  --fixed                 With --rota: each line repeats by itself, as bid lines do.
  --set KEY=VALUE         Override a setting of a depot, as in --set 'grid.off=RP|HOL'. A Parquet file
                          takes only those under files, grid and roster, which say how to read TABLE.
  --check                 Exit with status 1 if a rule is broken or a duty is uncovered. After a
                          repair, only the planned days count.
  --decimal               Give payroll's hours as 7.75, and not as 7:45.
  --night FROM-TO         The hours that payroll counts as night. Default: 22:00-06:00.
{PRIVATE_OPTION}
{COMMON_OPTIONS}

Examples:
  bdrp-report roster.parquet -o roster.html
  bdrp-report roster.parquet --private -o office.xlsx
  bdrp-report roster.parquet --format ics -o calendars
  bdrp-report roster.parquet --format payroll -o pay.csv
  bdrp-report roster.parquet --roster edited.xlsx --check
  bdrp-report depot --rota today.xlsx --check
  bdrp-report first.parquet second.parquet
"""

MOST_FAULTS = 10  # on standard error; the text, the page and the json have them all


def check_output(command: Command, form: str) -> None:
    """Before any input is read, which in a pipeline may take a whole search."""
    output = command.output
    if form == "ics":
        if output is None or output.is_file():
            raise InputError("--format ics writes a file for each driver. Name a folder with -o")
        # The folder can be made wherever a file can, and with it the folders above.
        check_writable(
            next(path for path in (output, *output.absolute().parents) if path.exists()) / "new.ics"
        )
    elif output is None:
        if form == "xlsx" and command.writes_to_terminal:
            raise InputError("a workbook cannot be shown on a terminal. Name a file, as in: -o roster.xlsx")
    elif form == "tods" and output.is_dir():
        command.output = output / TODS_FILE
        command.check_output(command.output, keeps_file=True)
    else:
        command.check_output(keeps_file=True)


def write_report(command: Command, views: list["View"], form: str) -> None:
    from bdrp_tools.report.formats import only_roster, render
    from bdrp_tools.report.payroll import PayStyle

    if form == "ics" and command.output:
        from bdrp_tools.report.ics.calendars import write_calendars

        files = write_calendars(only_roster(views, form), command.output)
        command.console.say(f"wrote {counted(len(files), 'calendar')} in {command.output}")
        return
    pay = PayStyle.of(command.arguments.flag("--decimal"), command.arguments.text("--night"))
    report = render(views, form, command.width, private=command.arguments.flag("--private"), pay=pay)
    if isinstance(report, str) and command.writes_to_terminal:
        report = "\n".join(map(printable, report.split("\n")))
    command.write(report)


def _passes(command: Command, view: "View", *, is_shown: bool) -> bool:
    """Says what is wrong with a file. Without `--check`, that is only a warning about a roster."""
    from bdrp_tools.report.check import check
    from bdrp_tools.report.wording.summary_words import RECOUNTED

    is_checked = command.arguments.flag("--check")
    if not is_checked and not view.has_roster:
        return True
    result, console = check(view), command.console
    if not result.passed or (is_checked and view.broken.worked):
        console.warn(f"{view.name}: {result.summary}")
    elif is_checked:
        console.say(f"{view.name}: {result.summary}")
    if is_checked and not (is_shown and view.has_roster):
        for fault in () if result.passed else result.faults[:MOST_FAULTS]:
            console.warn(fault)
        for line in result.worked[:MOST_FAULTS]:
            (console.warn if view.broken.worked else console.say)(f"already worked: {line}")
        for line in result.accepted:
            console.say(f"accepted: {line}")
        if view.bundle.is_recounted:
            console.say(f"{view.name}: {RECOUNTED}")
    return result.passed or not is_checked


def _work(command: Command) -> int | None:
    form = command.arguments.choice("--format", FORMATS) or format_of(command.output)
    check_output(command, form)
    from bdrp_tools.cli.report_input import read_views

    views = read_views(command)
    write_report(command, views, form)
    is_shown = form == "text" and len(views) == 1 and command.output is None
    passes = [_passes(command, view, is_shown=is_shown) for view in views]
    return None if all(passes) else CHECK_FAILED


def main(argv: Sequence[str] | None = None) -> int:
    return run(USAGE, _work, argv, checks_output=False)
