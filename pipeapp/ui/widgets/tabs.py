"""Tabs that work from the keyboard, and tabs in groups."""

from collections.abc import Callable, Collection, Mapping
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QTabWidget, QVBoxLayout, QWidget
from typing_extensions import override


class Tabs(QTabWidget):
    """Ctrl+Tab lands in the page's own table or chart. From the last of some `inner` tabs it goes on to the outer."""

    def __init__(self, name: str = "inner") -> None:
        super().__init__()
        self.setObjectName(name)

    def enter(self) -> None:
        """Gives the focus to the page that is in sight."""
        page = self.currentWidget()
        if isinstance(page, Tabs):
            page.enter()
        elif page is not None:
            page.setFocus()
            # A page with only a hint has nothing to take the focus.
            if (focused := QApplication.focusWidget()) is None or not focused.isVisible():
                self.setFocus()

    @override
    def keyPressEvent(self, event: QKeyEvent) -> None:
        way = {Qt.Key.Key_Tab.value: 1, Qt.Key.Key_Backtab.value: -1}.get(event.key(), 0)
        if not (way and event.modifiers() & Qt.KeyboardModifier.ControlModifier):
            super().keyPressEvent(event)
            return
        shown = [index for index in range(self.count()) if self.isTabVisible(index)]
        if self.objectName() == "inner" and self.currentIndex() == shown[-1 if way > 0 else 0]:
            event.ignore()
            return
        self.setCurrentIndex(shown[(shown.index(self.currentIndex()) + way) % len(shown)])
        if isinstance(inner := self.currentWidget(), Tabs):
            inner.setCurrentIndex(
                [tab for tab in range(inner.count()) if inner.isTabVisible(tab)][0 if way > 0 else -1]
            )
        self.enter()


class _Page(QWidget):
    """Asks for its content when it is first shown."""

    def __init__(self, fetch: Callable[[], object]) -> None:
        super().__init__()
        self._fetch = fetch
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(0, 0, 0, 0)

    def showEvent(self, event: QShowEvent) -> None:
        self._fetch()
        super().showEvent(event)


class GroupedTabs(Tabs):
    """Pages in groups, each page with a name. A group that shows only one page has that page's title, and no tabs."""

    page_changed = Signal()

    def __init__(self, name: str, groups: Mapping[str, Mapping[str, str]], fetch: Callable[[str], object]) -> None:
        """`groups` has each group's page titles by name. `fetch` is called before a page shows, to fill it."""
        super().__init__(name)
        self._group_titles = list(groups)
        self._pages: dict[str, tuple[Tabs, _Page]] = {}
        for group_title, titles in groups.items():
            group = Tabs()
            for page_name, title in titles.items():
                self._pages[page_name] = (group, _Page(partial(fetch, page_name)))
                group.addTab(self._pages[page_name][1], title)
            group.currentChanged.connect(self.page_changed)
            self.addTab(group, group_title)
        self.currentChanged.connect(self.page_changed)

    def fill_page(self, name: str, content: QWidget) -> None:
        """Gives a page its content."""
        page = self._pages[name][1]
        page.body.addWidget(content)
        page.setFocusProxy(content)
        content.show()

    def current_page(self) -> str:
        """Names the page that is in sight."""
        shown = self.currentWidget()
        return next(
            name for name, (group, page) in self._pages.items() if group is shown and page is group.currentWidget()
        )

    def can_show(self, name: str) -> bool:
        """Tells whether there is a page of this name, and it is not hidden."""
        if name not in self._pages:
            return False
        group, page = self._pages[name]
        return group.isTabVisible(group.indexOf(page))

    def prefer_page(self, name: str) -> None:
        """Makes a page the one that its group shows."""
        group, page = self._pages[name]
        group.setTabVisible(group.indexOf(page), True)
        group.setCurrentWidget(page)
        self._name_groups()

    def show_page(self, name: str) -> None:
        """Brings a page into sight, even if it was hidden."""
        self.prefer_page(name)
        self.setCurrentWidget(self._pages[name][0])

    def hide_pages(self, names: Collection[str]) -> None:
        """Hides the tabs of these pages, and shows all the others."""
        for name, (group, page) in self._pages.items():
            if self.can_show(name) == (name in names):
                group.setTabVisible(group.indexOf(page), name not in names)
        self._name_groups()

    def set_title(self, name: str, title: str) -> None:
        """Changes a page's title."""
        group, page = self._pages[name]
        if group.tabText(group.indexOf(page)) != title:
            group.setTabText(group.indexOf(page), title)
            self._name_groups()

    def _name_groups(self) -> None:
        groups = dict.fromkeys(group for group, _ in self._pages.values())
        for index, (group, title) in enumerate(zip(groups, self._group_titles, strict=True)):
            shown = [group.tabText(tab) for tab in range(group.count()) if group.isTabVisible(tab)]
            group.tabBar().setVisible(len(shown) > 1)
            if self.tabText(index) != (wanted := title if len(shown) > 1 else shown[0]):
                self.setTabText(index, wanted)
