"""Light and dark colours, and the look of the widgets. What is drawn by hand reads `colours()` as it paints."""

from dataclasses import dataclass
from typing import Literal

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from pipeapp.drawing.product_colours import blend

Scheme = Literal["system", "light", "dark"]


@dataclass(frozen=True)
class Colours:
    """The colours of the light or the dark theme.

    Each is '#rrggbb'. `base` is the ground of tables and charts.
    """

    window: str
    base: str
    stripe: str
    border: str
    text: str
    muted: str
    accent: str
    selection: str
    good: str
    caution: str
    bad: str


LIGHT = Colours(
    *("#f2f4f7", "#ffffff", "#f7f9fb", "#d3d9e1", "#1b2430", "#5d6877"),
    *("#1a66c2", "#d8e8fb", "#1b7a43", "#a35f00", "#c22a2a"),
)
DARK = Colours(
    *("#1b1f26", "#232831", "#282e38", "#3b4351", "#e6eaf0", "#9ba6b6"),
    *("#5fa5f5", "#2d4668", "#5cc98a", "#f0b24d", "#ff7b72"),
)

_STYLE = """
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QCheckBox::indicator:unchecked, QRadioButton::indicator:unchecked, QTableView::indicator:unchecked {{
    width: 12px; height: 12px; background: {base}; border: 1px solid {muted}; border-radius: 2px; }}
QRadioButton::indicator:unchecked {{ border-radius: 7px; }}
QRadioButton::indicator:checked {{ width: 6px; height: 6px; background: {base}; border: 4px solid {accent};
    border-radius: 7px; }}
QCheckBox::indicator:unchecked:focus, QRadioButton::indicator:unchecked:focus {{ border-color: {accent}; }}
QToolBar {{ border: none; padding: 4px 6px; spacing: 4px; }}
QToolButton {{ border: 1px solid transparent; border-radius: 4px; padding: 3px 7px; }}
QToolButton#outlined {{ border-color: {border}; }}
QToolButton:hover, QToolButton:focus {{ background: {base}; border-color: {border}; }}
QToolButton:focus, QToolButton#outlined:focus, QToolButton#outlined:hover {{ border-color: {accent}; }}
QToolButton:pressed, QToolButton:checked {{ background: {selection}; border-color: {border}; }}
QToolButton[popupMode="InstantPopup"], QToolButton[popupMode="2"] {{ padding-right: 16px; }}
QToolButton::menu-indicator {{ subcontrol-position: right center; right: 3px; }}
QPushButton {{ background: {base}; border: 1px solid {border}; border-radius: 4px; padding: 5px 14px; }}
QPushButton:hover, QPushButton:default {{ border-color: {accent}; }}
QPushButton:pressed, QPushButton:checked {{ background: {selection}; }}
QPushButton:focus {{ border: 2px solid {accent}; padding: 4px 13px; }}
QDialogButtonBox QPushButton {{ padding: 5px 20px; }}
QDialogButtonBox QPushButton:focus {{ padding: 4px 19px; }}
QComboBox:focus {{ color: {accent}; }}
QPushButton#primary {{ background: {accent}; color: {base}; border: none; border-radius: 4px; padding: 6px 20px;
    font-weight: 600; }}
QPushButton#primary:focus {{ border: 2px solid {text}; padding: 4px 18px; }}
QPushButton#primary:disabled {{ background: {border}; color: {muted}; }}
QFrame#card {{ background: {base}; border: 1px solid {border}; border-radius: 6px; }}
QTabWidget::pane {{ background: {base}; border: 1px solid {border}; border-radius: 6px; top: -1px; }}
QTabWidget#inner::pane {{ border: none; }}
QTabWidget#inner::right-corner {{ right: 6px; top: 3px; }}
QScrollArea#plain, QScrollArea#plain > QWidget > QWidget {{ background: transparent; }}
QListWidget#faults {{ border: 1px solid {border}; border-radius: 6px; padding: 2px; }}
QSlider {{ min-height: 18px; }}
QSlider::groove {{ height: 4px; background: {border}; border-radius: 2px; }}
QSlider::sub-page:enabled {{ background: {accent}; border-radius: 2px; }}
QSlider::handle {{ width: 11px; margin: -6px 0; background: {base}; border: 2px solid {muted}; border-radius: 7px; }}
QSlider::handle:focus, QSlider::handle:hover {{ border-color: {accent}; }}
.QLineEdit, DateEdit, Suggesting, QPlainTextEdit {{ background: {base}; border: 1px solid {border}; border-radius: 3px;
    padding: 2px; }}
.QLineEdit:focus, DateEdit:focus, Suggesting:focus, QPlainTextEdit:focus {{ border-color: {accent}; }}
QTableView QLineEdit {{ padding: 0; }}
QComboBox QLineEdit, QAbstractSpinBox QLineEdit {{ border: none; padding: 0; }}
QWidget QLineEdit[faulty="true"] {{ border: 2px solid {bad}; }}
QTabBar::tab {{ padding: 6px 9px; border: none; border-bottom: 2px solid transparent; color: {muted}; }}
QTabBar::tab:selected {{ color: {text}; border-bottom-color: {accent}; }}
QTabBar::tab:hover {{ color: {accent}; }}
QTabBar::tab:selected:focus {{ background: {selection}; }}
QAbstractItemView {{ selection-background-color: {selection}; selection-color: {text}; }}
QTabBar QToolButton {{ padding: 0; background: {window}; border-color: {border}; }}
QTableView {{ border: none; gridline-color: {window}; }}
QTableView#frozen {{ border-right: 1px solid {border}; }}
QTabWidget#editors > QTabBar::tab, QTabWidget#results > QTabBar::tab {{ font-weight: 600; padding: 6px 12px; }}
QTabWidget#inner > QTabBar::tab {{ margin: 4px 0 0 6px; padding: 3px 9px; border: none;
    border-radius: 4px; }}
QTabWidget#inner > QTabBar::tab:selected {{ background: {selection}; }}
QTabWidget#inner > QTabBar::tab:selected:focus {{ color: {accent}; }}
QTableView::item {{ padding: 0 3px; }}
QScrollBar {{ background: transparent; }}
QScrollBar:vertical {{ width: 12px; }}
QScrollBar:horizontal {{ height: 12px; }}
QScrollBar::handle {{ background: {border}; border-radius: 4px; margin: 2px; min-width: 24px; min-height: 24px; }}
QScrollBar::handle:vertical {{ min-width: 0; }}
QScrollBar::handle:horizontal {{ min-height: 0; }}
QScrollBar::handle:hover {{ background: {muted}; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
QAbstractScrollArea::corner {{ background: transparent; }}
QHeaderView {{ background: {base}; }}
QHeaderView::section {{ background: {base}; color: {muted}; border: none; border-bottom: 1px solid {border};
    padding: 4px 6px; }}
QTableCornerButton::section {{ background: {base}; border: none; }}
QSplitter::handle {{ background: transparent; }}
QLabel[tone="muted"] {{ color: {muted}; }}
QLabel[tone="good"] {{ color: {good}; }}
QLabel[tone="caution"] {{ color: {caution}; }}
QLabel[tone="bad"] {{ color: {bad}; }}
QCalendarWidget QTableView {{ border: 1px solid {muted}; }}
QToolTip {{ background: {base}; color: {text}; border: 1px solid {border}; padding: 4px; }}
"""


