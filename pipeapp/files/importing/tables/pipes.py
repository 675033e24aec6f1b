"""Works out a segment's volume and limits from its row in a table of the line."""

from typing import Any

from pipeapp.core.model.project import Segment
from pipeapp.core.model.volumes import CUBIC_METRES, pipe_volume
from pipeapp.core.model.written.units import unit_named
from pipeapp.core.model.written.words import word_set
from pipeapp.files.importing.cells import CellReader, Entry
from pipeapp.files.importing.headings import words_of
from pipeapp.files.importing.tables.rates import HOURS_IN
from pipeapp.files.importing.volumes import Amount

# The fields of a row that are about its segment, and not about its station.
PIPE_FIELDS = ("volume", "length", "bore", "diameter", "wall", "max-rate", "min-rate", "min-batch")

# The inside diameters, in metres, that a pipeline can have. Any other has a wrong unit.
_BORES = 0.02, 3.0
_FROM_SOURCE = word_set("post milepost mp chainage kp pk position source cumulative 里程")


def hourly(reader: CellReader, entry: Entry, field: str) -> float | None:
    """Gives a field's rate for each hour, or None if it is blank."""
    amount: Amount | None = entry.values.get(field)
    if amount is None or reader.volume(entry, field) is None:
        return None
    if amount.per in HOURS_IN and amount.per != "hour":
        reader.findings.note(f"A rate for each {amount.per} is converted to one for each hour.")
    return reader.volumes.rounded(amount.value / HOURS_IN.get(amount.per, 1))


def settle_volumes(reader: CellReader, entries: list[Entry]) -> None:
    """Asks about volumes that start at zero and only grow, since they may be counted from the source."""
    volumes = [entry.values["volume"].value for entry in entries if entry.values.get("volume")]
    if len(volumes) < max(len(entries), 3) or volumes[0] or volumes != sorted(set(volumes)):
        return
    options = {"total": "Each is the volume from the source", "each": "Each is the volume of one segment"}
    if reader.ask(entries[-1], "volume", "distances", "nothing says where it is measured from", options) == "total":
        for entry in entries:
            entry.values["cumulative"] = entry.values.pop("volume")


def pipe_fields(reader: CellReader, entry: Entry, feeder: Entry | None, pipe: Segment) -> dict[str, Any]:
    """Gives the fields that a row sets in its segment. `feeder` is the row of the station that it leads from."""
    values: dict[str, Any] = {}
    for key, field in (("max_rate", "max-rate"), ("min_rate", "min-rate")):
        if field in entry.values:
            values[key] = hourly(reader, entry, field)
    if "min-batch" in entry.values:
        values["min_batch"] = reader.volume(entry, "min-batch")
    length, bore = entry.values.get("length"), _bore(reader, entry)
    if length is None and (distance := entry.values.get("distance")) is not None:
        length = _length_from_distance(reader, entry, distance, (feeder.values.get("distance") or 0) if feeder else 0)
    if length is not None and length <= 0:
        reader.fail(
            entry, "length" if "length" in entry.values else "distance", "the segment has no length", "Correct it"
        )
    elif length is not None:
        values["length_km"] = round(length / 1000, 6)
    if bore is not None:
        values["bore_mm"] = round(bore * 1000, 6)
    volume = reader.volume(entry, "volume")
    if volume is None and (total := reader.volume(entry, "cumulative")) is not None:
        volume = reader.volumes.rounded(total - ((reader.volume(feeder, "cumulative") or 0) if feeder else 0))
    if volume is None and not entry.unread:
        volume = _from_size(reader, entry, pipe, values)
    return values if volume is None else values | {"volume": volume}


def _length_from_distance(reader: CellReader, entry: Entry, distance: float, before: float) -> float | None:
    """A distance is counted from the source, or else from the station before."""
    if not before or not _FROM_SOURCE.isdisjoint(words_of(reader.layout.heading(entry.record, "distance"))):
        return distance - before
    options = {"total": "Each is the distance from the source", "each": "Each is the length of one segment"}
    answer = reader.ask(entry, "distance", "distances", "nothing says where it is measured from", options)
    return None if answer is None else distance - before if answer == "total" else distance


def _bore(reader: CellReader, entry: Entry) -> float | None:
    bore: float | None = entry.values.get("bore")
    outside, wall = entry.values.get("diameter"), entry.values.get("wall")
    if bore is None and outside is not None and wall is not None:
        bore = outside - 2 * wall
    elif bore is None and outside is not None and not entry.unread:
        if entry.values.get("volume") or entry.values.get("cumulative"):
            return None
        what = "the volume needs the inside diameter. If this is the outside one, add a column headed Wall thickness"
        if reader.ask(entry, "diameter", "diameter", what, {"inside": "It is the inside diameter"}):
            bore = outside
    if bore is not None and not _BORES[0] <= bore <= _BORES[1]:
        what = f"it gives an inside diameter of {bore * 1000:g} mm, which no pipeline has"
        reader.fail(entry, "bore" if "bore" in entry.values else "diameter", what, "Correct the number or its unit")
        return None
    return bore


def _from_size(reader: CellReader, entry: Entry, pipe: Segment, values: dict[str, Any]) -> float | None:
    """Gives the volume of a pipe from its length and bore. An old segment that the row does not resize has None."""
    length, bore = values.get("length_km", pipe.length_km), values.get("bore_mm", pipe.bore_mm)
    unit = unit_named(reader.project.volume_unit) or ""
    if pipe.volume and ((length, bore) == (pipe.length_km, pipe.bore_mm) or not (length and bore)):
        if "volume" in entry.values:
            reader.findings.note("A segment whose volume is blank keeps the volume that it has.")
        return None
    if length and bore and unit in CUBIC_METRES:
        reader.findings.note("A segment with no volume gets the one that its length and inside diameter give.")
        return pipe_volume(length * 1000, bore / 1000, unit)
    reader.lacks(entry, "bore" if length and not bore and not reader.layout.has("volume") else "volume")
    return None
