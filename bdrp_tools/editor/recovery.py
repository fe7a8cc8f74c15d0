"""All that was done since a file was opened, kept beside it, so that a killed process loses nothing."""

import sqlite3
from pathlib import Path

from bdrp_tools.support.errors import InputError


class RecoveryFile:
    """SQLite makes each entry whole or absent, and its lock keeps others out until this process ends."""

    def __init__(self, beside: Path) -> None:
        self.path = beside.with_name(f".{beside.name}.unsaved")
        self.path.touch(0o600)  # it holds all that is private
        self._db = sqlite3.connect(self.path, timeout=0, isolation_level=None, check_same_thread=False)
        try:
            self._db.executescript(
                "PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE;"
                " CREATE TABLE IF NOT EXISTS done (kind TEXT, data BLOB); COMMIT"
            )
        except sqlite3.Error as error:
            self._db.close()
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise InputError(f"{beside} is open in another bdrp-edit. Use its page, or stop it") from None
            raise InputError(
                f"{self.path}, with unsaved edits, cannot be read: {error}. Move it away"
            ) from None

    def entries(self) -> list[tuple[str, bytes]]:
        return self._db.execute("SELECT kind, data FROM done ORDER BY rowid").fetchall()

    def add(self, kind: str, data: bytes = b"") -> None:
        try:
            self._db.execute("INSERT INTO done VALUES (?, ?)", (kind, data))
        except sqlite3.Error as error:
            raise OSError(f"the change is not made, as it cannot be kept in {self.path}: {error}") from None

    def clear(self) -> None:
        self._db.execute("DELETE FROM done")

    def close(self, *, keep: bool) -> None:
        self._db.close()
        if not keep:
            self.path.unlink(missing_ok=True)
