"""Decides which zone a table's time is in, from its cell, its row, its heading or a caption."""

import re
from datetime import datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from pipeapp.core.model.dates import zone_named
from pipeapp.core.model.faults import quote
from pipeapp.core.model.written.words import plain
from pipeapp.core.model.written.zones import fixed_zone, place_named, zone_in, zones_called
from pipeapp.files.importing import vocabulary
from pipeapp.files.importing.captions import caption_text
from pipeapp.files.importing.findings import CellError, Findings
from pipeapp.files.importing.grid import is_nothing, text_of
from pipeapp.files.importing.headings import is_known_heading, split_remark
from pipeapp.files.importing.layout import Layout, Record

_ABOUT_TIMES = re.compile(r"time|zone|dates|hora|heure|zeit|fuso|huso|时间|时区|\butc\b|\bgmt\b")
# These look like the name of a zone, though none is known by them.
_UNKNOWN_ZONE = re.compile(r"[A-Z]{1,4}T|(?i:(?!date|day|start|end|24)[\w ]{3,} time|(?:hora|heure) [\w ]+|\w{3,}zeit)")
_LOCAL = {"local", "lt", "local time", "hora local", "horario local", "heure locale", "ortszeit", "当地时间"}
_ALL_TIMES_IN = re.compile(
    r"\b[Tt]imes? (?:are |is )?(?:in )?([A-Z]{1,4}T\b|[A-Z][a-z]+(?: local)? time)"
    r"|(?i:\btimes (?:are |shown )*(?:in )?)([A-Z][a-z]+)\.?$"
    r"|(?i:time ?zone|\btz|zeitzone|zona horaria|fuso horario|fuso horário|fuseau horaire|时区) ?[:：= ] ?([^,;]+)"
)
# In a line such as "Printed 30 Jan 08:15 UTC", the zone is that of the one time.
_STAMP = re.compile(r"\d:\d\d(?: ?[AaPp][Mm])? ?\(?[A-Z]{1,5}(?:[+-][\d:]+)?\b")
# Windows names a zone as "(UTC+01:00) Amsterdam, Berlin". The offset is that of its winter.
_WINDOWS_NAME = re.compile(r"\((?:UTC|GMT)[^)]*\) ([^,(]+).*")
_DATE_FORM = re.compile(r"[dmyhsajt]+", re.IGNORECASE)


class Zones:
    """Finds the zones of a table's times. `own` is the project's zone."""

    def __init__(self, layout: Layout, own: ZoneInfo, findings: Findings) -> None:
        self._layout, self._own, self._findings = layout, own, findings
        self._in_headings: dict[int, str] = {}
        named = map(_named_in_caption, [*map(caption_text, layout.captions), *layout.general_comments])
        self._in_captions = list(dict.fromkeys(filter(None, named)))

    def of(self, record: Record, field: str, written: str, moment: datetime) -> tzinfo | None:
        """Gives the zone of a time, or None for the project's. `written` is the zone in the cell itself."""
        name = written.upper() or self._name(record, field)
        if not name and "zone" in self._findings.choices.answers:
            return self._chosen(self._findings.choices.answers["zone"])
        if not name or plain(name) in _LOCAL:
            return None
        zone = fixed_zone(name) or self._own_offset(name, moment) or self._by_letters(record, field, name, moment)
        if zone is not self._own and not written:
            self._findings.note(f"Times in {name} are converted to the project's zone, {self._own.key}.")
        return zone

    def _name(self, record: Record, field: str) -> str:
        if not is_nothing(record.get("zone")):
            return _known_name(text_of(record.get("zone")))
        for key in (f"{field}-time", field):
            if key in record.columns and (name := self._in_heading(record.columns[key])):
                return name
        if self._in_captions:
            return " or ".join(self._in_captions)
        # In "Start, End (UTC)" the zone is meant for both.
        others = (self._in_heading(at) for key, at in record.columns.items() if key.startswith(("earliest", "latest")))
        return next((name for name in others if name), "")

    def _in_heading(self, column: int) -> str:
        if column not in self._in_headings:
            self._in_headings[column] = _named_in_heading(self._layout.headings[column])
        return self._in_headings[column]

    def _own_offset(self, name: str, moment: datetime) -> tzinfo | None:
        """Gives the offset of letters that the project's own zone has at that time."""
        for fold in (0, 1):
            local = moment.replace(tzinfo=self._own, fold=fold)
            if (local.tzname() or "").upper() == name.upper():
                return timezone(local.utcoffset() or timedelta())
        return None

    def _by_letters(self, record: Record, field: str, name: str, moment: datetime) -> tzinfo:
        zones = zones_called(name)
        zones = {self._own.key: zones[self._own.key]} if self._own.key in zones else zones
        options = {key: f"The local time in {key}" for key in zones}
        what = f"{quote(name)} can be more than one zone" if zones else f"the zone {quote(name)} is not known"
        if len(zones) == 1:
            [(key, hours)] = zones.items()
            zone = ZoneInfo(key)
            if hours is None:
                return zone
            if any(moment.replace(tzinfo=zone, fold=fold).utcoffset() == timedelta(hours=hours) for fold in (0, 1)):
                return timezone(timedelta(hours=hours))
            # People often write CET or EST all year, and mean what their clocks show.
            what = f"the clocks in {key} do not show {name} on that day"
            options[f"UTC{int(hours):+}"] = f"{name} all year, which is UTC{int(hours):+}"
        options.setdefault(self._own.key, f"The project's zone, {self._own.key}")
        options.setdefault("UTC", "UTC")
        return self._chosen(self._findings.require("zone", self._layout.where(record, field), what, options))

    def _chosen(self, answer: str) -> tzinfo:
        zone = fixed_zone(answer) or zone_named(answer)
        if zone is None:
            raise CellError(f"{quote(answer)} is not a time zone", "Name it as Europe/Berlin, or as UTC+1")
        return zone


def _known_name(text: str) -> str:
    """Gives the usual name of the zone that a text is meant to name. An unknown one stays as it is."""
    if found := _WINDOWS_NAME.fullmatch(text):
        text = found[1].strip()
    if fixed_zone(text) or plain(text) in _LOCAL:
        return text
    return zone_in(text) or place_named(text) or text


def _named_in_caption(text: str) -> str:
    """Gives the zone that a title or a footnote states for the table's times, if any."""
    text = _STAMP.sub("", text)
    if found := _ALL_TIMES_IN.search(text):
        return _known_name(next(filter(None, found.groups())).strip(" ."))
    if _ABOUT_TIMES.search(plain(text)):
        return zone_in(text)
    remark = split_remark(text)[1]
    # Two letters in brackets, such as MT, are more often something else.
    return remark if len(remark) > 2 and remark.isupper() and zones_called(remark) else ""


def _named_in_heading(heading: str) -> str:
    """Gives the zone that a heading names, or any words in its brackets that look like one."""
    remark = split_remark(heading)[1]
    if plain(remark) in _LOCAL or fixed_zone(remark):
        return remark
    if known := zone_in(heading) or (remark[:1].isupper() and place_named(remark)):
        return known
    return remark if _UNKNOWN_ZONE.fullmatch(remark) or _may_be_place(remark) else ""


def _may_be_place(remark: str) -> bool:
    """Tells whether a heading's brackets hold a name with a capital, such as Calgary, that has no other meaning."""
    if not (remark.isalpha() and remark[0].isupper()) or _DATE_FORM.fullmatch(remark) or is_known_heading(remark):
        return False
    return plain(remark) not in vocabulary.PADDING["time"] | vocabulary.LIVE | vocabulary.ABOUT_A_TIME
