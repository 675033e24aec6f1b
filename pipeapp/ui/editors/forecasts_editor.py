"""The Forecasts tab: how one tank's draw changes over time."""

from dataclasses import replace

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QComboBox
from typing_extensions import override

from pipeapp.core.model.faults import Fault, InputError, Path
from pipeapp.core.model.project import Forecast, Project
from pipeapp.core.planning.edits import add_forecast, changed_at, sort_forecast, without
from pipeapp.ui.editors.fields import Field, Records, with_unit
from pipeapp.ui.editors.record_editor import RecordEditor, cell_in
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.properties import having


class ForecastsEditor(RecordEditor):
    """Shows the forecast of the tank that is chosen above the table."""

    noun = "forecast"
    table_kind = "forecast"

    def __init__(self, document: Document) -> None:
        super().__init__(document, sortable=False)
        self._tank = next((index for index, tank in enumerate(document.project.tanks) if tank.forecast), 0)
        self.tank = having(QComboBox(), accessibleName="Tank", minimumContentsLength=24, maxVisibleItems=24)
        self.tank.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.tank.currentIndexChanged.connect(self.choose_tank)
        self.buttons.add_widget(self.tank)
        self.standard_commands(
            self._add, None, lambda project, rows: self._put(project, without(self._get(project), rows))
        )
        self.import_command("Read the forecasts of many tanks from a spreadsheet")

    @Slot(int)
    def choose_tank(self, index: int) -> None:
        """Shows another tank's forecast."""
        if index >= 0 and index != self._tank:
            self._tank = index
            self.drop_refusals(list(self.model.refused))
            self.show_afresh()

    @override
    def count(self, project: Project) -> int:
        return len(self._get(project))

    @override
    def cell_of(self, path: Path) -> tuple[int, str] | None:
        return cell_in(path, "tanks", self._tank, "forecast")

    @override
    def reveal(self, path: Path) -> bool:
        if path[:1] == ("tanks",) and path[2:3] == ("forecast",):
            self.choose_tank(int(path[1]))
        return super().reveal(path)

    @override
    def tidied(self, project: Project) -> Project:
        return sort_forecast(project, self._tank) if self._get(project) else project

    @override
    def note_text(self, project: Project) -> str:
        if not project.tanks:
            return "A forecast changes a tank's draw over time. Add the tanks first."
        draw = self.document.display.volume(project.tanks[self._tank].draw_per_day)
        if self.count(project):
            return f"The draw is {draw} a day until the first row. Each row lasts until the next one."
        return f"This tank's draw is always {draw} a day. Press Add, or paste dates and draws, to change it over time."

    @override
    def fields(self, project: Project) -> list[Field]:
        entries = Records(project, self._get, self._put)
        return [
            replace(entries.time("From", "start"), key="from"),
            entries.number(with_unit("Draw a day", project.volume_unit), "per_day"),
        ]

    @override
    def refresh(self) -> None:
        tanks = self.document.project.tanks
        self._tank = max(min(self._tank, len(tanks) - 1), 0)
        names = [f"{tank.product} at {tank.station}" + (" (has a forecast)" if tank.forecast else "") for tank in tanks]
        self.tank.blockSignals(True)
        if names != [self.tank.itemText(index) for index in range(self.tank.count())]:
            self.tank.clear()
            self.tank.addItems(names)
        self.tank.setCurrentIndex(self._tank)
        self.tank.blockSignals(False)
        super().refresh()

    def _get(self, project: Project) -> tuple[Forecast, ...]:
        return project.tanks[self._tank].forecast if self._tank < len(project.tanks) else ()

    def _put(self, project: Project, forecast: tuple[Forecast, ...]) -> Project:
        return replace(project, tanks=changed_at(project.tanks, self._tank, forecast=forecast))

    def _add(self, project: Project) -> Project:
        if not project.tanks:
            raise InputError(Fault("The forecast", "it belongs to a tank, and there is none", "Add a tank first"))
        return add_forecast(project, self._tank)
