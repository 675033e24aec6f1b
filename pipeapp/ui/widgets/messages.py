"""Message boxes and file choosers."""

import os
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from pipeapp.core.model.faults import Fault
from pipeapp.ui.widgets.text import menu_text

_MOST_SHOWN = 6


def ask(
    parent: QWidget | None,
    heading: str,
    text: str,
    choices: Sequence[str],
    icon: QMessageBox.Icon = QMessageBox.Icon.Question,
    details: str = "",
) -> str:
    """Gives the choice made. The first is the default, and Escape chooses the last."""
    box = QMessageBox(icon, "pipeapp", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{heading}\n\n{text}" if text else heading)
    box.setDetailedText(details)
    roles = [QMessageBox.ButtonRole.AcceptRole] * (len(choices) - 1) + [QMessageBox.ButtonRole.RejectRole]
    buttons = [box.addButton(f"&{menu_text(choice)}", role) for choice, role in zip(choices, roles, strict=True)]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return next((choice for choice, button in zip(choices, buttons, strict=True) if button is clicked), choices[-1])


def tell(parent: QWidget | None, heading: str, text: str = "") -> None:
    """Shows a message with an OK button."""
    ask(parent, heading, text, ["OK"], QMessageBox.Icon.Information)


def show_faults(parent: QWidget | None, heading: str, faults: Sequence[Fault], choices: Sequence[str] = ("OK",)) -> str:
    """Shows some errors, and gives the choice made."""
    lines = [str(fault) for fault in faults[:_MOST_SHOWN]]
    details = ""
    if len(faults) > _MOST_SHOWN:
        lines.append(f"... and {len(faults) - _MOST_SHOWN:,} more, under Show Details.")
        details = "\n".join(map(str, faults))
    return ask(parent, heading, "\n\n".join(lines), choices, QMessageBox.Icon.Warning, details)


def choose_to_open(parent: QWidget | None, title: str, filters: str) -> Path | None:
    """Asks for a file to open."""
    name, _ = QFileDialog.getOpenFileName(parent, title, str(_last_folder()), filters)
    return _remembered(name)


def choose_to_save(parent: QWidget | None, title: str, name: str, kinds: dict[str, str]) -> Path | None:
    """Asks where to save. `kinds` describes each suffix that the path may have, as {".csv": "CSV table"}."""
    filters = {f"{description} (*{suffix})": suffix for suffix, description in kinds.items()}
    stem = "".join("-" if character in '\\/:*?"<>|' else character for character in name)
    chosen, kind = QFileDialog.getSaveFileName(parent, title, str(_last_folder() / stem), ";;".join(filters))
    path = _remembered(chosen)
    if path is None or path.suffix.lower() in kinds:
        return path
    # The chooser asked about replacing the name as typed, which is not this one.
    path = path.with_name(path.name + filters.get(kind, next(iter(kinds))))
    if os.path.lexists(path) and ask(parent, f"{path.name} exists already.", "", ["Replace", "Cancel"]) == "Cancel":
        return None
    return path


def _last_folder() -> Path:
    return Path(str(QSettings().value("folder", str(Path.home()))))


def _remembered(name: str) -> Path | None:
    if not name:
        return None
    QSettings().setValue("folder", str(Path(name).parent))
    return Path(name)
