"""What importing a table would do to a project: all of it, or with any error or open question nothing."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from pipeapp.core.model.display import count
from pipeapp.core.model.faults import Fault, InputError, listing
from pipeapp.core.model.limits import MAX_FORECASTS, MAX_ORDERS
from pipeapp.core.model.project import Project
from pipeapp.core.model.validation import find_faults
from pipeapp.core.model.written.numbers import number_readings
from pipeapp.files.importing.captions import month_in_titles
from pipeapp.files.importing.cells import CellReader, Entry
from pipeapp.files.importing.columns import match_columns
from pipeapp.files.importing.findings import Choices, Findings, row_of
from pipeapp.files.importing.grid import Grid, text_of
from pipeapp.files.importing.header import find_header
from pipeapp.files.importing.kinds import FORECAST, KINDS, ORDERS, Kind
from pipeapp.files.importing.layout import Known, Layout
from pipeapp.files.importing.periods import date_days_of_month, fill_in_windows
from pipeapp.files.importing.quantities import Numbers
from pipeapp.files.importing.recognition import likely_kind
from pipeapp.files.importing.rows import make_records
from pipeapp.files.importing.source import PastedText, Source
from pipeapp.files.importing.status import apply_statuses
from pipeapp.files.importing.tables.change import Change, new_faults
from pipeapp.files.importing.tables.forecast import change_forecast
from pipeapp.files.importing.tables.line import change_line
from pipeapp.files.importing.tables.line_fill import change_line_fill
from pipeapp.files.importing.tables.orders import change_orders
from pipeapp.files.importing.tables.tanks import change_tanks

_CHANGES: dict[str, Callable[[CellReader], Change]] = {
    "orders": change_orders,
    "nominations": change_orders,
    "tanks": change_tanks,
    "forecast": change_forecast,
    "line": change_line,
    "line-fill": change_line_fill,
}
# Room for titles and subtotals, around the most records that a project takes.
_SPARE_ROWS = 1_000


@dataclass
class Preview:
    """What an import would do.

    Attributes:
        findings: Its errors, questions and notes.
        layout: The table's shape.
        entries: The table's records as they are read.
        removed: How many of the project's records go without being named in the table.
        project: The result, with its plan still to be fitted to the orders. It is None until the import can go ahead.
        faulty: Whether the result breaks any rule, as it may if the project did.
    """

    findings: Findings
    layout: Layout = field(default_factory=Layout)
    entries: list[Entry] = field(default_factory=list)
    removed: int = 0
    project: Project | None = None
    faulty: bool = False

    @property
    def summary(self) -> str:
        """What was done, as "3 orders added, 1 updated and 2 removed"."""
        return self._tally("")

    @property
    def outlook(self) -> str:
        """What would be done, as "3 orders to be added"."""
        return self._tally("to be ")

    def _tally(self, tense: str) -> str:
        noun = self.layout.kind.noun
        amounts = Counter(entry.action for entry in self.entries)
        amounts["removed"] += self.removed
        words: list[str] = []
        for action in filter(amounts.get, ("added", "updated", "unchanged", "removed")):
            amount = f"{amounts[action]:,}" if words else count(amounts[action], noun)
            words.append(f"{amount} {action if action == 'unchanged' else tense + action}")
        return listing(words) or f"The table has no {noun}s"


def preview_import(project: Project, source: Source, choices: Choices) -> Preview:
    """Reads a table, and works out what it would do to a project."""
    preview = Preview(Findings(choices))
    try:
        _read(preview, Known(project), source)
    except InputError as error:
        preview.findings.faults += error.faults
    preview.findings.faults = sorted({str(each): each for each in preview.findings.faults}.values(), key=row_of)
    return preview


def _read(preview: Preview, known: Known, source: Source) -> None:
    findings, project = preview.findings, known.project
    grid, kind = _grid_and_kind(source, known, findings)
    if kind is None:
        return
    preview.layout = layout = find_header(grid, kind, known)
    match_columns(layout, known, findings)
    if not layout.columns and not layout.groups:
        remedy = (
            f"Head the columns {listing((field.title for field in kind.main[:7]), 7)}, or say which column is which"
        )
        findings.ask_for_column(source.name, "no known headings were found", remedy, f"{kind.value}=LETTER")
        return
    make_records(layout, grid.separator, known, findings)
    if len(layout.records) > MAX_FORECASTS:
        what = f"it has more than the limit of {MAX_FORECASTS:,} values"
        raise InputError(Fault(source.name, what, "Split it into shorter periods"))
    apply_statuses(layout, findings)
    if project.start:
        date_days_of_month(layout, month_in_titles(layout.captions, known.near), findings)
    fill_in_windows(layout, known.near, findings)
    numbers = Numbers(layout, findings, _why_commas_group(project, source, grid, layout))
    change = _CHANGES[kind.name](CellReader(layout, known, numbers, findings))
    preview.entries, preview.removed = change.entries, change.removed
    found = find_faults(replace(change.project, plan=None))
    preview.faulty = bool(found)
    findings.faults += new_faults(project, change, found, layout)
    if not findings.faults and not findings.unanswered:
        preview.project = change.project


def _grid_and_kind(source: Source, known: Known, findings: Findings) -> tuple[Grid, Kind | None]:
    """Reads the table's cells, and tells its kind. The kind is None while the user has to choose it."""
    names = [*known.products.values(), *known.stations.values()]
    names += [name for order in known.project.orders for name in (order.id, order.shipper)]
    kind = KINDS.get(findings.choices.answers.get("table", ""))
    most = MAX_FORECASTS if kind is FORECAST else MAX_ORDERS
    grid = source.grid(names, findings, most + _SPARE_ROWS)
    if not grid.rows:
        raise InputError(Fault(source.name, "there is nothing there", "Give a table with a header and some rows"))
    likely = kind or likely_kind(grid, source.name, known)
    options = {each.name: each.title for each in (KINDS.values() if findings.choices.guess_table else (likely, ORDERS))}
    assumed = likely.name if likely is ORDERS or findings.choices.guess_table else None
    what = f"it looks like a table of the kind {likely.title}, and not like orders"
    kind = KINDS.get(findings.ask("table", source.name, what, options, assumed) or "")
    if grid.cut_short and kind is FORECAST and most < MAX_FORECASTS:
        most = MAX_FORECASTS
        grid = source.grid(names, findings, most + _SPARE_ROWS)
    if grid.cut_short and kind:
        limit = f"{most:,} {'draws' if kind is FORECAST else 'orders'}"
        what = f"it has more than {most + _SPARE_ROWS:,} rows, which passes the limit of {limit}"
        raise InputError(Fault(source.name, what, "Split it into shorter periods"))
    return grid, kind


def _why_commas_group(project: Project, source: Source, grid: Grid, layout: Layout) -> str:
    """Gives the reason, if there is one, to read 17,905 as thousands without asking."""
    if grid.separator == ",":
        # Where the comma is the decimal mark, spreadsheets put semicolons between cells.
        return "as is usual in a file with commas between its cells"
    if isinstance(source, PastedText):
        volumes = {(order.id, order.volume) for order in project.orders}
        for record in layout.records:
            name, volume = (text_of(record.get(field)) for field in ("id", "volume"))
            if "," in volume and (name, number_readings(volume).get("point")) in volumes:
                return "as in the project's own orders"
    return ""
