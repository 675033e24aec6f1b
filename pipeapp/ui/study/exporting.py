"""Saves a study's files on a worker thread, because a long matrix or a large model takes seconds."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pipeapp.files.study_files import TABLE_KINDS, save_table
from pipeapp.ui.state.task import Task
from pipeapp.ui.widgets import messages

Announce = Callable[[str], object]


def export(
    parent: QWidget, name: str, kinds: dict[str, str], write: Callable[[Path], object], announce: Announce
) -> None:
    """Asks for a file of one of these kinds, and then writes it in the background."""
    path = messages.choose_to_save(parent, "Export", name, kinds)
    if path is not None:
        write_in_background(parent, path, write, announce)


def export_table(
    parent: QWidget, name: str, rows: Callable[[], Iterable[Sequence[str | float | None]]], announce: Announce
) -> None:
    """Asks for a CSV file, and then makes the rows and writes them in the background."""
    export(parent, name, TABLE_KINDS, lambda path: save_table(rows(), path), announce)


def write_in_background(parent: QWidget, path: Path, write: Callable[[Path], object], announce: Announce) -> None:
    """Calls `write` on a worker thread. It tells the user of its progress through `announce`."""
    task = Task(lambda report, cancel: write(path), parent)
    task.finished.connect(lambda _: announce(f"Saved {path.name}."))
    task.refused.connect(lambda _: announce(""))
    task.refused.connect(lambda error: messages.show_faults(parent, f"{path.name} was not saved.", error.faults))
    task.ended.connect(task.deleteLater)
    announce(f"Saving {path.name}…")
    task.start()
