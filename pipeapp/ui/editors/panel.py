"""The editors' tabs, in groups, over the list of errors and warnings that leads to their cells."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, TypeVar

from PySide6.QtCore import Signal, Slot
from PySide6.QtWidgets import QVBoxLayout, QWidget

from pipeapp.core.model.faults import Fault, Path
from pipeapp.core.model.project import Project
from pipeapp.ui.editors.fault_list import FaultList, JoinOffer, Listed
from pipeapp.ui.editors.fields import is_textbook
from pipeapp.ui.editors.forecasts_editor import ForecastsEditor
from pipeapp.ui.editors.interfaces_editor import InterfacesEditor
from pipeapp.ui.editors.line_editor import LineEditor
from pipeapp.ui.editors.line_fill_editor import LineFillEditor
from pipeapp.ui.editors.orders_editor import OrdersEditor
from pipeapp.ui.editors.outages_editor import OutagesEditor
from pipeapp.ui.editors.pause_editors import HoldsEditor, RatesEditor
from pipeapp.ui.editors.products_editor import ProductsEditor
from pipeapp.ui.editors.record_sheet import RecordSheet
from pipeapp.ui.editors.sequence_editor import SequenceEditor
from pipeapp.ui.editors.settings_editor import SettingsEditor
from pipeapp.ui.editors.tanks_editor import TanksEditor
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.tabs import GroupedTabs

Editor = TypeVar("Editor", bound=QWidget)

_MOST_LISTED = 200

# Each group's pages: the name of the panel's attribute for each editor, and its title.
_GROUPS = {
    "Line": {
        "line": "Stations",
        "line_fill": "Line fill",
        "outages": "Outages",
        "products": "Products",
        "interfaces": "Interfaces",
    },
    "Demand": {"orders": "Orders", "tanks": "Tanks", "forecasts": "Forecasts"},
    "Plan": {"sequence": "Batches", "holds": "Holds", "rates": "Rates"},
    "Settings": {"settings": "Settings"},
}


class EditorPanel(QWidget):
    """Each editor is built when it is first shown or asked for."""

    split_wanted = Signal(list)  # the ids of the orders
    import_wanted = Signal(str, str)  # the kind of table, and its text if it was pasted
    suggestion_wanted = Signal()
    find_wanted = Signal(str)
    sketched = Signal(object)  # see LineFillEditor

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__()
        self._document, self._cursor = document, cursor
        self._all_fields = False
        self._built: dict[str, Any] = {}
        self.tabs = GroupedTabs("editors", _GROUPS, partial(getattr, self))
        self.tabs.show_page("orders")
        self.faults, self.join_offer = FaultList(), JoinOffer(document)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(self.join_offer)
        layout.addWidget(self.faults)
        document.changed.connect(self._refresh)
        document.opened.connect(self._show_demand)
        self.tabs.page_changed.connect(self._list_faults)
        self.join_offer.refresh()
        self._refresh()

    @cached_property
    def line(self) -> LineEditor:
        """The stations and segments."""
        return self._adopt("line", LineEditor(self._document))

    @cached_property
    def line_fill(self) -> LineFillEditor:
        """What is in the pipe."""
        editor = LineFillEditor(self._document, self._cursor)
        editor.sketched.connect(self.sketched)
        return self._adopt("line_fill", editor)

    @cached_property
    def outages(self) -> OutagesEditor:
        """The outages."""
        return self._adopt("outages", OutagesEditor(self._document, self._cursor))

    @cached_property
    def products(self) -> ProductsEditor:
        """The products."""
        return self._adopt("products", ProductsEditor(self._document))

    @cached_property
    def interfaces(self) -> InterfacesEditor:
        """The rules between products."""
        return self._adopt("interfaces", InterfacesEditor(self._document))

    @cached_property
    def orders(self) -> OrdersEditor:
        """The orders."""
        editor = OrdersEditor(self._document, self._cursor)
        editor.find_wanted.connect(self.find_wanted)
        editor.split_wanted.connect(self.split_wanted)
        return self._adopt("orders", editor)

    @cached_property
    def tanks(self) -> TanksEditor:
        """The tanks."""
        editor = TanksEditor(self._document)
        editor.suggestion_wanted.connect(self.suggestion_wanted)
        editor.forecast_wanted.connect(self._show_forecast)
        return self._adopt("tanks", editor)

    @cached_property
    def forecasts(self) -> ForecastsEditor:
        """The tanks' forecasts."""
        return self._adopt("forecasts", ForecastsEditor(self._document))

    @cached_property
    def sequence(self) -> SequenceEditor:
        """The plan's batches."""
        return self._adopt("sequence", SequenceEditor(self._document, self._cursor))

    @cached_property
    def holds(self) -> HoldsEditor:
        """The plan's holds."""
        return self._adopt("holds", HoldsEditor(self._document, self._cursor))

    @cached_property
    def rates(self) -> RatesEditor:
        """The plan's limits on the pump's rate."""
        return self._adopt("rates", RatesEditor(self._document, self._cursor))

    @cached_property
    def settings(self) -> SettingsEditor:
        """What holds for the whole project."""
        return self._adopt("settings", SettingsEditor(self._document))

    def show_all_fields(self, shown: bool) -> None:
        """Shows the tabs and columns that the project does not use, or hides them again."""
        self._all_fields = shown
        for editor in self._built.values():
            editor.all_fields = shown
            editor.invalidate()
        self._refresh()

    def bring_up(self, editor: QWidget) -> None:
        """Shows an editor's tab."""
        self.tabs.show_page(next(name for name, built in self._built.items() if built is editor))

    def go_to(self, path: Path) -> None:
        """Shows the cell or field that an error's path leads to."""
        editor = getattr(self, _page_for(path))
        self.bring_up(editor)
        if hasattr(editor, "reveal"):
            editor.reveal(path)

    def refusals(self) -> list[tuple[Fault, Callable[[], None]]]:
        """Lists what is wrong with each text that is on a tab but not in the project, with a way to go to it."""
        return [refusal for name in self._built for refusal in self._refusals_on(name)]

    def _refusals_on(self, name: str) -> list[tuple[Fault, Callable[[], None]]]:
        editor = self._built[name]

        def go() -> None:
            self.bring_up(editor)
            editor.reveal_refusal()

        return [(fault, go) for fault in editor.refusals()] if hasattr(editor, "refusals") else []

    def _adopt(self, name: str, editor: Editor) -> Editor:
        adopted: Any = editor
        self._built[name], adopted.all_fields = editor, self._all_fields
        self.tabs.fill_page(name, editor)
        if isinstance(editor, RecordSheet):
            editor.import_wanted.connect(self.import_wanted)
        if hasattr(editor, "refusals_changed"):
            editor.refusals_changed.connect(self._list_faults)
        return editor

    @Slot()
    def _refresh(self) -> None:
        project = self._document.project
        self.tabs.hide_pages(() if self._all_fields else _unused_pages(project))
        self.tabs.set_title(
            "sequence", "Sequence" if is_textbook(project) and not project.allow_stripping else "Batches"
        )
        self._list_faults()

    @Slot()
    def _list_faults(self) -> None:
        document = self._document
        # The tab in sight has its own line for the text that it has refused.
        elsewhere = [name for name in self._built if name != self.tabs.current_page()]
        lines: list[Listed] = [(str(fault), True, go) for name in elsewhere for fault, go in self._refusals_on(name)]
        # The offer to join products gives their warning itself.
        warnings = [caution for caution in document.cautions if caution.path != ("products",)]
        for fault in (document.faults or warnings)[:_MOST_LISTED]:
            text = str(fault) if document.faults else f"Warning: {fault}"
            lines.append((text, bool(document.faults), partial(self.go_to, fault.path)))
        self.faults.show_lines(lines[:_MOST_LISTED])

    @Slot()
    def _show_demand(self) -> None:
        """In the group Demand, shows what the project is planned from."""
        self.tabs.prefer_page("tanks" if self._document.project.allow_new_orders else "orders")

    @Slot(int)
    def _show_forecast(self, tank: int) -> None:
        self.forecasts.choose_tank(tank)
        self.bring_up(self.forecasts)


def _unused_pages(project: Project) -> list[str]:
    """Lists the pages that would only be in the way."""
    plan, is_real = project.plan, not is_textbook(project)
    used = {
        "line_fill": is_real or any(segment.contents for segment in project.segments),
        "outages": is_real or project.outages,
        "tanks": is_real or project.tanks or project.allow_new_orders,
        "forecasts": project.tanks,
        "holds": is_real or project.allow_holds or (plan and plan.holds),
        "rates": is_real or (plan and plan.rates),
    }
    return [name for name, is_used in used.items() if not is_used]


def _page_for(path: Path) -> str:
    """Names the page that has the value at a path."""
    first, second = (*path, "", "")[:2]
    if first == "plan":
        return str(second) if second in _GROUPS["Plan"] else "sequence"
    if first == "segments":
        return "line_fill" if "contents" in path else "line"
    if first == "tanks" and "forecast" in path:
        return "forecasts"
    if first == "stations":
        return "line"
    return str(first) if first in ("orders", "tanks", "outages", "products", "interfaces") else "settings"
