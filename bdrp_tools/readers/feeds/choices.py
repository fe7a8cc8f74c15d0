"""What a feed does not say, and so the settings must: which runs are the drivers', and what is work."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from bdrp_tools.model.instance import Instance
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.readers.depot.settings import Feed, Settings
from bdrp_tools.readers.faults import line_to_paste, nearest, quoted, some
from bdrp_tools.readers.feeds.gtfs import FeedFiles
from bdrp_tools.readers.feeds.runs import FeedRun
from bdrp_tools.readers.tables.table import Row
from bdrp_tools.readers.values.cells import plain, words_of
from bdrp_tools.readers.values.day_names import split_off_holiday
from bdrp_tools.support.text import counted

_BREAK = re.compile(
    r"break(?!down)|paus[ae]|pauze|unbezahlt|\b(un ?paid|non ?paid|not paid|meals?|lunch|dinner|rest|brk|"
    r"split|swing|off duty|repas|repos|coupure|descanso|comida|almoco|intervalo|riposo)\b"
)
_PAID = re.compile(r"(?<!non )(?<!not )(?<!un )\b(paid|bezahlte?)\b")


def _spellings(rows: Sequence[Row], column: str) -> dict[str, str]:
    return {plain(text): text for text in sorted({row.text(column) for row in rows} - {""})}


def _check_names(rows: Sequence[Row], feed: Feed, files: FeedFiles) -> bool:
    """Whether each type that the settings list is in the feed. One that is nearly so is a slip."""
    are_found = True
    for key, column, wanted in (
        ("unpaid", "event_type", feed.unpaid or ()),
        ("job_types", "job_type", feed.job_types),
    ):
        used = _spellings(rows, column)
        others = [text for kind, text in used.items() if kind not in map(plain, wanted)]
        for name in (name for name in wanted if plain(name) not in used):
            what = f"no event has the {column} {quoted(name)} of tods.{key}."
            if meant := nearest(name, others, cutoff=0.8):
                files.findings.fault(str(files.path), f"{what} Did you mean {quoted(meant)}?")
            else:
                files.findings.note(f"{files.path}: {what} The feed has: {some(used.values(), 12)}.")
            are_found &= key != "unpaid"
    return are_found


def _check_breaks(runs: Sequence[FeedRun], rows: Sequence[Row], feed: Feed, files: FeedFiles) -> None:
    is_set = _check_names(rows, feed, files) and feed.unpaid is not None
    listed, breaks = feed.unpaid or (), []
    for kind, text in _spellings(rows, "event_type").items():
        if _BREAK.search(words_of(text)) and not _PAID.search(words_of(text)):
            unpaid = replace(feed, unpaid=(*listed, text))
            having = (run for run in runs if any(event.kind == kind for event in run.events))
            breaks += [text] * any(run.duty(unpaid) != run.duty(feed) for run in having)
    if breaks and not is_set:
        files.findings.fault(
            str(files.path),
            f"the feed does not say whether the events {some(map(quoted, breaks))} are work. If they are "
            f"not, {line_to_paste('tods.unpaid', [*listed, *breaks])}. If they are, write unpaid = [] there.",
        )
    elif breaks and listed:
        what = f"the events {some(map(quoted, breaks))} count as work, as tods.unpaid does not list them."
        files.findings.news.append(f"{files.path}: {what}")


def _check_gaps(runs: Sequence[FeedRun], files: FeedFiles) -> None:
    if gapped := [run for run in runs if run.gaps >= 60]:
        worst = max(gapped, key=lambda run: run.gaps)
        files.findings.fault(
            str(files.path),
            f"the feed does not say whether the gaps between events are work, in "
            f"{counted(len(gapped), 'run')}. They come to {format_minutes(worst.gaps // 60)} in run "
            f"{worst.run_id} of {worst.service_id}. If they are not, {line_to_paste('tods.gaps', 'unpaid')}. "
            'If they are, write gaps = "paid" there.',
        )


def _check_jobs(runs: Sequence[FeedRun], rows: Sequence[Row], files: FeedFiles) -> None:
    kinds = {frozenset(event.job for event in run.events if event.job) for run in runs} - {frozenset()}
    if kinds and not frozenset.intersection(*kinds):
        jobs = [text for job, text in _spellings(rows, "job_type").items() if any(job in k for k in kinds)]
        files.findings.fault(
            str(files.path),
            "the runs are of several job types, and the feed does not say which are your drivers'. Keep "
            f"only theirs when you {line_to_paste('tods.job_types', jobs)}.",
        )


def refuse_open_choices(runs: Sequence[FeedRun], rows: Sequence[Row], feed: Feed, files: FeedFiles) -> None:
    """`runs` are those of the horizon, so that a choice which changes nothing need not be made."""
    _check_breaks(runs, rows, feed, files)
    if feed.gaps is None:
        _check_gaps(runs, files)
    if not feed.job_types:
        _check_jobs(runs, rows, files)


def refuse_idle_holidays(instance: Instance, settings: Settings, requested_days: Iterable[str]) -> None:
    """Unless a rule or a request names holidays, they can only be meant to change what runs."""
    if not (settings.feed and settings.holidays):
        return
    if not (instance.counts_holidays or any(split_off_holiday(text)[1] for text in requested_days)):
        settings.reader.fault(
            "horizon.holidays",
            "horizon.holidays cannot go with [tods], whose calendar decides what runs, unless a rule or a "
            "request names holiday. Remove it.",
        )
