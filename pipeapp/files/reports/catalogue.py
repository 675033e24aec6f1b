"""The reports, formats and papers that there are, by the names that the command and the window use."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from pipeapp.core.model.display import Display
from pipeapp.core.model.project import Project
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.scope import EVERYTHING, Scope
from pipeapp.files.reports import templates
from pipeapp.files.reports.csv_writer import report_csv
from pipeapp.files.reports.deliveries import deliveries_report
from pipeapp.files.reports.orders import orders_report
from pipeapp.files.reports.pumping import pumping_report
from pipeapp.files.reports.sheet import Report, one_line
from pipeapp.files.reports.tanks import tanks_report
from pipeapp.files.reports.violations import violations_report


@dataclass(frozen=True)
class Kind:
    """One kind of report. It is built from a run, or else from the project alone.

    Attributes:
        title: Its name on a menu.
        purpose: Who it is for and what it holds, in a sentence or two.
        of_run: Builds it, if it needs a plan.
        of_project: Builds it, if it does not.
        usual_format: The ending that the window offers first.
        has_scope: Whether it can be limited to a range of dates, a depot or a shipper.
    """

    title: str
    purpose: str
    of_run: Callable[[Run, Scope], Report] | None = None
    of_project: Callable[[Project, Scope], Report] | None = None
    usual_format: str = ".pdf"
    has_scope: bool = True


def _template(title: str, holds: str, build: Callable[[Project], Report]) -> Kind:
    purpose = f"{holds} You can fill in a workbook or CSV, and import it."
    return Kind(title, purpose, of_project=lambda project, _: build(project), usual_format=".xlsx", has_scope=False)


REPORTS = {
    "pumping": Kind(
        "Pumping schedule",
        "For the control room: each batch, valve change and pause. The PDF also has the chart.",
        pumping_report,
    ),
    "deliveries": Kind(
        "Deliveries",
        "For the depots: what arrives when, what comes before and behind it, and the transmix.",
        deliveries_report,
    ),
    "tanks": Kind(
        "Tank stocks", "Each tank's opening stock, receipts, draw and closing stock, day by day.", tanks_report
    ),
    "violations": Kind(
        "Violations",
        "Each order against its window, and every breach, tank problem and time of slow flow.",
        violations_report,
        usual_format=".csv",
    ),
    "orders": Kind(
        "Orders",
        "The orders table. You can import a workbook or CSV again. With no orders, it is the template.",
        of_project=orders_report,
        usual_format=".xlsx",
    ),
    "nominations": _template(
        "Nominations table", "A total or a daily rate for each month.", templates.nominations_table
    ),
    "tank-table": _template("Tank table", "Each tank's capacity, minimum, stock and draw.", templates.tanks_table),
    "forecast": _template("Forecast table", "Each tank's draw through time.", templates.forecast_table),
    "line": _template("Line table", "Each station, and the segment that leads to it.", templates.line_table),
    "line-fill": _template("Line fill table", "What lies in each segment at the start.", templates.line_fill_table),
}
FORMATS = {".pdf": "PDF", ".xlsx": "Excel workbook", ".csv": "CSV table"}
# By the name that the command takes. Each value is also the size's name in Qt.
PAPERS = {"a4": "A4", "a3": "A3", "letter": "Letter", "legal": "Legal", "tabloid": "Tabloid"}


def build_report(name: str, project: Project, run: Run | None, scope: Scope = EVERYTHING) -> Report:
    """Builds any report. `run` may be None for one that needs no plan. A faulty scope raises an InputError."""
    kind = REPORTS[name]
    if kind.of_project is not None:
        scope.check(project)
        return kind.of_project(project, scope)
    assert run is not None
    return plan_report(name, run, scope)


def plan_report(name: str, run: Run, scope: Scope = EVERYTHING) -> Report:
    """Builds a report that needs a plan. A faulty scope raises an InputError."""
    build = REPORTS[name].of_run
    assert build is not None
    scope.check(run.project)
    return build(run, scope)


def default_name(name: str, title: str, project: Project, scope: Scope) -> str:
    """Suggests a file's name, without its ending. Its date is the range's, else the plan's start, else today."""
    show = Display(project)
    # A range that ends at midnight covers the day before it.
    moments = [show.moment(scope.start or 0), None if scope.end is None else show.moment(scope.end - 1 / 60)]
    days = dict.fromkeys(f"{moment:%Y-%m-%d}" for moment in moments if moment)
    parts = (title, REPORTS[name].title, scope.depot, scope.shipper, " to ".join(days) or date.today().isoformat())
    return " - ".join(one_line(part)[:30].strip() for part in parts if part)


def spreadsheet_bytes(report: Report, suffix: str, separator: str = ",") -> bytes:
    """Writes a report as CSV or a workbook. A PDF needs Qt, and comes from `pipeapp.drawing.pdf`."""
    if suffix == ".csv":
        return report_csv(report, separator)
    # Imported here, since openpyxl is slow to load.
    from pipeapp.files.reports.workbook_writer import report_workbook

    return report_workbook(report)
