"""Asks for the volume or the choice that a change to a batch needs, and shows its effect before it is made."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QFormLayout, QLineEdit, QListWidget, QWidget

from pipeapp.core.model.faults import InputError
from pipeapp.core.model.project import Project
from pipeapp.core.planning.comparison import plan_effect
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.scoring.run import Run
from pipeapp.ui.widgets.preview_dialog import PreviewDialog, field_row
from pipeapp.ui.widgets.text import VERDICT_TONES, label
from pipeapp.ui.widgets.typed import number_text, typed_number

Change = Callable[[Project], Project]


class _ChangeDialog(PreviewDialog):
    """A subclass gives `change`, and calls `_preview` whenever that is another."""

    def __init__(self, parent: QWidget, run: Run, title: str, purpose: str) -> None:
        super().__init__(parent, title, purpose, title.split()[0])
        self._run = run

    def change(self, project: Project) -> Project:
        """Makes the change that is entered."""
        raise NotImplementedError

    @Slot()
    def _preview(self) -> None:
        try:
            effect, verdict = plan_effect(self._run, evaluate(self.change(self._run.planned_project)))
        except InputError as error:
            self.show_notes(error.faults, "bad", possible=False)
        else:
            self.show_notes([effect], VERDICT_TONES[verdict], possible=True)


class VolumeDialog(_ChangeDialog):
    """A change that needs one volume."""

    def __init__(
        self,
        parent: QWidget,
        run: Run,
        title: str,
        purpose: str,
        volume: float,
        change: Callable[[Project, float], Project],
    ) -> None:
        super().__init__(parent, run, title, purpose)
        self._change = change
        self.volume = QLineEdit(number_text(volume))
        form = QFormLayout()
        form.addRow(*field_row("&Volume:", self.volume, label(run.project.volume_unit, "muted")))
        self.body.addLayout(form)
        self.body.addStretch()
        self.volume.textChanged.connect(self._preview)
        self.resize(480, 170)
        self.volume.selectAll()
        self.volume.setFocus()
        self._preview()

    def change(self, project: Project) -> Project:
        """Makes the change with the volume that is typed."""
        return self._change(project, typed_number(self.volume.text(), "The volume", project.volume_unit))


class ChoiceDialog(_ChangeDialog):
    """One of several changes, each under a line of text."""

    def __init__(self, parent: QWidget, run: Run, title: str, purpose: str, choices: Mapping[str, Change]) -> None:
        super().__init__(parent, run, title, purpose)
        self._changes = list(choices.values())
        self.choices = QListWidget()
        self.choices.setAccessibleName(title)
        self.choices.setSpacing(2)
        self.choices.addItems(list(choices))
        self.choices.setCurrentRow(0)
        self.body.addWidget(self.choices)
        self.choices.currentRowChanged.connect(self._preview)
        self.choices.itemDoubleClicked.connect(self.take.click)
        self.resize(560, 400)
        self.choices.setFocus()
        self._preview()

    def change(self, project: Project) -> Project:
        """Makes the change that is chosen."""
        return self._changes[self.choices.currentRow()](project)
