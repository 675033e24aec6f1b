"""The pumping schedule: the sheet that the control room runs the line from."""

from collections import defaultdict
from dataclasses import replace

from pipeapp.core.model.display import count, rounded
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.findings import findings, in_scope
from pipeapp.core.views.pumping_log import Entry, pumping_log
from pipeapp.core.views.scope import EVERYTHING, Scope
from pipeapp.files.reports.passages import Readings, batches_table
from pipeapp.files.reports.sheet import (
    Column,
    Report,
    Row,
    Table,
    Tone,
    batch_cell,
    in_plan_cell,
    orders_in,
    time_cell,
    volume_kind,
)

_NOTES = (
    "Meter: what the source has pumped since the plan's start. Running total: its meter once the batch is in.",
    "A rate holds until a later row changes it. Open one valve before you close the other.",
)
_EXTRACT = "This sheet leaves out the other depots and shippers. Run the line from the whole schedule."


def pumping_report(run: Run, scope: Scope = EVERYTHING) -> Report:
    """Builds the schedule. A plan with strips, branches or batches of several orders is also given by batch."""
    log = [entry for entry in pumping_log(run, scope.start) if _covers(run, scope, entry)]
    tables = [_instructions(run, log, scope)]
    if log and (run.plan.batches or run.timeline.divides or not run.problem.network.is_straight):
        tables.append(replace(batches_table(run, scope), first_on_paper=True))
    warnings = [found.sentence for found in in_scope(findings(run), scope)]
    notes = (*_NOTES, _EXTRACT) if scope.has_party else _NOTES
    title, charted = scope.titled("Pumping schedule"), run if log else None
    return Report(title, run.project, tables, _summary(run, log, scope), warnings, notes, charted, scope=scope)


def _covers(run: Run, scope: Scope, entry: Entry) -> bool:
    """A range also has what began before it and is still going on, so that its sheet starts from a known state."""
    if not scope.during(entry.start, entry.end):
        return False
    if entry.event in ("pause", "restart", "end"):
        return True
    valves = [*(opening.valve for opening in entry.closes), *(valve for valve, _ in entry.settings)]
    return scope.concerns(orders_in(run, entry.orders), (entry.station, *(valve.station for valve in valves)))


def _instructions(run: Run, log: list[Entry], scope: Scope) -> Table:
    show, readings = run.display, Readings(run)
    unit, volume = show.volume_unit, volume_kind(run)
    columns = [
        Column("Start", "time"),
        Column("End", "time"),
        *(Column(name, on_paper=False) for name in ("Event", "Station", "Batch", "Product")),
        Column("Instruction", swatch=True),
        # With strips the instructions are longer, and they give the volume anyway.
        Column("Volume", volume, unit, on_paper=not run.timeline.divides),
        Column("Rate", "measure", show.rate_unit, label="Pump rate" if run.timeline.divides else ""),
        Column("Running total", volume, unit),
        Column("Pumped so far", volume, unit, on_paper=False),
        Column("Destination", on_paper=False),
        Column("Valve rate", "measure", show.rate_unit, on_paper=False),
        Column("Meter", volume, unit),
        Column("Source", on_paper=False),
        Column("In plan", on_paper=False),
    ]
    rows = [_row(run, entry, readings, scope) for entry in log]
    when_empty = "There is nothing to pump." if scope == EVERYTHING else "Nothing is pumped in this part of the plan."
    return Table(
        "Pumping schedule", columns, rows, when_empty=when_empty, checklist=True, label="Instructions in time order"
    )


def _row(run: Run, entry: Entry, readings: Readings, scope: Scope) -> Row:
    show, batch, meters = run.display, entry.batch, readings.meters
    stopping = entry.event in ("pause", "close", "end")
    source, meter = meters.finishing(entry.pumped) if stopping else meters.starting(entry.pumped)
    cells = (
        *(time_cell(show, entry.start), time_cell(show, entry.end), entry.event, entry.station),
        *((batch_cell(batch), batch.product) if batch else (None, None)),
        *(entry.instruction, entry.volume, entry.rate and round(entry.rate, 6), entry.running_total),
        *(entry.pumped_so_far, entry.destination, round(entry.opens.rates[0], 3) if entry.opens else None),
        *(meter, source, in_plan_cell(batch) if batch else None),
    )
    tone: Tone = "strong" if entry.event in ("pump", "end") else "caution" if entry.event == "pause" else ""
    # A row that ends a planned delivery must be carried out, whatever the next plan is.
    if batch and not batch.planned and not any(opening.batch.planned for opening in entry.closes):
        tone = "muted"
    group, worded = "", readings.named("Meter", source, meter)
    if not scope.during(entry.start):
        group = "Begun earlier, and still going on"
    elif day := show.moment(entry.start):
        group = f"{day:%A} {day.day} {day:%B %Y}"
        worded["Start"] = show.time(entry.start).removeprefix(f"{day:%a} {day.day} {day:%b} ")
    return Row(cells, tone, batch.product if batch else "", group, worded)


def _summary(run: Run, log: list[Entry], scope: Scope) -> list[str]:
    if not log:
        return []
    show = run.display
    planned: dict[str, list[float]] = defaultdict(list)
    beyond = 0.0
    for entry in (entry for entry in log if entry.event == "pump"):
        if entry.batch and entry.batch.planned:
            planned[entry.station].append(entry.volume or 0)
        else:
            beyond += entry.volume or 0
    parts = [] if scope.has_range else [f"{show.at(0)} to {show.at(run.timeline.end)}"]
    for source, volumes in planned.items():
        volume = rounded(sum(volumes)) if run.timeline.divides else sum(volumes)
        batches = f"{count(len(volumes), 'batch', 'batches')}, {show.volume(volume)}"
        parts.append(f"{source}: {batches}" if len(planned) > 1 else batches)
    if beyond:
        parts.append(f"then {show.volume(rounded(beyond))} of {'flush' if run.project.flush else 'repeats'}")
    parts.append(count(sum(entry.event in ("open", "close") for entry in log), "valve change"))
    parts.append(count(sum(entry.event == "pause" for entry in log), "pause"))
    return parts
