"""Finds a table's header, which may have several rows, and the titles above it."""

import re
from collections.abc import Sequence
from itertools import pairwise

from pipeapp.core.model.written.dates import read_clock
from pipeapp.core.model.written.numbers import is_number
from pipeapp.core.model.written.units import split_measure
from pipeapp.files.importing.grid import Cell, Grid, Row, text_of
from pipeapp.files.importing.headings import HEAD_ROWS, header_strength, meanings, split_remark, words_of
from pipeapp.files.importing.kinds import Kind
from pipeapp.files.importing.layout import Known, Layout

# How many rows above and below the main row of headings can belong to the header.
_MOST_EXTRA_ROWS = 2
_LENGTH_UNIT = re.compile(r"km|m|mi|miles|ft|mm|cm|in|inch|inches", re.IGNORECASE)
_DATE_FORM = re.compile(r"[dmyhsajt]{1,4}(?:[-/.: ][dmyhsajt]{1,4})+|hhmm", re.IGNORECASE)


def find_header(grid: Grid, kind: Kind, known: Known) -> Layout:
    """Gives a table's layout, with its header, rows and titles. Its columns are not matched to fields yet."""
    rows = grid.rows
    main = _main_row(rows[:HEAD_ROWS], kind, known)
    top = end = 0
    if main is not None:
        top, end = main, main + 1
        while main - top < _MOST_EXTRA_ROWS and top > 0 and _is_upper_row(rows[top - 1], rows[top], grid, kind, known):
            top -= 1
        while end - main <= _MOST_EXTRA_ROWS and end < len(rows) and _is_lower_row(rows[end], rows[main], kind, known):
            end += 1
    header, width = rows[top:end], max(len(row.cells) for row in rows[top:])
    captions = [Row(0, (grid.sheet,))] if grid.sheet else []
    # An upper row with one cell may be a title as well.
    captions += [*rows[:top], *(row for row in rows[top : main or 0] if len(row.filled) == 1 and _is_phrase(row))]
    return Layout(kind, header, _parts(header, width, grid), rows[end:], captions, grid.comments)


def _main_row(head: Sequence[Row], kind: Kind, known: Known) -> int | None:
    """Gives the place of the row with the most headings, or None for a table with no header."""
    strengths = [header_strength((cell for cell in row.cells if not _is_label(cell)), kind) for row in head]
    first = next((at for at, row in enumerate(head) if _is_data(row, kind, known)), len(head))
    if first < len(head) and any(map(is_number, head[first].cells)):
        strengths[first] = 0
    best = max(range(len(head)), key=lambda at: strengths[at])
    if strengths[best] and best <= first:
        return best
    # The headings are in unknown words, or they are dates or products. A header is just above the first values.
    at = first - 1 if first < len(head) else 0
    if at < 0 or len(head[at].filled) < 2:
        return None
    return at if _is_named(head[at], kind) or not any(map(known.is_time, head[at].cells)) else None


def _is_data(row: Row, kind: Kind, known: Known) -> bool:
    cells = row.filled
    if len(cells) < 2 or any(map(_is_label, cells)) or 2 * header_strength(cells, kind) >= len(cells):
        return False
    if _counts_up(cells) and _is_named(row, kind):
        return False
    if any(map(known.is_station, cells)):
        return any(map(is_number if len(cells) == 2 or _is_named(row, kind) else known.is_time, cells))
    if kind.name == "forecast" and text_of(cells[0]) == "1" and all(map(is_number, cells)) and not _counts_up(cells):
        # This is the first day of a month, with its draws.
        return True
    return any(map(is_number, cells)) and (known.is_date(cells[0]) or known.is_product(cells[0]))


def _is_named(row: Row, kind: Kind) -> bool:
    first = row.filled[0]
    return isinstance(first, str) and len(first.encode()) > 1 and bool(meanings(first, kind))


def _is_label(cell: Cell) -> bool:
    """Tells whether a cell is like "Shipper:" or "Shipper: Norco", which belong to a title."""
    return isinstance(cell, str) and bool(re.search(r"[^\W\d] ?[:：]( |$)|：", cell))


def _is_phrase(row: Row) -> bool:
    return len(text_of(row.filled[0]).split()) > 2


def _counts_up(cells: Sequence[Cell]) -> bool:
    """Tells whether a row has numbers such as 5, 6 and 7, which are days or weeks."""
    texts = [text_of(cell) for cell in cells if is_number(cell)]
    numbers = [int(text) for text in texts if text.isdecimal() and len(text) <= 2]
    return len(numbers) == len(texts) > 2 and all(after == before + 1 for before, after in pairwise(numbers))


