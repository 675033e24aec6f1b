"""Collects what each place in a table says about the unit of a cell."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pipeapp.core.model.faults import quote
from pipeapp.core.model.names import name_key
from pipeapp.core.model.written.units import Measure, has_other_divisor, split_measure, unit_named
from pipeapp.core.model.written.words import plain, word_set
from pipeapp.files.importing import vocabulary
from pipeapp.files.importing.captions import Statement, changes_size, statements_in, unit_statements
from pipeapp.files.importing.grid import Cell, Labelled, is_nothing, text_of
from pipeapp.files.importing.headings import meanings, measure_of, split_remark, words_of
from pipeapp.files.importing.layout import Layout, Record
from pipeapp.files.importing.quantities import split_label

# These may come with a unit, or in its place, and do not change it.
_HARMLESS = vocabulary.FILLERS | word_set(
    "unit units net gross std standard at a bei c f deg 15 20 60 us nsv gsv total approx volume neto liquido netto "
    "forecast plan planned est estimated"
)
_RATE_WORDS = word_set("rate flow throughput caudal tasa vazao debit durchsatz durchfluss 流量")
_MASS_WORDS = word_set("weight mass peso masa massa poids masse gewicht 重量 质量")
_SPAN_WORDS = word_set("per period basis interval frequency")


@dataclass(frozen=True)
class Claim:
    """What one place says about a cell's unit.

    An `unknown` claim has words that are not understood. One that is not `sure` may be about something else.
    """

    where: str
    text: str
    measure: Measure
    unknown: bool = False
    sure: bool = True


class UnitClaims:
    """Finds the claims about a table's cells. `own` is the project's unit."""

    def __init__(self, layout: Layout, volume_unit: str) -> None:
        self._layout, self._own_name = layout, volume_unit
        measure, left = split_measure(volume_unit)
        self.own = measure if measure.unit and _HARMLESS.issuperset(left) else Measure(volume_unit)
        self._statements = unit_statements(layout.captions, layout.kind)
        self._in_comments = self._in_comment(layout.general_comments)
        numbers_of_rows = [record.row.number for record in layout.records] or [0]
        self._in_sections = any(
            numbers_of_rows[0] < each.row < numbers_of_rows[-1] for each in self._statements if each.sure
        )

    def surroundings(self, record: Record) -> tuple[tuple[Statement, ...], int | None]:
        """Gives what a record's remarks say about units, and the row of the caption over its section, if any."""
        remarks: tuple[Statement, ...] = ()
        for column in self._layout.unused:
            remarks += self._in_remark(record.row.at(column), column)
        if comments := self._layout.comments.get(record.row.number):
            remarks += self._in_comment(comments)
        return remarks, self._section(record) if self._in_sections else None

    def _in_comment(self, texts: Sequence[str]) -> tuple[Statement, ...]:
        """Gives what some comments say. A comment may be old, or about another column, so none of it is sure."""
        found = (each for text in texts for each in statements_in(text, self._layout.kind) if each.sure)
        return tuple(
            replace(each, measure=replace(each.measure, per="?" if each.measure.per else ""), sure=False)
            for each in found
        )

    def _in_remark(self, cell: Cell, column: int) -> tuple[Statement, ...]:
        """Gives what a cell in an unused column says, if it is like "in barrels", or "day" under "Per"."""
        if not isinstance(cell, str) or len(cell) < 3 or cell[0].isdigit():
            return ()
        heading = self._layout.headings[column]
        for text in (cell, f"per {cell}" if _SPAN_WORDS.intersection(words_of(heading)) else f"{heading} {cell}"):
            measure, left = split_measure(text)
            if measure and not left and measure.unit != "%":
                return (Statement(0, text, measure, True, frozenset()),)
        found = [each for each in statements_in(cell, self._layout.kind) if each.sure]
        if any(each.measure.unit for each in found):
            return tuple(each for each in found if each.measure.unit)
        # A remark such as "daily rate" may be about the amount, or about the pumping.
        return tuple(replace(each, measure=Measure(per="?")) for each in found if each.measure.per)

    def _section(self, record: Record) -> int:
        return max((each.row for each in self._statements if each.sure and each.row < record.row.number), default=-1)

    def in_text(self, where: str, text: str) -> Claim:
        """Gives what a text that should be a unit says."""
        own = name_key(self._own_name)
        if own and (rate := re.fullmatch(rf"{re.escape(own)}(/\w+)?", name_key(text))):
            return Claim(where, text, replace(self.own, per=split_measure(rate[1] or "")[0].per))
        measure, left = split_measure(text)
        odd = [word for word in left if word not in _HARMLESS]
        unknown = changes_size(odd) or has_other_divisor(text) or (bool(odd) and not measure.unit)
        return Claim(where, text, measure, unknown)

    def about(self, record: Record, field: str, cell: Cell) -> list[Claim]:
        """Lists what is said about a cell's unit, the nearest place first."""
        remarks, section = self.surroundings(record)
        label = split_label(cell)[1]
        claims = [self.in_text("the cell's format" if isinstance(cell, Labelled) else "the cell", label)]
        if not is_nothing(record.get("unit")):
            claims.append(self.in_text("the row", text_of(record.get("unit"))))
        claims += [Claim("the row", each.text, each.measure) for each in remarks if each.sure]
        claims.append(self._in_heading(record, field))
        for each in (*remarks, *self._in_comments):
            if not each.sure and (each.measure.unit or each.measure.per):
                measure = replace(each.measure, scale=each.measure.scale if each.measure.unit else 1)
                claims.append(Claim(f"a comment or a footer ({quote(each.text)})", each.text, measure, sure=False))
        for each in self._statements:
            if (not each.fields or field in each.fields) and (section in (None, each.row) or not each.sure):
                claims.append(Claim(each.where, each.text, each.measure, each.unknown, each.sure))
        return claims

    def _in_heading(self, record: Record, field: str) -> Claim:
        heading = self._layout.heading(record, field)
        remark = split_remark(heading)[1]
        if has_other_divisor(remark or heading):
            return Claim("the heading", remark or heading, Measure(), unknown=True)
        # Neither a footnote's number nor a week's date is a unit.
        is_other = re.fullmatch(r"[1-9]", remark) or (record.label and not self._is_unit_of_group(record, remark))
        claim = self.in_text("the heading", "" if is_other else remark)
        if claim.measure != replace(self.own, per=claim.measure.per):
            claim = replace(claim, text=claim.text or heading, measure=measure_of(heading))
        if not claim.measure.per:
            per = measure_of(heading).per or ("?" if _RATE_WORDS.intersection(words_of(heading)) else "")
            claim = replace(claim, measure=replace(claim.measure, per=per))
        if claim.measure.unit and claim.measure != replace(self.own, per=claim.measure.per):
            odd = [word for word in split_measure(claim.text)[1] if word not in _HARMLESS]
            return replace(claim, unknown=changes_size(odd, digits=claim.text == remark))
        if not claim.measure and not record.label and (word := self._unknown_part(record.columns[field])):
            return Claim("the heading", word, Measure(), unknown=True)
        if not (claim.measure.unit or claim.unknown or record.label) and (unit := _possible_unit(heading)):
            return Claim("the heading", heading, replace(claim.measure, unit=unit), sure=False)
        return claim

    def _is_unit_of_group(self, record: Record, remark: str) -> bool:
        """Tells whether a group's brackets hold a unit. A word that several groups have there is one, as "drums"."""
        if measure_of(remark):
            return True
        sharing = [heading for heading in self._layout.headings if split_remark(heading)[1] == remark]
        return remark.isalpha() and len(sharing) > 1 and plain(remark) not in plain(record.label)

    def _unknown_part(self, column: int) -> str:
        """Gives an unknown word that is over or under one heading alone, where a unit would be."""
        layout = self._layout
        if len(layout.parts[column]) < 2 or meanings(layout.headings[column], layout.kind):
            return ""
        shared = {part for at, parts in enumerate(layout.parts) if at != column for part in parts}
        own = (text_of(part) for part in layout.parts[column] if part not in shared)
        return next((text for text in own if not meanings(text, layout.kind)), "")


def _possible_unit(heading: str) -> str:
    """Gives the unit that a heading only hints at, as "MT loaded" and "Weight" do."""
    words = plain(heading).split()
    if _MASS_WORDS.intersection(words):
        return "t"
    return (unit_named(words[0]) or "") if len(words) > 1 and not words[0].startswith("cum") else ""
