"""The errors and warnings under the editors, and the offer to join names that look alike."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, Qt, Slot
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QListWidgetItem, QToolButton, QWidget
from typing_extensions import override

from pipeapp.core.model.faults import listing, quote
from pipeapp.core.planning.product_edits import Spellings, join_spellings, spellings_to_join
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets import theme
from pipeapp.ui.widgets.properties import having
from pipeapp.ui.widgets.text import label, menu_text

# Its words, whether it is an error and not just a warning, and what leads to its cell.
Listed = tuple[str, bool, Callable[[], None]]


class FaultList(QListWidget):
    """Lists the project's errors and warnings.

    A click on a line goes to its cell. With no lines, the list is hidden.
    """

    def __init__(self) -> None:
        super().__init__()
        self._listed: Sequence[Listed] = ()
        having(self, objectName="faults", accessibleName="Errors and warnings", wordWrap=True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemClicked.connect(self._go)
        self.itemActivated.connect(self._go)

    def show_lines(self, listed: Sequence[Listed]) -> None:
        """Lists these lines."""
        same = [line[:2] for line in listed] == [line[:2] for line in self._listed]
        self._listed = listed
        self.setVisible(bool(listed))
        if not same:
            self._fill()

    @override
    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._fill()

    def _fill(self) -> None:
        self.clear()
        for text, is_error, _ in self._listed:
            QListWidgetItem(text, self).setForeground(
                QColor(theme.colours().bad if is_error else theme.colours().caution)
            )
        self.setFixedHeight(self.fontMetrics().height() * (2 if len(self._listed) == 1 else 3) + 12)

    @Slot(QListWidgetItem)
    def _go(self, item: QListWidgetItem) -> None:
        self._listed[self.row(item)][2]()


class JoinOffer(QWidget):
    """Shows while a product, shipper or station is spelled in two ways. Only its button changes anything."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._offered: Spellings | None = None
        self.warning = label(tone="caution", wrap=True)
        self.join = having(QToolButton(), objectName="outlined")
        self.join.clicked.connect(self._join)
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 0, 0, 0)
        row.addWidget(self.warning, 1)
        row.addWidget(self.join)
        document.changed.connect(self.refresh)

    @Slot()
    def refresh(self) -> None:
        """Makes the offer for the first such name."""
        self._offered = offered = next(iter(spellings_to_join(self._document.project)), None)
        self.setVisible(offered is not None)
        if offered:
            effect = " A rule for one does not apply to the other." if offered.kind == "product" else ""
            self.warning.setText(f"{listing(map(quote, offered.names))} count as different {offered.kind}s.{effect}")
            self.join.setText(menu_text(f"Join as {quote(offered.names[0])}"))

    @Slot()
    def _join(self) -> None:
        if self._offered:
            self._document.edit("join names", join_spellings(self._document.project, self._offered))
