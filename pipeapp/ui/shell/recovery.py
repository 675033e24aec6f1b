"""Keeps a copy of unsaved work, and offers it back after a crash."""

import os
import uuid
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Slot
from PySide6.QtWidgets import QWidget

from pipeapp.core.model.faults import InputError
from pipeapp.files.atomic import write_atomically
from pipeapp.files.project_reader import load_draft
from pipeapp.files.project_writer import save_project
from pipeapp.files.state import state_folder
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.messages import ask, show_faults

_DELAY_MS = 1000


class Recovery(QObject):
    """Saves a copy of the document soon after each change.

    Each window has its own copy and holds a lock on it. So a copy that nobody holds was left by a crash.
    """

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._folder = state_folder() / "recovery"
        self._copy = self._folder / f"{uuid.uuid4().hex}.pipe"
        self._lock = _lock_on(self._copy)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.keep_now)
        document.changed.connect(self._keep_soon)
        document.filed.connect(self._keep_soon)

    @Slot()
    def keep_now(self) -> bool:
        """Writes the copy, or removes it if there is no unsaved work. Gives False if it could not be written."""
        document = self._document
        if not document.modified:
            _remove(self._copy)
            return True
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            write_atomically(
                self._copy.with_suffix(".origin"), os.fsencode(f"{document.on_disk} {document.path or ''}")
            )
            save_project(document.project, self._copy)
        except (InputError, OSError):
            document.announced.emit(f"No recovery copy can be kept in {self._folder}. Save your work often.")
            return False
        return True

    def close(self) -> None:
        """Removes the copy, because the window is closing normally."""
        self._timer.stop()
        self._document.changed.disconnect(self._keep_soon)
        self._document.filed.disconnect(self._keep_soon)
        _remove(self._copy)
        self._lock.unlock()

    def offer(self, window: QWidget) -> bool:
        """Offers each copy that a crash left, newest first, until the user recovers one. Gives True if they did."""
        try:
            copies = sorted(self._folder.glob("*.pipe"), key=_saved_at, reverse=True)
        except OSError:
            return False
        for copy in copies:
            lock = _lock_on(copy)
            if _take_over(lock):
                try:
                    if self._offer_copy(window, copy):
                        return True
                finally:
                    lock.unlock()
        return False

    def _offer_copy(self, window: QWidget, copy: Path) -> bool:
        try:
            project = load_draft(copy)
        except InputError as error:
            choices = ["Keep It", "Discard", "Close"]
            if show_faults(window, "A recovery copy could not be read.", error.faults, choices) == "Discard":
                _remove(copy)
            return False
        on_disk = origin = ""
        with suppress(OSError):
            on_disk, _, origin = os.fsdecode(copy.with_suffix(".origin").read_bytes()).partition(" ")
        name = project.name or Path(origin).name or "an untitled project"
        text = f"It kept a copy of your unsaved changes to {name}, from {_saved_at(copy):%d %b %Y at %H:%M}."
        answer = ask(window, "pipeapp did not close properly.", text, ["Recover", "Discard", "Not Now"])
        if answer == "Recover":
            self._document.open(project, Path(origin) if origin else None, modified=True, on_disk=on_disk)
        if answer == "Discard" or (answer == "Recover" and self.keep_now()):
            _remove(copy)
        return answer == "Recover"

    @Slot()
    def _keep_soon(self) -> None:
        # If each change restarted the timer, no copy would be kept while the user edits without a pause.
        if not self._timer.isActive():
            self._timer.start()


def _lock_on(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


def _take_over(lock: QLockFile) -> bool:
    """Takes the lock, unless a running window holds it. Gives True if its copy may be offered."""
    if lock.tryLock(0):
        return True
    if lock.error() != QLockFile.LockError.LockFailedError:
        # Nobody holds it, but no lock can be written, as on a full disk.
        return True
    # Qt cannot judge a lock that a power cut left empty, or one that names another computer. But a running window
    # also holds its lock file open and locked, and then the system refuses this removal.
    if not lock.removeStaleLockFile():
        return False
    return lock.tryLock(0) or lock.error() != QLockFile.LockError.LockFailedError


def _saved_at(copy: Path) -> datetime:
    with suppress(OSError):
        return datetime.fromtimestamp(copy.stat().st_mtime)
    return datetime.now()


def _remove(copy: Path) -> None:
    for path in (copy, copy.with_suffix(".origin")):
        with suppress(OSError):
            path.unlink()
