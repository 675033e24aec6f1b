"""Reads the numbers of a table under one decimal mark, and its lengths."""

import math
import re

from pipeapp.core.model.faults import quote
from pipeapp.core.model.written.numbers import marks_shown, number_readings, split_unit
from pipeapp.core.model.written.words import plain, word_set
from pipeapp.files.importing.findings import CellError, Findings
from pipeapp.files.importing.grid import Cell, Labelled, text_of
from pipeapp.files.importing.headings import measure_of
from pipeapp.files.importing.layout import Layout, Record

# The metres in each unit of length.
METRES = {"km": 1000.0, "mi": 1609.344, "m": 1.0, "ft": 0.3048, "mm": 0.001, "cm": 0.01, "in": 0.0254}
LENGTH_UNITS, DIAMETER_UNITS = ("km", "mi", "m", "ft"), ("mm", "in", "cm", "m")

_LENGTH_SPELLINGS = {
    "km": "km kp pk kilometre kilometres kilometer kilometers kilometros quilometros 公里 千米",
    "mi": "mi mile miles milepost mp millas milhas",
    "m": "m metre metres meter meters metros 米",
    "ft": "ft feet foot pies",
    "mm": "mm millimetres millimeters 毫米",
    "cm": "cm",
    "in": 'in inch inches " pulg pulgadas pol polegadas pouces zoll 英寸',
}
# Accounts write minus 1100 as (1100) or 1100-.
_NEGATIVE = re.compile(r"\((\d[\d.,' ]*)\)|(\d[\d.,' ]*)-")
_LENGTH_WORDS = {word: unit for unit, words in _LENGTH_SPELLINGS.items() for word in word_set(words)}


class Numbers:
    """Reads numbers. `usual` is the reason, if there is one, to read 1,234 as thousands without asking."""

    def __init__(self, layout: Layout, findings: Findings, usual: str = "") -> None:
        self._layout, self._findings, self._usual = layout, findings, usual
        numeric = [key for key, field in layout.kind.fields.items() if field.is_numeric or field.holds == "time"]
        shown = {key: marks_shown(layout.cells(key)) for key in numeric if layout.has(key)}
        anywhere = set().union(*shown.values())
        self._marks = {key: shown.get(key) or anywhere for key in numeric}

    def read(self, record: Record, field: str, cell: Cell) -> float:
        """Reads a number. Raises CellError or UnansweredError if it cannot."""
        if isinstance(cell, float) and math.isfinite(cell):
            return float(cell)
        if isinstance(cell, str) and cell[-1:] in ")-" and (negative := _NEGATIVE.fullmatch(cell)):
            cell = f"-{negative[1] or negative[2]}"
        readings = number_readings(cell) if isinstance(cell, str) else {}
        chosen = self._findings.choices.answers.get("decimal")
        if not readings:
            raise CellError(f"{quote(text_of(cell))} is not a number", "Write it as 1250 or 1250.5")
        if len(set(readings.values())) > 1:
            return readings[self._mark(record, field, text_of(cell), readings)]
        if chosen and chosen not in readings:
            raise CellError(f"{quote(cell)} is not a number with a decimal {chosen}", "Write all numbers one way")
        return next(iter(readings.values()))

    def metres(self, record: Record, field: str, cell: Cell) -> float:
        """Reads a length or a diameter, in metres."""
        cell, label = split_label(cell)
        units = LENGTH_UNITS if field in ("length", "distance") else DIAMETER_UNITS
        if label and plain(label).rstrip(".") not in _LENGTH_WORDS:
            raise CellError(f"{quote(label)} is not a unit of length", f"Give it in {' or '.join(units)}")
        # In "Diameter in mm", the last word is the unit.
        words = re.findall(r'[^\W_]+|"', plain(f"{self._layout.heading(record, field)} {label}"))
        unit = next((_LENGTH_WORDS[word] for word in reversed(words) if word in _LENGTH_WORDS), None)
        scale = measure_of(self._layout.heading(record, field)).scale
        if unit is None:
            key = "length-unit" if units is LENGTH_UNITS else "diameter-unit"
            where, options = self._layout.where(record, field), {each: each for each in units}
            unit = self._findings.require(key, where, "nothing says which unit it is in", options)
        return self.read(record, field, cell) * scale * METRES[unit]

    def _mark(self, record: Record, field: str, text: str, readings: dict[str, float]) -> str:
        marks, findings = self._marks[field], self._findings
        if len(marks) == 1 and "decimal" not in findings.choices.answers:
            return next(iter(marks))
        assumed = "point" if self._usual and "," in text and not marks else None
        asked = findings.questions.get("decimal")
        if asked and asked.answer and (assumed or "decimal" in findings.choices.answers):
            return asked.answer
        point, comma = (f"{readings[mark]:.15g}" for mark in ("point", "comma"))
        options = {"point": f"Decimal point: {text} is {point}", "comma": f"Decimal comma: {text} is {comma}"}
        what = f"{quote(text)} can be {point} or {comma}, and the rest of the column does not show which"
        mark = findings.require("decimal", self._layout.where(record, field), what, options, assumed)
        if not asked and "decimal" not in findings.choices.answers:
            findings.note(f"A comma in a number marks thousands, {self._usual}: {text} is {point}.")
        return mark


def split_label(cell: Cell) -> tuple[Cell, str]:
    """Splits a cell into its number and the text beside it, which is typed there or shown by its format."""
    if isinstance(cell, Labelled):
        return float(cell), cell.label
    return split_unit(cell) if isinstance(cell, str) and not cell.isdigit() else (cell, "")
