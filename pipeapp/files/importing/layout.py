"""A table whose header has been found: its headings, its rows, and which column holds which field."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from pipeapp.core.model.faults import Path
from pipeapp.core.model.names import name_key
from pipeapp.core.model.project import Project, products_of
from pipeapp.core.model.written.dates import is_date
from pipeapp.core.model.written.numbers import is_number, split_unit
from pipeapp.files.importing.grid import Cell, Row, is_nothing, letter, text_of
from pipeapp.files.importing.kinds import ORDERS, Kind

# How many rows are looked at to tell what a column holds.
_SAMPLE_ROWS = 200


@dataclass(frozen=True)
class Group:
    """Columns whose headings give a value, as in a table with a column for each product or each week.

    Attributes:
        label: What the headings say, as "Diesel".
        given: The values that the headings give, by field.
        columns: The group's own columns, by field.
    """

    label: str
    given: Mapping[str, Cell]
    columns: Mapping[str, int]


@dataclass(slots=True)
class Record:
    """The cells of one order, tank or other thing. A row gives one record, or one for each group of columns.

    Attributes:
        row: The row that it is in.
        cells: Its cells, by field.
        columns: The column that each cell comes from.
        label: The label of its group of columns, if it has one.
        span: The length of the period that its `earliest` cell stands for: "month", "week", "week ending", or "step"
            for the time until the next such date. It is empty if there is no such period.
        shares_date: The end of the window that has only a time of day, and takes its date from the other end.
        cancelled: Whether the table says that it is no longer wanted.
        only_heading: Whether it is just the date over an empty column, which shows how long the periods are.
    """

    row: Row
    cells: dict[str, Cell]
    columns: Mapping[str, int]
    label: str = ""
    span: str = ""
    shares_date: str = ""
    cancelled: bool = False
    only_heading: bool = False

    def get(self, field: str) -> Cell:
        """Gives a field's cell, which is empty if the field has no column."""
        return self.cells.get(field, "")

    def path(self, field: str) -> Path:
        """Gives the path of a fault in one of its cells."""
        return (self.row.number, field, self.label) if self.label else (self.row.number, field)


@dataclass
class Layout:
    """A table's shape.

    Attributes:
        kind: The kind of table.
        header: The rows of the header.
        parts: For each column, the cells of its heading from the top down.
        rows: The rows below the header.
        captions: The titles, remarks and footnotes. The name of a workbook's sheet is a row with the number 0.
        comments: The comments on a workbook's cells, by row number. Row 0 has the printed header and footer.
        columns: The column of each field.
        chosen: The letter of the column that the user chose for each field, or "" for none.
        groups: The groups of columns whose headings give a value.
        unused: The columns that have something in them and are not read.
        records: What the rows hold.
    """

    kind: Kind = ORDERS
    header: Sequence[Row] = ()
    parts: Sequence[tuple[Cell, ...]] = ()
    rows: Sequence[Row] = ()
    captions: list[Row] = field(default_factory=list)
    comments: Mapping[int, Sequence[str]] = field(default_factory=dict)
    columns: dict[str, int] = field(default_factory=dict)
    chosen: dict[str, str] = field(default_factory=dict)
    groups: list[Group] = field(default_factory=list)
    unused: list[int] = field(default_factory=list)
    records: list[Record] = field(default_factory=list)

    @cached_property
    def headings(self) -> list[str]:
        """Each column's heading as one text. It is blank where the column has none."""
        return [" ".join(map(text_of, parts)) for parts in self.parts]

    @property
    def signature(self) -> str:
        """A text that all tables with the same headings share. It is empty for a table with no header."""
        return "|".join([self.kind.noun, *map(name_key, self.headings)]).rstrip("|") if self.header else ""

    @property
    def general_comments(self) -> list[str]:
        """The comments that are not on a record: those on the header or above it, and the printed ones."""
        last = self.header[-1].number if self.header else 0
        return [text for number, texts in self.comments.items() if number <= last for text in texts]

    def has(self, field: str) -> bool:
        """Tells whether a column or a heading gives a field."""
        return field in self.columns or any(field in group.columns or field in group.given for group in self.groups)

    def cells(self, field: str) -> list[Cell]:
        """Lists a field's cell in each record that has one."""
        return [record.cells[field] for record in self.records if field in record.cells]

    def heading(self, record: Record, field: str) -> str:
        """Gives the heading over a record's cell."""
        return self.headings[record.columns[field]] if field in record.columns else ""

    def column_name(self, column: int) -> str:
        """Gives a column's letter and heading, for a message."""
        heading = " ".join(self.headings[column].split())[:40]
        return f"{letter(column)} ({heading})" if heading else letter(column)

    def where(self, record: Record, field: str) -> str:
        """Gives the place of a record's cell, for a message."""
        if field in record.columns:
            return f"Row {record.row.number}, column {self.column_name(record.columns[field])}"
        title = self.kind.fields[field].title.lower() if field in self.kind.fields else field
        return ", ".join(filter(None, (f"Row {record.row.number}", record.label, title)))

    def sample(self, column: int) -> list[Cell]:
        """Lists the values near the top of a column."""
        return [cell for row in self.rows[:_SAMPLE_ROWS] if not is_nothing(cell := row.at(column))]

    def is_empty(self, column: int) -> bool:
        """Tells whether a column has no value in any row."""
        return all(is_nothing(row.at(column)) for row in self.rows)

    def mostly(self, column: int, test: Callable[[Cell], object]) -> bool:
        """Tells whether more than half of a column's values pass a test."""
        cells = self.sample(column) or [cell for row in self.rows if not is_nothing(cell := row.at(column))]
        return 2 * len([cell for cell in cells if test(cell)]) > len(cells)


class Known:
    """Tells cells apart by what a project knows. `near` is the day that the project starts."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.stations = _by_key(station.name for station in project.stations)
        self.products = _by_key(products_of(project))
        self.near = project.start.date() if project.start else date.today()

    def is_station(self, cell: Cell) -> bool:
        """Tells whether a cell names one of the project's stations."""
        return name_key(text_of(cell)) in self.stations

    def is_product(self, cell: Cell) -> bool:
        """Tells whether a cell names one of the project's products."""
        return name_key(text_of(cell)) in self.products

    def is_date(self, cell: Cell) -> bool:
        """Tells whether a cell is a date."""
        return is_date(cell, self.near)

    def is_time(self, cell: Cell) -> bool:
        """Tells whether a cell is a date, or a number that could be hours."""
        return self.is_date(cell) or is_number(cell)

    def is_amount(self, cell: Cell) -> bool:
        """Tells whether a cell is a number, with or without a unit."""
        return is_number(cell) or (isinstance(cell, str) and is_number(split_unit(cell)[0]) and not self.is_date(cell))


def _by_key(names: Iterable[str]) -> dict[str, str]:
    return {name_key(name): name for name in names if name.strip()}
