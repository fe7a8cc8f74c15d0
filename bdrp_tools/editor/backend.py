"""What the page can ask, and the answers. Each answer brings the page up to date."""

import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from bdrp_tools import api
from bdrp_tools.edit.draft import reopened
from bdrp_tools.edit.outcome import Edit, Refused
from bdrp_tools.editor import grid, handouts, solving
from bdrp_tools.editor.grid import Plain
from bdrp_tools.editor.orders import VERBS, Cells, Order, carry_out
from bdrp_tools.editor.session import Conflict, Session, UndoStep
from bdrp_tools.exchange.fingerprints import fingerprints
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.control import Control
from bdrp_tools.report.wording.words import moment
from bdrp_tools.support.errors import InputError

LOG_ENTRIES = 30


def _orders(asked: Any) -> list[Order]:
    is_sound = all(order[0] in VERBS and all(isinstance(word, str) for word in order) for order in asked)
    if not (asked and is_sound):
        raise InputError("these are no orders that the page gives")
    return list(asked)


def _verdict(edit: Edit, **more: Any) -> Plain:
    told = {key: getattr(edit, key) for key in ("what", "cells", "opened", "broken", "mended", "notes")}
    return (
        told
        | {
            "cost": edit.added_cost,
            "changeCost": edit.change_cost,
            "uncovered": edit.added_uncovered,
            "marks": [],
        }
        | more
    )


def _trial(bundle: Bundle, orders: list[Order]) -> Plain:
    try:
        edit, why = carry_out(bundle, orders, None), ""
    except Refused as refusal:
        edit, why = refusal.edit, "; ".join(refusal.edit.broken)
    except InputError as error:
        return {"legal": False, "cost": 0, "why": str(error)}
    return {"legal": not why, "cost": edit.added_cost, "why": why}


