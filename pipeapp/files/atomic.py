"""Writes a file whole or not at all."""

import contextlib
import errno
import os
import shutil
import uuid
from pathlib import Path

from pipeapp.core.model.faults import Fault, InputError

_REMEDIES = {
    errno.ENOSPC: "Free some space on the disk, or choose another",
    errno.ENOENT: "Make the folder first, or choose another",
    errno.EROFS: "Choose a folder that you can write to",
    errno.EISDIR: "Give the name of a file, not of a folder",
}
_USUAL_REMEDY = "Close it if another program has it open, or choose a folder that you can write to"


def write_atomically(path: Path, data: bytes) -> None:
    """Raises InputError on any failure, with what was at `path` untouched."""
    # Resolved, so that saving through a link changes the file and keeps the link.
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{uuid.uuid4().hex[:12]}.tmp"
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            # Renaming would go through all the same, over a protected file or a device.
            raise OSError(errno.EISDIR if target.is_dir() else errno.EACCES, "It is not a writable file")
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        what = f"it could not be written ({error.strerror or error}); nothing was changed"
        raise InputError(Fault(str(path), what, _REMEDIES.get(error.errno or 0, _USUAL_REMEDY))) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink(missing_ok=True)
