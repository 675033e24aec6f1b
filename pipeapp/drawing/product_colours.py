"""One colour for each product, the same on screen and on paper."""

from PySide6.QtGui import QColor

# Okabe and Ito's colour-blind-safe set, then more in Paul Tol's manner. Vermilion is late, as red means trouble.
_PRODUCTS = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#E3D231"),
    *("#6A51B5", "#D55E00", "#999933", "#882255", "#44AA99", "#8C7A6B"),
)


def product_colour(index: int) -> QColor:
    return QColor(_PRODUCTS[index % len(_PRODUCTS)])


def blend(colour: QColor | str, ground: QColor | str, share: float) -> QColor:
    """`share` of the colour over the ground."""
    one, other = QColor(colour), QColor(ground)
    parts = ((one.red(), other.red()), (one.green(), other.green()), (one.blue(), other.blue()))
    return QColor(*(round(a * share + b * (1 - share)) for a, b in parts))


def ink_on(colour: QColor) -> QColor:
    """Black or white, whichever reads better on the colour."""
    brightness = 0.299 * colour.red() + 0.587 * colour.green() + 0.114 * colour.blue()
    return QColor("#10151c" if brightness > 135 else "#ffffff")
