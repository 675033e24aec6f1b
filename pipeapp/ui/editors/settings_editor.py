"""The Settings tab: what holds for the whole project."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QDate, QEvent, QObject, Qt, QTimer, Signal, Slot
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLabel, QLineEdit, QPlainTextEdit, QScrollArea, QWidget
from typing_extensions import override

from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.faults import Fault, Path
from pipeapp.core.model.project import Project, products_of
from pipeapp.core.model.written.units import unit_named
from pipeapp.core.planning.conversion import converted, convertible
from pipeapp.ui.editors.bound_field import BoundField
from pipeapp.ui.editors.entering import ProductNames
from pipeapp.ui.editors.fields import is_textbook, with_unit
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.view import View
from pipeapp.ui.widgets.inputs import DateEdit, Suggesting, zone_meant, zone_names
from pipeapp.ui.widgets.messages import ask
from pipeapp.ui.widgets.properties import having
from pipeapp.ui.widgets.text import label, menu_text
from pipeapp.ui.widgets.typed import number_text, time_text, typed_date, typed_number, typed_time

_FIELD_WIDTH = 260
_NOTES_PAUSE_MS = 2000
Show = Callable[[Project], str]
Write = Callable[[Project, str], Project]


class SettingsEditor(View):
    """A form in three parts: the project, what Schedule may do, and the prices."""

    refusals_changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.all_fields = False
        page = QWidget()
        self._form = QFormLayout(page)
        self._form.setVerticalSpacing(5)
        self._rows: dict[Path, tuple[BoundField, Show]] = {}
        self._boxes: dict[str, QCheckBox] = {}
        self.refusal = label(tone="bad", wrap=True)
        self.refusal.hide()
        self._add_project_rows()
        self._add_schedule_rows()
        self._add_price_rows()
        self.notes = having(QPlainTextEdit(tabChangesFocus=True), minimumHeight=90)
        self.notes.installEventFilter(self)
        # Notes can be long, so they reach the project, and its recovery copy, at each pause in the typing.
        self._typing_notes = QTimer(self, singleShot=True, interval=_NOTES_PAUSE_MS)
        self._typing_notes.timeout.connect(self._write_notes)
        self.notes.textChanged.connect(self._note_typing)
        self._form.addRow(label("Notes", bold=True), self.notes)
        self._scroller = having(
            QScrollArea(), widgetResizable=True, frameShape=QScrollArea.Shape.NoFrame, objectName="plain"
        )
        self._scroller.setWidget(page)
        self._scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.body.addWidget(self._scroller, 1)
        self.body.addWidget(self.refusal)
        self.setFocusProxy(self.name)
        document.opened.connect(self._drop_refusals)

    @override
    def refresh(self) -> None:
        project, show = self.document.project, self.document.display
        faulty = {fault.path for fault in self.document.faults}
        for path, (bound, text) in self._rows.items():
            bound.show(text(project), path in faulty)
        for key, box in self._boxes.items():
            box.setChecked(getattr(project, key))
        for field, title in (
            (self.rate, with_unit("Rate", show.rate_unit)),
            (self.min_batch, with_unit("Minimum batch", project.volume_unit)),
            (self.tank_cost, f"A day with 1 {project.volume_unit or 'unit'} outside a tank's limits"),
        ):
            if isinstance(caption := self._form.labelForField(field), QLabel):
                caption.setTextFormat(Qt.TextFormat.PlainText)
                caption.setText(menu_text(title))
        self.slow_cost.setPlaceholderText(number_text(project.costs.violation))
        self._hide_what_is_unused(project)
        if not self._typing_notes.isActive() and self.notes.toPlainText() != project.notes:
            self.notes.setPlainText(project.notes)

    def reveal(self, path: Path) -> bool:
        """Goes to the field that an error's path leads to, and tells whether it is on this tab."""
        if path in self._rows:
            self._go_to(self._rows[path][0].field)
        return path in self._rows

    def refusals(self) -> list[Fault]:
        """Lists what is wrong with the texts that are in fields, but not in the project."""
        return [bound.refusal for bound, _ in self._rows.values() if bound.refusal]

    def reveal_refusal(self) -> None:
        """Goes to the first field with refused text."""
        self._go_to(next(bound.field for bound, _ in self._rows.values() if bound.refusal))

    @override
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut and self._typing_notes.isActive():
            self._write_notes()
        return False

    def _add_project_rows(self) -> None:
        self.name = self._row("Name", ("name",), QLineEdit(), lambda p: p.name, lambda p, text: replace(p, name=text))
        self.name.setMaximumWidth(2 * _FIELD_WIDTH)
        units = Suggesting(lambda: ["bbl", "m3"], "plain units")
        self.unit = self._row("Volume unit", ("volume_unit",), units, lambda p: p.volume_unit, self._in_unit)
        self.rate = self._number_row("Rate", "rate", "The most that can be pumped", blank="")
        self.start = self._row(
            "Start",
            ("start",),
            DateEdit(QDate.currentDate()),
            lambda p: time_text(p.start, Calendar.of(p)),
            lambda p, text: replace(p, start=typed_date(text, "Start") if text else None),
        )
        zones = Suggesting(zone_names)
        self.zone = self._row(
            "Time zone",
            ("timezone",),
            zones,
            lambda p: p.timezone,
            lambda p, text: replace(p, timezone=zone_meant(text)),
        )
        products = Suggesting(lambda: products_of(self.document.project), "none: the plan repeats")
        self.flush = self._row(
            "Flush after the plan", ("after_plan",), products, lambda p: p.flush or "", self._with_flush
        )

    def _add_schedule_rows(self) -> None:
        self.holds = self._box("allow_holds", "Stop or slow the line", "Schedule may")
        self.stripping = self._box("allow_stripping", "Mix and split orders, to make strips")
        self.new_orders = self._box("allow_new_orders", "Propose orders to supply the tanks")
        self.horizon = self._row(
            "Horizon",
            ("horizon",),
            having(DateEdit(QDate.currentDate()), placeholderText="the end of the run"),
            lambda p: time_text(p.horizon, Calendar.of(p)),
            lambda p, text: replace(p, horizon=typed_time(text, "Horizon", Calendar.of(p), True) if text else None),
        )
        self.horizon.setToolTip("Tanks are kept within their limits until this time")
        self.min_batch = self._number_row("Minimum batch", "min_batch", "The least volume of one product in a segment")

    def _add_price_rows(self) -> None:
        self._form.addRow(label("Prices", bold=True), label("For interfaces, see Line > Interfaces.", "muted"))
        self.violation_cost = self._price_row("An hour outside a window", "violation")
        self.stop_cost = self._price_row("A stop", "stop", "A segment stops while the flow goes on elsewhere")
        self.slow_cost = self._price_row("A slow hour", "slow", "An hour below a minimum rate")
        self.tank_cost = self._price_row("Tank price", "tank", "For a level above the capacity or below the minimum")
        self.hour_cost = self._price_row(
            "An hour of the run", "hour", "With a price here, Schedule prefers a shorter run"
        )

    def _hide_what_is_unused(self, project: Project) -> None:
        everything = self.all_fields or not is_textbook(project)
        for widget, used in (
            (self.stripping, project.allow_stripping),
            (self.new_orders, project.allow_new_orders),
            (self.horizon, project.horizon or project.tanks or project.allow_new_orders),
            (self.min_batch, project.min_batch or project.allow_new_orders),
            (self.slow_cost, project.costs.slow is not None),
            (self.tank_cost, project.costs.tank or project.tanks or project.allow_new_orders),
            (self.hour_cost, project.costs.hour),
        ):
            self._form.setRowVisible(widget, everything or bool(used))

    def _row(self, title: str, path: Path, field: QLineEdit, text: Show, write: Write) -> QLineEdit:
        bound = BoundField(
            field, lambda typed: self.document.edit(f"change {title.lower()}", write(self.document.project, typed))
        )
        bound.refusal_changed.connect(self._show_refusals)
        field.setAccessibleName(title)
        field.setMaximumWidth(_FIELD_WIDTH)
        self._form.addRow(title, field)
        self._rows[path] = (bound, text)
        return field

    def _number_row(self, title: str, key: str, tip: str, blank: str = "0") -> QLineEdit:
        def write(project: Project, text: str) -> Project:
            changes: dict[str, Any] = {key: typed_number(text or blank, title, project.volume_unit)}
            return replace(project, **changes)

        return self._row(title, (key,), having(QLineEdit(), toolTip=tip), lambda p: number_text(getattr(p, key)), write)

    def _price_row(self, title: str, key: str, tip: str = "") -> QLineEdit:
        def write(project: Project, text: str) -> Project:
            price: Any = typed_number(text or "0", title) if text or key != "slow" else None
            return replace(project, costs=replace(project.costs, **{key: price}))

        field = having(QLineEdit(), toolTip=tip)
        return self._row(title, ("costs", key), field, lambda p: number_text(getattr(p.costs, key)), write)

    def _box(self, key: str, text: str, title: str = "") -> QCheckBox:
        def write(on: Any) -> None:
            self.document.edit("change what Schedule may do", replace(self.document.project, **{key: on}))

        box = self._boxes[key] = QCheckBox(text)
        box.clicked.connect(write)
        self._form.addRow(label(title, bold=True), box)
        return box

    def _go_to(self, field: QLineEdit) -> None:
        self._form.setRowVisible(field, True)
        field.setFocus()
        field.selectAll()
        # Later, since a tab that has just been built has no layout yet.
        QTimer.singleShot(0, self, lambda: self._scroller.ensureWidgetVisible(field))

    def _with_flush(self, project: Project, text: str) -> Project:
        names = ProductNames(self, project)
        return names.priced(replace(project, flush=names.meant(text, "Flush after the plan") or None))

    def _in_unit(self, project: Project, text: str) -> Project:
        unit = unit_named(text) or text
        if not convertible(project.volume_unit, unit):
            return replace(project, volume_unit=unit)
        heading = f"Convert every volume and rate from {project.volume_unit} to {unit}?"
        choices = ("Convert", "Keep the Numbers", "Go Back")
        answer = ask(self, heading, "Keep the numbers if they were already in that unit.", choices)
        if answer == "Convert":
            return converted(project, unit)
        return project if answer == "Go Back" else replace(project, volume_unit=unit)

    def _note_typing(self) -> None:
        if self.notes.hasFocus() and self.notes.toPlainText() != self.document.project.notes:
            self._typing_notes.start()

    def _write_notes(self) -> None:
        self._typing_notes.stop()
        self.document.edit("change notes", replace(self.document.project, notes=self.notes.toPlainText()))

    @Slot()
    def _show_refusals(self) -> None:
        faults = self.refusals()
        self.refusal.setText(f"{faults[0]} The old value is still used, and Esc shows it again." if faults else "")
        self.refusal.setVisible(bool(faults))
        self.refusals_changed.emit()

    @Slot()
    def _drop_refusals(self) -> None:
        for bound, _ in self._rows.values():
            bound.revert()