class Backend:
    """Answers every tab from one session. `version` rises with each change to what they show."""

    def __init__(self, session: Session) -> None:
        self.session, self.lock = session, threading.RLock()
        self.job: solving.SolveJob | None = None
        self.proposal: tuple[Cells, Edit, UndoStep] | None = None
        self.version, self.notice = 1, "Unsaved edits from last time are back." * session.is_recovered
        self._rows, self._sent = grid.GridRows(), tuple[int, Bundle | None, list[Plain]]((0, None, []))
        self._before_publishing: tuple[UndoStep, Bundle] | None = None
        self.changes: dict[str, Callable[[Plain], Plain | None]] = {
            "edit": self._edit,
            "undo": lambda asked: session.undo(),
            "redo": lambda asked: session.redo(),
            "save": self._save,
            "reload": lambda asked: session.take_from_disk(),
            "solve": self._solve,
            "publish": self._publish,
        }

    def answer(self, action: str, asked: Plain) -> Plain:
        if action in ("cover", "trials"):  # these change nothing, and must not hold up an edit
            return (self._cover if action == "cover" else self._trials)(self.session.step.bundle, asked)
        with self.lock:
            result = None
            if action == "stop" and self.job:
                self.job.control.interrupt.set()
            elif action not in ("state", "stop"):
                result = self._change(action, asked)
            return self.state(asked.get("version")) | (result or {})

    def _change(self, action: str, asked: Plain) -> Plain | None:
        if asked["version"] != self.version:
            raise Conflict(
                "the roster has changed since, perhaps in another tab. It is now up to date: try again"
            )
        if self.job or not self.session.steps:
            raise Conflict(
                "there is no roster yet" if not self.job else "the solver is at work. Stop it first"
            )
        if bool(self.proposal) != (action in ("take", "drop")):
            raise Conflict("take the proposal first, or drop it" if self.proposal else "there is no proposal")
        revision, had_proposal = self.session.revision, bool(self.proposal)
        try:
            result = self._decide(action) if had_proposal else self.changes[action](asked)
        finally:
            if had_proposal or self.session.revision != revision:
                self.version += 1
        self.notice = ""
        return result

    def state(self, version: int | None = None) -> Plain:
        """With the rows that differ from those of the page's `version`, or with all if that is not known."""
        if self.job and not self.job.thread.is_alive():
            self.notice = f"The solver has failed: {self.job.failure}" if self.job.failure else self.notice
            self.job = None
        session, job = self.session, self.job
        state = {
            "version": self.version,
            "file": session.path.name,
            "unsaved": session.has_unsaved,
            "changedOnDisk": session.has_changed_on_disk,
            "notice": self.notice,
            "job": job and {"message": job.message, "point": job.point and job.point._asdict()},
        }
        return state | ({"sheet": self._sheet(version)} if session.steps and version != self.version else {})

    def _sheet(self, version: int | None) -> Plain:
        session, proposal = self.session, self.proposal
        step = proposal[2] if proposal else session.step
        bundle, (sent_version, sent, sent_rows) = step.bundle, self._sent
        rows, uncovered, left_open = self._rows.of(bundle)
        is_known = version == sent_version and sent and sent.instance.duties is bundle.instance.duties
        self._sent = self.version, bundle, rows
        published = bundle.instance.published
        return {
            "layout": None if is_known else grid.layout(bundle),
            "rows": {at: row for at, row in enumerate(rows) if not (is_known and row is sent_rows[at])},
            "uncovered": uncovered,
            "open": left_open,
            "cost": step.cost,
            "firstDay": 0 if bundle.rota else bundle.instance.first_day,
            "published": published and moment(published.time),
            "undo": session.step.what if session.at > 0 else None,
            "redo": next((each.what for each in session.steps[session.at + 1 :]), None),
            "log": [
                [moment(it.time), it.what, it.reason] for it in bundle.instance.log[: -LOG_ENTRIES - 1 : -1]
            ],
            "proposal": proposal and _verdict(proposal[1], places=[cell[:2] for cell in proposal[0]]),
        }

    def _edit(self, asked: Plain) -> Plain:
        bundle = self.session.step.bundle
        try:
            return {"verdict": _verdict(self.session.change(_orders(asked["orders"]), asked.get("accept")))}
        except Refused as refusal:
            marks = list(grid.marks(bundle, refusal.edit.found))
            return {"verdict": _verdict(refusal.edit, marks=marks, acceptable=refusal.can_be_accepted)}

    def _save(self, asked: Plain) -> Plain:
        kept = self.session.save(despite=asked.get("despite") is True)
        return {
            "said": f"Saved {self.session.path}."
            + (f" The other version is kept as {kept.name}." if kept else "")
        }

    def _publish(self, asked: Plain) -> Plain:
        """What the drivers are told must be on disk too, so it saves."""
        session, before = self.session, self.session.step.bundle
        session.save()
        folder = handouts.write_handouts(
            session.path, before, before if before.rota else api.publish(before).bundle
        )
        if not before.rota:
            session.change([["publish"]])
            session.save()
            self._before_publishing = session.step, before
        return {"said": f"Saved and published. The files are in {folder.absolute()}."}

    def handout(self, name: str) -> bytes | None:
        """Just after publishing, the slips are still those that it made."""
        with self.lock:
            if not self.session.steps:
                return None
            step, last = self.session.step, self._before_publishing
        tells_changes = name in (handouts.SLIPS, handouts.CALENDARS)
        return handouts.handout(name, last[1] if last and last[0] is step and tells_changes else step.bundle)

    def _trials(self, bundle: Bundle, asked: Plain) -> Plain:
        """What each of several edits would do. A day of history is opened once for all of them."""
        if bundle.roster and int(asked["day"]) < bundle.instance.first_day:
            bundle = replace(
                bundle, instance=reopened(bundle.instance, bundle.roster, max(0, int(asked["day"])))
            )
        return {"trials": [_trial(bundle, _orders([order])) for order in asked["orders"]]}

    def _cover(self, bundle: Bundle, asked: Plain) -> Plain:
        day, duty = str(asked["day"]), str(asked["duty"])
        if not bundle.rota:
            return {"offers": api.cover(bundle, day, duty)}
        at = [each["key"] for each in grid.layout(bundle)["days"]].index(day)
        free = (str(number) for number, line in enumerate(bundle.rota.lines, 1) if line[at] is None)
        offers = [
            {"driver": line, "duty": duty} | _trial(bundle, [["give", line, day, duty]]) for line in free
        ]
        return {"offers": sorted(offers, key=lambda offer: (not offer["legal"], offer["cost"]))}

    def start(self, work: Callable[[Control], None]) -> None:
        self.job = solving.SolveJob(work)
        self.job.thread.start()

    def has_solved(self, depot: Bundle) -> bool:
        """Whether the unsaved edits began from the depot as it is today."""
        unedited = (step.bundle.instance for step in self.session.steps if not step.bundle.instance.log)
        return fingerprints(depot.instance) in map(fingerprints, unedited)

    def solve_first(self, depot: Bundle) -> None:
        if self.session.steps:
            self.notice = "The depot has changed, so it is solved again. Undo brings the unsaved roster back."

        def work(control: Control) -> None:
            result = solving.first_result(depot, control)
            with self.lock:
                self.session.start_from(result)
                self.version += 1

        self.start(work)

    def _solve(self, asked: Plain) -> None:
        step, (rows, *_) = self.session.step, self._rows.of(self.session.step.bundle)
        chosen, days = set(map(int, asked["rows"])), range(int(asked["first"]), int(asked["last"]) + 1)
        last_day = len(grid.layout(step.bundle)["days"]) - 1
        if not (
            chosen and days and chosen <= set(range(len(rows))) and days[0] >= 0 and days[-1] <= last_day
        ):
            raise InputError("choose at least one row, and a first day that is not after the last")

        def work(control: Control) -> None:
            cells = solving.solved(step.bundle, chosen, days, asked.get("afresh") is True, control)
            edit = carry_out(step.bundle, [["take", cells]], None)
            with self.lock:
                self.proposal = (cells, edit, step.after(edit, edit.bundle)) if cells else None
                self.notice = "" if cells else "The solver has found nothing better."
                self.version += 1

        self.start(work)

    def _decide(self, action: str) -> Plain | None:
        assert self.proposal is not None
        cells = self.proposal[0]
        taken = {"verdict": _verdict(self.session.change([["take", cells]]))} if action == "take" else None
        self.proposal = None
        return taken

    def close(self) -> None:
        with self.lock:
            if self.job:
                self.job.control.interrupt.set()
            self.session.close()
