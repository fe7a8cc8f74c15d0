"""bdrp-parse: a planner's files become the instance file that the other commands read."""

from collections.abc import Sequence
from pathlib import Path

from bdrp_tools.cli.arguments import COMMON_OPTIONS
from bdrp_tools.cli.common import Command, run
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.instance import Instance
from bdrp_tools.support.text import counted

PARSE_OPTIONS = """\
  --set KEY=VALUE         Override a setting, as in --set rules.min_rest=10:00.
  --previous ROSTER       Take each driver's history from the roster of the period before.
  --repair ROSTER         Mend this roster, with as few changes as are worth their cost.
  --from DATE             The first date that a repair may change. With a time, as in
                          "2027-03-09 05:00", duties that have begun by then stay too.
  --rota ROTA             Roll a rota out: each driver works it from their line, and leave is covered.
  --fixed                 With --rota: each line of that table repeats by itself, as bid lines do.
  --new-lines             With --rota and --previous: start from the drivers' column line, and do not
                          move their lines on.
  --list                  Name the bundled instances, which are all synthetic.
  --rule-set NAME         Print a set of rules, with its source and what it leaves out: eu-561,
                          gb-domestic, us-395 or working-time.
  --template PATH         Write a filled-in folder, or an .xlsx workbook, to start from."""
ROSTER_HELP = """\
ROSTER and ROTA are each a Parquet file, or your own list or grid in CSV or a workbook. With --from alone,
SOURCE is a roster's Parquet file, or - for standard input, and is repaired by itself."""

USAGE = f"""
Read and check a depot's duties, drivers and rules, and write them as an instance.

Usage:
  bdrp-parse SOURCE [--set KEY=VALUE]... [-o FILE] [-q] [options]
  bdrp-parse --list [-o FILE] [-q]
  bdrp-parse --rule-set NAME [-o FILE] [-q]
  bdrp-parse --template PATH [-q]

SOURCE is a folder with instance.toml, a workbook, or else the name of a bundled instance.

Options:
{PARSE_OPTIONS}
{COMMON_OPTIONS}

{ROSTER_HELP}

Examples:
  bdrp-parse example | bdrp-cg | bdrp-ga
  bdrp-parse --template depot.xlsx
  bdrp-parse depot.xlsx --set rules.min_rest=12:00 -o instance.parquet
  bdrp-parse depot.xlsx --repair roster.parquet --from 2027-01-13 | bdrp-cg | bdrp-ga
"""


def _size(instance: Instance) -> str:
    drivers = counted(len(instance.drivers), "driver")
    duties = counted(len(instance.duties), "duty", "duties")
    return f"{drivers}, {duties}, {counted(instance.horizon.days, 'day')}"


def _list(command: Command) -> None:
    from bdrp_tools.readers.catalog import BUNDLED, bundled_names, note_on
    from bdrp_tools.readers.source import read_instance

    rows = ((name, _size(read_instance(BUNDLED / name)), note_on(name)) for name in bundled_names())
    command.write("".join(f"{name:<16}{size:<34}{note}\n" for name, size, note in rows))


def _template(command: Command, path: Path) -> None:
    from bdrp_tools.readers.template import write_template

    write_template(path)
    command.console.say(f"wrote {path}. Put your own duties and drivers in it, then run bdrp-solve on it")


def _warn_of_shortages(command: Command, instance: Instance, *, will_be_described: bool) -> None:
    from bdrp_tools.model.shortage.proofs import find_shortages

    shortages = find_shortages(instance)
    for reason in () if will_be_described else shortages.reasons:
        command.console.warn(reason)
    if shortages.extra_drivers:
        command.console.warn(f"full cover needs at least {counted(shortages.extra_drivers, 'more driver')}")


def _from_a_roster(command: Command) -> Instance:
    from bdrp_tools.readers.in_place import under_own_repair

    arguments, console = command.arguments, command.console
    flags = ("--set", "--previous", "--repair", "--rota", "--fixed", "--new-lines")
    bundle = command.read(arguments.text("SOURCE"))
    given = list(filter(arguments.flag, flags))
    return under_own_repair(bundle, arguments.text("--from"), given, console.say, console.warn)


def _from_a_depot(command: Command, *, may_be_for_rota: bool) -> Instance:
    arguments = command.arguments
    return command.read_depot(
        arguments.text("SOURCE") or "",
        previous=arguments.path("--previous"),
        repair=arguments.path("--repair"),
        repair_from=arguments.text("--from"),
        rota=arguments.path("--rota"),
        is_fixed=arguments.flag("--fixed"),
        new_lines=arguments.flag("--new-lines"),
        may_be_for_rota=may_be_for_rota,
    ).instance


def names_a_roster(command: Command) -> bool:
    from bdrp_tools.readers.in_place import is_parquet

    source = command.arguments.text("SOURCE") or ""
    return source == "-" or is_parquet(source)


def read_source(command: Command, *, will_be_described: bool, may_be_for_rota: bool = False) -> Instance:
    """The instance that the flags name. Its size and shortages are told, unless a description will."""
    is_roster = names_a_roster(command)
    instance = (
        _from_a_roster(command) if is_roster else _from_a_depot(command, may_be_for_rota=may_be_for_rota)
    )
    if not will_be_described:
        note = f" ({instance.note})" if instance.note else ""
        command.console.say(f"{instance.name}{note}: {_size(instance)} from {instance.horizon.start}")
    _warn_of_shortages(command, instance, will_be_described=will_be_described)
    return instance


def list_or_template(command: Command) -> bool:
    """Does what `--list`, `--rule-set` or `--template` asks for, and says whether any was given."""
    if command.arguments.flag("--list"):
        _list(command)
    elif name := command.arguments.text("--rule-set"):
        from bdrp_tools.readers.depot.rule_sets import rule_set_file

        command.write(rule_set_file(name).read_text("utf-8"))
    elif template := command.arguments.path("--template"):
        _template(command, template)
    else:
        return False
    return True


def _work(command: Command) -> None:
    if not list_or_template(command):
        instance = read_source(command, will_be_described=command.writes_to_terminal, may_be_for_rota=True)
        command.write_bundle(Bundle("instance", instance))


def main(argv: Sequence[str] | None = None) -> int:
    return run(USAGE, _work, argv)
