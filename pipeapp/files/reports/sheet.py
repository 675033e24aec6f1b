"""A report as typed tables, which CSV, workbook and PDF each lay out in their own way."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timezone
from typing import Literal

from pipeapp.core.model.display import Display
from pipeapp.core.model.project import Order, Project, Time
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.timeline import Parcel
from pipeapp.core.views.scope import EVERYTHING, Scope

# A date is local. It carries an offset only where the local time would not name the moment.
Cell = str | float | datetime | None
# A "measure" is a computed volume or rate, which people read without the decimals that no meter shows.
Kind = Literal["text", "number", "measure", "hours", "time"]
Tone = Literal["", "strong", "muted", "caution", "bad"]

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]+")


@dataclass(frozen=True)
class Column:
    """One column of a table.

    Attributes:
        name: Its name in CSV and workbooks. Programs rely on it, so it never changes.
        kind: What its cells hold.
        unit: The unit of its figures.
        on_paper: Whether a PDF has it. Paper is narrow, and leaves out what another column says.
        beneath: Whether paper sets its text under the row, as a sentence.
        swatch: Whether paper shows the colour of the row's product in it.
        label: Its name on paper, if that is not `name`.
    """

    name: str
    kind: Kind = "text"
    unit: str = ""
    on_paper: bool = True
    beneath: bool = False
    swatch: bool = False
    label: str = ""

    @property
    def header(self) -> str:
        """Its heading in CSV and workbooks."""
        return f"{self.name} ({self.unit})" if self.unit else self.name


@dataclass(frozen=True)
class Row:
    """One row of a table.

    Attributes:
        cells: A value for each column.
        tone: How it stands out.
        product: The product whose colour it carries.
        group: On paper, rows of one group are set together under this name.
        worded: Texts that paper shows in place of some cells, by column name.
        heads: Whether the rows after it belong to it, so that it must not end a page.
    """

    cells: Sequence[Cell]
    tone: Tone = ""
    product: str = ""
    group: str = ""
    worded: Mapping[str, str] = field(default_factory=dict)
    heads: bool = False


@dataclass(frozen=True)
class Table:
    """One table of a report.

    Attributes:
        title: Its name in CSV, and the name of its worksheet.
        columns: Its columns.
        rows: Its rows.
        totals: A last row of sums, if it has one.
        when_empty: What to say if it has no rows.
        checklist: Whether each row has a box on paper, to tick it off.
        first_on_paper: Whether paper has it before the main table, as an overview.
        label: Its heading on paper, if that is not `title`.
        in_csv: Whether CSV has it too. A CSV file must keep the tables that users' programs expect.
    """

    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    totals: Sequence[Cell] = ()
    when_empty: str = "None."
    checklist: bool = False
    first_on_paper: bool = False
    label: str = ""
    in_csv: bool = True


@dataclass(frozen=True)
class Report:
    """A whole report, ready to be written in any format.

    Attributes:
        title: Its title.
        project: The project that it is about.
        tables: Its tables. The first is the main one.
        summary: Its main figures, each in a few words.
        warnings: Sentences on what is wrong with the plan.
        notes: Sentences on how to read it.
        charted: The run whose time-distance chart a PDF shows, if any.
        exact: Whether it can be imported again, and so rounds nothing and adds nothing.
        issued: When it was made.
        scope: The part of the plan that it covers.
    """

    title: str
    project: Project
    tables: Sequence[Table]
    summary: Sequence[str] = ()
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()
    charted: Run | None = None
    exact: bool = False
    issued: datetime = field(default_factory=lambda: datetime.now().astimezone().replace(microsecond=0))
    scope: Scope = EVERYTHING

    def facts(self) -> dict[str, str]:
        """Gives what a reader needs in order to trust the figures, by name."""
        show = Display(self.project)
        issued = self.issued.astimezone(show.calendar.zone) if show.calendar.dated else self.issued
        undated = f"none; times are {'periods' if show.in_periods else 'hours'} from the start"
        return {
            "Project": self.project.name or "Untitled",
            **({"Covers": self.scope.range_words(show)} if self.scope.has_range else {}),
            "Time zone": self.project.timezone if show.calendar.dated else undated,
            **({"Plan starts": show.time(0, year=True)} if show.calendar.dated else {}),
            "Units": f"{show.volume_unit or 'units'}, {show.rate_unit}",
            "Issued": f"{issued.day} {issued:%b %Y %H:%M %Z}",
        }


def time_cell(show: Display, hours: float | None) -> Time | None:
    """Gives a date to the minute, or a number where the project has no dates."""
    if hours is None:
        return None
    local = show.moment(hours)
    if local is None:
        return hours_cell(hours)
    offset = local.utcoffset()
    twice = offset is not None and local.replace(fold=1 - local.fold).utcoffset() != offset
    return local.replace(tzinfo=timezone(offset) if twice and offset is not None else None, fold=0)


def hours_cell(hours: float) -> float:
    """Gives a number of hours without the noise of binary floats."""
    return round(hours, 6)


def batch_cell(batch: Parcel) -> str:
    """Names a batch. Only the plan's own goes by the bare id, so that a repeat is never taken for it."""
    return batch.label if batch.planned or batch.is_flush else batch.name


def in_plan_cell(batch: Parcel) -> str:
    """Says "yes" for the plan and the line fill, and "no" for repeats and the flush."""
    return "yes" if batch.planned else "no"


def volume_kind(run: Run) -> Kind:
    """Gives the kind of a column of volumes. They are exact unless the stream divides."""
    return "measure" if run.timeline.divides else "number"


def orders_in(run: Run, ids: Iterable[str]) -> list[Order]:
    """Looks up orders by their ids."""
    return [run.project.orders[index] for index in run.problem.indices(ids)]


def totals_of(columns: Sequence[Column], rows: Sequence[Row], *summed: str) -> Sequence[Cell]:
    """Gives a row with the sums of the named columns. A table with no rows has no totals."""
    if not rows:
        return ()
    cells: list[Cell] = ["Total"]
    for index, column in enumerate(columns[1:], 1):
        figures = (cell for row in rows if isinstance(cell := row.cells[index], int | float))
        cells.append(round(math.fsum(figures), 6) if column.name in summed else None)
    return cells


def one_line(text: str) -> str:
    """Takes the control characters out of a user's text, for a page or a heading."""
    return _UNPRINTABLE.sub(" ", text)