def colours() -> Colours:
    """Gives the colours of the theme that is in use."""
    return DARK if QApplication.palette().color(QPalette.ColorRole.Base).lightness() < 128 else LIGHT


def chosen() -> Scheme:
    """Gives what the user last picked in the View menu."""
    stored = QSettings().value("theme")
    return "light" if stored == "light" else "dark" if stored == "dark" else "system"


def pale(colour: QColor) -> QColor:
    """Gives a product's colour for repeats and flush, which lie beyond the plan."""
    return blend(colour, colours().base, 0.4 if colours() is DARK else 0.3)


def apply(app: QApplication, scheme: Scheme) -> None:
    """Sets the theme. Widgets get a PaletteChange event, on which anything that caches colours must redraw."""
    dark = scheme == "dark" or (scheme == "system" and app.styleHints().colorScheme() == Qt.ColorScheme.Dark)
    used = DARK if dark else LIGHT
    role = QPalette.ColorRole
    palette = QPalette(QColor(used.base if not dark else used.stripe), QColor(used.window))
    for roles, colour in (
        ((role.Base, role.ToolTipBase), used.base),
        ((role.AlternateBase,), used.stripe),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), used.text),
        ((role.PlaceholderText,), used.muted),
        ((role.HighlightedText,), used.base),
        ((role.Link, role.Accent, role.Highlight), used.accent),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, blend(used.muted, used.window, 0.75))
    app.setStyleSheet("")
    app.setStyle("Fusion")
    app.setPalette(palette)
    app.setStyleSheet(_STYLE.format(**vars(used)))
