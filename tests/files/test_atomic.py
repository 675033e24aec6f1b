"""Saving in a shared folder, and while another program holds the file."""

import errno
import os
import stat
import struct
import sys
import tempfile
from pathlib import Path

import pytest

from pipeapp import InputError
from pipeapp.files import atomic, permissions
from pipeapp.files.atomic import write_atomically

ACL, FOLDER_ACL = "system.posix_acl_access", "system.posix_acl_default"
AUTHOR, SAVER, COLLEAGUE, TEAM = 5001, 5002, 5003, 6000
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's ACLs")
as_root = pytest.mark.skipif(sys.platform != "linux" or os.geteuid() != 0, reason="needs to act as other users")


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "plan.pipe"
    path.write_bytes(b"old")
    return path


@pytest.fixture
def waits(monkeypatch):
    """The waits between tries, which take no time here."""
    seen = []
    monkeypatch.setattr(atomic.time, "sleep", seen.append)
    return seen


def let_colleague_write(path, attribute=ACL):
    """Does what `setfacl -m u:5003:rw` does. An entry is a tag, its permissions and an id."""
    nobody = 0xFFFFFFFF
    entries = [(1, 6, nobody), (2, 6, COLLEAGUE), (4, 4, nobody), (16, 6, nobody), (32, 0, nobody)]
    value = struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in entries)
    try:
        os.setxattr(path, attribute, value)
    except OSError:
        pytest.skip("this file system has no ACLs")
    return value


@on_linux
def test_a_save_keeps_the_acl(old):
    acl = let_colleague_write(old)
    write_atomically(old, b"new")
    assert (old.read_bytes(), os.getxattr(old, ACL)) == (b"new", acl)


@on_linux
def test_a_private_file_does_not_gain_its_folders_acl(old):
    old.chmod(0o640)
    let_colleague_write(old.parent, FOLDER_ACL)
    write_atomically(old, b"new")
    assert ACL not in os.listxattr(old) and stat.S_IMODE(old.stat().st_mode) == 0o640


@as_root
@pytest.mark.parametrize(("saver", "owner"), [(SAVER, SAVER), (0, AUTHOR)])
def test_a_save_keeps_the_group_and_if_it_may_the_owner(saver, owner):
    groups = os.getgroups()
    # Other users cannot enter pytest's own folders.
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o777)
        path = Path(folder, "plan.pipe")
        path.write_bytes(b"old")
        os.chown(path, AUTHOR, TEAM)
        path.chmod(0o660)
        try:
            os.setgroups([TEAM])
            os.seteuid(saver)
            write_atomically(path, b"new")
        finally:
            os.seteuid(0)
            os.setgroups(groups)
        saved = path.stat()
        assert (path.read_bytes(), saved.st_uid, saved.st_gid) == (b"new", owner, TEAM)
        assert stat.S_IMODE(saved.st_mode) == 0o660


@on_linux
def test_a_share_that_refuses_to_copy_permissions_still_takes_the_save(old, monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.ENOTSUP, "Operation not supported")

    for name in ("chown", "chmod", "listxattr", "removexattr"):
        monkeypatch.setattr(os, name, refuse)
    write_atomically(old, b"new")
    assert old.read_bytes() == b"new"


def fail_first(monkeypatch, times, code):
    """Makes the first tries to replace a file fail."""
    failures = [OSError(code, os.strerror(code))] * times

    def replace(draft, target):
        if failures:
            raise failures.pop()
        permissions.replace_keeping_permissions(draft, target)

    monkeypatch.setattr(atomic, "replace_keeping_permissions", replace)


@pytest.mark.parametrize("code", [errno.EACCES, errno.EBUSY])
def test_a_file_that_is_held_for_a_moment_is_saved(old, monkeypatch, waits, code):
    fail_first(monkeypatch, 4, code)
    write_atomically(old, b"new")
    assert (old.read_bytes(), len(waits), list(old.parent.iterdir())) == (b"new", 4, [old])


@pytest.mark.parametrize(
    ("code", "words", "least", "most"), [(errno.EACCES, "another program", 1, 2), (errno.ENOSPC, "Free some", 0, 0)]
)
def test_a_lasting_failure_is_reported_soon(old, monkeypatch, waits, code, words, least, most):
    fail_first(monkeypatch, 100, code)
    with pytest.raises(InputError, match=words):
        write_atomically(old, b"new")
    assert least <= sum(waits) <= most
    assert (old.read_bytes(), list(old.parent.iterdir())) == (b"old", [old])


def simulate_windows(monkeypatch, codes):
    """Stands in for ReplaceFileW. Each call gives the next code, and leaves the files as Microsoft documents."""
    remaining = list(codes)

    def replace_file(target, draft, backup):
        code = remaining.pop(0)
        if code in (0, 1177):
            target.replace(backup)
        if code == 0:
            draft.replace(target)
        return code

    monkeypatch.setattr(permissions, "_call_replace_file", replace_file)
    monkeypatch.setattr(atomic, "replace_keeping_permissions", permissions.replace_on_windows)
    return remaining


@pytest.mark.parametrize("codes", [[0], [32, 1175, 1176, 1177, 0], [50]], ids=["at once", "held", "not supported"])
def test_windows_saves_and_leaves_no_other_file(old, monkeypatch, waits, codes):
    remaining = simulate_windows(monkeypatch, codes)
    write_atomically(old, b"new")
    assert (old.read_bytes(), list(old.parent.iterdir()), remaining) == (b"new", [old], [])


def test_windows_puts_the_old_file_back_after_a_failure_half_way(old, monkeypatch, waits):
    simulate_windows(monkeypatch, [1177] * 100)
    with pytest.raises(InputError, match="Another program is using it"):
        write_atomically(old, b"new")
    assert (old.read_bytes(), list(old.parent.iterdir())) == (b"old", [old])
