"""Writes a file whole or not at all."""

import os
import re
import stat
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from bdrp_tools.support.errors import InputError

_STANDARD_STREAMS = {"/dev/stdout": 1, "/dev/stderr": 2}
ACCESS_LIST = "system.posix_acl_access"  # the attribute in which Linux keeps it


def _descriptor(path: str | Path) -> int | None:
    """The open file that a path such as /dev/stdout stands for. To replace it would undo a `>>`."""
    numbered = re.fullmatch(r"/(?:dev|proc/self)/fd/(\d{1,6})", str(path))
    return int(numbered[1]) if numbered else _STANDARD_STREAMS.get(str(path))


def _is_stream(path: str | Path) -> bool:
    """A device or a named pipe, which is written to and never replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _draft_in(folder: Path) -> Path:
    return folder / f".bdrp-{os.urandom(6).hex()}.tmp"


def try_writing_in(folder: Path) -> None:
    """Raises what making a file there would. On Windows, `tempfile` takes a refusal for a clash of
    names, and tries again for ever."""
    draft = _draft_in(folder)
    open(draft, "xb").close()
    draft.unlink()


def _refuse_a_locked_file(path: str | Path) -> None:
    """On Windows, a file that a spreadsheet has open cannot be replaced."""
    try:
        open(path, "ab").close()
    except PermissionError:
        raise InputError(
            f"cannot write {path}: another program may have it open. Close it there, or name another file"
        ) from None


def check_writable(path: str | Path) -> None:
    """Refuses a path that `write_atomically` would fail on, so that no work is done in vain."""
    if _descriptor(path) is not None or _is_stream(path):
        return
    target = Path(os.path.realpath(path))
    try:
        if target.is_dir() or str(path).endswith((os.sep, "/")):
            raise InputError(f"cannot write {path}: it names a folder. Name a file")
        if not target.parent.is_dir():
            raise InputError(f"cannot write {path}: there is no folder {Path(path).parent}. Make it first")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only. Name another file")
        try_writing_in(target.parent)
        if target.exists():
            _refuse_a_locked_file(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}. Name another file") from error


def write_atomically(path: str | Path, data: bytes) -> None:
    """A failure leaves the old file as it was. A link is followed, and the old group and permissions stay.

    If the new file is whole but cannot take the old one's place, it is kept, and the error says where.
    """
    descriptor = _descriptor(path)
    try:
        if descriptor is not None or _is_stream(path):
            with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:
                stream.write(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        # The user knows the file by its own name, not by the draft's.
        raise OSError(error.errno, error.strerror, str(path)) from error


def write_each(files: Mapping[Path, bytes]) -> None:
    """As `write_atomically`. One file that fails costs no other, and the error has a line for each."""
    failures = []
    for path, data in files.items():
        try:
            write_atomically(path, data)
        except OSError as error:
            failures.append(f"{error.filename}: {error.strerror}")
    if failures:
        raise OSError("\n".join(failures))


def _copy_access(target: Path, draft: Path) -> None:
    """As far as this user may: only root gives a file away, and only a member gives it to a group."""
    old = target.stat()
    for owner, group in (-1, old.st_gid), (old.st_uid, -1):
        with suppress(OSError, AttributeError):  # Windows has neither
            os.chown(draft, owner, group)
    with suppress(OSError, AttributeError):
        os.setxattr(draft, ACCESS_LIST, os.getxattr(target, ACCESS_LIST))
    mode = stat.S_IMODE(old.st_mode)
    if draft.stat().st_gid != old.st_gid:  # another group gets only what everybody had
        mode &= ~stat.S_IRWXG | (mode & stat.S_IRWXO) << 3
    draft.chmod(mode)


def _drafted(target: Path, data: bytes) -> Path:
    draft = _draft_in(target.parent)
    try:
        with open(draft, "xb") as file:
            with suppress(OSError):
                _copy_access(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
    except BaseException:
        draft.unlink(missing_ok=True)
        raise
    return draft


def _replace(target: Path, data: bytes) -> None:
    draft = _drafted(target, data)
    try:
        draft.replace(target)
    except OSError as error:
        with suppress(OSError):  # a name that shows, and that opens in the same program
            draft = draft.rename(target.with_stem(f"{target.stem}.new-{os.urandom(3).hex()}"))
        why = f"{error.strerror}. Another program may have it open. The result is kept as {draft}"
        raise OSError(error.errno, why) from error
