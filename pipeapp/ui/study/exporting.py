"""Asks for a file and writes it on a worker thread, since a long matrix or a large model takes seconds."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pipeapp.files.study_files import TABLE_KINDS, save_table
from pipeapp.ui.state.task import Task
from pipeapp.ui.widgets import messages

Say = Callable[[str], object]


def export(parent: QWidget, name: str, kinds: dict[str, str], write: Callable[[Path], object], say: Say) -> None:
    path = messages.choose_to_save(parent, "Export", name, kinds)
    if path is not None:
        write_aside(parent, path, write, say)


def export_table(
    parent: QWidget, name: str, rows: Callable[[], Iterable[Sequence[str | float | None]]], say: Say
) -> None:
    export(parent, name, TABLE_KINDS, lambda path: save_table(rows(), path), say)


def write_aside(parent: QWidget, path: Path, write: Callable[[Path], object], say: Say) -> None:
    task = Task(lambda report, cancel: write(path), parent)
    task.finished.connect(lambda _: say(f"Wrote {path.name}."))
    task.refused.connect(lambda _: say(""))
    task.refused.connect(lambda error: messages.show_faults(parent, f"{path.name} was not written.", error.faults))
    task.ended.connect(task.deleteLater)
    say(f"Writing {path.name}…")
    task.start()
