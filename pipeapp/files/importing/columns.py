"""Decides which column holds which field, by the user's choices, the headings and what is under them."""

import re
from collections.abc import Mapping

from pipeapp.core.model.display import count
from pipeapp.core.model.faults import Fault, InputError, choose_from, listing, quote
from pipeapp.core.model.names import name_key
from pipeapp.core.model.written.units import unit_named
from pipeapp.core.model.written.words import plain
from pipeapp.files.importing import vocabulary
from pipeapp.files.importing.across import find_groups
from pipeapp.files.importing.captions import caption_text
from pipeapp.files.importing.contents import by_contents, by_telling_contents, meaning_of
from pipeapp.files.importing.findings import Findings
from pipeapp.files.importing.grid import Row, letter, text_of
from pipeapp.files.importing.headings import GROUPED, MISSPELT, Meaning, meanings, measure_of, words_of
from pipeapp.files.importing.layout import Known, Layout
from pipeapp.files.importing.leftovers import ask_about_unused_numbers
from pipeapp.files.importing.time_columns import ask_about_unused_times, pair_times, with_clocks

_ABOUT_ALL = re.compile(r"(?:note:? |nb:? )?(?:all|alle|todos|todas|tous|toutes) ")


def match_columns(layout: Layout, known: Known, findings: Findings) -> None:
    """Fills in a layout's `columns`, `groups` and `unused`."""
    chosen = _chosen(layout, findings)
    layout.chosen = {field: "" if at is None else letter(at) for field, at in chosen.items()}
    free = [column for column in range(len(layout.parts)) if column not in chosen.values()]
    found = {column: meaning for column in free if (meaning := meaning_of(layout, column, known))}
    taken = {field for field, column in chosen.items() if column is not None}
    layout.groups, summed = find_groups(layout, known, findings, free, found, taken)
    grouped = {*summed, *(column for group in layout.groups for column in group.columns.values())}
    found = {column: meaning for column, meaning in found.items() if column not in grouped}
    named = bool(layout.groups) or len({meaning.field for meaning in found.values()} | taken) > 1
    if layout.kind.lists_orders and (not layout.header or _mostly_unknown(layout, named)):
        guessed = {field: at for field, at in by_contents(layout, known).items() if field not in chosen and at in free}
        _note_guesses(layout, guessed, findings)
    else:
        found = with_clocks(layout, known, found, chosen)
        guessed = _best_columns(layout, known, findings, {at: m for at, m in found.items() if m.field not in chosen})
    layout.columns = guessed | {field: at for field, at in chosen.items() if at is not None}
    _settle_sizes(layout, chosen)
    _settle_limits(layout, chosen)
    _keep_stray_units(layout)
    pair_times(layout, known, findings, chosen)
    spare = [at for at in free if at not in grouped and at not in layout.columns.values() and not layout.is_empty(at)]
    for field, column in by_telling_contents(layout, known, spare).items():
        if not layout.has(field) and field not in chosen:
            layout.columns[field] = column
            _note_taken(layout, field, column, findings)
    layout.unused = [column for column in spare if column not in layout.columns.values()]
    if layout.unused:
        names = listing(map(layout.column_name, layout.unused))
        findings.note(f"{count(len(layout.unused), 'column is', 'columns are')} not used: {names}.")
    _keep_side_remarks(layout)
    ask_about_unused_times(layout, known, findings, chosen)
    ask_about_unused_numbers(layout, known, findings, chosen)


def _mostly_unknown(layout: Layout, named: bool) -> bool:
    """Tells whether a header is in an unknown language, in which a word or two is known only by chance."""
    fields = {found[0].field for heading in layout.headings if (found := meanings(heading, layout.kind))}
    return not layout.groups and (not named or len(fields) < 2) and len(layout.parts) > 2


def _chosen(layout: Layout, findings: Findings) -> dict[str, int | None]:
    """Gives the columns that the user has chosen, now or for an earlier table with the same headings."""
    chosen = {}
    for name, column in findings.choices.columns.items():
        chosen[_field_named(layout, name)] = _column_named(layout, column)
    letters = {letter(column): column for column in range(len(layout.parts))}
    earlier = {
        field: letters.get(column)
        for field, column in findings.choices.remembered.get(layout.signature, {}).items()
        if field in layout.kind.fields and field not in chosen
    }
    earlier = {field: at for field, at in earlier.items() if at is None or at not in chosen.values()}
    if earlier:
        fields = layout.kind.fields
        told = (f"{'no column' if at is None else letter(at)} for {fields[key].title}" for key, at in earlier.items())
        findings.note(f"Your choices for an earlier table with these headings are used again: {listing(told, 12)}.")
    return earlier | chosen


def _field_named(layout: Layout, name: str) -> str:
    fields = layout.kind.fields
    if name.lower() in fields:
        return name.lower()
    if found := meanings(name, layout.kind):
        return found[0].field
    raise InputError(Fault("The choice of columns", f"{quote(name)} is not a field", choose_from(name, fields)))


def _column_named(layout: Layout, name: str) -> int | None:
    if not name:
        return None
    letters = [letter(column) for column in range(len(layout.headings))]
    keys = list(map(name_key, layout.headings))
    for names, wanted in ((letters, name), (keys, name_key(name)), (letters, name.upper())):
        if wanted in names:
            return names.index(wanted)
    remedy = choose_from(name, [heading or each for heading, each in zip(layout.headings, letters, strict=True)])
    raise InputError(Fault("The table", f"it has no column {quote(name)}", remedy))


