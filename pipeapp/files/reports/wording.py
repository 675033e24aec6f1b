"""A table's headings and cells as people read them, on paper, on screen and in a terminal."""

import math
from datetime import datetime

from pipeapp.core.model.display import Display, number, rounded
from pipeapp.files.reports.sheet import Cell, Column


def heading_text(column: Column) -> str:
    """Gives a column's heading. A duration carries its own units, so its heading has none."""
    name = column.label or column.name
    return f"{name} ({column.unit})" if column.unit and column.kind != "hours" else name


def cell_text(show: Display, column: Column, cell: Cell, with_year: bool = False) -> str:
    """Words one value."""
    if cell is None or isinstance(cell, str):
        return cell or ""
    if column.kind == "time" or isinstance(cell, datetime):
        if isinstance(cell, datetime) and not show.calendar.dated:
            return f"{cell:%Y-%m-%d %H:%M}"
        return show.time(show.calendar.hours(cell), with_year)
    if column.kind == "hours":
        return show.hours(cell) if cell else ""
    return number(rounded(cell) if column.kind == "measure" else cell)


def sort_key(show: Display, column: Column, cell: Cell) -> str | float:
    """Gives a value by which the cells of one column can be put in order. Empty cells come first."""
    if column.kind == "text":
        return str(cell or "")
    return -math.inf if cell is None or isinstance(cell, str) else show.calendar.hours(cell)
