"""What a table does to a project, and the rules that this would break."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from pipeapp.core.model.faults import Fault, Path, quote
from pipeapp.core.model.project import Project
from pipeapp.core.model.validation import find_faults
from pipeapp.files.importing.cells import Entry
from pipeapp.files.importing.layout import Layout


@dataclass(frozen=True)
class Change:
    """A table's effect.

    Attributes:
        project: The project afterwards. Its plan is still to be fitted to its orders.
        entries: The table's records as they are read.
        places: The entry that each record of the project comes from, by its path, as ("orders", 3).
        fields: The table's field for each key of the project that has another name. A key may follow the name of
            its list, as in "stations.max_rate".
        removed: How many of the project's own records go without being named in the table.
    """

    project: Project
    entries: list[Entry]
    places: Mapping[Path, Entry] = field(default_factory=dict)
    fields: Mapping[str, str] = field(default_factory=dict)
    removed: int = 0


def action_between(before: object, after: object) -> str:
    """Gives an entry's action, from the project's record before the import, if there was one, and after it."""
    if before is None:
        return "added"
    return "unchanged" if before == after else "updated"


def new_faults(before: Project, change: Change, found: list[Fault], layout: Layout) -> list[Fault]:
    """Gives those faults of the result that come from the table, by row and column where that is possible."""
    old = find_faults(replace(before, plan=None)) if found else []
    known = {(fault.path[:1], fault.path[-1], fault.what) for fault in old}
    all_read = not any(entry.unread for entry in change.entries)
    faults = []
    for fault in found:
        is_new = (fault.path[:1], fault.path[-1], fault.what) not in known
        if entry := change.places.get(fault.path[:-1]):
            key = str(fault.path[-1])
            key = change.fields.get(f"{fault.path[0]}.{key}") or change.fields.get(key, key)
            # A value that could not be read makes others look wrong too, except in an order.
            hidden = key in entry.unread or (entry.unread and fault.path[0] != "orders")
            if not hidden and (is_new or key in entry.record.cells):
                faults.append(replace(fault, where=layout.where(entry.record, key), path=entry.record.path(key)))
        elif is_new and (entry := _changed_in_line(fault, change)):
            if not entry.unread:
                what, remedy = f"in the line fill, {fault.what}", "Correct this row, or change the line fill first"
                faults.append(Fault(f"Row {entry.record.row.number}", what, remedy, entry.record.path("destination")))
        # Repeats are not checked in a faulty project, so a fault in them may be an old one.
        elif is_new and all_read and not (old and fault.path == ("after_plan",)):
            faults.append(replace(fault, where=f"{fault.where}, after this import", path=()))
    return faults


def _changed_in_line(fault: Fault, change: Change) -> Entry | None:
    """Finds the row that changes an order which a fault in the line fill names."""
    if fault.path[:1] != ("segments",) or len(fault.path) != 5:
        return None
    for path, entry in change.places.items():
        if path[0] == "orders" and entry.action != "unchanged" and quote(entry.values["id"]) in fault.what:
            return entry
    return None
