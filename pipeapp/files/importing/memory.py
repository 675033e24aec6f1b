"""Remembers which columns a user chose, for the next table with the same headings."""

import json
from contextlib import suppress
from pathlib import Path

from pipeapp.core.model.faults import InputError
from pipeapp.files.atomic import write_atomically
from pipeapp.files.importing.layout import Layout
from pipeapp.files.state import state_folder

# The oldest choices are forgotten after this many different headers.
_MOST_TABLES = 100


def remembered_columns() -> dict[str, dict[str, str]]:
    """Gives the column's letter for each chosen field, by `Layout.signature`. A damaged file counts as none."""
    with suppress(OSError, ValueError, AttributeError, RecursionError):
        stored = json.loads(_path().read_bytes())
        return {header: {field: str(column) for field, column in each.items()} for header, each in stored.items()}
    return {}


def remember_columns(layout: Layout) -> None:
    """Stores the choices of an import that was made. If they cannot be stored, the import is still made."""
    stored = remembered_columns()
    if not layout.signature or stored.pop(layout.signature, {}) == layout.chosen:
        return
    if layout.chosen:
        stored[layout.signature] = layout.chosen
    with suppress(OSError, InputError):
        _path().parent.mkdir(parents=True, exist_ok=True)
        write_atomically(_path(), json.dumps(dict(list(stored.items())[-_MOST_TABLES:]), indent=1).encode())


def _path() -> Path:
    return state_folder() / "import-columns.json"
