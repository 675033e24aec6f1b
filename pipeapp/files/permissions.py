"""Replaces a file without changing who may use it, so that a save in a shared folder locks no colleague out.

A new file gets the saver's group and the folder's default access control list (ACL). This module gives it those of
the old file instead. What the system does not allow is left out, because saving the work matters more.
"""

import ctypes
import errno
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

_LINUX_ACL = "system.posix_acl_access"

# From copyfile.h on macOS.
_COPYFILE_ACL = 1
_COPYFILE_XATTR = 4

# From winbase.h and winerror.h on Windows.
_REPLACEFILE_IGNORE_MERGE_ERRORS = 2
_REPLACEFILE_IGNORE_ACL_ERRORS = 4
_ERRORS_OF_A_HELD_FILE = (32, 33, 1175, 1176, 1177)


def replace_keeping_permissions(draft: Path, target: Path) -> None:
    """Renames `draft` over `target`. The result has the target's owner, group, mode and ACL, where that is allowed."""
    if sys.platform == "win32":
        replace_on_windows(draft, target)
    else:
        _copy_owner(target, draft)
        _copy_acl(target, draft)
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)


def replace_on_windows(draft: Path, target: Path) -> None:
    """Replaces the file with ReplaceFileW, which carries the ACL over."""
    # Without a backup name, a failure half way through would delete the old file.
    backup = draft.with_suffix(".old")
    error = _call_replace_file(target, draft, backup)
    if not error:
        with suppress(OSError):
            backup.unlink()
        return
    if backup.exists() and not target.exists():
        backup.replace(target)
    if error in _ERRORS_OF_A_HELD_FILE:
        raise OSError(errno.EBUSY, "Another program is using it")
    # Some shares and drives do not offer the call. A plain rename works there, or gives the real reason.
    draft.replace(target)


def _call_replace_file(target: Path, draft: Path, backup: Path) -> int:
    """Gives the Windows error code, or 0 for success."""
    if sys.platform == "win32":
        replace_file = ctypes.WinDLL("kernel32", use_last_error=True).ReplaceFileW
        flags = _REPLACEFILE_IGNORE_MERGE_ERRORS | _REPLACEFILE_IGNORE_ACL_ERRORS
        if replace_file(str(target), str(draft), str(backup), flags, None, None):
            return 0
        return ctypes.get_last_error()
    raise NotImplementedError("Only Windows has ReplaceFileW.")


def _copy_owner(source: Path, draft: Path) -> None:
    """Any member of a group may give a file to that group. Only an administrator may give it to another user."""
    if sys.platform != "win32":
        with suppress(OSError):
            old = source.stat()
            os.chown(draft, -1, old.st_gid)
            os.chown(draft, old.st_uid, -1)


def _copy_acl(source: Path, draft: Path) -> None:
    """Copies the ACL and the other extended attributes."""
    if sys.platform == "darwin":
        ctypes.CDLL(None).copyfile(bytes(source), bytes(draft), None, _COPYFILE_ACL | _COPYFILE_XATTR)
    elif sys.platform == "linux":
        # The draft may have inherited an ACL from its folder that the old file does not have.
        with suppress(OSError):
            os.removexattr(draft, _LINUX_ACL)
        with suppress(OSError):
            for name in os.listxattr(source):
                with suppress(OSError):
                    os.setxattr(draft, name, os.getxattr(source, name))
