"""Small line icons."""

from functools import cache

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

# Path data on a 16 by 16 grid. Those that start with a star are filled.
_PATHS = {
    "open": "M1.5 13V3h4.5l1.5 2h5.5v2M1.5 13l2.2-6h11l-2.2 6z",
    "save": "M2.5 2.5h9l2 2v9h-11zM5 2.5v3.5h5v-3.5M5 13.5v-4.5h6v4.5",
    "undo": "M5.5 3l-3 3 3 3M2.5 6h7a3.5 3.5 0 0 1 0 7h-3",
    "redo": "M10.5 3l3 3-3 3M13.5 6h-7a3.5 3.5 0 0 0 0 7h3",
    "import": "M8 2v8M5 7l3 3 3-3M2.5 10.5v3h11v-3",
    "export": "M8 10V2M5 5l3-3 3 3M2.5 10.5v3h11v-3",
    "calendar": "M2.5 3.5h11v10h-11zM2.5 6.5h11M5.5 2v3M10.5 2v3",
    "down": "M4.5 6.5l3.5 3.5 3.5-3.5",
    "up": "M4.5 9.5l3.5-3.5 3.5 3.5",
    "close": "M4 4l8 8M12 4l-8 8",
    "find": "M2.5 7a4.5 4.5 0 0 0 9 0a4.5 4.5 0 0 0-9 0M10.3 10.3l3.2 3.2",
    "play": "*M4.5 2.5l9 5.5-9 5.5z",
    "pause": "*M4 3h2v10h-2zM10 3h2v10h-2z",
    "first": "M4 3.5v9M12 3.5l-4.5 4.5 4.5 4.5",
    "last": "M12 3.5v9M4 3.5l4.5 4.5-4.5 4.5",
    "back": "M10 3.5l-4.5 4.5 4.5 4.5",
    "forward": "M6 3.5l4.5 4.5-4.5 4.5",
    "back event": "M8 3.5l-4.5 4.5 4.5 4.5M12.5 3.5l-4.5 4.5 4.5 4.5",
    "forward event": "M8 3.5l4.5 4.5-4.5 4.5M3.5 3.5l4.5 4.5-4.5 4.5",
}


# Colours that read on both themes, so that icons need no redrawing when the theme changes.
_INK, _STRONG_INK = "#7d8aa0", "#3b86e0"


@cache
def icon(name: str) -> QIcon:
    """Gives the icon with a name."""
    path = _PATHS[name]
    ink = _STRONG_INK if path[0] == "*" else _INK
    svg = (
        f'<svg viewBox="0 0 16 16"><path d="{path.lstrip("*")}" fill="{ink if path[0] == "*" else "none"}" '
        f'stroke="{ink}" stroke-width="1.5" stroke-linecap="round" stroke-linejoin="round"/></svg>'
    )
    made = QIcon()
    for size in (16, 32, 48):
        pixmap = QPixmap(size, size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            QSvgRenderer(QByteArray(svg.encode())).render(painter)
        made.addPixmap(pixmap)
    return made
