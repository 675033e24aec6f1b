"""Colours for Qt to paint with. `core/model/colours.py` says which product has which."""

from collections.abc import Callable

from PySide6.QtGui import QColor

from pipeapp.core.model.colours import PALETTE, colours_of
from pipeapp.core.model.project import Project

# For a product that the project does not name, such as one that only its baseline has.
_UNKNOWN = "#808080"


def product_colour(index: int) -> QColor:
    """Gives a colour of the palette by its place."""
    return QColor(list(PALETTE)[index % len(PALETTE)])


def colouring(project: Project) -> Callable[[str], QColor]:
    """Gives a function from a product's name to its colour in this project."""
    colours = colours_of(project)
    return lambda product: QColor(colours.get(product, _UNKNOWN))


def blend(colour: QColor | str, ground: QColor | str, share: float) -> QColor:
    """Lays `share` of a colour over the ground."""
    one, other = QColor(colour), QColor(ground)
    parts = ((one.red(), other.red()), (one.green(), other.green()), (one.blue(), other.blue()))
    return QColor(*(round(a * share + b * (1 - share)) for a, b in parts))


def ink_on(colour: QColor) -> QColor:
    """Gives black or white, whichever reads better on the colour."""
    brightness = 0.299 * colour.red() + 0.587 * colour.green() + 0.114 * colour.blue()
    return QColor("#10151c" if brightness > 135 else "#ffffff")
