"""Reads an .xlsx workbook, in the usual or the strict form of Open XML."""

import posixpath
import re
from collections.abc import Iterator
from functools import cache
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser, parse

from pipeapp.files.importing.grid import MAX_COLUMNS, Cell, Row, Unusable, tidy
from pipeapp.files.importing.workbooks import formats
from pipeapp.files.importing.workbooks.sheets import UNCALCULATED, Archive, Merge, Sheet, put

_ESCAPE = re.compile("_x(00[01][0-9A-F]|005F)_")
_RANGE = re.compile(r"([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)")
# The codes for a font, a size, a colour or a place in a printed header.
_PRINT_CODE = re.compile(r'&(?:"[^"]*"|K[0-9A-F+-]{6}|[0-9]+|[A-Z])')
_SHARED_PARTS = ("sharedStrings", "styles")
_PIECE_BYTES = 2**16
_TRUE = ("1", "true")
_PLAIN_STYLE = formats.Format(), False


def xlsx_sheets(archive: Archive) -> list[Sheet]:
    """Lists a workbook's worksheets."""
    main = next(path for kind, path in _links(archive, "").values() if kind == "officeDocument")
    links, book = _links(archive, main), parse(archive.xml(main)).getroot()
    parts = {kind: parse(archive.xml(path)).getroot() for kind, path in links.values() if kind in _SHARED_PARTS}
    reader = _Reader(book, parts.get("sharedStrings"), parts.get("styles"))
    sheets = []
    for entry in book.iterfind("{*}sheets/{*}sheet"):
        kind, path = links.get(next(value for key, value in entry.items() if key.endswith("}id")), ("", ""))
        if kind == "worksheet":
            merges: list[Merge] = []
            comments: dict[int, list[str]] = {}
            visible = entry.get("state", "visible") == "visible"
            rows = reader.rows(archive, path, merges, comments)
            sheets.append(Sheet(entry.get("name", ""), visible, rows, merges, comments))
    return sheets


def _links(archive: Archive, part: str) -> dict[str, tuple[str, str]]:
    """Gives the kind and the path of each part that a part refers to, by the link's id."""
    folder, name = posixpath.split(part)
    listed = posixpath.join(folder, "_rels", name + ".rels")
    links: dict[str, tuple[str, str]] = {}
    if listed not in archive:
        return links
    for link in parse(archive.xml(listed)).getroot():
        path = posixpath.normpath(posixpath.join(folder, link.get("Target", "").replace("\\", "/"))).lstrip("/")
        if path in archive:
            links[link.get("Id", "")] = link.get("Type", "").rpartition("/")[2], path
    return links


