"""Reads a table's volumes and rates in the project's unit, wherever the table states their own."""

import re
from dataclasses import dataclass
from functools import cached_property

from pipeapp.core.model.display import number
from pipeapp.core.model.faults import quote
from pipeapp.core.model.limits import MAX_NUMBER
from pipeapp.core.model.names import name_key
from pipeapp.core.model.project import Project
from pipeapp.core.model.volumes import from_ticks, is_exact, to_ticks
from pipeapp.core.model.written.units import MASSES, SIZES, UNCLEAR_UNITS, Measure, split_measure
from pipeapp.core.model.written.words import plain
from pipeapp.files.importing import vocabulary
from pipeapp.files.importing.findings import CellError, Findings
from pipeapp.files.importing.grid import Cell, Labelled, is_nothing, text_of
from pipeapp.files.importing.headings import meanings, measure_of
from pipeapp.files.importing.layout import Layout, Record
from pipeapp.files.importing.quantities import Numbers, split_label
from pipeapp.files.importing.unit_claims import Claim, UnitClaims

_UNLESS = ". Convert the numbers in the table, unless they are in one of the units that are offered"
_NAMES = {"gal": "US gal"}


@dataclass(frozen=True)
class Amount:
    """A volume or a rate.

    Attributes:
        value: Its size in the project's unit, or its percentage.
        per: The span of time of a rate. It is "?" if the table leaves open whether it is one, and else empty.
        percent: Whether it is a percentage, as of a tank's capacity.
        has_unit: Whether the table states its unit.
    """

    value: float
    per: str = ""
    percent: bool = False
    has_unit: bool = False


