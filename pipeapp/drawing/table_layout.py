"""A table across as many pages as it takes, with its header on each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import accumulate, pairwise

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from pipeapp.core.model.display import Display
from pipeapp.core.views.charts.widths import width_cap
from pipeapp.drawing.lettering import INK, MUTED, NAVY, RED, RULE, Face, printable
from pipeapp.drawing.pages import Pages
from pipeapp.files.reports.sheet import Cell, Column, Row, Table
from pipeapp.files.reports.wording import cell_text, heading_text

_SIZES = (8.5, 8, 7.5, 7, 6.5, 6, 5)  # points, tried in turn until the columns fit
_SIDE, _ABOVE = 13, 6  # a cell's padding
_SWATCH, _BOX, _INDENT = 34, 24, 60
_GUTTER = 22  # where text that is set left follows figures that are set right
_SHORT = 14  # a later table of up to this many rows is not split between pages
_NARROWEST = 9  # of a column that wraps, in ems

# Tone: ink, ground, bold.
_LOOKS = {
    "": (INK, "", False),
    "strong": (INK, "#eaf1fa", True),
    "muted": (MUTED, "", False),
    "caution": (INK, "#fff3d6", False),
    "bad": (RED, "#fde7e7", False),
    "header": ("#ffffff", NAVY, True),
    "totals": (INK, "#e4e8ee", True),
}


@dataclass(frozen=True)
class _Strip:
    """A row, with the lines of each cell."""

    cells: Sequence[Sequence[str]]
    tone: str
    height: float
    product: str = ""
    beneath: Sequence[str] = ()


class TableLayout:
    """Fits one table's columns to the page, in the largest type that has room."""

    def __init__(self, pages: Pages, table: Table, show: Display, with_years: bool) -> None:
        self._pages, self._table, self._show, self._with_years = pages, table, show, with_years
        shown = [index for index, column in enumerate(table.columns) if column.on_paper and not column.beneath]
        shown = [i for i in shown if table.columns[i].name != "Note" or any(row.cells[i] for row in table.rows)]
        self._beneath = [index for index, column in enumerate(table.columns) if column.beneath]
        self._columns = [table.columns[index] for index in shown]
        if table.checklist:
            self._columns.append(Column("Done"))
        text = cache(self._text)

        def texts(cells: Sequence[Cell], worded: Mapping[str, str]) -> list[str]:
            found = [text(worded.get(table.columns[index].name, cells[index]), index) for index in shown]
            return [*found, ""] if table.checklist else found

        self._rows = [(texts(row.cells, row.worded), row.tone) for row in table.rows]
        self._totals = texts(table.totals, {}) if table.totals else []
        if self._totals and not self._totals[0]:
            self._totals[0] = "Total"
        set_left = ("text", "time") if show.calendar.dated else ("text",)
        self._right = [column.kind not in set_left for column in self._columns]
        self._swatches = [_SWATCH if column.swatch else 0 for column in self._columns]
        self._gutters = [_GUTTER if before and not here else 0 for before, here in pairwise([False, *self._right])]
        for points in _SIZES:
            self._faces = {bold: Face(pages.device, points, bold) for bold in (False, True)}
            if self._fit_columns(last_try=points == _SIZES[-1]):
                break

    def lay_out(self, heading: Face | None) -> None:
        """Adds the table to the pages. Headings stay with the row below them, and the totals with the row above."""
        pages, table = self._pages, self._table
        header = self._strip([printable(heading_text(column)) for column in self._columns], "header")
        totals = self._strip(self._totals, "totals") if self._totals else None
        band = self._faces[True].height + 4 * _ABOVE
        strips = [self._strip(texts, tone, row) for row, (texts, tone) in zip(table.rows, self._rows, strict=True)]
        above = header.height + (heading.height + 10 if heading else 0)
        opening = strips if heading and len(strips) <= _SHORT else strips[:4]
        pages.need(min(above + sum(strip.height for strip in [*opening, header]), pages.body.height() / 2))
        group = None
        for index, (row, strip) in enumerate(zip(table.rows, strips, strict=True)):
            height = strip.height + (totals.height if totals and index == len(self._rows) - 1 else 0)
            if row.group and row.group != group:
                height += band
            if row.heads:
                height += sum(following.height for following in strips[index + 1 : index + 2])
            if not index or height > pages.room:
                pages.need(height + above)
                if heading:
                    title = table.label or table.title
                    pages.paragraph(heading, f"{title} (continued)" if index else title, NAVY)
                    pages.skip(10)
                self._add(header)
                group = None
            if row.group and row.group != group:
                pages.add(band, partial(self._draw_group, row.group))
            group = row.group
            self._add(strip)
        if totals:
            self._add(totals)

    def _text(self, cell: Cell, index: int) -> str:
        return printable(cell_text(self._show, self._table.columns[index], cell, self._with_years))

    def _fit_columns(self, last_try: bool) -> bool:
        """Figures and times never wrap. The widest texts share what is left, and headers wrap if they have to."""
        bold = self._faces[True]
        rows = [*self._rows, (self._totals, "totals")] if self._totals else self._rows
        wanted, whole = [], []
        for index, column in enumerate(self._columns):
            cells = {(texts[index], _LOOKS[tone][2]) for texts, tone in rows}
            widest = max(self._faces[strong].width(text) for text, strong in cells) + self._swatches[index]
            header, padding = printable(heading_text(column)), 2 * _SIDE + self._gutters[index] + 4
            wanted.append(max(widest, *map(bold.width, header[:40].split())) + padding)
            whole.append(max(wanted[-1], bold.width(header) + padding))
        page = self._pages.body.width()
        wraps = [column.kind == "text" for column in self._columns]
        room = page - sum(width for width, wrap in zip(wanted, wraps, strict=True) if not wrap)
        cap = width_cap([width for width, wrap in zip(wanted, wraps, strict=True) if wrap], room)
        if cap < _NARROWEST * bold.font.pixelSize() + 2 * _SIDE and not last_try:
            return False
        widths = [min(width, max(cap, 100)) if wrap else width for width, wrap in zip(wanted, wraps, strict=True)]
        lacking = [full - width for full, width in zip(whole, widths, strict=True)]
        most = width_cap(lacking, max(page - sum(widths), 0))
        widths = [width + min(lack, most) for width, lack in zip(widths, lacking, strict=True)]
        # A table of a few short columns is easier to read across if it does not span the page.
        spare = min((page - sum(widths)) / len(widths), page if len(widths) > 6 else 120)
        self._widths = [width + spare for width in widths]
        self._lefts = list(accumulate(self._widths, initial=self._pages.body.left()))
        return True

    def _strip(self, texts: Sequence[str], tone: str, row: Row | None = None) -> _Strip:
        face = self._faces[_LOOKS[tone][2]]
        # A line may otherwise break after the slash, and leave "h" alone on the next.
        unit = self._show.rate_unit
        cells = [
            face.wrapped(
                text.replace(unit, unit.replace("/", "/\N{WORD JOINER}")),
                width - 2 * _SIDE - gutter - (swatch if row else 0),
            )
            if text
            else ()
            for text, width, gutter, swatch in zip(texts, self._widths, self._gutters, self._swatches, strict=True)
        ]
        sentences = " ".join(str(row.cells[index] or "") for index in self._beneath).strip() if row else ""
        beneath = face.wrapped(printable(sentences), sum(self._widths) - 2 * _SIDE - _INDENT) if sentences else ()
        height = (max(1, *map(len, cells)) + len(beneath)) * face.height + 2 * _ABOVE
        return _Strip(cells, tone, height, row.product if row else "", beneath)

    def _add(self, strip: _Strip) -> None:
        self._pages.add(strip.height, partial(self._draw, strip))

    def _draw(self, strip: _Strip, place: QRectF, painter: QPainter) -> None:
        ink, ground, bold = _LOOKS[strip.tone]
        face, body = self._faces[bold], strip.tone not in ("header", "totals")
        place.setRight(self._lefts[-1])
        if ground:
            painter.fillRect(place, QColor(ground))
        painter.fillRect(QRectF(place.left(), place.bottom() - 1, place.width(), 1), QColor(RULE))
        top = place.top() + _ABOVE
        face.take_up(painter, ink)
        for index, (column, lines) in enumerate(zip(self._columns, strip.cells, strict=True)):
            left, right = self._lefts[index] + _SIDE + self._gutters[index], self._right[index]
            if column.swatch and body:
                if strip.product:
                    swatch = QRectF(left, top + (face.height - _BOX) / 2, _BOX, _BOX)
                    painter.fillRect(swatch, self._pages.colour(strip.product))
                left += _SWATCH
            for count, line in enumerate(lines):
                x = self._lefts[index + 1] - _SIDE if right else left
                face.write(painter, x, top + count * face.height, line, right)
        face.take_up(painter, INK)
        for count, line in enumerate(strip.beneath, -len(strip.beneath)):
            face.write(painter, place.left() + _SIDE + _INDENT, place.bottom() - _ABOVE + count * face.height, line)
        if self._table.checklist and body:
            painter.setPen(QColor(MUTED))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(
                QRectF(self._lefts[-2] + 2 * _SIDE + self._gutters[-1], top + (face.height - _BOX) / 2, _BOX, _BOX)
            )

    def _draw_group(self, name: str, place: QRectF, painter: QPainter) -> None:
        face, width = self._faces[True], self._lefts[-1] - place.left()
        painter.fillRect(QRectF(place.left(), place.bottom() - 3, width, 3), QColor(NAVY))
        face.take_up(painter, NAVY)
        face.write(painter, place.left() + _SIDE, place.top() + 2.5 * _ABOVE, face.elided(name, width - 2 * _SIDE))
