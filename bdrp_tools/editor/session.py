"""One file under edit: its steps to undo and redo, and what is saved of them."""

import hashlib
import json
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple

from bdrp_tools.edit.outcome import Edit
from bdrp_tools.editor.orders import Order, carry_out, dated
from bdrp_tools.editor.recovery import RecoveryFile
from bdrp_tools.exchange.files import bundle_bytes, read_bundle
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.journal import now
from bdrp_tools.report.rotas.view import view_of
from bdrp_tools.support.atomic import write_atomically
from bdrp_tools.support.errors import BdrpError, InputError


class Conflict(BdrpError):
    """A request rests on a view of the roster, or of its file, that is out of date."""


class UndoStep(NamedTuple):
    bundle: Bundle
    what: str
    cost: float
    is_legal: bool  # only a file from elsewhere can break a rule that is not accepted

    @classmethod
    def of(cls, bundle: Bundle, what: str) -> "UndoStep":
        verdict = view_of(bundle).verdict
        return cls(bundle, what, verdict.cost, not verdict.violations)

    def after(self, edit: Edit, bundle: Bundle) -> "UndoStep":
        if bundle.instance.repair is not self.bundle.instance.repair:  # days of history are planned again
            return UndoStep.of(bundle, edit.what)
        return UndoStep(bundle, edit.what, self.cost + edit.added_cost, self.is_legal)


def _digest(data: bytes) -> bytes:
    return hashlib.sha256(data).digest() if data else b""


class Session:
    """Without `is_there`, the file is still to be made. Each change is kept on disk before it counts."""

    def __init__(self, path: Path, *, is_there: bool) -> None:
        self.path, self._recovery = path, RecoveryFile(path)
        self.revision = 0
        self._begin()
        try:
            entries = self._recovery.entries()
            if entries and entries[-1][0] != "saved":
                self._do_again(entries)
            self.is_recovered = self.has_unsaved
            if not self.is_recovered:
                self._recovery.clear()
                self._begin()
                if is_there:
                    self.take_from_disk()
        except BaseException:
            self._recovery.close(keep=bool(self._recovery.entries()))
            raise

    def _do_again(self, entries: Sequence[tuple[str, bytes]]) -> None:
        try:
            for entry in entries:
                self._apply(*entry)
        except BdrpError as error:
            raise InputError(
                f"the unsaved edits in {self._recovery.path} cannot be made again. Open the file with the "
                f"release that made them, or move them away: {error}"
            ) from None

    def _begin(self) -> None:
        self.steps, self.at = list[UndoStep](), -1
        self._saved: UndoStep | None = None
        self._known = b""  # the digest of the file, as it was last read or written

    @property
    def step(self) -> UndoStep:
        return self.steps[self.at]

    @property
    def has_unsaved(self) -> bool:
        return bool(self.steps) and self.step is not self._saved

    def _push(self, step: UndoStep) -> None:
        self.steps[self.at + 1 :] = [step]
        self.at, self.revision = self.at + 1, self.revision + 1

    def _apply(self, kind: str, data: bytes) -> None:
        if kind == "file":
            self._push(self._step_in(data))
        elif kind == "orders":
            orders, accept, time = json.loads(data)
            edit = carry_out(self.step.bundle, orders, accept)
            self._push(self.step.after(edit, dated(edit, self.step.bundle, time)))
        elif kind == "saved":
            self._saved, self._known = self.step, data
        else:
            self.at, self.revision = self.at + (1 if kind == "redo" else -1), self.revision + 1

    def _record(self, kind: str, data: bytes = b"") -> None:
        self._recovery.add(kind, data)
        self._apply(kind, data)

    def _step_in(self, data: bytes) -> UndoStep:
        return UndoStep.of(read_bundle(data, str(self.path), ["roster", "rota"]), f"opened {self.path.name}")

    def _on_disk(self) -> bytes:
        try:
            return self.path.read_bytes()
        except FileNotFoundError:
            return b""

    @property
    def has_changed_on_disk(self) -> bool:
        """A file that is gone holds nobody's work."""
        return _digest(self._on_disk()) not in (self._known, b"")

    def start_from(self, bundle: Bundle) -> None:
        self._record("file", bundle_bytes(bundle))

    def take_from_disk(self) -> None:
        """It is a step like any other, so it can be undone."""
        step = self._step_in(data := self._on_disk())
        self._recovery.add("file", data)
        self._push(step)
        self._record("saved", _digest(data))

    def change(self, orders: Sequence[Order], accept: str | None = None) -> Edit:
        edit = carry_out(self.step.bundle, orders, accept)
        if edit.bundle is not self.step.bundle:
            step = self.step.after(edit, edit.bundle)
            self._recovery.add("orders", json.dumps([orders, accept, now()]).encode())
            self._push(step)
        return edit

    def undo(self) -> None:
        if self.at > 0:
            self._record("undo")

    def redo(self) -> None:
        if self.at + 1 < len(self.steps):
            self._record("redo")

    def save(self, *, despite: bool = False) -> Path | None:
        """With `despite`, another's version of the file is replaced, and kept under the name returned."""
        data, kept = bundle_bytes(self.step.bundle, checked=self.step.is_legal), None
        if self.has_changed_on_disk:
            if not despite:
                raise Conflict(f"{self.path.name} has changed on disk, so it is not saved over")
            names = (self.path.with_stem(f"{self.path.stem}.other-{number}") for number in count(1))
            write_atomically(kept := next(name for name in names if not name.exists()), self._on_disk())
        write_atomically(self.path, data)
        self._record("saved", _digest(data))
        return kept

    def close(self) -> None:
        self._recovery.close(keep=self.has_unsaved)
