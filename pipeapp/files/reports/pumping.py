"""The pumping schedule: the sheet that the control room runs the line from."""

from pipeapp.core.model.display import Display, count
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.narration import contact_sentence, tank_sentences
from pipeapp.core.views.pumping_log import Entry, pumping_log
from pipeapp.files.reports.sheet import Column, Report, Row, Table, Tone, batch_cell, time_cell

_NOTES = (
    "Running total: all that has been pumped once the batch is in. Pumped so far: the same count as the row starts.",
    "A rate holds from its row until the next row that gives one. Open one valve before closing the other.",
)


def pumping_report(run: Run) -> Report:
    show, log = run.display, pumping_log(run)
    unit = show.volume_unit
    columns = [
        Column("Start", "time"),
        Column("End", "time"),
        *(Column(name, on_paper=False) for name in ("Event", "Station", "Batch", "Product")),
        Column("Instruction", swatch=True),
        Column("Volume", "number", unit),
        Column("Rate", "number", show.rate_unit),
        Column("Running total", "number", unit),
        Column("Pumped so far", "number", unit),
        Column("Destination"),
    ]
    rows = [_row(show, entry) for entry in log]
    table = Table("Pumping schedule", columns, rows, when_empty="There is nothing to pump.", checklist=True)
    warnings = [contact_sentence(run, found) for found in run.interfaces if found.rule.forbidden]
    warnings += tank_sentences(run)
    return Report(table.title, run.project, [table], _summary(run, log), warnings, _NOTES, run if log else None)


def _row(show: Display, entry: Entry) -> Row:
    batch = entry.batch
    cells = (
        *(time_cell(show, entry.start), time_cell(show, entry.end), entry.event, entry.station),
        *((batch_cell(batch), batch.product) if batch else (None, None)),
        *(entry.instruction, entry.volume, entry.rate, entry.running_total, entry.pumped_so_far, entry.destination),
    )
    tone: Tone = "strong" if entry.event in ("pump", "end") else "caution" if entry.event == "pause" else ""
    day = show.moment(entry.start)
    return Row(cells, tone, batch.product if batch else "", f"{day:%A} {day.day} {day:%B %Y}" if day else "")


def _summary(run: Run, log: list[Entry]) -> list[str]:
    if not log:
        return []
    show = run.display
    planned = [entry for entry in log if entry.event == "pump" and entry.batch and entry.batch.planned]
    volume = round(sum(entry.volume or 0 for entry in planned), 3)
    parts = [
        f"{show.at(0)} to {show.at(run.timeline.end)}",
        f"{count(len(planned), 'batch', 'batches')}, {show.volume(volume)}",
        count(sum(entry.event in ("open", "close") for entry in log), "valve change"),
        count(len(run.timeline.pauses), "pause"),
    ]
    if pushing := log[-1].pumped_so_far - volume:
        parts.insert(2, f"then {show.volume(pushing)} of {'flush' if run.project.flush else 'repeats'}")
    return parts
