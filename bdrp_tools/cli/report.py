"""bdrp-report: any of the pipeline's files, for people and for other programs."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from bdrp_tools.cli.arguments import PRIVATE_OPTION
from bdrp_tools.cli.common import CHECK_FAILED, COMMON_OPTIONS, Command, run
from bdrp_tools.model.bundle import Bundle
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

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
MOST_FAULTS = 10  # on standard error; the text, the page and the json have them all


def _is_a_table(path: Path) -> bool:
    """A CSV file, or a workbook that holds no depot."""
    suffix = path.suffix.lower()
    if suffix not in (*WORKBOOK_SUFFIXES, ".csv", ".tsv") or not os.path.isfile(path):
        return False
    from bdrp_tools.readers.limits import read_file
    from bdrp_tools.readers.tables.sheets import Workbook, is_workbook

    data = read_file(path)
    if is_workbook(data):
        return not any(map(Workbook(data, str(path)).find, ("settings", "duties")))
    return suffix not in WORKBOOK_SUFFIXES and not data.startswith(b"PAR1")


def _refuse_a_table(path: Path) -> None:
    if _is_a_table(path):
        raise InputError(
            f"{path} is not a Parquet file or a depot. If it is a roster, "
            f"name its depot too, as in: bdrp-report DEPOT --roster {path}. For a rota, use --rota"
        )


def _read(command: Command, file: str) -> Bundle:
    from bdrp_tools.readers.catalog import bundled_names

    path, overrides = Path(file), command.arguments.texts("--set")
    _refuse_a_table(path)
    is_bundled = file in bundled_names() and not os.path.exists(path)
    is_folder = file != "-" and os.path.isdir(path)
    if is_bundled or is_folder or path.suffix.lower() in (*WORKBOOK_SUFFIXES, ".toml"):
        from bdrp_tools.readers.source import read_instance

        console = command.console
        instance = read_instance(
            file,
            overrides=overrides,
            may_be_for_rota=bool(command.arguments.texts("--rota")),
            on_message=console.say,
            on_warning=console.warn,
        )
        return Bundle("instance", instance)
    bundle = command.read(file)
    if overrides:
        from bdrp_tools.readers.rosters.notation import with_notation

        return replace(bundle, instance=with_notation(bundle.instance, overrides))
    return bundle


def _own_rota(command: Command, table: Path, bundle: Bundle, name: str) -> "View":
    """A bound is proven for some number of lines and perhaps a pattern, so the file's does not carry over."""
    from bdrp_tools.model.rota import with_usual_week
    from bdrp_tools.readers.rotas.own_rota import read_rota
    from bdrp_tools.report.rotas.view import RotaView

    console = command.console
    instance = with_usual_week(bundle.instance, console.warn)
    is_fixed = command.arguments.flag("--fixed") or bool(bundle.rota and bundle.rota.is_fixed)
    rota = read_rota(table, instance, is_fixed=is_fixed, on_message=console.say, on_warning=console.warn)
    return RotaView(
        Bundle("rota", instance, rota=rota), str(table), RotaView(bundle, name) if bundle.rota else None
    )


def _with_own_rota(command: Command, table: Path, files: list[tuple[Bundle, str]]) -> list["View"]:
    """The table takes the place of each file that holds no rota. Among several rotas, it is one more."""
    from bdrp_tools.report.rotas.view import view_of

    if len(files) == 1:
        return [_own_rota(command, table, *files[0])]
    views = [view_of(*file) if file[0].rota else _own_rota(command, table, *file) for file in files]
    return [_own_rota(command, table, *files[0]), *views] if all(each.rota for each, _ in files) else views


def _views(command: Command) -> list["View"]:
    from bdrp_tools.report.rotas.view import view_of

    arguments, views = command.arguments, []
    rota = arguments.path("--rota")
    if rota and arguments.path("--roster"):
        raise InputError("--roster and --rota each name the table to report on. Give one of them")
    if arguments.flag("--fixed") and not rota:
        raise InputError(
            "--fixed says how to read the table of --rota. A rota's own file knows if it is fixed"
        )
    files = [(_read(command, file), "" if file == "-" else file) for file in arguments.texts("FILE") or ["-"]]
    if rota:
        return _with_own_rota(command, rota, files)
    for bundle, name in files:
        if table := command.arguments.path("--roster"):
            from bdrp_tools.readers.rosters.own_roster import read_roster

            console = command.console
            roster = read_roster(table, bundle.instance, on_message=console.say, on_warning=console.warn)
            # A roster's bound holds for any roster, but the stages' records are of another one.
            bundle = Bundle("instance", bundle.instance) if bundle.rota else bundle
            bundle = replace(bundle, kind="roster", roster=roster, stages=())
        views.append(view_of(bundle, name))
    return views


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
        command.check_output(command.output, "FILE")
    else:
        command.check_output(command.arguments.text("--output") or "", "FILE")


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
    views = _views(command)
    write_report(command, views, form)
    is_shown = form == "text" and len(views) == 1 and command.output is None
    passes = [_passes(command, view, is_shown=is_shown) for view in views]
    return None if all(passes) else CHECK_FAILED


def main(argv: Sequence[str] | None = None) -> int:
    return run(USAGE, _work, argv, checks_output=False)


if __name__ == "__main__":
    raise SystemExit(main())
