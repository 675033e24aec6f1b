"""The manual, read offline, with a page that lists the keys."""

import re
from collections.abc import Iterable

from PySide6.QtCore import QSize, Qt, QUrl, Slot
from PySide6.QtGui import QColor, QDesktopServices, QImage, QKeySequence, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QMenu, QTextBrowser, QWidget

from pipeapp.files.bundled import DOCS
from pipeapp.ui.widgets import theme
from pipeapp.ui.widgets.properties import having

_PAGE_ORDER = (
    "tutorial",
    "window",
    "views",
    "daily-work",
    "importing",
    "reports",
    "glossary",
    "model",
    "batch-search",
    "methods",
    "research",
    "commands",
    "file-format",
    "installing",
    "benchmarks",
    "architecture",
)
KEYS = "Keys"

# The keys that no menu shows.
_OTHER_KEYS = {
    "Anywhere": [("Export a report", "Ctrl+E"), ("Next tab", "Ctrl+Tab")],
    "On the line or a chart (Ctrl+3 goes to the line, and Ctrl+2 to the chart)": [
        ("Play or pause", "Space"),
        ("Go back or forward one hour or period", "Left, Right"),
        ("Go back or forward one event", "Shift+Left, Shift+Right"),
        ("Go to the start or the end", "Home, End"),
        ("Fit all", "F"),
    ],
    "On a chart": [
        ("Zoom", "+, -, or the wheel"),
        ("Make the rows taller", "Ctrl+wheel"),
        ("Pan", "Ctrl+Left, Ctrl+Right"),
        ("Scroll the rows", "Up, Down, or Shift+wheel"),
    ],
    "In a table": [
        ("Edit the cell", "F2, or type"),
        ("Go down, or to the right", "Enter, Tab"),
        ("Change all the selected rows", "Type, then Enter"),
        ("Clear the cells", "Del"),
        ("Fill down", "Ctrl+D"),
        ("Drop text that was refused", "Esc"),
        ("Add, duplicate or delete rows", "Ins, Ctrl+Shift+D, Ctrl+Del"),
        ("Move up or down", "Alt+Up, Alt+Down"),
        ("Open or close a batch", "Right, Left"),
        ("Split a batch", "Ctrl+K"),
        ("Join a batch to the next, or to the previous", "Ctrl+J, Ctrl+Shift+J"),
        ("Move a delivery to another batch", "Ctrl+M"),
        ("Lock the plan to here, or unlock it", "Ctrl+L, Ctrl+Shift+L"),
        ("Copy or paste cells", "Ctrl+C, Ctrl+V"),
        ("Forbid or allow a pair of products", "Space"),
    ],
}


def keys_page(menus: Iterable[QMenu]) -> str:
    """Writes the page of keys from the menus themselves, so that it cannot fall out of date."""
    native = QKeySequence.SequenceFormat.NativeText
    groups = {
        menu.title().replace("&", ""): [
            (action.iconText().rstrip("…"), action.shortcut().toString(native))
            for action in menu.actions()
            if not action.shortcut().isEmpty()
        ]
        for menu in menus
    }
    tables = (
        f"## {title}\n\n| To | Press |\n|---|---|\n" + "".join(f"| {what} | `{keys}` |\n" for what, keys in rows)
        for title, rows in (groups | _OTHER_KEYS).items()
        if rows
    )
    return f"# {KEYS}\n\n" + "\n".join(tables)


def anchor_of(heading: str) -> str:
    """Returns the name by which a link points to a heading. It follows GitHub's rule, so one link serves both."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


class Manual(QDialog):
    """A list of the pages, beside the one that is open."""

    def __init__(self, parent: QWidget, keys: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("pipeapp Manual")
        rank = {name: place for place, name in enumerate(_PAGE_ORDER)}
        paths = sorted(DOCS.glob("*.md"), key=lambda path: (rank.get(path.stem, len(rank)), path.stem))
        self._pages = {path.name: path.read_text(encoding="utf-8") for path in paths} | {KEYS: keys}
        self.contents = having(QListWidget(), maximumWidth=220, wordWrap=True)
        self.contents.addItems([text.partition("\n")[0].lstrip("# ") for text in self._pages.values()])
        self.contents.currentRowChanged.connect(self._show_page)
        self.page = QTextBrowser(openLinks=False, searchPaths=[str(DOCS)])
        self.page.document().setDocumentMargin(16)
        self.page.anchorClicked.connect(self._follow)
        layout = QHBoxLayout(self)
        layout.addWidget(self.contents)
        layout.addWidget(self.page, 1)
        self.resize(QSize(1040, 680).boundedTo(self.screen().availableSize()))

    def open_at(self, name: str) -> None:
        """Shows the page with a file name, or else the first."""
        self.show()
        self.raise_()
        self.contents.setCurrentRow(list(self._pages).index(name) if name in self._pages else 0)

    @Slot(int)
    def _show_page(self, row: int) -> None:
        # Qt lays a long page out in steps, and loses the text between tables that change meanwhile.
        self.page.document().setLayoutEnabled(False)
        self.page.setMarkdown(list(self._pages.values())[row])
        self._lay_out()
        self.page.document().setLayoutEnabled(True)

    def _lay_out(self) -> None:
        """Fits the pictures and pads the tables. Qt's Markdown leaves pictures at full size."""
        document, width = self.page.document(), self.page.viewport().width() - 60
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                style = frame.format()
                style.setCellPadding(4)
                style.setBorderBrush(QColor(theme.colours().border))
                style.setBottomMargin(8)
                frame.setFormat(style)
        cursor = document.find("\ufffc")
        while not cursor.isNull():
            picture = cursor.charFormat().toImageFormat()
            image = QImage(str(DOCS / picture.name()))
            if image.width() > width:
                # Scaled here, because the viewer's own scaling is coarse.
                ratio = self.devicePixelRatioF()
                image = image.scaledToWidth(round(width * ratio), Qt.TransformationMode.SmoothTransformation)
                image.setDevicePixelRatio(ratio)
                document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(picture.name()), image)
                picture.setWidth(width)
                cursor.setCharFormat(picture)
            cursor = document.find("\ufffc", cursor)

    @Slot(QUrl)
    def _follow(self, link: QUrl) -> None:
        """Goes to a page or a heading of the manual, or opens a web address in the browser."""
        if link.scheme() == "https":
            QDesktopServices.openUrl(link)
            return
        if link.fileName() in self._pages:
            self.open_at(link.fileName())
        elif link.fileName():
            return
        self._scroll_to(link.fragment())

    def _scroll_to(self, anchor: str) -> None:
        """Brings a heading to the top of the page. Qt's Markdown gives headings no anchors of its own."""
        document = self.page.document()
        block = document.begin()
        while block.isValid():
            if block.blockFormat().headingLevel() and anchor_of(block.text()) == anchor:
                top = document.documentLayout().blockBoundingRect(block).top()
                self.page.setTextCursor(QTextCursor(block))
                self.page.verticalScrollBar().setValue(round(top))
                return
            block = block.next()
        self.page.verticalScrollBar().setValue(0)
