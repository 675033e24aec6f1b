"""The Settings tab: what holds for the whole project."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QDate, QEvent, QObject, QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QScrollArea,
    QSizePolicy,
    QWidget,
)

from pipeapp.core.model.faults import InputError, Path
from pipeapp.core.model.project import Project, products_of
from pipeapp.core.planning.conversion import converted, convertible
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.view import View
from pipeapp.ui.widgets.inputs import DateEdit, Suggesting, show_stored, zone_meant, zone_names
from pipeapp.ui.widgets.messages import ask
from pipeapp.ui.widgets.properties import having
from pipeapp.ui.widgets.text import label, menu_text
from pipeapp.ui.widgets.typed import number_text, time_text, typed_date, typed_number

_UNIT_CHOICES = ("Convert", "Keep the Numbers", "Go Back")


class SettingsEditor(View):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        page = QWidget()
        self._form = QFormLayout(page)
        self._form.setVerticalSpacing(5)
        self._rows: dict[Path, tuple[QLineEdit, Callable[[Project], str]]] = {}
        self.refusal = label(tone="bad", wrap=True)

        def cost(key: str) -> Callable[[str], dict[str, Any]]:
            return lambda text: {"costs": replace(document.project.costs, **{key: typed_number(text, "The cost")})}

        self.name = self._row("Name", ("name",), QLineEdit(), lambda p: p.name, lambda text: {"name": text})
        self.unit = self._row(
            "Volume unit",
            ("volume_unit",),
            Suggesting(lambda: ["bbl", "m3"], "plain units"),
            lambda p: p.volume_unit,
            self._in_unit,
        )
        self.rate = self._row(
            "Rate", ("rate",), QLineEdit(), lambda p: number_text(p.rate), lambda t: {"rate": typed_number(t, "Rate")}
        )
        self.start = self._row(
            "Start",
            ("start",),
            DateEdit(QDate.currentDate()),
            lambda p: time_text(p.start, document.display.calendar),
            lambda text: {"start": typed_date(text, "Start") if text else None},
        )
        self.zone = self._row(
            "Time zone",
            ("timezone",),
            Suggesting(zone_names),
            lambda p: p.timezone,
            lambda t: {"timezone": zone_meant(t)},
        )
        self.flush = self._row(
            "Flush after the plan",
            ("after_plan",),
            Suggesting(lambda: products_of(document.project), "none: the sequence repeats"),
            lambda p: p.flush or "",
            lambda text: {"flush": text or None},
        )
        self.holds = QCheckBox("Schedule may hold the line, so that orders are not early")
        self.holds.clicked.connect(lambda on: document.edit("allow holds", replace(document.project, allow_holds=on)))
        self._form.addRow("Holds", self.holds)
        self.violation_cost = self._row(
            "Cost of an hour missed",
            ("costs", "violation"),
            QLineEdit(),
            lambda p: number_text(p.costs.violation),
            cost("violation"),
        )
        self.stop_cost = self._row(
            "Cost of a stop", ("costs", "stop"), QLineEdit(), lambda p: number_text(p.costs.stop), cost("stop")
        )
        self.stop_cost.setToolTip("A stop is a segment coming to a stand while the flow goes on elsewhere")
        self.notes = QPlainTextEdit(tabChangesFocus=True)
        self.notes.setMinimumHeight(48)
        self.notes.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.notes.installEventFilter(self)
        # Notes can be long, so they reach the project, and its recovery copy, at each pause in the typing.
        self._typing_notes = QTimer(self, singleShot=True, interval=2000)
        self._typing_notes.timeout.connect(self._write_notes)
        self.notes.textChanged.connect(self._note_typing)
        self._form.addRow("Notes", self.notes)
        scroller = having(QScrollArea(), widgetResizable=True, frameShape=QScrollArea.Shape.NoFrame, objectName="plain")
        scroller.setWidget(page)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.body.addWidget(scroller, 1)
        self.setFocusProxy(self.name)
        self.body.addWidget(self.refusal)
        self._shown: Project | None = None

    def refresh(self) -> None:
        project = self.document.project
        if project is self._shown:
            return
        self._shown = project
        self.refusal.hide()
        faulty = {fault.path for fault in self.document.faults}
        for path, (field, text) in self._rows.items():
            show_stored(field, text(project))
            field.setProperty("faulty", path in faulty)
            field.style().polish(field)
        if isinstance(title := self._form.labelForField(self.rate), QLabel):
            title.setTextFormat(Qt.TextFormat.PlainText)
            title.setText(menu_text(f"Rate ({self.document.display.rate_unit})"))
        self.holds.setChecked(project.allow_holds)
        if not self._typing_notes.isActive() and self.notes.toPlainText() != project.notes:
            self.notes.setPlainText(project.notes)

    def reveal(self, path: Path) -> bool:
        if path in self._rows:
            self._rows[path][0].setFocus()
        return path in self._rows

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut and self._typing_notes.isActive():
            self._write_notes()
        return False

    def _in_unit(self, unit: str) -> dict[str, Any]:
        project = self.document.project
        if not convertible(project.volume_unit, unit):
            return {"volume_unit": unit}
        # The box takes the focus from the field, which would report its text again.
        with QSignalBlocker(self.unit):
            heading = f"Convert every volume and rate from {project.volume_unit} to {unit}?"
            answer = ask(self, heading, "Keep the numbers if they were in that unit all along.", _UNIT_CHOICES)
        self.unit.setText(project.volume_unit)
        return dict(zip(_UNIT_CHOICES, (vars(converted(project, unit)), {"volume_unit": unit}, {}), strict=True))[
            answer
        ]

    def _note_typing(self) -> None:
        if self.notes.hasFocus() and self.notes.toPlainText() != self.document.project.notes:
            self._typing_notes.start()

    def _write_notes(self) -> None:
        self._typing_notes.stop()
        self.document.edit("change notes", replace(self.document.project, notes=self.notes.toPlainText()))

    def _row(
        self, title: str, path: Path, field: QLineEdit, text: Callable[[Project], str], changes: Callable[[str], Any]
    ) -> QLineEdit:
        def write() -> None:
            project, typed = self.document.project, field.text().strip()
            if typed == text(project) or project is not self._shown:
                return
            try:
                self.document.edit(f"change {title.lower()}", replace(project, **changes(typed)))
            except InputError as error:
                self.refusal.setText(f"{error} Nothing was changed.")
                self.refusal.show()

        field.editingFinished.connect(write)
        self._form.addRow(title, field)
        self._rows[path] = (field, text)
        return field
