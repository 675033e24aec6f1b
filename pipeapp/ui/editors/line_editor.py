"""The Stations tab: a row for each station, with the segment that leads to it."""

from collections.abc import Callable
from dataclasses import replace

from typing_extensions import override

from pipeapp.core.model.faults import Fault, InputError, Path, quote
from pipeapp.core.model.network import network_or_none
from pipeapp.core.model.project import ROLES, Project, Segment
from pipeapp.core.model.written.numbers import split_unit
from pipeapp.core.planning import line_edits
from pipeapp.ui.editors.fields import Field, Records, is_textbook, with_unit
from pipeapp.ui.editors.record_editor import RecordEditor, cell_in
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.typed import number_text, typed_number

_ROLE_TIP = "A source pumps, a destination receives, and at an intermediate station nothing enters or leaves"
_FEEDER_TIP = "The station before it. Where the line branches, the station that is listed first is on the main line"
_MARGIN_TIP = "The volume that must pass on each side of an interface before this station takes product"

# The size of each unit, in the unit that is saved. A project in barrels shows the second.
_LENGTHS = {"km": 1.0, "miles": 1.609344, "mile": 1.609344, "mi": 1.609344, "m": 0.001}
_BORES = {"mm": 1.0, "in": 25.4, "inch": 25.4, "inches": 25.4, "cm": 10.0, "m": 1000.0}
_SEGMENT_KEYS = {"from": "feeder", "to": "feeder", "max_rate": "segment_max_rate", "min_rate": "segment_min_rate"}


class LineEditor(RecordEditor):
    """Edits the stations, each with the segment that leads to it.

    The first station has no segment, so those cells of its row are not used.
    """

    noun = "station"
    table_kind = "line"

    def __init__(self, document: Document, may_import: bool = True) -> None:
        super().__init__(document, sortable=False)
        self.add_record = lambda project: line_edits.add_station(project, len(project.stations) - 1)
        self.command("Add", self._add, "Ins", "Add a station after the selected one", rows=False)
        self.command("Add branch", self._branch, tip="Add a station on a new branch from the selected one")
        self.command("Duplicate", lambda: self._add(copy=True), "Ctrl+Shift+D")
        self.delete_command(line_edits.delete_stations)
        self.swap_commands(line_edits.swap_stations)
        if may_import:
            self.import_command("Read the stations and segments from a spreadsheet")

    @override
    def count(self, project: Project) -> int:
        return len(project.stations)

    @override
    def cell_of(self, path: Path) -> tuple[int, str] | None:
        cell, project = cell_in(path, "segments"), self.document.project
        if cell is None or cell[1] == "contents":
            return cell_in(path, "stations")
        names, name = [station.name for station in project.stations], project.segments[cell[0]].downstream
        return (names.index(name), _SEGMENT_KEYS.get(cell[1], cell[1])) if name in names else None

    @override
    def note_text(self, project: Project) -> str:
        total = self.document.display.volume(sum(segment.volume for segment in project.segments))
        return f"Each row has the segment that leads to its station. The line holds {total}."

    @override
    def fields(self, project: Project) -> list[Field]:
        stations, unit, rate = Records.named(project, "stations"), project.volume_unit, self.document.display.rate_unit
        inlets, names = line_edits.inlets_of(project), [station.name for station in project.stations]

        def inlet(row: int) -> Segment | None:
            return inlets.get(names[row]) if row else None

        def of_segment(title: str, key: str, tip: str, sizes: dict[str, float] | None = None, shown: str = "") -> Field:
            size = sizes[shown] if sizes else 1

            def text(row: int) -> str | None:
                if (segment := inlet(row)) is None:
                    return None
                value = getattr(segment, key)
                if key == "volume" and not value:
                    return ""
                return number_text(value and round(value / size, 3))

            def write(project: Project, row: int, text: str) -> Project:
                value = 0.0 if key == "volume" else None
                if text:
                    value = _measure(text, title, sizes, shown) if sizes else typed_number(text, title, unit)
                return line_edits.change_segment(project, row, **{key: value})

            return Field(with_unit(title, shown), _SEGMENT_KEYS.get(key, key), text, write, "number", tip=tip)

        def feeder(row: int) -> str | None:
            return segment.upstream if (segment := inlet(row)) else None

        fields = [
            stations.text("Station", "name", write=line_edits.rename_station, names_row=True),
            stations.text("Role", "role", "choice", choices=lambda: ROLES, write=line_edits.set_role, tip=_ROLE_TIP),
            Field("Fed from", "feeder", feeder, line_edits.set_feeder, choices=lambda: names, tip=_FEEDER_TIP),
            of_segment(
                "Segment", "volume", "What the segment holds. A length and a bore fill it in", shown=unit or "units"
            ),
        ]
        network = network_or_none(project)
        if is_textbook(project) and not self.all_fields and network and network.is_straight:
            del fields[2]
        customary = unit in ("bbl", "gal")
        return fields + self.wanted(
            project,
            of_segment("Length", "length_km", "You may type km or miles", _LENGTHS, "miles" if customary else "km"),
            of_segment(
                "Bore", "bore_mm", "The inside diameter. You may type mm or in", _BORES, "in" if customary else "mm"
            ),
            stations.number(f"Station max ({rate})", "max_rate", None, tip="The most that it pumps or receives"),
            stations.number("Station min", "min_rate", None, tip="Below this rate, the time counts as slow"),
            of_segment("Segment max", "max_rate", "The most that can flow into the segment", shown=rate),
            of_segment("Segment min", "min_rate", "Below this rate, the time counts as slow"),
            replace(
                of_segment(
                    "Min batch", "min_batch", "The smallest batch in this segment. Blank uses the one in Settings"
                ),
                placeholder=lambda row: number_text(project.min_batch) if row and project.min_batch else "",
            ),
            stations.number(with_unit("Margin", unit), "margin", None, tip=_MARGIN_TIP),
        )

    def _add(self, copy: bool = False) -> None:
        stations = self.document.project.stations
        after = (self.selected() or [len(stations) - 1])[-1]
        self._add_by(lambda project: line_edits.add_station(project, after, stations[after] if copy else None))

    def _branch(self) -> None:
        self._add_by(lambda project: line_edits.add_branch(project, self.selected()[0]))

    def _add_by(self, edit: Callable[[Project], Project]) -> None:
        old = {station.name for station in self.document.project.stations}
        if self.change("add station", edit):
            stations = self.document.project.stations
            self.select(next(row for row, station in enumerate(stations) if station.name not in old), "name")
            self.table.setFocus()


def _measure(text: str, where: str, sizes: dict[str, float], shown: str) -> float:
    """Reads a length or a bore, in the unit that is typed or else in the one that is shown."""
    amount, unit = split_unit(text.replace('"', " in"))
    if (unit.lower() or shown) not in sizes:
        raise InputError(Fault(where, f"{quote(unit)} is not a known unit", f"Use {' or '.join(list(sizes)[:2])}"))
    return round(typed_number(amount, where) * sizes[unit.lower() or shown], 6)
