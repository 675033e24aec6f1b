"""The Line tab: a row for each station, with the segment that leads on from it."""

from dataclasses import replace

from pipeapp.core.model.faults import Path
from pipeapp.core.model.project import ROLES, Project
from pipeapp.core.model.volumes import CUBIC_METRES
from pipeapp.core.planning import line_edits
from pipeapp.ui.editors.bore_dialog import BoreDialog
from pipeapp.ui.editors.fields import Field, Records, is_textbook, with_unit
from pipeapp.ui.editors.record_editor import RecordEditor, cell_in
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.messages import tell
from pipeapp.ui.widgets.typed import typed_number

_ROLE_TIP = "A source injects, a destination receives, and at an intermediate station nothing enters or leaves"


class LineEditor(RecordEditor):
    noun = "station"

    def __init__(self, document: Document) -> None:
        super().__init__(document, sortable=False)
        self.command("Add", lambda: self._add(False), "Ins", "Add a station after the selected one", rows=False)
        self.command("Duplicate", lambda: self._add(True), "Ctrl+D")
        self.command("Delete", lambda: self.delete(line_edits.delete_stations), "Del")
        self.swap_commands(line_edits.swap_stations)
        self.command("Length and bore…", self._measure, tip="Work out the segment's volume from its size")

    def count(self, project: Project) -> int:
        return len(project.stations)

    def cell_of(self, path: Path) -> tuple[int, str] | None:
        segment = cell_in(path, "segments")
        if segment is None or segment[1] == "contents":
            return cell_in(path, "stations")
        return segment[0], "segment_rate" if segment[1] == "max_rate" else "volume"

    def note_text(self, project: Project) -> str:
        total = self.document.display.volume(sum(segment.volume for segment in project.segments))
        return f"Upstream first. Each row's segment leads to the next row's station. The line holds {total}."

    def fields(self, project: Project) -> list[Field]:
        stations = Records.named(project, "stations")
        segments = Records(project, line_edits.segments_of, lambda project, new: replace(project, segments=new))

        def resize(project: Project, row: int, text: str) -> Project:
            return line_edits.resize_segment(project, row, typed_number(text, "Segment volume"))

        fields = [
            stations.text("Station", "name", write=line_edits.rename_station),
            stations.text("Role", "role", "choice", choices=lambda: ROLES, tip=_ROLE_TIP),
            segments.number(with_unit("Segment", project.volume_unit or "units"), "volume", write=resize),
        ]
        limited = any(s.max_rate is not None for s in project.stations) or any(s.max_rate for s in project.segments)
        if self.all_fields or limited or not is_textbook(project):
            unit = self.document.display.rate_unit
            tip = "The highest rate at which it pumps or receives"
            fields.append(stations.number(f"Station max {unit}", "max_rate", None, tip=tip))
            fields.append(replace(segments.number(f"Segment max {unit}", "max_rate", None), key="segment_rate"))
        return fields

    def _add(self, copy: bool) -> None:
        stations = self.document.project.stations
        after = (self.selected() or [len(stations) - 1])[-1]
        self.change("add station", lambda p: line_edits.add_station(p, after, stations[after] if copy else None))
        self.select(after + 1, "name")
        self.table.setFocus()

    def _measure(self) -> None:
        project = self.document.project
        if project.volume_unit not in CUBIC_METRES:
            tell(self, "Length and bore need a volume unit.", "Choose bbl or m3 under Settings first.")
            return
        segments = line_edits.segments_of(project)
        row = min(self.selected()[0], len(segments) - 1)
        if row >= 0:
            dialog = BoreDialog(self, f"{segments[row].upstream} to {segments[row].downstream}", project.volume_unit)
            if dialog.exec():
                self.change("change segment", lambda project: line_edits.resize_segment(project, row, dialog.volume()))
            dialog.deleteLater()
