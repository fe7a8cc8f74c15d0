"""What a file keeps when it is written over, and what is kept when it cannot be."""

import errno
import os
import struct
from pathlib import Path

import pytest

from bdrp_tools.support.atomic import ACCESS_LIST, write_atomically, write_each

FIXTURES = Path(__file__).parent / "fixtures"


@pytest.fixture
def shared_file(tmp_path):
    """It belongs to a group that a new file would not."""
    groups = [4321] if os.geteuid() == 0 else list(set(os.getgroups()) - {os.getegid()})
    if not groups:
        pytest.skip("this user has only one group")
    (path := tmp_path / "roster").touch()
    os.chown(path, -1, groups[0])
    path.chmod(0o660)
    return path


def access(path):
    return path.stat().st_uid, path.stat().st_gid, path.stat().st_mode


def test_the_owner_and_the_group_stay(shared_file):
    os.chown(shared_file, os.geteuid() or 1234, -1)
    before = access(shared_file)
    write_atomically(shared_file, b"new")
    assert (access(shared_file), shared_file.read_bytes()) == (before, b"new")


def refuse(*_):
    raise PermissionError(errno.EACCES, "Access is denied")


def test_another_group_does_not_gain_the_old_ones_rights(shared_file, monkeypatch):
    monkeypatch.setattr(os, "chown", refuse)
    write_atomically(shared_file, b"new")
    assert shared_file.stat().st_mode & 0o777 == 0o600


def test_an_access_list_stays(tmp_path):
    # The owner and user 1234 may read and write, and neither the group nor others.
    entries = [(0x01, 6, -1), (0x02, 6, 1234), (0x04, 0, -1), (0x10, 6, -1), (0x20, 0, -1)]
    listed = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    (path := tmp_path / "roster").touch()
    try:
        os.setxattr(path, ACCESS_LIST, listed)
    except (OSError, AttributeError):
        pytest.skip("this file system has no access lists")
    write_atomically(path, b"new")
    assert os.getxattr(path, ACCESS_LIST) == listed


def hold(monkeypatch, held):
    """As a spreadsheet does that opens the file while the command is at work."""
    held.write_bytes(b"old")
    replace = Path.replace
    monkeypatch.setattr(Path, "replace", lambda new, old: refuse() if old == held else replace(new, old))


@pytest.mark.parametrize(
    ("command", "name", "start"),
    [("parse", "r.parquet", b"PAR1"), ("report", "r.xlsx", b"PK"), ("report", "r.html", b"<!")],
)
def test_a_result_that_cannot_take_its_place_is_kept(bdrp, tmp_path, monkeypatch, command, name, start):
    hold(monkeypatch, held := tmp_path / name)
    status, _, err = bdrp(command, FIXTURES / "depot", "-o", held)
    (kept,) = set(tmp_path.iterdir()) - {held}
    assert status == 3 and f"{held}: Access is denied" in err and f"The result is kept as {kept}" in err
    assert kept.match(f"r.new-*{held.suffix}") and kept.read_bytes().startswith(start)
    assert held.read_bytes() == b"old"


def test_the_draft_is_kept_if_no_rename_works(tmp_path, monkeypatch):
    hold(monkeypatch, held := tmp_path / "r.csv")
    monkeypatch.setattr(Path, "rename", refuse)
    with pytest.raises(PermissionError) as failure:
        write_atomically(held, b"new")
    assert Path(failure.value.strerror.partition("kept as ")[2]).read_bytes() == b"new"


def test_one_file_that_is_held_costs_no_other(tmp_path, monkeypatch):
    hold(monkeypatch, held := tmp_path / "Ada.ics")
    with pytest.raises(OSError, match=r"Ada\.ics: .* kept as .*Ada\.new-"):
        write_each({held: b"Ada's", tmp_path / "Bo.ics": b"Bo's"})
    assert sorted(path.read_bytes() for path in tmp_path.iterdir()) == [b"Ada's", b"Bo's", b"old"]