def _is_upper_row(row: Row, below: Row, grid: Grid, kind: Kind, known: Known) -> bool:
    if below.number != row.number + 1 or any(_is_label(cell) or is_number(cell) for cell in row.filled):
        return False
    start, start_below = (next(at for at, cell in enumerate(each.cells) if cell != "") for each in (row, below))
    if start > start_below:
        return len(row.filled) > 1 or below.at(start) != ""
    if len(row.filled) == 1:
        # A title is merged over the whole table, and a group's heading over a part of it.
        return start < grid.merged_to.get((row.number, start), start) < len(below.cells) - 2 and not _is_phrase(row)
    others = row.filled[1:]
    same_first = row.at(start) == below.at(start) or below.at(start) == ""
    # In a pivot table, "Depot" is before a row of depots.
    if len(others) > 1 and all(map(known.is_station, others)) and any(map(known.is_product, below.cells)):
        return True
    return same_first or all(_is_remark(cell) for cell in others) or _are_groups(row, below, kind)


def _are_groups(row: Row, below: Row, kind: Kind) -> bool:
    """Tells whether a row has headings that are each over several of the row below, or that complete them."""
    joined = [f"{text_of(cell)} {text_of(below.at(at))}" for at, cell in enumerate(row.cells) if cell != ""]
    if len([text for text in joined if meanings(text, kind)]) > max(1, len(joined) // 2):
        return True
    names = [text_of(cell) for cell in below.filled]
    return len(set(names)) < len(names) and all(isinstance(cell, str) for cell in row.filled)


def _is_lower_row(row: Row, main: Row, kind: Kind, known: Known) -> bool:
    own = [(at, cell) for at, cell in enumerate(row.cells) if cell != "" and cell != main.at(at)]
    if not own or (any(is_number(cell) for _, cell in own) and not _counts_up([cell for _, cell in own])):
        return False
    if all(_is_remark(cell) for _, cell in own):
        return not any(known.is_station(cell) for _, cell in own)
    if row.number == main.number + 2 and len(own) > 1:
        # A third row has headings alone, as Date and Time under Start and End.
        return all(isinstance(cell, str) and len(cell) > 1 and meanings(cell, kind) for _, cell in own)
    if row.number != main.number + 1 or len(own) < 2 or any(read_clock(cell) is not None for _, cell in own):
        return False
    # Under a name such as Order or Product, anything else is a value.
    for at, cell in own:
        above = meanings(text_of(main.at(at)), kind)
        starts_group = main.at(at + 1) in ("", main.at(at)) and row.at(at + 1) != ""
        spreads = starts_group or main.at(at) in ("", main.at(at - 1) if at else "")
        if not (_is_remark(cell) or spreads or not above or meanings(f"{main.at(at)} {cell}", kind)):
            return False
    first = next(at for at, cell in enumerate(main.cells) if cell != "")
    return row.at(first) in ("", main.at(first)) or bool(meanings(f"{main.at(first)} {row.at(first)}", kind))


def _is_remark(cell: Cell) -> bool:
    """Tells whether a cell has only a unit, a zone or the form of a date."""
    if not isinstance(cell, str) or re.match(r"[1-9](?!,?000|0[³^])", cell):
        return False
    text = cell.strip("()[] ")
    measure, left = split_measure(text)
    if (measure and set(left) <= {"in", "en", "em"}) or _DATE_FORM.fullmatch(text) or _LENGTH_UNIT.fullmatch(text):
        return True
    return bool(re.search(r"\w", text)) and (not words_of(text) or not split_remark(cell)[0])


def _parts(header: Sequence[Row], width: int, grid: Grid) -> list[tuple[Cell, ...]]:
    """Gives each column's headings from the top down. A heading spreads right, over the lower ones of its group."""
    parts: list[list[Cell]] = [[] for _ in range(width)]
    for depth, row in enumerate(header):
        lower = header[depth + 1 :]
        spreading: Cell = ""
        last = -1
        for column in range(width):
            cell = row.at(column)
            has_lower = any(each.at(column) != "" for each in lower)
            if cell != "":
                spreading = cell
                merged = any(number == row.number for number, _ in grid.merged_to)
                last = grid.merged_to.get((row.number, column), width if has_lower and not merged else column)
            elif column > last or (last == width and not has_lower):
                spreading = ""
            part = f"({spreading})" if parts[column] and _needs_brackets(spreading) else spreading
            if spreading != "" and spreading not in parts[column] and part not in parts[column]:
                parts[column].append(part)
    return [_with_remark_last(each) for each in parts]


def _needs_brackets(cell: Cell) -> bool:
    return _is_remark(cell) and not text_of(cell).startswith(("(", "["))


def _with_remark_last(parts: list[Cell]) -> tuple[Cell, ...]:
    """Turns "bbl" over "Volume" into "Volume (bbl)"."""
    if len(parts) > 1 and _is_remark(parts[0]):
        return (*parts[1:], f"({text_of(parts[0]).strip('()[] ')})")
    return tuple(parts)
