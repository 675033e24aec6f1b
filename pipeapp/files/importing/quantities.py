"""Reads the numbers of a table under one decimal mark, and its volumes in the project's unit."""

import math

from pipeapp.core.model.display import number
from pipeapp.core.model.faults import quote
from pipeapp.core.model.limits import MAX_NUMBER
from pipeapp.core.model.project import Project
from pipeapp.core.model.volumes import from_ticks, is_exact, to_ticks
from pipeapp.core.model.written.numbers import marks_shown, number_readings, split_unit
from pipeapp.core.model.written.units import SIZES, unit_named
from pipeapp.files.importing.findings import CellError, Findings, UnansweredError
from pipeapp.files.importing.grid import Cell, Row, folded, text_of
from pipeapp.files.importing.headings import TIME_FIELDS, remark_of
from pipeapp.files.importing.layout import Layout


class Numbers:
    """`usual` is the reason, if any, to take the comma of 1,234 for thousands where the cells leave it open."""

    def __init__(self, layout: Layout, findings: Findings, usual: str = "") -> None:
        self._layout, self._findings, self._usual = layout, findings, usual
        shown = {field: marks_shown(layout.cells(field)) for field in ("volume", "weight", *TIME_FIELDS)}
        anywhere = set().union(*shown.values())
        self._marks = {field: marks or anywhere for field, marks in shown.items()}

    def read(self, row: Row, field: str, cell: Cell) -> float:
        if isinstance(cell, float) and math.isfinite(cell):
            return cell
        readings = number_readings(cell) if isinstance(cell, str) else {}
        chosen = self._findings.choices.answers.get("decimal")
        if not readings:
            raise CellError(f"{quote(text_of(cell))} is not a number", "Write it as 1250 or 1250.5")
        if len(set(readings.values())) > 1:
            return readings[self._mark(row, field, text_of(cell), readings)]
        if chosen and chosen not in readings:
            raise CellError(f"{quote(cell)} is not a number with a decimal {chosen}", "Write all numbers one way")
        return next(iter(readings.values()))

    def _mark(self, row: Row, field: str, text: str, readings: dict[str, float]) -> str:
        marks = self._marks[field]
        if len(marks) == 1 and "decimal" not in self._findings.choices.answers:
            return next(iter(marks))
        point, comma = (f"{readings[mark]:.15g}" for mark in ("point", "comma"))
        options = {"point": f"Decimal point: {text} is {point}", "comma": f"Decimal comma: {text} is {comma}"}
        what = f"{quote(text)} can be {point} or {comma}, and the rest of the column does not settle it"
        assumed = "point" if self._usual and "," in text and not marks else None
        first = "decimal" not in self._findings.questions
        mark = self._findings.ask("decimal", self._layout.where(row, field), what, options, assumed)
        if mark is None:
            raise UnansweredError
        if first and "decimal" not in self._findings.choices.answers:
            self._findings.note(f"A comma in a number marks thousands, {self._usual}: {text} is {point}.")
        return mark


class Volumes:
    def __init__(self, layout: Layout, project: Project, numbers: Numbers, findings: Findings) -> None:
        self._layout, self._numbers, self._findings = layout, numbers, findings
        self._own = project.volume_unit
        self._heading_unit = remark_of(layout.heading("volume"))
        self._factors: dict[str, float] = {}

    def read(self, row: Row, cell: Cell) -> float:
        unit = ""
        if isinstance(cell, str) and not cell.isdigit():
            amount, unit = split_unit(cell)
            if unit and not (unit_named(unit) or folded(unit) in (folded(self._own), "unit", "units")):
                raise CellError(f"{quote(cell)} is not a number, or one with a known unit", "Write it as 1250.5")
            cell = amount
        volume = self._numbers.read(row, "volume", cell)
        unit = unit or text_of(self._layout.cell(row, "unit")) or self._heading_unit
        if unit not in self._factors:
            self._factors[unit] = self._factor(unit, row)
        factor = self._factors[unit]
        volume *= factor
        if not 0.0005 < volume < MAX_NUMBER:
            return volume
        if factor == 1 and not is_exact(volume):
            self._findings.note("Volumes are rounded to three decimals.")
        return from_ticks(to_ticks(volume))

    def _unit(self, written: str, own: str, row: Row) -> str:
        """The unit that a row's volume is in. `own` is the project's."""
        unit = unit_named(written) or written
        if folded(unit) == folded(own) or (unit in SIZES and own in SIZES):
            return unit
        unstated = folded(unit) in ("", "unit", "units")
        if not own and not unstated:
            self._findings.note(f"The project has no unit, so volumes in {quote(written)} are taken as they are.")
        if not own or (unstated and own not in SIZES):
            return self._findings.choices.answers.get("unit", own)
        options = {own: f"{self._own}, as they are"}
        options |= {other: f"{other}, to be converted" for other in SIZES if own in SIZES and other != own}
        what = f"{quote(written)} is not a unit that converts to {self._own}"
        answer = self._findings.ask("unit", self._layout.where(row, "volume"), what, options, own if unstated else None)
        if answer is None:
            raise UnansweredError
        return answer

    def _factor(self, written: str, row: Row) -> float:
        own = unit_named(self._own) or self._own
        unit = self._unit(written, own, row)
        unit = unit_named(unit) or unit
        if folded(unit) == folded(own):
            return 1
        if not (unit in SIZES and own in SIZES):
            what = f"{quote(unit)} does not convert to the project's unit, {quote(self._own)}"
            raise CellError(what, "Give the volumes in the project's unit")
        factor = SIZES[unit] / SIZES[own]
        name = "US gal" if unit == "gal" else unit
        rate = f"1 {name} is {number(factor, 6)} {own}"
        self._findings.note(f"Volumes in {name} are converted to {self._own}: {rate}.", first=True)
        return factor
