"""The Tanks tab."""

from dataclasses import replace

from PySide6.QtCore import Signal

from pipeapp.core.model.faults import Path
from pipeapp.core.model.project import Project, products_of
from pipeapp.core.planning.edits import add_tank, without
from pipeapp.ui.editors.fields import Field, Records, with_unit
from pipeapp.ui.editors.record_editor import RecordEditor, cell_in, copies
from pipeapp.ui.state.document import Document


class TanksEditor(RecordEditor):
    noun = "tank"
    empty_note = "No tanks. Add a depot's tanks to watch their levels, and to have orders suggested for them."

    suggestion_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.standard_commands(
            add_tank,
            lambda project, rows: replace(project, tanks=copies(project.tanks, rows)),
            lambda project, rows: replace(project, tanks=without(project.tanks, rows)),
        )
        tip = "Work out the orders and windows that keep the tanks supplied"
        self.command("Suggest orders…", self.suggestion_wanted.emit, tip=tip, rows=False)

    def count(self, project: Project) -> int:
        return len(project.tanks)

    def cell_of(self, path: Path) -> tuple[int, str] | None:
        return cell_in(path, "tanks")

    def fields(self, project: Project) -> list[Field]:
        tanks, stations = Records.named(project, "tanks"), project.stations
        return [
            tanks.text("Depot", "station", "choice", choices=lambda: [s.name for s in stations if s.receives]),
            tanks.text("Product", "product", "product", choices=lambda: products_of(project)),
            tanks.number(with_unit("Capacity", project.volume_unit), "capacity"),
            tanks.number("Stock", "stock", tip="At the start of the plan"),
            tanks.number("Minimum", "minimum", 0, tip="Below this the tank counts as dry"),
            tanks.number("Draw a day", "draw_per_day", 0),
            tanks.number("Lot", "lot", None, tip="The size of a suggested order; blank leaves it to pipeapp"),
            tanks.text(
                "Source", "source", "choice", True, choices=lambda: ["", *(s.name for s in stations if s.injects)]
            ),
        ]
