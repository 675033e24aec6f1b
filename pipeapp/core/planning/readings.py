"""Meter and gauge readings against a plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from pipeapp.core.model.faults import Fault, InputError, Path, quote
from pipeapp.core.model.names import name_key
from pipeapp.core.model.volumes import TICKS, from_ticks, to_ticks
from pipeapp.core.planning.advance import Advance, advance, gauge_faults
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.timeline import Stream

# Meters that differ from the plan's shares by less than this fraction of their total agree with it.
_METER_ERROR = 0.002


@dataclass(frozen=True)
class Instrument:
    """A source's meter, or a tank's gauge.

    Attributes:
        station: Where it is.
        product: What the tank holds. A meter has none.
        tank: The tank's index in the project, or None for a meter.
    """

    station: str
    product: str = ""
    tank: int | None = None

    @property
    def name(self) -> str:
        """Its name in a table."""
        return f"Meter at {self.station}" if self.tank is None else f"{self.station}, {self.product}"

    @property
    def path(self) -> Path:
        """The path that an error in its reading has."""
        return ("meters", self.station) if self.tank is None else ("tanks", self.tank, "stock")


def instruments(run: Run) -> list[Instrument]:
    """Lists the meter of each source that pumps in a run, and then each tank's gauge."""
    sources = np.unique(run.timeline.sources(run.timeline.pumping.parcel)).tolist()
    meters = [Instrument(run.problem.network.names[source]) for source in sources]
    return [*meters, *(Instrument(tank.station, tank.product, index) for index, tank in enumerate(run.project.tanks))]


def planned_reading(run: Run, instrument: Instrument, time: float) -> float:
    """Gives what an instrument would show at a time, if all went as planned."""
    pumped = np.array(min(run.timeline.pumped(time), run.timeline.total))
    if instrument.tank is None:
        return from_ticks(float(_pumped_by(run, [instrument]).passed(pumped)))
    tank, draw = run.project.tanks[instrument.tank], run.problem.draws[instrument.tank]
    return round(float(tank.stock + run.timeline.tank_flow(tank).gain(pumped) - draw.until(time)), 3)


def reading_in(result: Advance, instrument: Instrument) -> float:
    """Gives what an instrument shows at the start of the new plan."""
    if instrument.tank is not None:
        return round(result.levels[instrument.tank], 3)
    return from_ticks(float(_pumped_by(result.before, [instrument]).passed(np.array(float(result.pumped)))))


def updated(run: Run, time: float, readings: Mapping[Instrument, float]) -> Advance:
    """Rolls a plan forward to a time with some readings. Raises InputError for any that cannot be.

    Sources pump in the plan's order, so the meters that are given also tell what the others must show.
    """
    gauges = {instrument.tank: level for instrument, level in readings.items() if instrument.tank is not None}
    meters = {instrument: volume for instrument, volume in readings.items() if instrument.tank is None}
    if not meters:
        return advance(run, time, None, gauges)
    if faults := _meter_faults(run, meters) + gauge_faults(run, gauges):
        raise InputError(*faults)
    stream, ticks = _pumped_by(run, list(meters)), to_ticks(sum(meters.values()))
    totals = np.cumsum(stream.size)
    # While other sources pump, these meters do not move. Of all that time, the point nearest to the plan is taken.
    reaching, leaving = (int(totals.searchsorted(ticks, side)) for side in ("left", "right"))
    reaching = min(reaching, len(stream) - 1)
    least = stream.until[reaching] - (totals[reaching] - ticks) if ticks else 0
    most = stream.until[leaving] - (totals[leaving] - ticks) if leaving < len(stream) else run.timeline.total
    return advance(run, time, from_ticks(min(max(run.timeline.pumped(time), least), most)), gauges)


def meter_warnings(result: Advance, readings: Mapping[Instrument, float]) -> list[str]:
    """Warns of each meter that does not fit the order in which the plan uses its sources."""
    show, slack = result.before.display.volume, max(result.pumped * _METER_ERROR, 1) / TICKS
    return [
        f"With {show(from_ticks(result.pumped))} pumped in all, the plan has {show(reading_in(result, meter))} from "
        f"{meter.station}, but its meter shows {show(volume)}. Only the total is used, so check the line fill."
        for meter, volume in readings.items()
        if meter.tank is None and abs(volume - reading_in(result, meter)) > slack
    ]


def named_readings(known: Sequence[Instrument], rows: Sequence[Sequence[str]]) -> dict[Instrument, str]:
    """Picks readings out of pasted rows, each with a station, for a tank its product, and one reading.

    Rows with no digit before the first reading are headings. Any other row that cannot be used raises InputError.
    """
    names = {name_key(instrument.name): instrument for instrument in known}
    for each in known:
        names[name_key(f"{each.station},{each.product}".rstrip(","))] = each
        names[name_key(f"{each.product},{each.station}".lstrip(","))] = each
    found: dict[Instrument, str] = {}
    faults: list[Fault] = []
    for number, row in enumerate(rows, 1):
        cells = [cell for cell in row if cell]
        instrument, values = _named_in(cells, names)
        if instrument is None and (not cells or not (found or has_digit("".join(cells[1:])))):
            continue
        if instrument is None or (instrument.tank is None and len(values) > 1 and not has_digit(values[0])):
            what = f"{quote(', '.join(cells[:2]))} is no tank or meter here"
        elif len(values) > 1:
            what = f"it has {len(values)} values for {instrument.name}"
        elif instrument in found:
            what = f"{instrument.name} is listed twice"
        else:
            found[instrument] = "".join(values)
            continue
        remedy = "Copy one row for each tank, with only its station, its product and its reading"
        faults.append(Fault(f"Pasted row {number}", what, remedy))
    if not (found or faults):
        faults.append(Fault("The pasted rows", "they name no tank or meter", "Copy the readings too"))
    if faults:
        raise InputError(*faults)
    return found


def _named_in(cells: list[str], names: Mapping[str, Instrument]) -> tuple[Instrument | None, list[str]]:
    """Gives the instrument that one or two of a row's cells name, and the other cells."""
    places = range(len(cells))
    for naming in (*combinations(places, 2), *combinations(places, 1)):
        if instrument := names.get(name_key(",".join(cells[place] for place in naming))):
            return instrument, [cells[place] for place in places if place not in naming]
    return None, cells


def has_digit(text: str) -> bool:
    """Tells whether a pasted cell could be a reading, and so is no heading or name of a column."""
    return any(letter.isdigit() for letter in text)


def _pumped_by(run: Run, meters: Sequence[Instrument]) -> Stream:
    pumping, sources = run.timeline.pumping, [run.problem.network.index[meter.station] for meter in meters]
    return pumping.select(np.isin(run.timeline.sources(pumping.parcel), sources))


def _meter_faults(run: Run, meters: Mapping[Instrument, float]) -> list[Fault]:
    show, faults = run.display.volume, []
    for meter, volume in meters.items():
        most = from_ticks(float(_pumped_by(run, [meter]).size.sum()))
        if not 0 <= volume <= most:
            what = f"beyond the plan, in which it pumps {show(most)}" if volume > 0 else "below zero"
            remedy = "Give what it has pumped since the plan's start"
            faults.append(Fault(f"The meter at {meter.station}", f"{show(volume)} is {what}", remedy, meter.path))
    return faults
