"""What importing a table would do to a project: all of it, or with any fault or open question nothing."""

from collections import Counter
from dataclasses import dataclass, field, replace

from pipeapp.core.model.display import count
from pipeapp.core.model.faults import Fault, InputError, listing, quote
from pipeapp.core.model.project import Piece, Project, products_of
from pipeapp.core.model.validation import find_faults
from pipeapp.core.model.validation.sizes import Sizes, size_faults
from pipeapp.core.model.written.numbers import number_readings
from pipeapp.files.importing.entries import Entry, EntryReader
from pipeapp.files.importing.findings import Choices, Findings, row_of
from pipeapp.files.importing.grid import Grid, text_of
from pipeapp.files.importing.layout import Layout, find_layout
from pipeapp.files.importing.quantities import Numbers
from pipeapp.files.importing.rows import order_rows
from pipeapp.files.importing.source import PastedText, Source


@dataclass
class Preview:
    """`project` is the result, with its plan still to be fitted to the orders; None until the import can go ahead."""

    findings: Findings
    layout: Layout = field(default_factory=Layout)
    entries: list[Entry] = field(default_factory=list)
    removed: int = 0
    project: Project | None = None
    faulty: bool = False  # whether the result breaks any rule, as it may if the project did

    @property
    def summary(self) -> str:
        """As '3 orders added, 1 updated and 2 removed'."""
        return self._tally("")

    @property
    def outlook(self) -> str:
        """The summary, before the fact."""
        return self._tally("to be ")

    def _tally(self, tense: str) -> str:
        amounts = Counter(entry.action for entry in self.entries)
        amounts["removed"] = self.removed
        words: list[str] = []
        for action in filter(amounts.get, ("added", "updated", "unchanged", "removed")):
            amount = f"{amounts[action]:,}" if words else count(amounts[action], "order")
            words.append(f"{amount} {tense * (action != 'unchanged')}{action}")
        return listing(words) or "The table has no orders"


def preview_import(project: Project, source: Source, choices: Choices) -> Preview:
    preview = Preview(Findings(choices))
    try:
        _read(preview, project, source)
    except InputError as error:
        preview.findings.faults += error.faults
    preview.findings.faults.sort(key=row_of)
    return preview


def _read(preview: Preview, project: Project, source: Source) -> None:
    findings = preview.findings
    names = [*products_of(project), *(station.name for station in project.stations)]
    names += [name for order in project.orders for name in (order.id, order.shipper)]
    grid = source.grid(names, findings)
    if not grid.rows:
        raise InputError(Fault(source.name, "there is nothing there", "Give a table with a row for each order"))
    preview.layout = layout = find_layout(grid, project, findings)
    if not layout.columns:
        remedy = "Head the columns Order, Product, Source, Destination, Volume, Earliest and Latest"
        raise InputError(Fault(source.name, "no header or order was found", remedy, ("columns", "volume", "LETTER")))
    layout.rows = order_rows(layout, grid.separator, project, findings)
    if faults := size_faults(Sizes(orders=len(layout.rows))):
        raise InputError(replace(faults[0], where=source.name))

    in_line = {piece.order for segment in project.segments for item in segment.contents for piece in item.pieces}
    staying = in_line if findings.choices.replace else {order.id for order in project.orders}
    numbers = Numbers(layout, findings, _why_commas_group(project, source, grid, layout))
    preview.entries = EntryReader(layout, project, staying, numbers, findings).read()

    imported = {entry.order.id: entry.order for entry in preview.entries}
    kept = [order for order in project.orders if order.id in staying]
    orders = [imported.pop(order.id, order) for order in kept]
    merged = replace(project, orders=(*orders, *imported.values()))
    preview.removed = sum(order.id not in staying and order.id not in imported for order in project.orders)
    if findings.choices.replace and kept:
        findings.note(f"{count(len(kept), 'order stays', 'orders stay')}, being wholly or partly in the line already.")
    findings.faults += _new_faults(project, merged, preview)
    if not findings.faults and not findings.unanswered:
        preview.project = merged


def _why_commas_group(project: Project, source: Source, grid: Grid, layout: Layout) -> str:
    """The reason, if there is one, to read 17,905 as thousands without asking."""
    if grid.separator == ",":
        # Where the comma is the decimal mark, spreadsheets part cells with semicolons.
        return "as is usual in a file with commas between its cells"
    if isinstance(source, PastedText):
        volumes = {(order.id, order.volume) for order in project.orders}
        for row in layout.rows:
            name, volume = (text_of(layout.cell(row, field)) for field in ("id", "volume"))
            if "," in volume and (name, number_readings(volume).get("point")) in volumes:
                return "as in the project's own orders"
    return ""


def _new_faults(before: Project, merged: Project, preview: Preview) -> list[Fault]:
    """The rules that the import would break, by row and column. What was wrong already is not the table's fault."""
    found = find_faults(replace(merged, plan=None))
    preview.faulty = bool(found)
    old = find_faults(replace(before, plan=None)) if found else []
    known = {(fault.path[:1], fault.path[-1], fault.what) for fault in old}
    entries = {entry.order.id: entry for entry in preview.entries}
    whole = not any(entry.unread for entry in preview.entries)
    faults = []
    for fault in found:
        is_new = (fault.path[:1], fault.path[-1], fault.what) not in known
        match fault.path:
            case ("orders", int(index), str(key)) if merged.orders[index].id in entries:
                entry = entries[merged.orders[index].id]
                if key not in entry.unread and (is_new or key in preview.layout.columns):
                    where = preview.layout.where(entry.row, key)
                    faults.append(replace(fault, where=where, path=(entry.row.number, key)))
            case ("segments", int(index), "contents", int(rank), _) if is_new and (
                in_line := _entry_at_fault(fault, merged.segments[index].contents[rank].pieces, entries)
            ):
                if not in_line.unread:
                    number = in_line.row.number
                    what = f"in the line fill, {fault.what}"
                    remedy = "Correct this row, or change the line fill first"
                    faults.append(Fault(f"Row {number}", what, remedy, (number, "destination")))
            # Whether the repeats work is not checked in a faulty project, so that fault may be an old one.
            case _ if is_new and whole and not (old and fault.path == ("after_plan",)):
                faults.append(replace(fault, where=f"{fault.where}, after this import", path=()))
    return faults


def _entry_at_fault(fault: Fault, pieces: tuple[Piece, ...], entries: dict[str, Entry]) -> Entry | None:
    """Finds the row that changes an order which a fault in the line fill names."""
    named = (entries.get(piece.order) for piece in pieces if quote(piece.order) in fault.what)
    return next((entry for entry in named if entry and entry.action != "unchanged"), None)
