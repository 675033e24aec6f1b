"""New, Open and Save, and the questions that keep them from losing work."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit, QPlainTextEdit, QWidget

from pipeapp.core.model.faults import InputError
from pipeapp.core.model.validation import find_faults
from pipeapp.core.planning.replanning import keep_plan
from pipeapp.files.bundled import RESOURCES
from pipeapp.files.project_reader import load_draft
from pipeapp.files.project_writer import save_project
from pipeapp.files.reading import read_bytes
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.messages import ask, choose_to_open, choose_to_save, show_faults, tell

_MOST_RECENT = 8
_FIX = "Open and Fix Them"


def commit_typing() -> None:
    """Puts what is being typed into the project, by taking the focus from its field."""
    if isinstance(typing := QApplication.focusWidget(), QLineEdit | QPlainTextEdit | QComboBox):
        typing.clearFocus()


def recent_paths() -> list[Path]:
    """Lists the projects that were last opened or saved, the newest first."""
    stored = QSettings().value("recent", "", str)
    return [Path(line) for line in str(stored).splitlines()]


class ProjectFiles:
    """The File menu's commands. Those that return a bool tell whether they went through."""

    def __init__(self, window: QWidget, document: Document, has_refused_text: Callable[[], bool]) -> None:
        self._window, self._document, self._has_refused_text = window, document, has_refused_text

    def may_discard(self) -> bool:
        """Tells whether the open project may be closed, once the user has had the chance to save it."""
        commit_typing()
        if not self._document.modified:
            return True
        heading = f"Save the changes to {self._document.title}?"
        answer = ask(self._window, heading, "Otherwise they will be lost.", ["Save", "Don't Save", "Cancel"])
        return self.save() if answer == "Save" else answer != "Cancel"

    def new(self) -> bool:
        """Asks for a new project, and opens it."""
        from pipeapp.ui.dialogs.new_project_dialog import NewProjectDialog

        if not self.may_discard():
            return False
        dialog = NewProjectDialog(self._window)
        created = bool(dialog.exec())
        if created:
            self._document.open(dialog.project(), modified=True)
        dialog.deleteLater()
        return created

    def choose_and_open(self) -> None:
        """Asks for a file, and opens it."""
        if path := choose_to_open(self._window, "Open Project", "pipeapp project (*.pipe);;All files (*)"):
            self.open(path)

    def open(self, path: Path, resuming: bool = False) -> bool:
        """Opens a project. A file that cannot be used changes nothing. `resuming` accepts errors without asking."""
        fingerprint = _fingerprint(path)
        heading = f"{path.name} could not be opened."
        try:
            project = load_draft(path)
        except InputError as error:
            show_faults(self._window, heading, error.faults)
            return False
        faults = [] if resuming else find_faults(project)
        if faults and show_faults(self._window, f"{path.name} has errors.", faults, [_FIX, "Cancel"]) != _FIX:
            return False
        if not self.may_discard():
            return False
        path = path.resolve()
        if path == self._document.path and _fingerprint(path) != fingerprint:
            # It is the open project, and the user has just saved it.
            return True
        # An example is a starting point: saving asks where.
        example = path.is_relative_to(RESOURCES)
        self._document.open(project, None if example else path, on_disk=fingerprint)
        if self._document.faults:
            # No editor can fix a sequence that has lost step with the orders.
            self._document.replace("fit the plan to the orders", keep_plan(project, project))
        self._remember(path, not example)
        return True

    def open_last(self) -> bool:
        """Opens the project that was last open, if it still exists. A folder that refuses access gets a message."""
        last = Path(str(QSettings().value("last project", "")))
        with suppress(OSError):
            if not last.is_file():
                return False
        return self.open(last, resuming=True)

    def save(self) -> bool:
        """Saves the project. It asks first if the file has changed on disk."""
        commit_typing()
        path = self._document.path
        if path is None:
            return self.save_as()
        if _fingerprint(path) not in (self._document.on_disk, ""):
            heading = f"{path.name} has changed on disk since it was opened here."
            answer = ask(
                self._window, heading, "Overwriting it loses those changes.", ["Save As…", "Overwrite", "Cancel"]
            )
            if answer != "Overwrite":
                return answer != "Cancel" and self.save_as()
        return self._write(path)

    def save_as(self) -> bool:
        """Asks for a name, and saves the project under it."""
        commit_typing()
        document = self._document
        day = f" {document.project.start:%Y-%m-%d}" if document.project.start else ""
        name = document.path.name if document.path else f"{document.title}{day}.pipe"
        path = choose_to_save(self._window, "Save Project", name, {".pipe": "pipeapp project"})
        return path is not None and self._write(path.resolve())

    def _write(self, path: Path) -> bool:
        document = self._document
        try:
            save_project(document.project, path)
        except InputError as error:
            answer = show_faults(self._window, "The project was not saved.", error.faults, ["Save As…", "Cancel"])
            return answer != "Cancel" and self.save_as()
        document.saved_as(path, _fingerprint(path))
        document.announced.emit(f"Saved {path}" + (", with errors still to fix." if document.faults else "."))
        self._remember(path, True)
        if self._has_refused_text():
            text = "The text that is marked red could not be read. The file has the old value in its place."
            tell(self._window, f"{path.name} was saved without some of what you typed.", text)
        return True

    def _remember(self, path: Path, as_recent: bool) -> None:
        settings = QSettings()
        settings.setValue("last project", str(path))
        if as_recent:
            paths = list(dict.fromkeys([path, *recent_paths()]))[:_MOST_RECENT]
            settings.setValue("recent", "\n".join(map(str, paths)))


def _fingerprint(path: Path) -> str:
    try:
        return hashlib.sha256(read_bytes(path)).hexdigest()
    except InputError:
        return ""
