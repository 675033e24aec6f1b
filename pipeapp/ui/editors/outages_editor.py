"""The Outages tab: when the line, a station or a segment is out of service, or has a reduced rate."""

import math
from dataclasses import replace

from typing_extensions import override

from pipeapp.core.model.faults import Path
from pipeapp.core.model.project import Outage, Project
from pipeapp.core.planning.edits import changed_at, without
from pipeapp.ui.editors.fields import Field, Records, with_unit
from pipeapp.ui.editors.record_editor import RecordEditor, cell_in, copies
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document

_FIRST_HOURS = 4
_WHOLE_LINE = "Whole line"
_PLACE_TIP = (
    "A station's outage limits what it pumps or receives, and not what passes it. "
    "If a pump station is down, choose the segment after it"
)


class OutagesEditor(RecordEditor):
    """A new outage starts at the time cursor."""

    noun = "outage"
    empty_note = "There are no outages. Add one when the line, a station or a segment must stop or slow down."

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document)
        self._cursor = cursor
        self.standard_commands(
            self._add,
            lambda project, rows: replace(project, outages=copies(project.outages, rows)),
            lambda project, rows: replace(project, outages=without(project.outages, rows)),
        )

    @override
    def count(self, project: Project) -> int:
        return len(project.outages)

    @override
    def cell_of(self, path: Path) -> tuple[int, str] | None:
        cell = cell_in(path, "outages")
        return (cell[0], "place") if cell and cell[1] in ("station", "segment") else cell

    @override
    def fields(self, project: Project) -> list[Field]:
        outages = Records.named(project, "outages")
        places: dict[str, tuple[str | None, str | None]] = {_WHOLE_LINE: (None, None)}
        places |= {station.name: (station.name, None) for station in project.stations}
        places |= {f"{pipe.upstream} to {pipe.downstream}": (None, pipe.downstream) for pipe in project.segments}
        names = {place: name for name, place in places.items()}

        def place(row: int) -> str:
            outage = project.outages[row]
            return names.get((outage.station, outage.segment)) or outage.station or outage.segment or ""

        def move(project: Project, row: int, text: str) -> Project:
            station, segment = places[text or _WHOLE_LINE]
            return replace(project, outages=changed_at(project.outages, row, station=station, segment=segment))

        rate = with_unit("Max rate", self.document.display.rate_unit)
        return [
            outages.time("Start", "start"),
            outages.time("End", "end"),
            Field("Place", "place", place, move, "choice", lambda: list(places), _PLACE_TIP),
            outages.amount(rate, "max_rate", placeholder=lambda _: "stopped", tip="The rate that is still possible"),
            outages.text("Reason", "reason"),
        ]

    def _add(self, project: Project) -> Project:
        start, time = math.floor(self._cursor.time), self.document.display.calendar.time
        return replace(project, outages=(*project.outages, Outage(time(start), time(start + _FIRST_HOURS))))