class _Reader:
    """Reads sheets with their workbook's strings and styles. Of a style it takes only what bears on a value."""

    def __init__(self, book: Element, strings: Element | None, styles: Element | None) -> None:
        # The two forms of Open XML differ in their namespace.
        space = book.tag.removesuffix("workbook")
        self._value, self._formula, self._inline, self._run, self._text_tag = (
            space + name for name in ("v", "f", "is", "r", "t")
        )
        from_1904 = any(each.get("date1904") in _TRUE for each in book.iterfind("{*}workbookPr"))
        self._epoch = formats.EPOCH_1904 if from_1904 else formats.EPOCH_1900
        self._strings = [] if strings is None else [self._rich_text(entry) for entry in strings]
        self._styles = {} if styles is None else _styles(styles)

    def rows(self, archive: Archive, path: str, merges: list[Merge], comments: dict[int, list[str]]) -> Iterator[Row]:
        """Gives a sheet's rows. After the last one, it fills in `merges` and `comments`."""
        # The tree grows a piece at a time, and each finished row is taken out. That is faster than `iterparse`.
        builder, xml = TreeBuilder(), archive.xml(path)
        top, parser = builder.start("top", {}), XMLParser(target=builder)
        number, ended = 0, False
        while not ended:
            piece = xml.read(_PIECE_BYTES)
            ended = not piece
            parser.feed(piece)
            if ended:
                builder.end("top")
                parser.close()
            for data in top.findall("*/{*}sheetData"):
                finished = data[:] if ended else data[:-1]
                del data[: len(finished)]
                for element in finished:
                    number = int(element.get("r") or number + 1)
                    if (row := self._read_row(number, element)).cells:
                        yield row
        for merge in top.iterfind("*/{*}mergeCells/*"):
            if found := _RANGE.fullmatch(merge.get("ref", "")):
                merges.append(Merge(int(found[2]), int(found[4]), _column(found[1]), _column(found[3])))
        for printed in top.iterfind("*/{*}headerFooter/*"):
            comments.setdefault(0, []).append(_PRINT_CODE.sub("\n", _unescaped(printed.text or "")))
        for part in (part for kind, part in _links(archive, path).values() if kind == "comments"):
            for comment in parse(archive.xml(part)).iterfind("{*}commentList/*"):
                if found := re.search("[0-9]{1,7}", comment.get("ref", "")):
                    text = "".join(each.text or "" for each in comment.iter(self._text_tag))
                    comments.setdefault(int(found[0]), []).append(_unescaped(text))

    def _read_row(self, number: int, row: Element) -> Row:
        cells: list[Cell] = []
        struck = []
        column = -1
        for element in row:
            place = element.get("r")
            column = _column(place.rstrip("0123456789")) if place else column + 1
            shown, is_struck = self._styles.get(element.get("s", "0"), _PLAIN_STYLE)
            if len(element) and column < MAX_COLUMNS and (cell := self._cell(element, shown)) != "":
                put(cells, column, cell)
                if is_struck:
                    struck.append(column)
        return Row(number, tuple(cells), row.get("hidden") in _TRUE, frozenset(struck))

    def _cell(self, element: Element, shown: formats.Format) -> Cell:
        kind, text = element.get("t", "n"), element.findtext(self._value)
        if (inline := element.find(self._inline)) is not None:
            return self._rich_text(inline)
        if not text:
            return UNCALCULATED if kind != "str" and element.find(self._formula) is not None else ""
        if kind == "n":
            # An id may have more digits than a float holds.
            return text if len(text) > 15 and text.isdigit() else formats.cell_of(float(text), shown, self._epoch)
        if kind == "s":
            return self._strings[int(text)]
        if kind == "d":
            return formats.cell_of_iso(text, shown)
        if kind == "e":
            return Unusable.error(text)
        if kind == "b":
            return "TRUE" if text in _TRUE else "FALSE"
        return _unescaped(text)

    def _rich_text(self, element: Element) -> str:
        if len(element) == 1 and element[0].tag == self._text_tag:
            return _unescaped(element[0].text or "")
        return _unescaped("".join(run.findtext(self._text_tag, "") for run in (element, *element.findall(self._run))))


def _styles(styles: Element) -> dict[str, tuple[formats.Format, bool]]:
    """Gives each style's number format, and whether its letters are struck through."""
    patterns = {str(key): pattern for key, pattern in formats.BUILT_IN.items()}
    for entry in styles.iterfind("{*}numFmts/{*}numFmt"):
        patterns[entry.get("numFmtId", "")] = entry.get("formatCode", "")
    struck_fonts = {
        str(index)
        for index, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
        if any(strike.get("val", "1") in _TRUE for strike in font.iterfind("{*}strike"))
    }
    return {
        str(index): (
            formats.format_of(patterns.get(style.get("numFmtId", ""), "")),
            style.get("fontId") in struck_fonts,
        )
        for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    }


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError("A cell's place has no column")
    return sum((ord(each) - ord("A") + 1) * 26**power for power, each in enumerate(reversed(letters))) - 1


def _unescaped(text: str) -> str:
    return tidy(_ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text)
