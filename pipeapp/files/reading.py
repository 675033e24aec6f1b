"""The first steps of reading any file from a user: getting its bytes, and finding their encoding."""

import codecs
from pathlib import Path

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.limits import MAX_FILE_BYTES

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_bytes(path: Path) -> bytes:
    """Reads a whole file. Raises InputError if it cannot be read, or if it is larger than the limit."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        what = f"it could not be read ({error.strerror or error})"
        raise InputError(Fault(str(path), what, "Check the name, and that you may read the file")) from error
    if len(data) > MAX_FILE_BYTES:
        what = f"it is larger than the limit of {MAX_FILE_BYTES // 2**20} MB"
        raise InputError(Fault(str(path), what, "Check that it is the right file, or split it"))
    return data


def marked_encoding(data: bytes) -> str | None:
    """Gives the encoding that a byte-order mark names, or None. UTF-16 with no mark is known by its many zero bytes."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if len(head) > 1 and head.count(0) * 4 > len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return None
