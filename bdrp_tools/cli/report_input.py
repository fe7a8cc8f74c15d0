"""What bdrp-report reports on: Parquet files, depots, and a planner's own roster or rota."""

import os
from dataclasses import replace
from pathlib import Path

from bdrp_tools.cli.common import Command
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.rota import with_usual_week
from bdrp_tools.readers.catalog import bundled_names
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.rotas.view import RotaView, view_of
from bdrp_tools.support.errors import InputError

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")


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


def _read(command: Command, file: str) -> Bundle:
    path, overrides = Path(file), command.arguments.texts("--set")
    if _is_a_table(path):
        raise InputError(
            f"{path} is not a Parquet file or a depot. If it is a roster, "
            f"name its depot too, as in: bdrp-report DEPOT --roster {path}. For a rota, use --rota"
        )
    is_bundled = file in bundled_names() and not os.path.exists(path)
    is_folder = file != "-" and os.path.isdir(path)
    if is_bundled or is_folder or path.suffix.lower() in (*WORKBOOK_SUFFIXES, ".toml"):
        return command.read_depot(file, may_be_for_rota=command.arguments.flag("--rota"))
    bundle = command.read(file)
    if overrides:
        from bdrp_tools.readers.rosters.notation import with_notation

        return replace(bundle, instance=with_notation(bundle.instance, overrides))
    return bundle


def _own_rota(command: Command, table: Path, bundle: Bundle, name: str) -> View:
    """A bound is proven for some number of lines and perhaps a pattern, so the file's does not carry over."""
    from bdrp_tools.readers.rotas.own_rota import read_rota

    console = command.console
    instance = with_usual_week(bundle.instance, console.warn)
    is_fixed = command.arguments.flag("--fixed") or bool(bundle.rota and bundle.rota.is_fixed)
    rota = read_rota(table, instance, is_fixed=is_fixed, on_message=console.say, on_warning=console.warn)
    return RotaView(
        Bundle("rota", instance, rota=rota), str(table), RotaView(bundle, name) if bundle.rota else None
    )


def _with_own_rota(command: Command, table: Path, files: list[tuple[Bundle, str]]) -> list[View]:
    """The table takes the place of each file that holds no rota. Among several rotas, it is one more."""
    if len(files) == 1:
        return [_own_rota(command, table, *files[0])]
    views = [view_of(*file) if file[0].rota else _own_rota(command, table, *file) for file in files]
    return [_own_rota(command, table, *files[0]), *views] if all(each.rota for each, _ in files) else views


def read_views(command: Command) -> list[View]:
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
        if table := arguments.path("--roster"):
            from bdrp_tools.readers.rosters.own_roster import read_roster

            console = command.console
            roster = read_roster(table, bundle.instance, on_message=console.say, on_warning=console.warn)
            # A roster's bound holds for any roster, but the stages' records are of another one.
            bundle = Bundle("instance", bundle.instance) if bundle.rota else bundle
            bundle = replace(bundle, kind="roster", roster=roster, stages=())
        views.append(view_of(bundle, name))
    return views
