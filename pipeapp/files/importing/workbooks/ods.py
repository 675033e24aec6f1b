"""Reads an .ods workbook, the OpenDocument format that LibreOffice saves."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from xml.etree.ElementTree import Element, iterparse, parse

from pipeapp.files.importing.grid import MAX_COLUMNS, Cell, Row, Unusable, tidy
from pipeapp.files.importing.workbooks import formats
from pipeapp.files.importing.workbooks.sheets import UNCALCULATED, Archive, Merge, Sheet, put

_TABLE, _OFFICE, _STYLE, _TEXT, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "style", "text", "datastyle")
)
_KIND_IN_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_HOLDS = {_OFFICE + "value-type", _TABLE + "formula"}
# The parts of a number format, in the codes that Excel has for them.
_CODES = {"day": "d", "month": "mmm", "year": "y", "hours": "h", "seconds": "s"}


def ods_sheets(archive: Archive) -> list[Sheet]:
    """Lists a workbook's sheets."""
    styles = _Styles()
    if "styles.xml" in archive:
        styles.add(parse(archive.xml("styles.xml")).getroot())
    sheets, reader = [], _SheetReader(styles)
    for _, element in iterparse(archive.xml("content.xml")):
        if element.tag == _TABLE + "table-row":
            reader.add_row(element)
            element.clear()
        elif element.tag == _TABLE + "table-column":
            reader.add_column(element)
        elif element.tag == _OFFICE + "automatic-styles":
            styles.add(element)
        elif element.tag == _TABLE + "table":
            visible = element.get(_TABLE + "style-name") not in styles.hidden_sheets
            rows = chain.from_iterable(reader.rows)
            sheets.append(Sheet(element.get(_TABLE + "name", ""), visible, rows, reader.merges, reader.comments))
            reader = _SheetReader(styles)
    return sheets


class _Styles:
    """What each style says about a cell's value."""

    def __init__(self) -> None:
        self.hidden_sheets: set[str] = set()
        self._patterns: dict[str, str] = {}
        self._cells: dict[str, tuple[formats.Format, bool]] = {}

    def add(self, root: Element) -> None:
        for style in root.iter():
            if style.tag.startswith(_NUMBER) and style.tag.endswith("-style"):
                # A format with several sections refers to the one for numbers above zero first.
                first = style.find(_STYLE + "map")
                shared = None if first is None else self._patterns.get(first.get(_STYLE + "apply-style-name", ""))
                self._patterns[style.get(_STYLE + "name", "")] = shared or _pattern(style)
        for style in root.iter(_STYLE + "style"):
            name = style.get(_STYLE + "name", "")
            shown, struck = self.of(style.get(_STYLE + "parent-style-name", ""))
            if pattern := self._patterns.get(style.get(_STYLE + "data-style-name", "")):
                shown = formats.format_of(pattern)
            for properties in style:
                if line := properties.get(_STYLE + "text-line-through-style"):
                    struck = line != "none"
                if properties.get(_TABLE + "display") == "false":
                    self.hidden_sheets.add(name)
            self._cells[name] = shown, struck

    def of(self, name: str) -> tuple[formats.Format, bool]:
        """Gives a style's number format, and whether its letters are struck through."""
        return self._cells.get(name) or (formats.Format(), False)


def _pattern(style: Element) -> str:
    """Gives a number format as Excel would write it, as far as it bears on the value."""
    if style.tag == _NUMBER + "percentage-style":
        return "0%"
    if style.get(_NUMBER + "truncate-on-overflow") == "false":
        return "[h]:mm"
    pattern = ""
    for part in style:
        name = part.tag.removeprefix(_NUMBER)
        if name == "text":
            pattern += '"' + (part.text or "").replace('"', "") + '"'
        elif name == "number":
            whole = part.get(_NUMBER + "decimal-places", "0") == "0"
            pattern += "0" * min(int(part.get(_NUMBER + "min-integer-digits") or 1), 20) if whole else "0.0"
            pattern += "," * part.get(_NUMBER + "display-factor", "").count("000")
        else:
            pattern += _CODES.get(name, "")
    return pattern


class _SheetReader:
    """Collects one sheet's rows. A row or a cell that is repeated is stored once, with its count."""

    def __init__(self, styles: _Styles) -> None:
        self.rows: list[Iterator[Row]] = []
        self.merges: list[Merge] = []
        self.comments: dict[int, list[str]] = {}
        self._styles = styles
        self._column_styles: list[str] = []
        self._number = 1

    def add_column(self, column: Element) -> None:
        times = min(_count(column, "columns-repeated"), MAX_COLUMNS - len(self._column_styles))
        self._column_styles += [column.get(_TABLE + "default-cell-style-name", "")] * times

    def add_row(self, element: Element) -> None:
        cells: list[Cell] = []
        struck = []
        first = 0
        for stored in element:
            end = first + _count(stored, "columns-repeated")
            if stored.tag == _TABLE + "table-cell" and (len(stored) or not _HOLDS.isdisjoint(stored.keys())):
                for column in range(first, min(end, MAX_COLUMNS)):
                    shown, is_struck = self._styles.of(self._style_name(stored, element, column))
                    if (cell := _cell(stored, shown)) != "":
                        put(cells, column, cell)
                        if is_struck:
                            struck.append(column)
                if paragraphs := stored.findall(f"{_OFFICE}annotation/{_TEXT}p"):
                    self.comments.setdefault(self._number, []).append("\n".join(map(_text, paragraphs)))
                height, width = _count(stored, "rows-spanned"), _count(stored, "columns-spanned")
                if height > 1 or width > 1:
                    self.merges.append(Merge(self._number, self._number + height - 1, first, first + width - 1))
            first = end
        numbers = range(self._number, self._number + _count(element, "rows-repeated"))
        if cells:
            hidden = element.get(_TABLE + "visibility", "visible") != "visible"
            row = Row(self._number, tuple(cells), hidden, frozenset(struck))
            self.rows.append(row if number == row.number else replace(row, number=number) for number in numbers)
        self._number = numbers.stop

    def _style_name(self, cell: Element, row: Element, column: int) -> str:
        of_column = self._column_styles[column] if column < len(self._column_styles) else ""
        return cell.get(_TABLE + "style-name") or row.get(_TABLE + "default-cell-style-name") or of_column


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _cell(stored: Element, shown: formats.Format) -> Cell:
    kind = stored.get(_OFFICE + "value-type")
    if kind in ("float", "percentage", "currency") and stored.get(_KIND_IN_CALC) != "error":
        shown = formats.format_of("0%") if kind == "percentage" else shown
        return formats.cell_of(float(stored.attrib[_OFFICE + "value"]), shown, formats.EPOCH_1900)
    if kind in ("date", "time"):
        return formats.cell_of_iso(stored.attrib[f"{_OFFICE}{kind}-value"], shown)
    if kind == "boolean":
        return stored.get(_OFFICE + "boolean-value", "").upper()
    paragraphs = stored.findall(_TEXT + "p")
    text = tidy("\n".join(map(_text, paragraphs)) or stored.get(_OFFICE + "string-value", ""))
    if stored.get(_KIND_IN_CALC) == "error":
        return Unusable.error(text)
    return UNCALCULATED if kind is None and not paragraphs and stored.get(_TABLE + "formula") else text


def _text(element: Element) -> str:
    if element.tag in (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break"):
        return " " * min(int(element.get(_TEXT + "c", 1)), 100)
    return (element.text or "") + "".join(_text(inner) + (inner.tail or "") for inner in element)
