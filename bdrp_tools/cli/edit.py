"""bdrp-edit: changes a roster or a rota by hand, and finds cover."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from bdrp_tools.cli.arguments import COMMON_OPTIONS
from bdrp_tools.cli.common import CHECK_FAILED, REPORT_SUFFIXES, Command, run
from bdrp_tools.edit.outcome import Edit, Refused
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.journal import PLAIN_LEAVE
from bdrp_tools.support.errors import InputError
from bdrp_tools.support.text import counted

USAGE = f"""
Change a roster by hand, with the rules checked, or find who can cover a duty.

Usage:
  bdrp-edit open FILE [--port N] [--no-browser] [-o FILE] [-q]
  bdrp-edit give FILE DRIVER DATE DUTY [--accept REASON] [--reason TEXT] [-o FILE] [-q]
  bdrp-edit swap FILE DRIVER OTHER DATE [UNTIL] [--accept REASON] [--reason TEXT] [-o FILE] [-q]
  bdrp-edit away FILE DRIVER DATE [UNTIL] [--kind KIND] [--accept REASON] [--reason TEXT] [-o FILE] [-q]
  bdrp-edit back FILE DRIVER DATE [UNTIL] [--accept REASON] [--reason TEXT] [-o FILE] [-q]
  bdrp-edit load FILE TABLE [--accept REASON] [--reason TEXT] [-o FILE] [-q]
  bdrp-edit (lock | unlock) FILE DRIVER DATE [UNTIL] [--reason TEXT] [-o FILE] [-q]
  bdrp-edit cover FILE DATE DUTY [--format FORMAT] [-o FILE] [-q]
  bdrp-edit publish FILE [--reason TEXT] [-o FILE] [-q]

  open     Edit in the browser. FILE may be a depot, which is solved first.
  give     DUTY may be off. Whoever had it loses it, and the driver's old duty is left open.
  swap     Two drivers exchange a day, or a run of days.
  away     Enter an absence, and leave its duties open. back ends one that was entered.
  load     Take the cells of an edited workbook or table.
  lock     No solver changes these days.
  cover    Rank the drivers who could take a duty, and say why the others cannot.
  publish  Mark what the drivers have been told. Slips then show only what changes.

FILE is a roster's Parquet file, or - for standard input, and -o may name the same file. give, swap and
load take a rota too, with lines for drivers and weekdays for dates. A change that newly breaks a hard
rule is refused, with status 1.

Options:
  --accept REASON         Make the change although it breaks a hard rule, and lock the breach's days.
  --reason TEXT           Why, for the log.
  --kind KIND             Of the absence, such as sick or training. It is private. Default: leave.
  --format FORMAT         text or json. Default: json if -o ends in .json, else text.
  --port N                Of the page, on this computer. Default: any that is free.
  --no-browser            Only print the page's address.
{COMMON_OPTIONS}

Examples:
  bdrp-edit open roster.parquet
  bdrp-edit away roster.parquet Alder 2027-01-13 2027-01-15 --kind sick -o roster.parquet
  bdrp-edit cover roster.parquet 2027-01-13 101
  bdrp-edit give roster.parquet Oak 2027-01-13 101 --accept "volunteered" -o roster.parquet
  bdrp-edit swap rota.parquet 3 7 Sat Sun | bdrp-report -o rota.html
"""


def _edit(command: Command, bundle: Bundle) -> Edit:
    from bdrp_tools.edit import verbs

    arguments, console = command.arguments, command.console
    driver, other, date, duty = (arguments.text(name) or "" for name in ("DRIVER", "OTHER", "DATE", "DUTY"))
    until, accept, reason = map(arguments.text, ("UNTIL", "--accept", "--reason"))
    if arguments.flag("give"):
        return verbs.give(bundle, driver, date, duty, accept=accept, reason=reason)
    if arguments.flag("swap"):
        return verbs.swap(bundle, driver, other, date, until, accept=accept, reason=reason)
    if arguments.flag("away"):
        kind = arguments.text("--kind") or PLAIN_LEAVE
        return verbs.away(bundle, driver, date, until, kind=kind, accept=accept, reason=reason)
    if arguments.flag("back"):
        return verbs.back(bundle, driver, date, until, accept=accept, reason=reason)
    if table := arguments.path("TABLE"):
        return verbs.load(bundle, table, accept=accept, reason=reason, on_message=console.warn)
    if arguments.flag("publish"):
        return verbs.publish(bundle, reason=reason)
    return (verbs.lock if arguments.flag("lock") else verbs.unlock)(
        bundle, driver, date, until, reason=reason
    )


def _cover(command: Command) -> None:
    from bdrp_tools.edit.offers import cover
    from bdrp_tools.report.terminal.cover import cover_as_text

    arguments, output = command.arguments, command.output
    form = arguments.choice("--format", ("text", "json"))
    if output:
        command.check_output(output, keeps_file=True)
    bundle = command.read(arguments.text("FILE"), ["roster"])
    offers = cover(bundle, arguments.text("DATE") or "", arguments.text("DUTY") or "")
    if form == "json" or (form is None and output and output.suffix.lower() == ".json"):
        command.write(json.dumps(offers) + "\n")
    else:
        command.write(cover_as_text(offers, command.width))


def _check_output(command: Command, output: Path) -> None:
    if output.suffix.lower() in REPORT_SUFFIXES:
        raise InputError(
            f"cannot write {output}: a change is kept as Parquet. bdrp-report makes {output.suffix} from that"
        )
    if (table := command.arguments.path("TABLE")) and table.resolve() == output.resolve():
        raise InputError(f"cannot write {output}: it is also the input. Name another file")
    command.check_output()


def _tell_and_write(command: Command, edit: Edit) -> None:
    """The whole roster is checked too. Any broken rule that this finds was there before the change."""
    from bdrp_tools.exchange.files import bundle_bytes
    from bdrp_tools.report.rotas.view import view_of
    from bdrp_tools.report.wording.words import number

    console, verdict = command.console, view_of(edit.bundle).verdict
    for line in replace(edit, notes=()).lines():
        console.say(line)
    console.say(f"in all: cost {number(verdict.cost)}, {len(verdict.uncovered):,} uncovered")
    for note in edit.notes:
        console.say(note)
    if verdict.violations:
        console.warn(
            f"{counted(len(verdict.violations), 'rule')} broken before this. See bdrp-report --check"
        )
    if command.writes_to_terminal:
        console.warn(f"nothing is saved. To keep the change, add -o {command.arguments.text('FILE')}")
    else:
        command.write(bundle_bytes(edit.bundle, checked=False))


def _work(command: Command) -> int | None:
    if command.arguments.flag("cover"):
        _cover(command)
        return None
    if command.output:
        _check_output(command, command.output)
    if command.arguments.flag("open"):
        from bdrp_tools.cli.opening import open_in_browser

        open_in_browser(command)
        return None
    bundle = command.read(
        command.arguments.text("FILE"), None if command.arguments.flag("load") else ["roster", "rota"]
    )
    try:
        edit = _edit(command, bundle)
    except Refused as refusal:
        command.console.fail(str(refusal))
        return CHECK_FAILED
    _tell_and_write(command, edit)
    return None


def main(argv: Sequence[str] | None = None) -> int:
    return run(USAGE, _work, argv, checks_output=False)
