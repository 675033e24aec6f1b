"""The Line fill tab: what is in the pipe at the start, from the source down."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import Signal, Slot

from pipeapp.core.model.faults import InputError, Path
from pipeapp.core.model.project import Project, products_of
from pipeapp.core.model.volumes import from_ticks, ticks_to_pump
from pipeapp.core.planning import line_fill
from pipeapp.ui.editors.fields import Field, Records, with_unit
from pipeapp.ui.editors.record_editor import RecordEditor, cell_in
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.text import set_tone
from pipeapp.ui.widgets.typed import number_text, typed_number


class LineFillEditor(RecordEditor):
    noun = "line fill"

    # The project as it would be with the volume being typed, or None once the typing ends.
    sketched = Signal(object)

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document, sortable=False)
        self._cursor = cursor
        self.standard_commands(line_fill.add_entry, None, line_fill.delete_entries)
        self.swap_commands(line_fill.swap_entries)
        self.command("Take the rest", self._fill_up, tip="Give this row the volume that makes the line just full")
        tip = "Leave the pipe empty from before this row to the next station"
        self.command("Empty pipe", lambda: self.change("empty pipe", self._add_gap), tip=tip)
        self.cells.typing.connect(self._sketch)
        self.cells.closeEditor.connect(self._end_sketch)

    def count(self, project: Project) -> int:
        return len(line_fill.listed(project))

    def cell_of(self, path: Path) -> tuple[int, str] | None:
        segment = cell_in(path, "segments")
        if segment is None or segment[1] != "contents":
            return None
        project = self.document.project
        order = project.segments[segment[0]].contents[int(path[3])].order if len(path) > 3 else None
        entries = enumerate(line_fill.listed(project))
        rows = [row for row, entry in entries if segment[0] in entry.segments and order in (None, entry.order)]
        return (rows[-1], "destination" if path[-1] == "order" else "volume") if rows else None

    def change(self, text: str, edit: Callable[[Project], Project]) -> bool:
        self._cursor.move_to(0)
        return super().change(text, edit)

    def note_text(self, project: Project) -> str:
        missing, excess = (from_ticks(ticks) for ticks in line_fill.shortfall(project))
        show, total = self.document.display.volume, sum(segment.volume for segment in project.segments)
        set_tone(self.note, "bad" if excess else "caution" if 0 < missing < total else "muted" if missing else "good")
        if excess:
            return f"{show(excess)} too much: the line holds {show(total)}."
        if missing >= total:
            return f"The line starts empty. Press Add to list the {show(total)} in it, from the source down."
        return f"{show(missing)} missing, of {show(total)}." if missing else f"The line is full: {show(total)}."

    def fields(self, project: Project) -> list[Field]:
        entries, orders = line_fill.listed(project), Records.named(project, "orders")
        place = {order.id: index for index, order in enumerate(project.orders)}
        owner = [place.get(entry.order or "") for entry in entries]
        to_pump = ticks_to_pump(project)

        def of_its_order(field: Field) -> Field:
            def write(project: Project, row: int, text: str) -> Project:
                order = owner[row]
                return field.write(project, order, text) if field.write and order is not None else project

            return replace(field, text=lambda row: None if (o := owner[row]) is None else field.text(o), write=write)

        def lies(row: int) -> str:
            first, last = (project.segments[entries[row].segments[end]] for end in (0, -1))
            span = f"{first.upstream} to {last.downstream}"
            empty = self.document.display.volume(from_ticks(entries[row].ticks))
            return span if entries[row].order else f"{empty} of empty pipe, up to {last.downstream}"

        depots = [station.name for station in project.stations if station.receives]
        still = Field(
            "Still to pump",
            "to_pump",
            lambda order: number_text(from_ticks(to_pump[project.orders[order].id])),
            lambda p, order, text: line_fill.set_still_to_pump(p, order, typed_number(text or "0", "Still to pump")),
            "number",
            tip="Of an order that is partly pumped",
        )
        return [
            Field("Order", "order", lambda row: entries[row].order, line_fill.set_order, choices=lambda: list(place)),
            of_its_order(orders.text("Product", "product", "product", choices=lambda: products_of(project))),
            of_its_order(orders.text("Destination", "destination", "choice", choices=lambda: depots)),
            Field(
                with_unit("In the line", project.volume_unit),
                "volume",
                lambda row: number_text(from_ticks(entries[row].ticks)) if entries[row].order else None,
                lambda project, row, text: line_fill.set_volume(project, row, typed_number(text, "In the line")),
                "number",
            ),
            of_its_order(still),
            Field("Lies in", "lies", lies),
        ]

    def _fill_up(self) -> None:
        self.change("change line fill", lambda project: line_fill.fill_up(project, self.selected()[0]))

    def _add_gap(self, project: Project) -> Project:
        return line_fill.add_gap(project, self.selected()[0])

    @Slot(int, object, str)
    def _sketch(self, row: int, field: Field, text: str) -> None:
        if field.key == "volume" and field.write is not None:
            with suppress(InputError):
                project = field.write(self.document.project, row, text)
                self.note.setText(self.note_text(project))
                self.sketched.emit(project)

    @Slot()
    def _end_sketch(self) -> None:
        self.note.setText(self.note_text(self.document.project))
        self.sketched.emit(None)
