"""The tables of batches at pumps and valves: the pumping schedule by batch, and one depot's valve times."""

from collections import defaultdict
from collections.abc import Hashable

from pipeapp.core.model.display import number, rounded
from pipeapp.core.model.faults import listing
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.scope import Scope
from pipeapp.core.views.valves import Meters, Opening, Passage, openings, pumped_batches
from pipeapp.files.reports.sheet import (
    Cell,
    Column,
    Row,
    Table,
    batch_cell,
    in_plan_cell,
    orders_in,
    time_cell,
    volume_kind,
)

_MOST_ORDERS_ON_PAPER = 3


def batches_table(run: Run, scope: Scope) -> Table:
    """Gives each batch at its source, and under it each time that a valve takes some of it."""
    show, readings = run.display, Readings(run)
    columns = [
        *(Column("Batch"), Column("Product", swatch=True), Column("Station"), Column("Action")),
        *(Column("Start", "time"), Column("End", "time"), Column("Volume", volume_kind(run), show.volume_unit)),
        *readings.columns("start", "end"),
        *(Column("Orders"), Column("In plan", on_paper=False)),
    ]

    def row(passage: Passage, station: str, action: str, group: str, at_source: bool = False) -> Row:
        batch = passage.batch
        figures, worded = readings.cells(passage, "start", "end")
        cells = (
            *(batch_cell(batch), batch.product, station, action),
            *(time_cell(show, passage.start), time_cell(show, passage.end), passage.volume, *figures),
            *(", ".join(passage.orders), in_plan_cell(batch)),
        )
        worded["Orders"] = "" if at_source or not batch.planned else listing(passage.orders, _MOST_ORDERS_ON_PAPER)
        if not batch.planned:
            return Row(cells, "muted", batch.product, group, worded)
        return Row(cells, "strong" if at_source else "", batch.product, group, worded, heads=at_source)

    taken: dict[Hashable, list[Opening]] = defaultdict(list)
    for opening in openings(run):
        if _covers(run, scope, opening, opening.valve.station):
            taken[opening.key].append(opening)
    pumped = pumped_batches(run)
    keys = {batch.key for batch in pumped}
    # An order of a sequence has one key for what is pumped of it and what is in the line already.
    begins = {batch.key: batch.at for batch in reversed(pumped)}
    fill = [o for key, found in taken.items() for o in found if key not in keys or o.until <= begins[key]]
    fill.sort(key=lambda opening: opening.start)
    rows = [row(o, o.valve.station, take_words(o), "In the line at the start") for o in fill]
    beyond = "the flush" if run.project.flush else "the repeats"
    for batch in pumped:
        group = "The plan" if batch.batch.planned else f"Beyond the plan: {beyond}, or the next plan, to push the line"
        own = [opening for opening in taken.pop(batch.key, []) if opening.until > batch.at]
        if own or _covers(run, scope, batch, batch.source):
            rows.append(row(batch, batch.source, "pump", group, at_source=True))
            rows += [row(opening, opening.valve.station, take_words(opening), group) for opening in own]
    return Table("Batches", columns, rows)


def valve_times_table(run: Run, scope: Scope) -> Table:
    """Gives each time that a valve at the scope's depot is open, to repeats and flush too."""
    show, readings = run.display, Readings(run)
    found = [o for o in openings(run) if o.valve.station == scope.depot and _covers(run, scope, o, o.valve.station)]
    columns = [
        *(Column("Open", "time"), Column("Close", "time"), Column("Batch"), Column("Product", swatch=True)),
        Column("Volume", volume_kind(run), show.volume_unit),
        Column("Take", on_paper=any(any(opening.strips) or opening.valve.branch for opening in found)),
        *readings.columns("open", "close"),
    ]
    rows = []
    for opening in found:
        batch = opening.batch
        figures, worded = readings.cells(opening, "open", "close")
        times = (time_cell(show, opening.start), time_cell(show, opening.end))
        cells = (*times, batch_cell(batch), batch.product, opening.volume, take_words(opening), *figures)
        rows.append(Row(cells, "" if batch.planned else "muted", batch.product, worded=worded))
    return Table("Valve times", columns, rows, checklist=True)


def take_words(opening: Opening) -> str:
    """Says how a valve takes its batch: as a strip, as the full stream, or in turn as both."""
    take = "full stream"
    if any(opening.strips):
        take = "strip" if all(opening.strips) else "strip and full stream"
    return f"{take} to {opening.valve.branch}" if opening.valve.branch else take


class Readings:
    """The columns of rates and meter readings. Paper names the meter only on a line with several sources."""

    def __init__(self, run: Run) -> None:
        self._run, self.meters = run, Meters(run.timeline)
        self.several_sources = len(set(run.timeline.spells.source.tolist())) > 1

    def columns(self, *moments: str) -> list[Column]:
        """Gives the columns, with a name for the moment of each of the two readings."""
        show = self._run.display
        columns = [
            Column("Lowest rate", "measure", show.rate_unit, label="Rate"),
            Column("Highest rate", "measure", show.rate_unit, on_paper=False),
        ]
        for moment in moments:
            columns.append(Column(f"Meter at {moment}", volume_kind(self._run), show.volume_unit))
            columns.append(Column(f"Source at {moment}", on_paper=False))
        return columns

    def cells(self, passage: Passage, first: str, last: str) -> tuple[list[Cell], dict[str, str]]:
        """Gives a passage's cells for those columns, and the words that replace some of them on paper."""
        rates = min(passage.rates), max(passage.rates)
        cells: list[Cell] = [round(rate, 3) for rate in rates]
        worded = {"Lowest rate": " to ".join(dict.fromkeys(number(rounded(rate)) for rate in rates))}
        for moment, (source, reading) in (
            (first, self.meters.starting(passage.at)),
            (last, self.meters.finishing(passage.until)),
        ):
            cells += [reading, source]
            worded |= self.named(f"Meter at {moment}", source, reading)
        return cells, worded

    def named(self, column: str, source: str, reading: float) -> dict[str, str]:
        """Gives the words for a reading with its source's name, or nothing if there is only one source."""
        return {column: f"{source}: {number(rounded(reading))}"} if self.several_sources else {}


def _covers(run: Run, scope: Scope, passage: Passage, station: str) -> bool:
    if not scope.during(passage.start, passage.end):
        return False
    return scope.concerns(orders_in(run, passage.orders if passage.batch.planned else ()), (station,))
