"""The tabs that show what the plan does."""

from typing import TYPE_CHECKING, Literal

from PySide6.QtCore import Qt, QTimer, Slot
from PySide6.QtWidgets import QToolButton, QWidget

from pipeapp.core.planning.line_edits import has_branches
from pipeapp.core.views.charts.rate_rows import has_rates_to_show
from pipeapp.core.views.readiness import has_windows
from pipeapp.ui.dialogs.exporting import export_report
from pipeapp.ui.results import report_pages
from pipeapp.ui.results.compare_view import CompareView
from pipeapp.ui.results.details_page import DetailsPage
from pipeapp.ui.results.matrix_view import MatrixView
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.playback import Playback
from pipeapp.ui.state.view import View
from pipeapp.ui.widgets.properties import having
from pipeapp.ui.widgets.tabs import Tabs

if TYPE_CHECKING:
    from pipeapp.ui.charts.chart import Chart


class ChartTab(View):
    """Builds its chart only when asked or needed, so that the window need not wait for pyqtgraph."""

    def __init__(
        self, document: Document, cursor: Cursor, kind: Literal["deliveries", "time-distance", "rates", "tanks"]
    ) -> None:
        super().__init__(document)
        self._cursor, self._kind = cursor, kind
        self.chart: Chart | None = None
        self.waiting = False
        self.body.setContentsMargins(0, 0, 0, 0)

    def refresh(self) -> None:
        """Builds the chart once there is a run, or says why there is none."""
        self.show_hint("" if self.document.run else self.document.why_no_run())
        if self.document.run and not self.waiting:
            self.build()

    def build(self) -> None:
        """Builds the chart now, if that has not been done."""
        self.waiting = False
        if self.chart is None:
            from pipeapp.ui.charts.delivery_chart import DeliveryChart
            from pipeapp.ui.charts.rate_chart import RateChart
            from pipeapp.ui.charts.tank_chart import TankChart
            from pipeapp.ui.charts.time_distance_chart import TimeDistanceChart

            kinds = {
                "deliveries": DeliveryChart,
                "time-distance": TimeDistanceChart,
                "rates": RateChart,
                "tanks": TankChart,
            }
            self.chart = kinds[self._kind](self.document, self._cursor)
            self.body.addWidget(self.chart)
            self.setFocusProxy(self.chart)


class ResultsPanel(Tabs):
    """A tab for each chart, one that groups the tables, and the comparison. Tabs that have no use are hidden."""

    def __init__(self, document: Document, cursor: Cursor, playback: Playback) -> None:
        super().__init__("results")
        self._document = document
        self.deliveries = ChartTab(document, cursor, "deliveries")
        self.time_distance = ChartTab(document, cursor, "time-distance")
        self.rates = ChartTab(document, cursor, "rates")
        self.tanks = ChartTab(document, cursor, "tanks")
        self.report = Tabs()
        self.violations = report_pages.ViolationsPage(document, cursor)
        self.interfaces = report_pages.InterfacesPage(document, cursor)
        self.pauses = report_pages.PausesPage(document, cursor)
        self.problems = report_pages.ProblemsPage(document, cursor)
        self.details = DetailsPage(document)
        for page in (self.violations, self.problems, self.interfaces, self.pauses, self.details):
            self.report.addTab(page, page.title)
        self.export = having(
            QToolButton(), text="Export…", toolTip="Export the violation report", objectName="outlined"
        )
        self.export.clicked.connect(lambda: export_report(self, document, "violations"))
        self.report.setCornerWidget(self.export, Qt.Corner.TopRightCorner)
        self.compare = CompareView(document, cursor)
        self.matrix = MatrixView(document, playback)
        self.addTab(self.deliveries, "Deliveries")
        self.addTab(self.time_distance, "Time-distance")
        self.addTab(self.rates, "Rates")
        self.addTab(self.tanks, "Tank levels")
        self.addTab(self.report, "Report")
        self.addTab(self.compare, "Compare")
        self.addTab(self.matrix, "Matrix")
        document.changed.connect(self._show_what_applies)
        self._show_what_applies()

    @property
    def chart(self) -> "Chart | None":
        """The chart in sight, if it has something to show."""
        tab = self.currentWidget()
        return tab.chart if isinstance(tab, ChartTab) and self._document.run else None

    def build_charts_in(self, milliseconds: int) -> None:
        """Puts off building the charts, so that they delay neither the window nor the first plan at start-up."""
        for tab in (self.deliveries, self.time_distance, self.rates, self.tanks):
            tab.waiting = True
            QTimer.singleShot(milliseconds, tab, tab.build)

    def bring_up(self, page: QWidget) -> None:
        """Shows a tab, or a page of the report."""
        in_report = self.report.indexOf(page) >= 0
        if in_report:
            self.report.setCurrentWidget(page)
        self.setCurrentWidget(self.report if in_report else page)

    @Slot()
    def _show_what_applies(self) -> None:
        project, run = self._document.project, self._document.run
        _show_tab(self, self.rates, has_rates_to_show(project))
        _show_tab(self, self.tanks, bool(project.tanks))
        # The matrix has one order to a cell, in one row of segments.
        has_batches = project.plan is not None and bool(project.plan.batches)
        is_plain = not has_branches(project) and not has_batches
        if run is not None:
            is_plain = run.problem.network.is_straight and not run.plan.batches and not run.timeline.divides
        _show_tab(self, self.matrix, is_plain)
        title = self.violations.title if run is None or has_windows(run) else "Arrivals"
        self.report.setTabText(self.report.indexOf(self.violations), title)
        has_problems = bool(run and (run.score.breaches or run.score.slow_hours))
        _show_tab(self.report, self.problems, has_problems or bool(project.tanks))
        _show_tab(self.report, self.pauses, bool(run and run.timeline.pauses))
        self.export.setEnabled(run is not None)


def _show_tab(tabs: Tabs, page: QWidget, visible: bool) -> None:
    # A call that changes nothing makes Qt forget that an earlier one needs the tabs laid out again.
    if tabs.isTabVisible(tabs.indexOf(page)) != visible:
        tabs.setTabVisible(tabs.indexOf(page), visible)
