"""Saves a drawing as a PNG, SVG or PDF file."""

import html
import re
from collections.abc import Callable

from PySide6.QtCore import QBuffer, QMarginsF, QRect, QSize, QSizeF
from PySide6.QtGui import QFontInfo, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication, QWidget

from pipeapp.core.model.faults import InputError
from pipeapp.files.atomic import write_atomically
from pipeapp.ui.widgets import messages

KINDS = {".png": "PNG image", ".svg": "SVG drawing", ".pdf": "PDF document"}
_DOTS_AN_INCH = 96
_PNG_SCALE = 2
# XML does not allow these characters, but Qt copies them from the user's names into the SVG.
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def save_drawing(parent: QWidget, name: str, size: QSize, draw: Callable[[QPainter], None]) -> str:
    """Asks for a file and writes the drawing to it. Gives the file's name, or an empty text if none was written."""
    path = messages.choose_to_save(parent, "Save Chart", name, KINDS)
    if path is None:
        return ""
    try:
        write_atomically(path, drawing_bytes(path.suffix.lower(), name, size, draw))
    except InputError as error:
        messages.show_faults(parent, "The chart was not saved.", error.faults)
        return ""
    return path.name


def drawing_bytes(suffix: str, title: str, size: QSize, draw: Callable[[QPainter], None]) -> bytes:
    """Gives the file's contents in the format that `suffix` names. `draw` paints in pixels, from (0, 0) to `size`."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    device: QPaintDevice
    if suffix == ".png":
        device = QImage(size * _PNG_SCALE, QImage.Format.Format_RGB32)
        device.setDevicePixelRatio(_PNG_SCALE)
    elif suffix == ".svg":
        # Version 1.1, because the default, SVG Tiny, cannot clip.
        device = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        device.setOutputDevice(buffer)
        device.setSize(size)
        device.setViewBox(QRect(0, 0, size.width(), size.height()))
        device.setResolution(_DOTS_AN_INCH)
        device.setTitle(title)
        device.setDescription("Drawn by pipeapp")
    else:
        device = QPdfWriter(buffer)
        device.setResolution(_DOTS_AN_INCH)
        inches = QSizeF(size) / _DOTS_AN_INCH
        device.setPageSize(QPageSize(inches, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch))
        device.setPageMargins(QMarginsF())
        device.setTitle(title)
        device.setCreator("pipeapp")
    with QPainter(device) as painter:
        draw(painter)
    if isinstance(device, QImage):
        device.save(buffer, "PNG")  # type: ignore[call-overload]
    data = bytes(buffer.data().data())
    if suffix == ".svg":
        return _with_common_fonts(_NOT_IN_XML.sub(" ", data.decode(errors="replace"))).encode()
    return data


def _with_common_fonts(svg: str) -> str:
    """Names fonts that other programs know. Qt names only its own font, often by an alias."""
    families = f"'{QFontInfo(QApplication.font()).family()}', Arial, sans-serif"
    named = f'font-family="{html.escape(families)}"'
    return re.sub(r'font-family="[^"<>]*"', lambda _: named, svg)
