"""A report as typed tables, which CSV, workbook and PDF each lay out in their own way."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timezone
from typing import Literal

from pipeapp.core.model.display import Display
from pipeapp.core.model.project import Project, Time
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.timeline import Parcel

# A date is local. It carries an offset only where the local time would not name the moment.
Cell = str | float | datetime | None
Kind = Literal["text", "number", "hours", "time"]
Tone = Literal["", "strong", "muted", "caution", "bad"]

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]+")


@dataclass(frozen=True)
class Column:
    """Paper is narrow: it leaves out what another column says, and sets a sentence `beneath` its row.

    A `swatch` there shows the colour of the row's product.
    """

    name: str
    kind: Kind = "text"
    unit: str = ""
    on_paper: bool = True
    beneath: bool = False
    swatch: bool = False

    @property
    def header(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


@dataclass(frozen=True)
class Row:
    """On paper, rows of one `group` stand together under its name."""

    cells: Sequence[Cell]
    tone: Tone = ""
    product: str = ""
    group: str = ""


@dataclass(frozen=True)
class Table:
    """`when_empty` stands in for no rows. A `checklist` gets a box on paper for each row, to tick it off."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    totals: Sequence[Cell] = ()
    when_empty: str = "None."
    checklist: bool = False


@dataclass(frozen=True)
class Report:
    """The first table is the main one. An `exact` report is read back in, so it rounds nothing and adds nothing."""

    title: str
    project: Project
    tables: Sequence[Table]
    summary: Sequence[str] = ()
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()
    charted: Run | None = None
    exact: bool = False
    issued: datetime = field(default_factory=lambda: datetime.now().astimezone().replace(microsecond=0))

    def facts(self) -> dict[str, str]:
        """What a reader needs in order to trust the figures."""
        show = Display(self.project)
        issued = self.issued.astimezone(show.calendar.zone) if show.calendar.dated else self.issued
        undated = f"none; times are {'periods' if show.in_periods else 'hours'} from the start"
        return {
            "Project": self.project.name or "Untitled",
            "Time zone": self.project.timezone if show.calendar.dated else undated,
            **({"Plan starts": show.time(0, year=True)} if show.calendar.dated else {}),
            "Units": f"{show.volume_unit or 'units'}, {show.rate_unit}",
            "Issued": f"{issued.day} {issued:%b %Y %H:%M %Z}",
        }


def time_cell(show: Display, hours: float | None) -> Time | None:
    """A date to the minute, or a number where the project has no dates."""
    if hours is None:
        return None
    local = show.moment(hours)
    if local is None:
        return hours_cell(hours)
    offset = local.utcoffset()
    twice = offset is not None and local.replace(fold=1 - local.fold).utcoffset() != offset
    return local.replace(tzinfo=timezone(offset) if twice and offset is not None else None, fold=0)


def hours_cell(hours: float) -> float:
    """Without the noise of binary floats."""
    return round(hours, 6)


def batch_cell(batch: Parcel) -> str:
    """Only the plan's own batch goes by the bare id, so that a repeat is never taken for it."""
    return batch.label if batch.planned or batch.is_flush else batch.name


def one_line(text: str) -> str:
    """Users' text for a page or a heading, where a control character has no place."""
    return _UNPRINTABLE.sub(" ", text)
