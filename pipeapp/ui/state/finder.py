"""The one filter and the one search result that all tables and charts share."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from pipeapp.core.views.filtering import Filter, Found, Matches

if TYPE_CHECKING:
    from pipeapp.ui.state.document import Document


class Finder(QObject):
    """Belongs to the document. A table hides what does not match the filter, and a chart fades it.

    Attributes:
        filter: What the user wants to see.
        found: The search result that the user is on, which views select or outline.
    """

    filtered = Signal()  # `filter` has changed
    moved = Signal()  # `found` has changed

    def __init__(self, document: "Document") -> None:
        super().__init__(document)
        self._document = document
        self.filter = Filter()
        self.found: Found | None = None
        self._matches: Matches | None = None
        # These come before any view's own connections, so no view is refreshed with old matches.
        document.changed.connect(self._forget)
        document.opened.connect(self.clear)

    @property
    def matches(self) -> Matches:
        """The filter, applied to the project and the run that are on show."""
        if self._matches is None:
            self._matches = Matches(self.filter, self._document.project, self._document.run)
        return self._matches

    def set_filter(self, wanted: Filter) -> None:
        """Filters every view."""
        if wanted != self.filter:
            self.filter, self._matches = wanted, None
            self.filtered.emit()

    def show(self, found: Found | None) -> None:
        """Points every view at a search result, or at none."""
        if found != self.found:
            self.found = found
            self.moved.emit()

    def clear(self) -> None:
        """Drops the filter and the search result."""
        self.set_filter(Filter())
        self.show(None)

    def _forget(self) -> None:
        self._matches = None
