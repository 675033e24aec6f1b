"""What a cell's number format says about its value: that it is a date, a time, or a number with a unit."""

import re
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import lru_cache
from typing import Literal

from pipeapp.core.model.dates import iso_text
from pipeapp.core.model.written.units import split_measure
from pipeapp.core.model.written.zones import zone_in
from pipeapp.files.importing.grid import Cell, Hours, Labelled, Month

# The days that workbooks count from.
EPOCH_1900, EPOCH_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)

# The formats that a workbook gives by number alone. Those from 27 up belong to Chinese, Japanese and Korean editions.
BUILT_IN = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((14, 15, 16, *range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd"),
    17: "mmm-yy",
    **dict.fromkeys((18, 19, 20, 21, *range(32, 36), 45, 47), "h:mm"),
    22: "yyyy-mm-dd h:mm",
    46: "[h]:mm",
}

_PIECE = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|(\[h+\])|\[[^\]]*\]|[_*].|(general|.)', re.I | re.DOTALL)
_LAST_DAY = 2_900_000


@dataclass(frozen=True)
class Format:
    """A number format.

    Attributes:
        shows: What it shows a number as. A "moment" is a date with a time.
        label: The text that it shows beside the number.
        scale: What it multiplies the number by, as for a percentage or for thousands.
        digits: How many digits it pads a number to, as for the id 007.
    """

    shows: Literal["number", "month", "date", "moment", "time", "hours"] = "number"
    label: str = ""
    scale: float = 1
    digits: int = 0


@lru_cache(1024)
def format_of(pattern: str) -> Format:
    """Reads a format as Excel writes it. Only its first section counts, which is for numbers above zero."""
    label = codes = ""
    for quoted, escaped, currency, hours, code in _PIECE.findall(pattern[:255]):
        if code == ";":
            break
        label += quoted + escaped + currency + (code if code in (" ", "/") else "")
        codes += (hours + code).lower().replace("general", "#")
    label = label.strip(" /-")
    if "[h" in codes:
        return Format("hours")
    if "#" not in codes and not codes.lstrip().startswith("0"):
        if re.search("[dy]|mmm", codes):
            return Format("moment" if "h" in codes else "date" if "d" in codes else "month", zone_in(label))
        if re.search("[hs]", codes):
            return Format("time", zone_in(label))
    if "%" in codes:
        return Format(label="%", scale=100)
    # Some programs leave the quotes out, as in 0.0 bbl.
    label = label or "".join(re.findall(r"(?<= )[a-z][\w/]*", codes))
    measure = split_measure(label)[0]
    thousands = re.search(r"[0#](,+)(?![0#,])", codes)
    if not (measure.unit or measure.per):
        # Commas at the end divide the number for show, and then the cell holds the whole of it.
        if not thousands and (measure.scale != 1 or label.lower() == "k"):
            return Format(label=label if measure else "thousand")
        return Format(digits=len(codes) if re.fullmatch("00+", codes) else 0, label=_unknown_unit(label))
    return Format(label=label, scale=0.001 ** len(thousands[1]) if thousands else 1)


def cell_of(value: float, shown: Format, epoch: datetime) -> Cell:
    """Gives the cell for a number in a format. Dates and times are numbers of days since `epoch`."""
    if shown.shows == "number" or not 0 <= value < _LAST_DAY:
        if shown.digits and value.is_integer() and value >= 0:
            return str(int(value)).zfill(shown.digits)
        return Labelled.of(value * shown.scale, shown.label) if shown.label else value
    return _time_cell(value, shown, epoch)


@lru_cache(1024)
def _time_cell(value: float, shown: Format, epoch: datetime) -> Cell:
    # A workbook keeps times as fractions of a day, which are seldom exact.
    seconds = round(value * 86400)
    if shown.shows == "hours" or (shown.shows == "time" and 86400 <= seconds < 366 * 86400):
        return Hours(seconds / 3600)
    moment = epoch + timedelta(seconds=seconds)
    if seconds < 86400:
        return f"{moment.time()} {shown.label}" if shown.label else moment.time()
    if shown.label:
        return f"{iso_text(moment, ' ')} {shown.label}"
    if shown.shows in ("moment", "time") or moment.time() != time():
        return moment
    return Month(moment.year, moment.month, 1) if shown.shows == "month" and moment.day == 1 else moment.date()


def cell_of_iso(text: str, shown: Format) -> Cell:
    """Gives the cell for a date, a time or a length of time in ISO 8601, as strict workbooks and .ods files have."""
    if length := re.fullmatch(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?", text):
        days, hours, minutes, seconds = (float(part or 0) for part in length.groups())
        since, usual = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds), Format("time")
    elif ":" in text[:4]:
        since, usual = datetime.combine(EPOCH_1900, time.fromisoformat(text.lstrip("T"))) - EPOCH_1900, Format("time")
    else:
        moment = datetime.fromisoformat(text).replace(tzinfo=None)
        since, usual = moment - EPOCH_1900, Format("moment" if "T" in text else "date")
        if moment.year == 1900 and moment.month < 3:
            # Excel's first day is 1 January 1900, and so that is how it writes 24:00.
            since -= timedelta(days=1)
    return cell_of(since / timedelta(days=1), usual if shown.shows == "number" else shown, EPOCH_1900)


def _unknown_unit(label: str) -> str:
    """Keeps a label that could be a unit, such as "drums", so that it is asked about."""
    return label if re.search(r"[^\W\d_]{3}", label) and not split_measure(label)[0] else ""
