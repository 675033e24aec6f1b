"""The reports and formats that there are, by the names that the command and the window use."""

from typing import Literal

from pipeapp.core.scoring.run import Run
from pipeapp.files.reports.csv_writer import report_csv
from pipeapp.files.reports.deliveries import deliveries_report
from pipeapp.files.reports.pumping import pumping_report
from pipeapp.files.reports.sheet import Report
from pipeapp.files.reports.violations import violations_report

ReportName = Literal["violations", "pumping", "deliveries", "orders"]

TITLES: dict[ReportName, str] = {
    "pumping": "Pumping schedule",
    "deliveries": "Deliveries",
    "violations": "Violations",
    "orders": "Orders",
}
FORMATS = {".pdf": "PDF", ".xlsx": "Excel workbook", ".csv": "CSV table"}


def plan_report(name: ReportName, run: Run, depot: str | None = None) -> Report:
    """Any report but the orders, which needs no plan."""
    if name == "deliveries":
        return deliveries_report(run, depot)
    return {"pumping": pumping_report, "violations": violations_report}[name](run)


def spreadsheet_bytes(report: Report, suffix: str, separator: str = ",") -> bytes:
    """CSV or a workbook. A PDF needs Qt, and comes from `pipeapp.drawing.pdf`."""
    if suffix == ".csv":
        return report_csv(report, separator)
    # Imported here, since openpyxl is slow to load.
    from pipeapp.files.reports.workbook_writer import report_workbook

    return report_workbook(report)
