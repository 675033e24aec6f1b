"""Writes a file whole or not at all."""

import contextlib
import errno
import os
import time
import uuid
from pathlib import Path

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.files.permissions import replace_keeping_permissions

_REMEDIES = {
    errno.ENOSPC: "Free some space on the disk, or choose another disk",
    errno.ENOENT: "Make the folder first, or choose another folder",
    errno.EROFS: "Choose a folder that you can write to",
    errno.EISDIR: "Give the name of a file, not of a folder",
}
_USUAL_REMEDY = "Close it if another program has it open, or choose a folder that you can write to"

# Virus scanners and sync clients hold a file for a moment. These are the waits between tries, in seconds.
_WAITS = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)
_HELD_BY_ANOTHER_PROGRAM = (errno.EACCES, errno.EBUSY)


def write_atomically(path: Path, data: bytes) -> None:
    """Writes a draft beside `path`, and then puts the draft in its place.

    A file that is replaced keeps its permissions. On any failure this raises InputError, and the old file is unchanged.
    """
    # The path is resolved so that saving through a link changes the file and keeps the link.
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{uuid.uuid4().hex[:12]}.tmp"
    try:
        replacing = target.exists()
        if replacing and not (target.is_file() and os.access(target, os.W_OK)):
            # A rename would succeed even over a protected file or a device.
            raise OSError(errno.EISDIR if target.is_dir() else errno.EACCES, "It is not a writable file")
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        _put_in_place(draft, target, replacing)
    except OSError as error:
        what = f"it could not be written ({error.strerror or error}), and nothing was changed"
        raise InputError(Fault(str(path), what, _REMEDIES.get(error.errno or 0, _USUAL_REMEDY))) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink(missing_ok=True)


def _put_in_place(draft: Path, target: Path, replacing: bool) -> None:
    """Renames the draft, and tries again for a short time while another program holds either file."""
    move = replace_keeping_permissions if replacing else Path.replace
    for seconds in _WAITS:
        try:
            move(draft, target)
        except OSError as error:
            if error.errno not in _HELD_BY_ANOTHER_PROGRAM:
                raise
            time.sleep(seconds)
        else:
            return
    move(draft, target)
