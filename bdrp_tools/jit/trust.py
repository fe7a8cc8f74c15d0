"""Whether another user could have put a file there. A compile cache holds code that will be run."""

import os
import stat
import sys
from pathlib import Path

from bdrp_tools.support.atomic import ACCESS_LIST


def _is_own_group(group: int) -> bool:
    """Many systems give each user a group of the same name, and a umask that lets it write."""
    import grp
    import pwd

    try:
        user, entry = pwd.getpwuid(os.geteuid()), grp.getgrgid(group)
    except KeyError:
        return False
    return group == user.pw_gid and {entry.gr_name, *entry.gr_mem} == {user.pw_name}


def _has_access_list(path: Path) -> bool:
    """Then the group's permissions stand for all whom the list names."""
    return sys.platform == "linux" and ACCESS_LIST in os.listxattr(path)


def others_can_write(path: Path, *, is_parent: bool = False) -> bool:
    """Root does not count. A parent may be open to all, as /tmp is, if each can move only their own."""
    if sys.platform == "win32":  # its permissions do not show in a mode, but a profile is its user's
        return not is_parent and not path.is_relative_to(Path.home().resolve())
    status = path.lstat()
    if status.st_uid not in (0, os.geteuid()):
        return True
    if is_parent and status.st_mode & stat.S_ISVTX:
        return False
    if status.st_mode & stat.S_IWGRP and (not _is_own_group(status.st_gid) or _has_access_list(path)):
        return True
    return bool(status.st_mode & stat.S_IWOTH)


def open_to_others(folder: Path) -> Path | None:
    """The folder, if others can write in it, or a parent in which they can swap it. It has no links."""
    return next(
        (it for it in (folder, *folder.parents) if others_can_write(it, is_parent=it != folder)), None
    )


def is_private(folder: Path) -> bool:
    """Whether no other user can reach what is in it, whatever the permissions of that."""
    return not others_can_write(folder) and (sys.platform == "win32" or not folder.lstat().st_mode & 0o077)
