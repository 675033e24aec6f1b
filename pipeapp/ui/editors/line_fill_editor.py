"""The Line fill tab: what is in the pipe at the start, from the source down."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import Signal, Slot
from typing_extensions import override

from pipeapp.core.model.faults import InputError, Path
from pipeapp.core.model.project import Order, Project, products_of
from pipeapp.core.model.volumes import from_ticks, ticks_to_pump
from pipeapp.core.planning import fill_list, line_fill
from pipeapp.ui.editors.fields import Field, flag_text, typed_flag, with_unit
from pipeapp.ui.editors.record_editor import RecordEditor, cell_in
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.text import set_tone
from pipeapp.ui.widgets.typed import number_text, typed_number

_ORDER_TIP = "Choose an order, or type a name for a new one. If it is blank, Schedule decides where the product goes"


class LineFillEditor(RecordEditor):
    """A row needs only a product and a volume."""

    noun = "line fill"
    table_kind = "line-fill"

    # The project as it would be with the volume that is being typed, or None once the typing ends.
    sketched = Signal(object)

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document, sortable=False)
        self._cursor = cursor
        self.add_record = lambda project: line_fill.add_entry(
            project, self.count(project) - 1 if self.count(project) else None
        )
        self.command("Add", self._add, "Ins", "Add a row to the end of the selected row's branch", rows=False)
        self.delete_command(line_fill.delete_entries)
        self.swap_commands(line_fill.swap_entries)
        self.command("Take the rest", self._fill_up, tip="Give this row the volume that makes its branch just full")
        tip = "Leave the pipe empty from before this row to the next station"
        self.command("Empty pipe", lambda: self.change("empty pipe", self._add_gap), tip=tip)
        self.import_command("Read the line fill from a spreadsheet")
        self.cells.typing.connect(self._sketch)
        self.cells.closeEditor.connect(self._end_sketch)

    @override
    def count(self, project: Project) -> int:
        return len(fill_list.listed(project))

    @override
    def cell_of(self, path: Path) -> tuple[int, str] | None:
        segment = cell_in(path, "segments")
        if segment is None or segment[1] != "contents":
            return None
        project = self.document.project
        pieces = project.segments[segment[0]].contents[int(path[3])].pieces if len(path) > 3 else ()
        orders = {piece.order for piece in pieces}
        entries = enumerate(fill_list.listed(project))
        rows = [row for row, entry in entries if segment[0] in entry.segments and (not orders or entry.order in orders)]
        return (rows[-1], "destination" if path[-1] in ("order", "mix") else "volume") if rows else None

    @override
    def change(self, text: str, edit: Callable[[Project], Project]) -> bool:
        self._cursor.move_to(0)
        return super().change(text, edit)

    @override
    def note_text(self, project: Project) -> str:
        missing, excess = (from_ticks(ticks) for ticks in fill_list.shortfall(project))
        show, total = self.document.display.volume, sum(segment.volume for segment in project.segments)
        if excess:
            set_tone(self.note, "bad")
            return f"{show(excess)} too much: the line holds {show(total)}."
        if missing >= total:
            set_tone(self.note, "muted")
            return f"The line starts empty. Press Add to list the {show(total)} in it, from the source down."
        set_tone(self.note, "caution" if missing else "good")
        return f"{show(missing)} missing, of {show(total)}." if missing else f"The line is full: {show(total)}."

    @override
    def fields(self, project: Project) -> list[Field]:
        entries, to_pump = fill_list.listed(project), ticks_to_pump(project)
        orders, unassigned = {order.id: order for order in project.orders}, line_fill.known_by_product(project)
        depots = [station.name for station in project.stations if station.receives]

        def of_order(show: Callable[[Order], str]) -> Callable[[int], str | None]:
            """Gives a column's text, which is blank for a row that is known only by its product."""

            def text(row: int) -> str | None:
                order = orders.get(entries[row].order or "")
                if order is None:
                    return None
                return "" if order.id in unassigned else show(order)

            return text

        def product(row: int) -> str:
            return order.product if (order := orders.get(entries[row].order or "")) else ""

        def lies(row: int) -> str:
            if entries[row].mixed:
                return "mixed with the row above"
            first, last = (project.segments[entries[row].segments[end]] for end in (0, -1))
            return f"{first.upstream} to {last.downstream}"

        def undecided(row: int) -> str:
            return "any" if entries[row].order in unassigned else ""

        def volume(
            write: Callable[[Project, int, float], Project], title: str
        ) -> Callable[[Project, int, str], Project]:
            return lambda project, row, text: write(project, row, typed_number(text or "0", title, project.volume_unit))

        amount = Field(with_unit("In the line", project.volume_unit), "volume", lambda row: None, kind="number")
        fields = [
            Field(
                "Product",
                "product",
                product,
                line_fill.set_product,
                "product",
                lambda: products_of(project),
                placeholder=lambda row: "" if entries[row].order else "empty pipe",
            ),
            replace(
                amount,
                text=lambda row: number_text(from_ticks(entries[row].ticks)) if entries[row].order else None,
                placeholder=lambda row: number_text(from_ticks(entries[row].ticks)),
                write=volume(line_fill.set_volume, "In the line"),
            ),
            Field("Lies in", "lies", lies),
            Field(
                "Order",
                "order",
                lambda row: "" if entries[row].order in unassigned else entries[row].order,
                line_fill.set_order,
                choices=lambda: [name for name in orders if name not in unassigned],
                tip=_ORDER_TIP,
                placeholder=undecided,
            ),
            Field(
                "Destination",
                "destination",
                of_order(lambda order: order.destination),
                line_fill.set_destination,
                "choice",
                lambda: depots,
                placeholder=undecided,
            ),
            Field(
                "Still to pump",
                "to_pump",
                of_order(lambda order: number_text(from_ticks(to_pump[order.id]))),
                volume(line_fill.set_still_to_pump, "Still to pump"),
                "number",
                tip="For an order that is partly pumped",
            ),
        ]
        if self.all_fields or project.allow_stripping or any(entry.mixed for entry in entries):
            fields.append(_mixed_field(entries))
        return fields

    def _add(self) -> None:
        old, near = set(self.document.project.orders), next(iter(self.selected()), None)
        if self.change("add line fill", lambda project: line_fill.add_entry(project, near)):
            project = self.document.project
            new = [order.id for order in project.orders if order not in old][-1]
            self.select([entry.order for entry in fill_list.listed(project)].index(new), "product")
            self.table.setFocus()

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


def _mixed_field(entries: list[fill_list.Entry]) -> Field:
    def text(row: int) -> str | None:
        return flag_text(entries[row].mixed) if entries[row].order else None

    def write(project: Project, row: int, text: str) -> Project:
        return line_fill.set_mixed(project, row, typed_flag(text, "Mixed"))

    return Field("Mixed", "mixed", text, write, "flag", tip="This order is spread evenly through the row above it")
