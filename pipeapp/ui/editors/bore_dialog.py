"""Asks for a segment's length and bore, and shows what it holds."""

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QDoubleSpinBox, QFormLayout, QHBoxLayout, QWidget

from pipeapp.core.model.display import number
from pipeapp.core.model.volumes import pipe_volume
from pipeapp.ui.widgets.text import label

_METRES = {"km": 1000.0, "miles": 1609.344, "mm": 0.001, "inches": 0.0254}


class BoreDialog(QDialog):
    def __init__(self, parent: QWidget, segment: str, unit: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Length and Bore")
        self._unit = unit
        self._form = QFormLayout(self)
        self._form.addRow(label(segment, bold=True))
        customary = unit in ("bbl", "gal")
        self.length, self.length_unit = self._measure("Length", 100, ("km", "miles"), customary)
        self.bore, self.bore_unit = self._measure(
            "Inside diameter", 16 if customary else 400, ("mm", "inches"), customary
        )
        self._holds = label()
        self._form.addRow("Holds", self._holds)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._form.addRow(buttons)
        self._show_volume()
        self.length.selectAll()

    def volume(self) -> float:
        length = self.length.value() * _METRES[self.length_unit.currentText()]
        return pipe_volume(length, self.bore.value() * _METRES[self.bore_unit.currentText()], self._unit)

    def _measure(
        self, title: str, value: float, units: tuple[str, str], second: bool
    ) -> tuple[QDoubleSpinBox, QComboBox]:
        amount = QDoubleSpinBox(decimals=3, minimum=0.001, maximum=99_999)
        amount.setValue(value)
        amount.setAccessibleName(title)
        unit = QComboBox()
        unit.addItems(units)
        unit.setCurrentIndex(int(second))
        amount.valueChanged.connect(self._show_volume)
        unit.currentIndexChanged.connect(self._show_volume)
        row = QHBoxLayout()
        row.addWidget(amount, 1)
        row.addWidget(unit, 1)
        self._form.addRow(title, row)
        return amount, unit

    def _show_volume(self) -> None:
        self._holds.setText(f"{number(self.volume())} {self._unit}")
