"""The Tanks tab."""

from dataclasses import replace

from PySide6.QtCore import Signal
from typing_extensions import override

from pipeapp.core.model.display import count
from pipeapp.core.model.faults import Path
from pipeapp.core.model.project import Project, products_of
from pipeapp.core.planning.edits import add_tank, place_tank, without
from pipeapp.ui.editors.fields import Field, Records, with_unit
from pipeapp.ui.editors.record_editor import RecordEditor, cell_in, copies
from pipeapp.ui.state.document import Document


class TanksEditor(RecordEditor):
    """A row for each product at each station."""

    noun = "tank"
    empty_note = "There are no tanks yet. Press Add, import a spreadsheet, or paste its cells here."
    table_kind = "tanks"

    suggestion_wanted = Signal()
    forecast_wanted = Signal(int)  # the tank

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.standard_commands(
            add_tank,
            lambda project, rows: replace(project, tanks=copies(project.tanks, rows)),
            lambda project, rows: replace(project, tanks=without(project.tanks, rows)),
        )
        self.import_command("Add or update tanks from a spreadsheet")
        self.command(
            "Forecast", lambda: self.forecast_wanted.emit(self.selected()[0]), tip="Change this tank's draw over time"
        )
        tip = "Work out the orders and windows that keep the tanks supplied"
        self.command("Suggest orders…", self.suggestion_wanted.emit, tip=tip, rows=False)

    @override
    def count(self, project: Project) -> int:
        return len(project.tanks)

    @override
    def cell_of(self, path: Path) -> tuple[int, str] | None:
        return cell_in(path, "tanks")

    @override
    def passes_filter(self, project: Project, record: int) -> bool:
        return self.document.finder.matches.tank(project.tanks[record])

    @override
    def fields(self, project: Project) -> list[Field]:
        tanks, stations = Records.named(project, "tanks"), project.stations
        places = [station.name for station in stations if station.receives or station.injects]
        sources = ["", *(station.name for station in stations if station.injects)]

        def level(title: str, key: str, tip: str) -> Field:
            """Makes a column whose zeros are blank in a new tank."""
            field, unset = tanks.number(title, key, 0, tip=tip), tanks.amount(title, key)
            return replace(field, text=lambda row: (field if project.tanks[row].capacity else unset).text(row))

        def forecast(row: int) -> str:
            entries = project.tanks[row].forecast
            return count(len(entries), "change") if entries else ""

        return [
            tanks.text("Station", "station", "choice", choices=lambda: places, write=place_tank),
            tanks.text("Product", "product", "product", choices=lambda: products_of(project)),
            tanks.amount(with_unit("Capacity", project.volume_unit), "capacity"),
            level("Stock", "stock", "What it holds at the start of the plan"),
            level("Minimum", "minimum", "The least that it should hold"),
            level("Draw a day", "draw_per_day", "What customers take. A refinery's production is a negative draw"),
            tanks.number("Closing", "closing", None, tip="The least stock that is wanted at the horizon"),
            Field("Forecast", "forecast", forecast, tip="Changes of the draw, which are on the Forecasts tab"),
            tanks.flag("Feeds the line", "feeds_line", tip="What its station pumps of this product comes out of it"),
            tanks.text("Source", "source", "choice", True, choices=lambda: sources, tip="The station that supplies it"),
            tanks.number("Lot", "lot", None, tip="The size of an order from Suggest orders. Schedule does not use it"),
        ]