def _best_columns(layout: Layout, known: Known, findings: Findings, found: Mapping[int, Meaning]) -> dict[str, int]:
    """Gives each field the column with the plainest heading, and asks where two are as good as each other."""
    own_unit = unit_named(known.project.volume_unit)

    def order(column: int) -> tuple[bool, int, bool]:
        other_unit = measure_of(layout.headings[column]).unit != own_unit
        return layout.is_empty(column), found[column].rank, other_unit

    columns = {}
    for field in dict.fromkeys(meaning.field for meaning in found.values()):
        best, *others = sorted((column for column in found if found[column].field == field), key=order)
        columns[field] = best
        rivals = (other for other in others if order(other) == order(best) or found[other].revised)
        rival = next((other for other in rivals if layout.sample(other) not in ([], layout.sample(best))), None)
        if rival is not None:
            where = f"Columns {layout.column_name(best)} and {layout.column_name(rival)}"
            what = f"either could be the {layout.kind.fields[field].title.lower()}"
            offers = (f"{field}={letter(column)}" for column in (best, rival))
            findings.ask_for_column(where, what, "Say which one it is", *offers)
        elif MISSPELT <= found[best].rank < GROUPED:
            _note_taken(layout, field, best, findings)
    return columns


def _keep_stray_units(layout: Layout) -> None:
    """A unit that is alone in the header, but not over the volumes, is a caption."""
    fields = layout.kind.fields
    volumes = [at for key, at in layout.columns.items() if fields[key].holds in ("volume", "rate")]
    volumes += [at for group in layout.groups for at in group.columns.values()]
    for row in layout.header:
        text = caption_text(row)
        used = any(text.strip("()[] ") in layout.headings[at] for at in volumes)
        if len(row.filled) == 1 and measure_of(text) and not used and row not in layout.captions:
            layout.captions.append(row)


def _keep_side_remarks(layout: Layout) -> None:
    """Makes a caption of a remark about the whole table that stands beside its header, or in a column of notes."""
    if not layout.header:
        return
    used = [*layout.columns.values(), *(at for group in layout.groups for at in group.columns.values())]
    used = [at for at in used if not layout.is_empty(at)]
    beside = range(max(used, default=0) + 1, len(layout.headings))
    gap = next((at for at in beside if not layout.headings[at]), len(layout.headings))
    number = layout.header[-1].number
    if texts := [layout.headings[at] for at in beside if at > gap and layout.headings[at] and layout.is_empty(at)]:
        layout.captions.append(Row(number, tuple(texts)))
    cells = [layout.headings[at] for at in beside if at < gap]
    cells += [text_of(cell) for at in layout.unused for cell in layout.sample(at)]
    layout.captions += [Row(number, (text,)) for text in dict.fromkeys(cells) if _ABOUT_ALL.match(plain(text))]


def _settle_sizes(layout: Layout, chosen: Mapping[str, int | None]) -> None:
    """Decides which of an order's volume, rate and lot size say how large it is."""
    if not layout.has("volume") and "order-volume" in layout.columns and "order-volume" not in chosen:
        layout.columns["volume"] = layout.columns.pop("order-volume")
    if not layout.kind.lists_orders:
        return
    if (
        "lot" in layout.columns
        and "lot" not in chosen
        and not (layout.has("volume") or layout.has("rate") or "volume" in chosen)
    ):
        # With nothing to split, "Batch size" is the volume itself.
        layout.columns["volume"] = layout.columns.pop("lot")
    # Beside a volume, a rate that is not daily is how fast to pump or what to pay.
    if "rate" in layout.columns and layout.has("volume") and "rate" not in chosen:
        heading = layout.headings[layout.columns["rate"]]
        if measure_of(heading).per != "day" or not vocabulary.OTHER_TIMES.isdisjoint(words_of(heading)):
            del layout.columns["rate"]


def _settle_limits(layout: Layout, chosen: Mapping[str, int | None]) -> None:
    """In a table of the line that says nothing of its pipes, a plain Max rate is the station's."""
    columns = layout.columns
    if layout.kind.name != "line" or columns.keys() & {"from", "segment", "volume", "cumulative", "length", "distance"}:
        return
    for key in ("max-rate", "min-rate"):
        is_open = key in columns and key not in chosen and f"station-{key}" not in columns
        if is_open and vocabulary.PADDING["pipe"].isdisjoint(words_of(layout.headings[columns[key]])):
            columns[f"station-{key}"] = columns.pop(key)


def _note_guesses(layout: Layout, guessed: Mapping[str, int], findings: Findings) -> None:
    if guessed:
        in_order = sorted(guessed, key=lambda field: guessed[field])
        taken = (f"{letter(guessed[field])} as {layout.kind.fields[field].title}" for field in in_order)
        findings.note(
            f"No known headings were found, so the columns are recognised by their contents: {listing(taken, 12)}."
        )


def _note_taken(layout: Layout, field: str, column: int, findings: Findings) -> None:
    findings.note(f"Column {layout.column_name(column)} is taken as {layout.kind.fields[field].title}.")