class Volumes:
    """Reads volumes and rates."""

    def __init__(self, layout: Layout, project: Project, numbers: Numbers, findings: Findings) -> None:
        self._layout, self._numbers, self._findings = layout, numbers, findings
        self._own_name = project.volume_unit
        self._claims = UnitClaims(layout, project.volume_unit)
        self._own = self._claims.own
        self._settled: dict[tuple[object, ...], tuple[Measure, float | None, bool]] = {}

    def read(self, record: Record, field: str, cell: Cell) -> Amount:
        """Reads a cell. Raises CellError or UnansweredError if it cannot."""
        figure, label = split_label(cell)
        if label and not isinstance(cell, Labelled) and self._claims.in_text("", label).unknown:
            raise CellError(f"{quote(cell)} is not a number, or one with a known unit", "Write it as 1250.5")
        value = self._numbers.read(record, field, figure)
        key = (
            field,
            record.columns.get(field),
            label,
            type(cell),
            record.get("unit"),
            self._claims.surroundings(record),
        )
        if key not in self._settled:
            claims = self._claims.about(record, field, cell)
            measure = self._settle(record, field, claims)
            self._settled[key] = measure, self._factor(measure), any(claim.measure.unit for claim in claims)
        measure, factor, has_unit = self._settled[key]
        value *= self._by_density(record, measure) if factor is None else factor
        return Amount(value, measure.per, measure.unit == "%", has_unit)

    def rounded(self, volume: float) -> float:
        """Gives a volume with three decimals. One that is out of range stays as it is, for its error to show it."""
        if not 0.0005 < abs(volume) < MAX_NUMBER:
            return volume or 0
        if not is_exact(volume):
            self._findings.note("Volumes are rounded to three decimals.")
        return from_ticks(to_ticks(volume))

    def _settle(self, record: Record, field: str, claims: list[Claim]) -> Measure:
        """Gives a cell's unit, scale and span of time, and asks where the claims leave them open."""
        where = self._layout.where(record, field)
        per = next((claim.measure.per for claim in claims if claim.measure.per not in ("", "?")), "")
        per = per or next((claim.measure.per for claim in claims if claim.measure.per), "")
        scale = next(
            (claim.measure.scale for claim in claims if not claim.measure.unit and claim.measure.scale != 1), 1
        )
        named = [claim for claim in claims if claim.measure.unit or claim.unknown]
        if named and named[0].measure.unit == "%":
            return Measure("%", per=per)
        if named and _is_exception(named):
            named = named[:1]
        # A mere mention yields to a statement.
        named = [claim for claim in named if claim.sure] or named
        if not self._own_name and named:
            self._findings.note(f"The project has no unit, so volumes in {quote(named[0].text)} are taken as they are.")
            return Measure(scale=scale, per=per)
        measure = (
            self._stated(where, named)
            if named
            else self._unstated(where, self._layout.heading(record, field), bool(record.label))
        )
        has_scale = measure.scale != 1 or measure.unit == "kbbl"
        return Measure(measure.unit, measure.scale if has_scale else scale, per or measure.per)

    def _stated(self, where: str, named: list[Claim]) -> Measure:
        first = named[0]
        unit = first.measure.unit
        if other := next(
            (each for each in named if not each.unknown and _size(each.measure) != _size(first.measure)), None
        ):
            what = f"{first.where} says {quote(first.text)}, but {other.where} says {_name(other.measure)}"
            return self._ask(where, what, first.measure, other.measure)
        if first.unknown:
            what = f"{quote(first.text)} is not a unit that converts to {self._own_name}"
            return self._ask(where, what + _UNLESS)
        if _size(first.measure) == _size(self._own):
            return first.measure
        if not first.sure:
            return self._ask(where, f"nothing gives its unit, but {first.where} names one", first.measure)
        if unit in UNCLEAR_UNITS:
            what = f"the M of {quote(first.text)} can be a thousand or a million"
            return self._ask(where, what, *(Measure(UNCLEAR_UNITS[unit], scale) for scale in (1e3, 1e6)))
        if self._factor(first.measure, quietly=True) is None and not self._layout.has("density"):
            what = f"{quote(first.text)} does not convert to {self._own_name}"
            if (unit in MASSES) != (self._own.unit in MASSES) and self._own.unit in (SIZES | MASSES):
                what += " without a density. Add a column headed Density, in kg/m3. Answer only if the unit is wrong"
            return self._ask(where, what)
        if first.where.startswith(("row", "the name")):
            self._findings.note(f"The unit is taken from {first.where}.")
        return first.measure

    def _unstated(self, where: str, heading: str, in_group: bool) -> Measure:
        """Gives the unit of a number that has none. It is the project's, unless other numbers have another."""
        if self._own.unit not in SIZES:
            return self._answer(self._findings.choices.answers.get("unit", self._own_name))
        if other := self._unit_elsewhere:
            return self._ask(where, f"it has no unit, but other volumes in the table are in {_name(other)}", other)
        if (
            heading
            and not in_group
            and not meanings(heading, self._layout.kind)
            and "unit" not in self._findings.choices.answers
        ):
            self._findings.note(f"No known unit is in {quote(heading)}, so its volumes are taken as {self._own_name}.")
        return self._ask(where, "the table does not give its unit", assume=_key(self._own))

    @cached_property
    def _unit_elsewhere(self) -> Measure | None:
        layout = self._layout
        fields = [key for key, field in layout.kind.fields.items() if field.holds in ("volume", "rate")]
        places = [layout.columns, *(group.columns for group in layout.groups)]
        found = [measure_of(layout.headings[each[key]]) for each in places for key in fields if key in each]
        found += [measure_of(heading) for heading in layout.headings if re.search(vocabulary.TOTALS, plain(heading))]
        labels = {split_label(cell)[1] for key in fields if layout.has(key) for cell in layout.cells(key)}
        found += [split_measure(text)[0] for text in sorted(labels | set(map(text_of, layout.cells("unit"))))]
        return next((each for each in found if each.unit in SIZES and _size(each) != _size(self._own)), None)

    def _ask(self, where: str, what: str, *likely: Measure, assume: str | None = None) -> Measure:
        options: dict[str, str] = {}
        usual = [Measure(unit) for unit in SIZES] if self._own.unit in SIZES else []
        for measure in (*(each for each in likely if each.unit in SIZES and usual), self._own, *usual):
            same = _size(measure) == _size(self._own)
            label = f"{self._own_name}, as they are" if same else f"{_name(measure)}, to be converted"
            options.setdefault(_key(measure), label)
        return self._answer(self._findings.require("unit", where, what, options, assume))

    def _answer(self, answer: str) -> Measure:
        claim = self._claims.in_text("", answer)
        if not self._own_name or not answer:
            return self._own
        if claim.unknown or self._factor(claim.measure, quietly=True) is None:
            what = f"{quote(answer)} does not convert to the project's unit, {quote(self._own_name)}"
            raise CellError(what, "Give the volumes in the project's unit")
        return claim.measure

    def _factor(self, measure: Measure, quietly: bool = False) -> float | None:
        """Gives what turns a number into the project's unit, or None if that takes a density or cannot be done."""
        (unit, size), (own_unit, own_size) = _size(measure), _size(self._own)
        if measure.unit == "%":
            return 1
        if unit != own_unit:
            return None
        factor = size / own_size
        if factor != 1 and not quietly:
            name, own = _name(measure), self._own_name or "units"
            self._findings.note(
                f"Volumes in {name} are converted to {own}: 1 {name} is {number(factor, 6)} {own}.", True
            )
        return factor

    def _by_density(self, record: Record, measure: Measure) -> float:
        (unit, size), (own_unit, own_size) = _size(measure), _size(self._own)
        if {unit, own_unit} != {"kg", "m3"}:
            raise CellError(f"{_name(measure)} does not convert to {self._own_name}", "Give it in the project's unit")
        cell = split_label(record.get("density"))[0]
        density = 0 if is_nothing(cell) else self._numbers.read(record, "density", cell)
        # A density below 2 is in t/m3 or kg/l.
        density = density * 1000 if density < 2 else density
        if not 400 <= density <= 1200:
            raise CellError("a mass needs the density of its product", "Give it in kg/m3, as 845, under Density")
        self._findings.note(
            f"Amounts in {_name(measure)} are converted to {self._own_name} with each row's density.", True
        )
        return (size / density if unit == "kg" else size * density) / own_size


def _is_exception(named: list[Claim]) -> bool:
    """Tells whether the first claim is typed in the row, and so counts in place of what the heading says."""
    first = named[0]
    if first.where != "the row":
        return first.where == "the cell"
    # Beside a column in m3/h, a Unit column that says bbl may be meant for the other columns.
    return bool(first.measure.per) or not any(each.where == "the heading" and each.measure.per for each in named)


def _size(measure: Measure) -> tuple[str, float]:
    """Gives a measure in cubic metres, in kilograms, or else in its own unit."""
    for base, sizes in (("m3", SIZES), ("kg", MASSES)):
        if measure.unit in sizes:
            return base, float(f"{sizes[measure.unit] * measure.scale:.14g}")
    return name_key(measure.unit), measure.scale


def _key(measure: Measure) -> str:
    """Gives a measure as the --unit option takes it."""
    scale = {1: "", 1e3: "thousand ", 1e4: "万 ", 1e6: "million "}.get(measure.scale, "")
    return "kbbl" if (measure.unit, measure.scale) == ("bbl", 1e3) else scale + measure.unit


def _name(measure: Measure) -> str:
    scale = {1: "", 1e3: "thousand ", 1e6: "million "}.get(measure.scale, f"× {number(measure.scale)} ")
    return (scale + _NAMES.get(measure.unit, measure.unit)).strip()
